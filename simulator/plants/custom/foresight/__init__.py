"""The same list of components as a linear program, which knows the whole period ahead."""
