"""From a real cross-section to the circle that the equations assume."""


def equivalent_radius_m(span_m: float, height_m: float) -> float:
    """Radius of the circle through the crown and both feet. Hu et al. (2022), eq. 33.

    >>> round(equivalent_radius_m(12.68, 10.08), 2)
    7.03
    """
    return ((span_m / 2) ** 2 + height_m**2) / (2 * height_m)


def chord_factor(chord_length_m: float, radius_m: float) -> float:
    """Shortening of a chord for each unit of uniform radial movement: L / r, at most 2.

    >>> chord_factor(9.0, 6.0)
    1.5
    """
    return min(chord_length_m / radius_m, 2.0)
