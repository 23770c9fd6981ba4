"""`calc allowable` (Zhang et al. 2022)."""

import numpy as np

from monitor.assessment.limits import TITLES, code_range_mm, limits
from monitor.calc.outcome import Outcome, Panel
from monitor.phrases import say
from monitor.settings.ground import Ground


def allowable(case: Ground) -> Outcome:
    """Return the allowable displacement in mm by each method, and the one that governs."""
    case.need("radius_m")
    case_limits = limits(case)
    by_method = {limit.method: limit for limit in case_limits.options}
    code_mm = (None, None) if by_method["code"].why_not else code_range_mm(case)
    crown_mm = by_method[case_limits.governing].crown_mm if case_limits.governing else None
    values = {
        "radius_m": case.radius_m,
        "in_situ_mpa": case.in_situ_mpa,
        "no_plastic_mm": by_method["no_plastic"].crown_mm,
        "with_plastic_mm": by_method["with_plastic"].crown_mm,
        "empirical_crown_mm": by_method["empirical"].crown_mm,
        "empirical_wall_mm": by_method["empirical"].wall_mm,
        "code_low_mm": code_mm[0],
        "code_high_mm": code_mm[1],
        "governing": case_limits.governing,
        "allowable_mm": crown_mm,
        "in_force_mm": crown_mm and case_limits.held_mm(crown_mm),
    }
    notes = [
        say("Not applicable, {method}: {why}.", method=TITLES[limit.method], why=limit.why_not)
        for limit in case_limits.options
        if limit.why_not
    ]
    return Outcome(values, lambda: _panels(case), [*notes, case_limits.reason])


def _panels(case: Ground) -> list[Panel]:
    depths_m = np.linspace(0, 2 * (case.plastic_depth_m or 3), 40)
    by_depth = [
        [
            limit
            for limit in limits(case.model_copy(update={"plastic_depth_m": depth})).options
            if limit.method != "range"
        ]
        for depth in depths_m.tolist()
    ]
    curves = {
        str(TITLES[method_limits[0].method]): (
            depths_m,
            np.array([limit.crown_mm for limit in method_limits], float),
        )
        for method_limits in zip(*by_depth, strict=True)
        if not method_limits[0].why_not
    }
    return [Panel("Depth of the plastic zone (m)", "Allowable crown displacement (mm)", curves)]
