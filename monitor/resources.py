"""Files that ship with the product, and its version."""

from functools import cache
from importlib.metadata import version
from pathlib import Path


def bundled(folder: str) -> Path:
    """Return the folder `config`, `migrations` or `sample_data`.

    It is beside the package in a checkout, and inside the package in a wheel.
    """
    package = Path(__file__).parent
    in_wheel = package / "bundled" / folder
    return in_wheel if in_wheel.is_dir() else package.parent / folder


@cache
def product_version() -> str:
    """Return the installed version."""
    return version("tunnel-monitor")
