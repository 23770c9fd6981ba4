"""What the readings and the fit mean for the tunnel: limits, ground and support checks, and the lining.

A section with its neighbours comes in, and the `SectionResult` of `results.py` goes out. Start at `section`.
"""
