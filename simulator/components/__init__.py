"""Physics that plants share, one topic a module. Kernels and NumPy call the same functions."""
