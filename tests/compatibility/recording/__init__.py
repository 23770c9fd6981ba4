"""Run a checkout of the product, and save what it made and answered. `__main__.py` says how."""
