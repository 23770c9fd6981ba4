"""The allowable displacements of a section, and the limit in force at each of its points."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from monitor.assessment.results import Limit, Limits, SectionResult
from monitor.kinds import KINDS
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray, OutOfRangeError, allowable
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground, MissingDataError
from monitor.settings.thresholds import Thresholds

DEFAULT_METHOD, TIGHTENED_METHOD = "with_plastic", "back_calculated"
# Q/CR 9218: the share of the limit allowed at so many spans behind the face. It is whole from three.
NEAR_FACE_SPANS, NEAR_FACE_SHARES = (1, 2, 3), (0.65, 0.9, 1.0)
LEAST_LIMIT_MM = 0.01  # what is left of a limit that was used up before the first reading

LIMIT_TITLES = {
    "stated": say("stated by the site"),
    "reserved": say("the design's reserved deformation"),
    "range": say("top of the range of practice"),
    "with_plastic": say("plastic zone as deep as the bolts"),
    "back_calculated": say(
        "plastic zone as deep as the bolts, in the ground that the sections behind showed"
    ),
    "no_plastic": say("no plastic zone"),
    "code": say("GB 50086 table"),
    "empirical": say("empirical formula"),
}


def reason_for_no_answer(error: MissingDataError | OutOfRangeError) -> Phrase:
    """Return why a calculation has no answer."""
    return error.phrase if isinstance(error, MissingDataError) else Phrase(str(error))


class RangeMm(NamedTuple):
    """The two ends of a range of allowable displacement."""

    low: float
    high: float


def code_range_mm(ground: Ground) -> RangeMm:
    """Return the range that the GB 50086 table allows one point, in this ground."""
    return RangeMm(
        *allowable.code_range_mm(*ground.require_values("grade", "span_m", "height_m", "overburden_m"))
    )


def _elastoplastic_mm(ground: Ground, *extra_keys: str) -> tuple[float, float]:
    keys = ("radius_m", "in_situ_mpa", "modulus_mpa", "poisson", "cohesion_mpa", "friction_deg", *extra_keys)
    inputs = {"plastic_depth_m": 0.0} | dict(zip(keys, ground.require_values(*keys), strict=True))
    radial_mm = allowable.elastoplastic_mm(**inputs)
    return radial_mm, radial_mm


def _code_mm(ground: Ground) -> tuple[float, float]:
    range_mm = code_range_mm(ground)
    radial_mm = range_mm.low if ground.brittle else range_mm.high
    return radial_mm, radial_mm


# The four methods of Zhang et al. (2022). Each gives the radial limits of the crown and of a wall.
_ANALYTICAL_METHODS: dict[str, Callable[[Ground], tuple[float, float]]] = {
    "with_plastic": lambda ground: _elastoplastic_mm(ground, "plastic_depth_m"),
    "no_plastic": _elastoplastic_mm,
    "code": _code_mm,
    "empirical": lambda ground: allowable.empirical_mm(
        *ground.require_values("span_m", "height_m", "ucs_mpa")
    ),
}


@lru_cache(maxsize=256)
def allowable_limits(ground: Ground) -> Limits:
    """Return every limit that can be worked out, and which one governs.

    The first of these that exists governs:

    1. The limit that the site states, or else the design's reserved deformation.
    2. The analytical limit of the site's method, or of the default method.
    3. The code table.
    4. The top of the range of practice, where the default method has no bound.

    What the engineer stated or chose governs as it stands. Any other is held within the range of practice.
    """
    analytical, out_of_range = _analytical_limits(ground)
    stated_mm = {"stated": ground.allowable_mm, "reserved": ground.reserved_deformation_mm}
    stated = [Limit(method, mm, mm) for method, mm in stated_mm.items() if mm]
    options = [*stated, *analytical.values()]
    chosen = stated[0] if stated else analytical[ground.limit_method or DEFAULT_METHOD]
    title, cause = LIMIT_TITLES[chosen.method], chosen.unavailable_reason
    if cause is None:
        governed = Limits(options, chosen.method, say("Governing limit: {method}.", method=title))
        return governed if stated or ground.limit_method else _hold_within_practice(governed, ground)
    if analytical["code"].unavailable_reason is None:
        reason = say("The GB 50086 table governs in place of '{method}' ({why}).", method=title, why=cause)
        return _hold_within_practice(Limits(options, "code", reason), ground)
    if chosen.method == DEFAULT_METHOD and chosen.method in out_of_range:
        # The formula has no bound in the weakest ground, which needs a limit most.
        top_mm = _range_of_practice_mm(ground).high
        reason = say(
            "The top of the range of practice governs in place of '{method}' ({why}).",
            method=title,
            why=cause,
        )
        return Limits([Limit("range", top_mm, top_mm), *options], "range", reason)
    reason = say(
        "No limit: '{method}' cannot be used ({why}). Or state the allowable displacement.",
        method=title,
        why=cause,
    )
    return Limits(options, None, reason.with_hint(say("Set allowable_mm.")))


def _analytical_limits(ground: Ground) -> tuple[dict[str, Limit], set[str]]:
    """Return the limit by each method, and the methods for which this ground is out of range."""
    by_method, out_of_range = {}, set()
    for method, calculate in _ANALYTICAL_METHODS.items():
        try:
            by_method[method] = Limit(method, *calculate(ground))
        except (MissingDataError, OutOfRangeError) as error:
            by_method[method] = Limit(method, None, None, reason_for_no_answer(error))
            if isinstance(error, OutOfRangeError):
                out_of_range.add(method)
    return by_method, out_of_range


def analytical_limit_mm(ground: Ground, method: str) -> float | None:
    """Return the crown's radial limit by one of Zhang's methods, or None where that has no answer."""
    with suppress(MissingDataError, OutOfRangeError):
        return _ANALYTICAL_METHODS[method](ground)[0]
    return None


def tightened(section_limits: Limits, limit_mm: float, section_count: int) -> Limits:
    """Return limits that a back-calculated one governs, within the same range of practice."""
    low_mm, high_mm = section_limits.range_mm or (0, 0)
    reason = say(
        "The limit was tightened at the zero reading: {count} sections behind showed ground that is stiffer "
        "than designed. It is held within the range of practice, {low:.0f} to {high:.0f} mm.",
        count=section_count,
        low=low_mm,
        high=high_mm,
    )
    options = [Limit(TIGHTENED_METHOD, limit_mm, limit_mm), *section_limits.options]
    return replace(section_limits, options=options, governing=TIGHTENED_METHOD, reason=reason)


def _hold_within_practice(section_limits: Limits, ground: Ground) -> Limits:
    """Return the limits with the range of practice that holds the governing one."""
    low_mm, high_mm = _range_of_practice_mm(ground)
    reason = say(
        "{reason} It is held within the range of practice, {low:.0f} to {high:.0f} mm.",
        reason=section_limits.reason,
        low=low_mm,
        high=high_mm,
    )
    return replace(section_limits, reason=reason, range_mm=(low_mm, high_mm))


def _range_of_practice_mm(ground: Ground) -> RangeMm:
    (span_m,), (low_percent, high_percent) = ground.require_values("span_m"), ground.limit_range_percent
    return RangeMm(10 * low_percent * span_m, 10 * high_percent * span_m)  # 1% of a metre is 10 mm


@dataclass(frozen=True)
class LimitInForce:
    """How far a point may move from its zero reading."""

    at_readings_mm: FloatArray  # lower near the face, where the site has chosen that
    final_mm: float  # once the face is far away
    analytical_mm: float | None  # the formula's own value, where the range of practice replaces it
    deducted_mm: float  # the unmeasured movement that a limit on the total has been reduced by
    is_complete: bool  # False: the limit is on the total, and the unmeasured part is not known
    notes: list[Phrase]

    @property
    def now_mm(self) -> float:
        """The limit at the point's last reading."""
        return float(self.at_readings_mm[-1])


