"""Allowable radial displacement, four ways (Zhang et al. 2022)."""

import math

from monitor.mechanics import OutOfRangeError

# Table 3. Its "density" is unit weight.
GRADE_KEYS = ("modulus_mpa", "cohesion_mpa", "friction_deg", "poisson", "unit_weight_kn_m3")
GRADES = {
    "III": (7500.0, 1.05, 40.0, 0.28, 25.0),
    "IV": (3000.0, 0.35, 32.5, 0.33, 24.0),
    "V": (650.0, 0.08, 25.0, 0.40, 23.0),
}

# Table 1 (GB 50086): relative convergence in per cent, under cover below 50 m, to 300 m and to 500 m.
_CODE_PERCENT = {
    "III": ((0.10, 0.30), (0.2, 0.5), (0.4, 1.2)),
    "IV": ((0.15, 0.50), (0.4, 1.2), (0.8, 2.0)),
    "V": ((0.20, 0.80), (0.6, 1.6), (1.0, 3.0)),
}
_CODE_SPAN_M = {"III": 20.0, "IV": 15.0, "V": 10.0}


def empirical_mm(span_m: float, height_m: float, ucs_mpa: float) -> tuple[float, float]:
    """Eq. 1, for the crown and for a wall.

    >>> [round(mm, 2) for mm in empirical_mm(10, 10, 10)]
    [3.79, 1.42]
    """
    return 12 * span_m / ucs_mpa**1.5, 4.5 * height_m**1.5 / ucs_mpa**2


def code_range_mm(grade: str, span_m: float, height_m: float, overburden_m: float) -> tuple[float, float]:
    """Table 1, halved for one point. The low end is for brittle rock, the high end for soft.

    >>> code_range_mm("IV", 10, 10, 100)
    (20.0, 60.0)
    """
    if grade not in _CODE_PERCENT:
        raise OutOfRangeError("GB 50086 covers rock grades III to V only")
    if span_m > _CODE_SPAN_M[grade]:
        raise OutOfRangeError("GB 50086 covers spans up to 20, 15 and 10 m in grades III, IV and V")
    if not 0.8 <= round(height_m / span_m, 6) <= 1.2:
        raise OutOfRangeError("GB 50086 covers a height of 0.8 to 1.2 spans")
    if overburden_m > 500:
        raise OutOfRangeError("GB 50086 covers up to 500 m of overburden")
    low, high = _CODE_PERCENT[grade][(overburden_m >= 50) + (overburden_m > 300)]
    return low * span_m * 5, high * span_m * 5


def elastoplastic_mm(
    *,
    radius_m: float,
    plastic_depth_m: float,
    in_situ_mpa: float,
    modulus_mpa: float,
    poisson: float,
    cohesion_mpa: float,
    friction_deg: float,
) -> float:
    """Eq. 5: the displacement at which the plastic zone is this deep. Depth 0 gives eq. 4."""
    if cohesion_mpa == 0 and friction_deg == 0:
        raise OutOfRangeError("ground with neither cohesion nor friction has no strength")
    # Written with c·cos φ in place of c·cot φ·sin φ, so that φ = 0 reaches its limit.
    sine, cosine = math.sin(math.radians(friction_deg)), math.cos(math.radians(friction_deg))
    shear_mpa = in_situ_mpa * sine + cohesion_mpa * cosine
    strain = (1 + poisson) / modulus_mpa * shear_mpa
    excess = cohesion_mpa * cosine / (shear_mpa * (1 - sine))
    bracket = math.exp(math.log1p(sine * excess) * (1 - sine) / sine if sine else excess)
    closure = (2 - strain) * strain * bracket * (1 + plastic_depth_m / radius_m) ** 2
    if strain >= 1 or closure >= 1:
        raise OutOfRangeError("the opening would close before the plastic zone is this deep")
    return 1000 * radius_m * (1 - math.sqrt(1 - closure))
