"""`calc allowable` (Zhang et al. 2022)."""

import numpy as np

from monitor.assessment.limits import TITLES, code_range_mm, limits
from monitor.calc.outcome import Outcome, Panel
from monitor.phrases import say
from monitor.settings.ground import Ground


def allowable(case: Ground) -> Outcome:
    case.need("radius_m")
    found = limits(case)
    option = {limit.method: limit for limit in found.options}
    code_mm = (None, None) if option["code"].why_not else code_range_mm(case)
    crown_mm = option[found.governing].crown_mm if found.governing else None
    values = {
        "radius_m": case.radius_m,
        "in_situ_mpa": case.in_situ_mpa,
        "no_plastic_mm": option["no_plastic"].crown_mm,
        "with_plastic_mm": option["with_plastic"].crown_mm,
        "empirical_crown_mm": option["empirical"].crown_mm,
        "empirical_wall_mm": option["empirical"].wall_mm,
        "code_low_mm": code_mm[0],
        "code_high_mm": code_mm[1],
        "governing": found.governing,
        "allowable_mm": crown_mm,
        "in_force_mm": crown_mm and found.held_mm(crown_mm),
    }
    notes = [
        say("Not applicable, {method}: {why}.", method=TITLES[limit.method], why=limit.why_not)
        for limit in found.options
        if limit.why_not
    ]
    return Outcome(values, lambda: _panels(case), [*notes, found.reason])


def _panels(case: Ground) -> list[Panel]:
    depths_m = np.linspace(0, 2 * (case.plastic_depth_m or 3), 40)
    by_depth = [
        [
            one
            for one in limits(case.model_copy(update={"plastic_depth_m": depth})).options
            if one.method != "range"
        ]
        for depth in depths_m.tolist()
    ]
    curves = {
        str(TITLES[same[0].method]): (depths_m, np.array([limit.crown_mm for limit in same], float))
        for same in zip(*by_depth, strict=True)
        if not same[0].why_not
    }
    return [Panel("Depth of the plastic zone (m)", "Allowable crown displacement (mm)", curves)]
