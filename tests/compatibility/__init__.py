"""Tests that hold the product to its releases: their saved projects open, and their calls still work.

`recording` runs a release and writes its folder in tests/released. `releases.py` reads such a folder,
`driver.py` makes its recorded calls, and `interface.py` lists what a version offers.
"""
