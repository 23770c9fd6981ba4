"""The conversion of a real cross-section to the circle that the equations assume."""

DIAMETER_FACTOR = 2.0  # a diameter shortens by twice the radial movement, and no chord by more


def equivalent_radius_m(span_m: float, height_m: float) -> float:
    """Return the equivalent radius: that of the circle through the crown and both feet.

    Hu et al. (2022), eq. 33: ``((B/2)² + H²) / 2H``, for the span B and the height H.

    >>> round(equivalent_radius_m(12.68, 10.08), 2)
    7.03
    """
    return ((span_m / 2) ** 2 + height_m**2) / (2 * height_m)


def chord_factor(chord_length_m: float, radius_m: float) -> float:
    """Return how far a chord shortens for each unit of uniform radial movement: ``L / r``, at most 2.

    >>> chord_factor(9.0, 6.0)
    1.5
    """
    return min(chord_length_m / radius_m, DIAMETER_FACTOR)
