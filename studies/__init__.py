"""Ready-made studies and short scripts to copy."""
