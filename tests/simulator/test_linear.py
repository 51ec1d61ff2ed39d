from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
from pytest import approx

from h2opt.simulator.linear import Program


def knapsack(time_limit_s=60):
    """Items worth 60, 100 and 120 that weigh 10, 20 and 30, in a bag that takes 50."""
    program = Program(time_limit_s)
    taken = program.variables(3, high=1, cost=[-60, -100, -120])
    program.require_total((np.array([10, 20, 30]), taken), high=50)
    return program, taken


def test_relaxed_restricted_and_whole_optima():
    program, taken = knapsack()
    program.fixed_cost = 1000
    relaxed = program.solve()
    assert (relaxed.cost, *relaxed[taken]) == approx((760, 1, 1, 2 / 3))
    program.restrict(taken[2:], 0, 0)
    assert program.solve().cost == approx(840)
    program.restrict(taken, 1, 1)
    none = program.solve()
    assert (none.status, none.found) == ("infeasible", False)
    program.restrict(taken, 0, 1)
    whole = program.solve_whole(taken, 0, none)
    assert (whole.cost, whole.gap, *whole[taken]) == approx((780, 0, 0, 1, 1))


def test_no_time_is_no_solution():
    solution = knapsack(time_limit_s=0)[0].solve()
    assert (solution.status, solution.found) == ("time limit", False)


def test_it_solves_after_the_caller_has_used_highs_with_more_threads():
    def both():
        theirs = highspy.Highs()
        theirs.setOptionValue("output_flag", False)
        theirs.setOptionValue("threads", 2)
        theirs.minimize(theirs.addVariable(0, 1))
        return knapsack()[0].solve().cost

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(both).result() == approx(-240)
