"""Published figures and independent tools beside our results. Not part of the wheel."""
