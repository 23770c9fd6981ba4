"""How hard the shotcrete works: its stress over its strength, from the history of the arch's closure.

The steel sets have the same hoop strain, and carry their part of the thrust beside it.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from monitor.assessment import design
from monitor.assessment.arch_result import error_mm, unmeasured_closure_share
from monitor.assessment.results import ArchResult, PointResult, ShotcreteLoad
from monitor.back_analysis.estimates import Interval
from monitor.back_analysis.timeline import AHEAD_D
from monitor.measurements.arch import arch_movement
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section
from monitor.mechanics import FloatArray
from monitor.mechanics.shotcrete import Shotcrete
from monitor.mechanics.support import STEEL_MODULUS_MPA

LEAST_AGE_D = 0.5  # of the shotcrete at the zero reading, which follows the spraying by a shift or so
MATERIAL_FACTOR = 1.3  # the doubt about the real stiffness, creep and strength; judgement
ERROR_STRESS_SHARE = 0.5  # of the elastic stress; an error of the closure builds up slowly, and so relaxes
USUAL_TIME_CONSTANT_D = 7.0  # of further closure, where no forecast gives one
LEAST_FURTHER_MM = 3.0  # a forecast that adds less is a slow tail, and says nothing of the rate of more
_AHEAD_D = AHEAD_D[1:]


@dataclass(frozen=True)
class LoadHistory:
    """The shotcrete's utilisation: its stress over its strength at the time.

    The arrays have a row for each time. The rows after `now` lie ahead, and are for an arch that stays as it
    is. The three columns are the best estimate, the low end and the high end.
    """

    time_d: FloatArray
    now: int
    utilisation: FloatArray
    added_per_mm: FloatArray  # by each mm that the arch goes on to close in all
    strength_mpa: FloatArray

    def with_further_closure(self, further_mm: Interval) -> FloatArray:
        """Return the utilisation if the arch goes on to close by so much. Shotcrete carries no tension."""
        added = np.outer(self.added_per_mm, (further_mm.value, further_mm.low, further_mm.high))
        return np.maximum(self.utilisation + added, 0)


def load_history(section: Section, points: Sequence[PointResult]) -> LoadHistory:
    """Return the history of the load at a section's wall part, and how further closure would add to it."""
    arch, ground = arch_movement(section), section.ground
    time_d, now = np.append(arch.time_d, arch.time_d[-1] + _AHEAD_D), len(arch.time_d) - 1
    sprayed_d = float(excavation(section).face.reaches_d(np.array(ground.support_distance_m)))
    age_d = time_d - min(sprayed_d, section.first_d - LEAST_AGE_D)

    closure_mm = np.zeros((len(time_d), 4))
    closure_mm[:, :3] = design.loading_closure_mm(ground, arch.closure_mm)[
        np.minimum(np.arange(len(time_d)), now)
    ]
    closure_mm[now + 1 :, 3] = _closure_shares_ahead(arch.closure[0], points)
    shotcrete = Shotcrete(ground.ring_strength_mpa, ground.ring_modulus_28d_mpa)
    strength_mpa = shotcrete.strength_at_mpa(age_d)
    shares = shotcrete.stress_mpa(age_d, closure_mm / (1000 * section.radius_m)) / strength_mpa[:, None]

    elastic_per_mm = shotcrete.modulus_mpa / shotcrete.strength_mpa / (1000 * section.radius_m)
    error = ERROR_STRESS_SHARE * elastic_per_mm * error_mm(section, arch.closure[0])
    missed_share = unmeasured_closure_share(section)
    low = shares[:, :3].min(axis=1) / MATERIAL_FACTOR - error
    high = shares[:, :3].max(axis=1).clip(0) * MATERIAL_FACTOR * (1 + (missed_share or 0)) + error
    if missed_share is None or arch.sinking is None:  # what was not read may have been any amount
        high = high.clip(1)
    utilisation = np.column_stack([shares[:, 0], np.minimum(low, shares[:, 0]), high])
    return LoadHistory(time_d, now, utilisation, shares[:, 3], strength_mpa)


def _closure_shares_ahead(weights: FloatArray, points: Sequence[PointResult]) -> FloatArray:
    """Return the share of any further closure that has come by each day ahead, as the forecasts have it."""
    added_mm = np.zeros(len(_AHEAD_D))
    for weight, point in zip(weights.tolist(), points, strict=True):
        if weight and (forecast := point.forecast):
            middle_mm = np.interp(_AHEAD_D, forecast.ahead_d, forecast.middle_mm)
            added_mm += np.maximum.accumulate(np.abs(weight * (middle_mm - forecast.middle_mm[0])))
    return (
        added_mm / added_mm[-1]
        if added_mm[-1] >= LEAST_FURTHER_MM
        else -np.expm1(-_AHEAD_D / USUAL_TIME_CONSTANT_D)
    )


