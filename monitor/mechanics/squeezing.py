"""Squeezing classes by the strain of the opening (Hoek and Marinos)."""

from bisect import bisect_right

CLASSES = (
    "no squeezing",
    "minor squeezing",
    "severe squeezing",
    "very severe squeezing",
    "extreme squeezing",
)
_FROM_PERCENT = (1, 2.5, 5, 10)  # the strain at which each class after the first begins


def squeezing_class(strain_percent: float) -> str:
    """Return the class of Hoek and Marinos for a strain: the radial displacement over the radius, in %.

    >>> squeezing_class(0.4), squeezing_class(2.5)
    ('no squeezing', 'severe squeezing')
    """
    return CLASSES[bisect_right(_FROM_PERCENT, strain_percent)]
