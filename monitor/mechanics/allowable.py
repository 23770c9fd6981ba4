"""Allowable radial displacement, four ways (Zhang et al. 2022), and Sakurai's warning strains."""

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
_CODE_HEIGHT_SPANS = 0.8, 1.2
_CODE_SHALLOW_M, _CODE_DEEP_M, _CODE_DEEPEST_M = 50, 300, 500  # the cover that divides the table's columns
_MPA_PER_KGF_CM2 = 0.0980665


def empirical_mm(span_m: float, height_m: float, ucs_mpa: float) -> tuple[float, float]:
    """Return the empirical allowable displacements of the crown and of a wall, in mm.

    Zhang et al. (2022), eq. 1: ``12·B / σc^1.5`` and ``4.5·H^1.5 / σc²``, for the span B and the height H in
    m, and the uniaxial compressive strength σc in MPa.

    >>> [round(mm, 2) for mm in empirical_mm(10, 10, 10)]
    [3.79, 1.42]
    """
    return 12 * span_m / ucs_mpa**1.5, 4.5 * height_m**1.5 / ucs_mpa**2


def code_range_mm(grade: str, span_m: float, height_m: float, overburden_m: float) -> tuple[float, float]:
    """Return the range of allowable displacement that GB 50086 gives for one point, in mm.

    Zhang et al. (2022), Table 1: the relative convergence times the span, halved. The low end is for brittle
    rock, and the high end for soft rock.

    >>> code_range_mm("IV", 10, 10, 100)
    (20.0, 60.0)
    """
    if grade not in _CODE_PERCENT:
        raise OutOfRangeError("GB 50086 covers rock grades III to V only")
    if span_m > _CODE_SPAN_M[grade]:
        raise OutOfRangeError("GB 50086 covers spans up to 20, 15 and 10 m in grades III, IV and V")
    if not _CODE_HEIGHT_SPANS[0] <= round(height_m / span_m, 6) <= _CODE_HEIGHT_SPANS[1]:
        raise OutOfRangeError("GB 50086 covers a height of 0.8 to 1.2 spans")
    if overburden_m > _CODE_DEEPEST_M:
        raise OutOfRangeError("GB 50086 covers up to 500 m of overburden")
    column = (overburden_m >= _CODE_SHALLOW_M) + (overburden_m > _CODE_DEEP_M)
    low_percent, high_percent = _CODE_PERCENT[grade][column]
    return low_percent * span_m * 5, high_percent * span_m * 5  # half of 1% of a metre is 5 mm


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
    """Return the radial displacement, in mm, at which the plastic zone has a given depth.

    This is the elastoplastic criterion of Zhang et al. (2022), eq. 5. A depth of 0 gives their eq. 4::

        u = r·(1 - √(1 - (2 - A)·A·K·(rp/r)²))

    A is the strain at which the rock yields, and K a factor of its stress and strength (docs/mechanics.md).
    """
    if cohesion_mpa == 0 and friction_deg == 0:
        raise OutOfRangeError("ground with neither cohesion nor friction has no strength")
    # Written with c·cos φ in place of c·cot φ·sin φ, so that φ = 0 reaches its limit.
    sine, cosine = math.sin(math.radians(friction_deg)), math.cos(math.radians(friction_deg))
    shear_mpa = in_situ_mpa * sine + cohesion_mpa * cosine
    yield_strain = (1 + poisson) / modulus_mpa * shear_mpa
    cohesion_ratio = cohesion_mpa * cosine / (shear_mpa * (1 - sine))
    stress_factor = math.exp(
        math.log1p(sine * cohesion_ratio) * (1 - sine) / sine if sine else cohesion_ratio
    )
    area_loss = (2 - yield_strain) * yield_strain * stress_factor * (1 + plastic_depth_m / radius_m) ** 2
    if yield_strain >= 1 or area_loss >= 1:
        raise OutOfRangeError("the opening would close before the plastic zone is this deep")
    return 1000 * radius_m * (1 - math.sqrt(1 - area_loss))


def sakurai_strain(modulus_mpa: float, intercept: float) -> float:
    """Return one of Sakurai's warning strains: the crown's settlement over the radius.

    ``log10 ε = -0.25·log10 E - intercept``, with E in kgf/cm². The lines are recalled, and were not checked
    against their source. ε is a ratio: read as a percentage, it would allow under a millimetre.

    >>> round(sakurai_strain(980.665, 1.22), 4)
    0.006
    """
    return 10**-intercept * (modulus_mpa / _MPA_PER_KGF_CM2) ** -0.25
