# An incremental configuration that changes nothing. See swarm.py.
version: 1
incremental: true
