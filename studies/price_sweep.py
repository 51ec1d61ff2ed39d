"""How the hydrogen price moves the best design, and what it does to the design already chosen."""

import h2opt
from h2opt import analysis


def main(name: str = "river", prices: tuple[float, ...] = (4, 6, 8, 10)) -> None:
    """Print both sweeps, and draw the best sizes and the chosen design's cash through the year."""
    study = h2opt.load(name)
    resized = analysis.sweep(study, hydrogen_price_per_kg=prices, reoptimise=True)
    chosen = study.optimise()
    print(resized.summary(), analysis.sweep(chosen, hydrogen_price_per_kg=prices), sep="\n\n")
    resized.plot().savefig("price_sweep.png")
    analysis.cash(chosen, hydrogen_price_per_kg=prices).plot().savefig("price_cash.png")


if __name__ == "__main__":
    main()
