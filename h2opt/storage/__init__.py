"""A result on disk: its store, the journal that fills it, and exports. See docs/results.md."""