def limit_in_force(
    section: Section,
    point: Series,
    limits: Limits,
    thresholds: Thresholds,
    unmeasured_mm: float | None = None,
) -> LimitInForce | None:
    """Return the limit that rules, tables and charts all use, as this point measures it.

    `unmeasured_mm` is the estimated movement before the first reading, which counts on a total. The result is
    None where the section has no limit, and for a kind of point to which none applies.
    """
    if (governing_mm := _governing_mm(section, point, limits)) is None:
        return None
    limit_mm, notes = limits.within_practice_mm(governing_mm), []
    if limit_mm != governing_mm:
        notes.append(
            say(
                "The analytical limit is {own:.1f} mm. The range of practice makes it {limit:.1f} mm.",
                own=governing_mm,
                limit=limit_mm,
            )
        )
    shares = _near_face_shares(section, point, thresholds)
    if shares[-1] < 1:
        notes.append(
            say(
                "This near the face, {share:.0%} of the limit of {limit:.1f} mm applies.",
                share=shares[-1],
                limit=limit_mm,
            )
        )
    deducted_mm, is_on_total = 0.0, section.ground.limit_applies_to == "total"
    if is_on_total and unmeasured_mm is None:
        notes.append(say("The limit of {limit:.1f} mm is on the total, which is not known.", limit=limit_mm))
    elif is_on_total and unmeasured_mm is not None:
        deducted_mm = abs(unmeasured_mm)
        notes.append(
            say("The limit is what remains after {lost:.1f} mm moved unmeasured.", lost=unmeasured_mm)
        )
    return LimitInForce(
        at_readings_mm=np.maximum(shares * limit_mm - deducted_mm, LEAST_LIMIT_MM),
        final_mm=max(limit_mm - deducted_mm, LEAST_LIMIT_MM),
        analytical_mm=None if limit_mm == governing_mm else governing_mm,
        deducted_mm=deducted_mm,
        is_complete=not is_on_total or unmeasured_mm is not None,
        notes=notes,
    )


def counted_unmeasured_mm(section: Section, result: SectionResult) -> float:
    """Return the radial movement before the first reading, where the site's limits are on the total."""
    is_on_total = section.ground.limit_applies_to == "total"
    return (result.inference.unmeasured_mm or 0.0) if is_on_total and result.inference else 0.0


def _governing_mm(section: Section, point: Series, limits: Limits) -> float | None:
    """Return the section's governing limit for a point's kind, before the range of practice holds it."""
    limit, applies = limits.governing_limit, KINDS[point.kind].limit
    if applies is None or limit is None:
        return None
    limit_mm = limit.wall_mm if applies == "wall" else limit.crown_mm
    # An analytical limit is radial. Any other is already in the mm that the point measures.
    is_radial = limit.method in (*_ANALYTICAL_METHODS, TIGHTENED_METHOD)
    return limit_mm * section.radial_factor(point) if is_radial and limit_mm else limit_mm


def _near_face_shares(section: Section, point: Series, thresholds: Thresholds) -> FloatArray:
    """Return the share of the limit that applies at each of a point's readings."""
    progress = excavation(section)
    if not (thresholds.reduce_limit_near_face and progress.is_recorded):
        return np.ones(len(point.time_d))
    return np.interp(progress.face.at(point.time_d) / section.span_m, NEAR_FACE_SPANS, NEAR_FACE_SHARES)
