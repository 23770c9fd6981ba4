"""`calc allowable` (Zhang et al. 2022)."""

import numpy as np

from monitor.assessment.limits import LIMIT_TITLES, allowable_limits, code_range_mm
from monitor.calc.outcome import Outcome, Panel
from monitor.phrases import say
from monitor.settings.ground import Ground


def allowable(case: Ground) -> Outcome:
    """Return the allowable displacement in mm by each method, and the one that governs."""
    case.require_values("radius_m")
    case_limits = allowable_limits(case)
    by_method = {limit.method: limit for limit in case_limits.options}
    code_mm = (None, None) if by_method["code"].unavailable_reason else code_range_mm(case)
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
        "in_force_mm": crown_mm and case_limits.within_practice_mm(crown_mm),
    }
    notes = [
        say(
            "Not applicable, {method}: {why}.",
            method=LIMIT_TITLES[limit.method],
            why=limit.unavailable_reason,
        )
        for limit in case_limits.options
        if limit.unavailable_reason
    ]
    return Outcome(values, lambda: _panels(case), [*notes, case_limits.reason])


def _panels(case: Ground) -> list[Panel]:
    depths_m = np.linspace(0, 2 * (case.plastic_depth_m or 3), 40)
    by_depth = [
        [
            limit
            for limit in allowable_limits(case.model_copy(update={"plastic_depth_m": depth})).options
            if limit.method != "range"
        ]
        for depth in depths_m.tolist()
    ]
    curves = {
        str(LIMIT_TITLES[method_limits[0].method]): (
            depths_m,
            np.array([limit.crown_mm for limit in method_limits], float),
        )
        for method_limits in zip(*by_depth, strict=True)
        if not method_limits[0].unavailable_reason
    }
    return [Panel("Depth of the plastic zone (m)", "Allowable crown displacement (mm)", curves)]
