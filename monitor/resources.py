"""Files that ship with the product, and its version."""

from functools import cache
from importlib.metadata import version
from pathlib import Path


def bundled(folder: str) -> Path:
    """`config`, `migrations` or `sample_data`: beside the package in a checkout, inside it in a wheel."""
    package = Path(__file__).parent
    in_wheel = package / "bundled" / folder
    return in_wheel if in_wheel.is_dir() else package.parent / folder


@cache
def product_version() -> str:
    return version("tunnel-monitor")
