"""Charts, in one style that survives grey print and colour blindness."""