def _further_closure_mm(section: Section, arch: ArchResult) -> Interval | None:
    """Return the loading closure that is forecast still to come, or None without a forecast."""
    if arch.closure_ahead_mm is None:
        return None
    now, ahead = (
        design.loading_closure(section.ground, arch.closure_mm),
        design.loading_closure(section.ground, arch.closure_ahead_mm),
    )
    best_mm = ahead.value - now.value
    return Interval(best_mm, min(ahead.low - now.low, best_mm), max(ahead.high - now.high, best_mm))


def shotcrete_load(section: Section, points: Sequence[PointResult], arch: ArchResult) -> ShotcreteLoad:
    """Return the load on the shotcrete and the sets of a section that has a size and a `ring_thickness_m`."""
    history, further = load_history(section, points), _further_closure_mm(section, arch)
    utilisation, now = history.with_further_closure(further or Interval.exact(0)), history.now
    ahead = now + int(utilisation[now:, 0].argmax())

    def thrusts_mn_m(row: int, closure: Interval) -> tuple[FloatArray, FloatArray]:
        """Return the thrust in the shotcrete and in the sets, for each metre of tunnel."""
        stress_mpa = utilisation[row].clip(max=1) * history.strength_mpa[row]
        sets_mpa = _sets_utilisation(section, closure).clip(max=1) * section.ground.set_yield_mpa
        return stress_mpa * (section.ground.ring_thickness_m or 0), sets_mpa * _sets_area_m2_m(section)

    def pressure_mpa(row: int, closure: Interval) -> Interval:
        pressures_mpa = np.sum(thrusts_mn_m(row, closure), axis=0) / section.radius_m
        return _interval(pressures_mpa.clip(max=section.ground.in_situ_mpa))

    shotcrete_mn_m, sets_mn_m = (float(thrust[0]) for thrust in thrusts_mn_m(now, arch.closure_mm))
    return ShotcreteLoad(
        peak=_interval(utilisation[: now + 1].max(axis=0)),
        peak_d=float(history.time_d[utilisation[: now + 1, 0].argmax()]),
        now=_interval(utilisation[now]),
        ahead=_interval(utilisation[now:].max(axis=0)) if further else None,
        pressure_now_mpa=pressure_mpa(now, arch.closure_mm),
        pressure_ahead_mpa=arch.closure_ahead_mm and pressure_mpa(ahead, arch.closure_ahead_mm),
        sets_utilisation=_interval(_sets_utilisation(section, arch.closure_mm))
        if _sets_area_m2_m(section)
        else None,
        sets_share=round(sets_mn_m / (sets_mn_m + shotcrete_mn_m), 3) if sets_mn_m else None,
        exhausted_at_mm=_exhausted_at_mm(history, section),
    )


def _interval(ends: FloatArray) -> Interval:
    return Interval(*ends.tolist()).rounded(3)


def _sets_area_m2_m(section: Section) -> float:
    """Return the area of steel in each metre of tunnel, which is 0 where no sets are described."""
    ground = section.ground
    return (
        ground.set_area_cm2 / 1e4 / ground.set_spacing_m
        if ground.set_area_cm2 and ground.set_spacing_m
        else 0
    )


def _sets_utilisation(section: Section, closure: Interval) -> FloatArray:
    """Return the hoop strain over the steel's strain at yield."""
    closure = design.loading_closure(section.ground, closure)
    strain = np.array([closure.value, closure.low, closure.high]).clip(0) / (1000 * section.radius_m)
    return strain * STEEL_MODULUS_MPA / section.ground.set_yield_mpa


def _exhausted_at_mm(history: LoadHistory, section: Section) -> Interval:
    """Return the closure at which the shotcrete reached its strength, or at which it would as it goes on."""
    utilisation, now, ground = history.utilisation[:, 0], history.now, section.ground
    closure_mm = (
        design.loading_closure_mm(ground, arch_movement(section).closure_mm[:, 0]) + ground.support_yield_mm
    )

    def at_mm(limit: float) -> float:
        if (reached := int((utilisation[: now + 1] >= limit).argmax())) > 0:
            across = slice(reached - 1, reached + 1)
            return float(np.interp(limit, utilisation[across], closure_mm[across]))
        is_loaded = history.added_per_mm > 0
        return float(
            closure_mm[-1] + ((limit - utilisation[is_loaded]) / history.added_per_mm[is_loaded]).min()
        )

    best_mm, *ends_mm = (at_mm(limit) for limit in (1, 1 / MATERIAL_FACTOR, MATERIAL_FACTOR))
    return Interval(best_mm, min(best_mm, *ends_mm), max(best_mm, *ends_mm)).rounded(2)
