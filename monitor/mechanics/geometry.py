"""The conversion of a real cross-section to the circle that the equations assume, and of chords to strain."""

import math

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


def arc_length_m(first_m: float, second_m: float, base_m: float) -> float:
    """Return the length of the circular arc through three targets, from the chords between them.

    The base joins the arc's ends. No movement of the three as a whole can change the result.

    >>> round(arc_length_m(2**0.5, 2**0.5, 2.0), 4)
    3.1416
    """
    half_m = (first_m + second_m + base_m) / 2
    area_m2 = math.sqrt(half_m * (half_m - first_m) * (half_m - second_m) * (half_m - base_m))
    diameter_m = first_m * second_m * base_m / (2 * area_m2)
    return diameter_m * sum(math.asin(min(chord_m / diameter_m, 1)) for chord_m in (first_m, second_m))


def hoop_strain_factors(half_angle_rad: float) -> tuple[float, float]:
    """Return the closure of an arch for each mm that its rise falls, and for each mm that its base shortens.

    The closure is the hoop strain times the radius. The base's ends are this angle from the crown. An arch
    that closes evenly by 1 mm loses ``1 - cos θ`` of its rise and ``2·sin θ`` of its base:

    >>> by_rise, by_base = hoop_strain_factors(math.radians(60))
    >>> round(by_rise * 0.5 + by_base * 3**0.5, 6)
    1.0
    """
    angle, slope = half_angle_rad, 1 / math.tan(half_angle_rad / 2)  # half the base over the rise
    return (1 - slope**2) / 2 + slope / angle, (slope - 1 / angle) / 2
