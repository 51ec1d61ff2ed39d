"""The kinds of component that a study can list. Each owns all of itself, in one file."""
