"""The allowable displacements of a section, and the limit in force at each of its points."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from monitor.assessment.results import Limit, Limits
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section, Series
from monitor.mechanics import FloatArray, OutOfRangeError, allowable
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground, MissingDataError
from monitor.settings.thresholds import Thresholds

DEFAULT_METHOD = "with_plastic"
# Q/CR 9218: the share of the limit allowed at so many spans behind the face. It is whole from three.
NEAR_FACE_SPANS, NEAR_FACE_SHARES = (1, 2, 3), (0.65, 0.9, 1.0)
LEAST_LIMIT_MM = 0.01  # what is left of a limit that was used up before the first reading

TITLES = {
    "stated": say("stated by the site"),
    "reserved": say("the design's reserved deformation"),
    "range": say("top of the range of practice"),
    "with_plastic": say("plastic zone as deep as the bolts"),
    "no_plastic": say("no plastic zone"),
    "code": say("GB 50086 table"),
    "empirical": say("empirical formula"),
}


def why_not(error: MissingDataError | OutOfRangeError) -> Phrase:
    """Return why a calculation has no answer."""
    return error.phrase if isinstance(error, MissingDataError) else Phrase(str(error))


def _elastoplastic(ground: Ground, *extra: str) -> tuple[float, float]:
    keys = ("radius_m", "in_situ_mpa", "modulus_mpa", "poisson", "cohesion_mpa", "friction_deg", *extra)
    given = {"plastic_depth_m": 0.0} | dict(zip(keys, ground.need(*keys), strict=True))
    radial_mm = allowable.elastoplastic_mm(**given)
    return radial_mm, radial_mm


def code_range_mm(ground: Ground) -> tuple[float, float]:
    return allowable.code_range_mm(*ground.need("grade", "span_m", "height_m", "overburden_m"))


_METHODS: dict[str, Callable[[Ground], tuple[float, float]]] = {
    "with_plastic": lambda ground: _elastoplastic(ground, "plastic_depth_m"),
    "no_plastic": _elastoplastic,
    "code": lambda ground: (code_range_mm(ground)[0 if ground.brittle else 1],) * 2,
    "empirical": lambda ground: allowable.empirical_mm(*ground.need("span_m", "height_m", "ucs_mpa")),
}


@lru_cache(maxsize=256)
def limits(ground: Ground) -> Limits:
    """Return every limit that can be worked out, and which one governs.

    What the engineer stated or chose governs as it stands. Any other is held within the range of practice.
    """
    analytical, out_of_range = {}, set()
    for method, calculate in _METHODS.items():
        try:
            analytical[method] = Limit(method, *calculate(ground))
        except (MissingDataError, OutOfRangeError) as error:
            analytical[method] = Limit(method, why_not=why_not(error))
            out_of_range |= {method} if isinstance(error, OutOfRangeError) else set()
    given = {"stated": ground.allowable_mm, "reserved": ground.reserved_deformation_mm}
    options = [*(Limit(name, mm, mm) for name, mm in given.items() if mm), *analytical.values()]
    wanted = analytical[ground.limit_method or DEFAULT_METHOD]
    chosen = options[0] if any(given.values()) else wanted
    about = {"method": TITLES[chosen.method], "why": chosen.why_not or ""}
    if chosen.why_not is None:
        governing, reason = chosen.method, say("Governing limit: {method}.", method=about["method"])
        if any(given.values()) or ground.limit_method:
            return Limits(options, governing, reason)
    elif analytical["code"].why_not is None:
        governing = "code"
        reason = say("The GB 50086 table governs in place of '{method}' ({why}).", **about)
    elif chosen.method == DEFAULT_METHOD and chosen.method in out_of_range:
        # The formula has no bound in the weakest ground, which needs a limit most.
        top_mm = _range_mm(ground)[1]
        reason = say("The top of the range of practice governs in place of '{method}' ({why}).", **about)
        return Limits([Limit("range", top_mm, top_mm), *options], "range", reason)
    else:
        reason = say(
            "No limit: '{method}' cannot be used ({why}). Or state the allowable displacement.", **about
        )
        return Limits(options, None, reason.hinted(say("Set allowable_mm.")))
    low_mm, high_mm = _range_mm(ground)
    return Limits(
        options,
        governing,
        say(
            "{reason} It is held within the range of practice, {low:.0f} to {high:.0f} mm.",
            reason=reason,
            low=low_mm,
            high=high_mm,
        ),
        (low_mm, high_mm),
    )


def _range_mm(ground: Ground) -> tuple[float, float]:
    (span_m,), (low, high) = ground.need("span_m"), ground.limit_range_percent
    return 10 * low * span_m, 10 * high * span_m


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
    section: Section, point: Series, thresholds: Thresholds, unmeasured_mm: float | None = None
) -> LimitInForce | None:
    """Return the limit that rules, tables and charts all use, as this point measures it.

    `unmeasured_mm` is the estimated movement before the first reading, which counts on a total.
    """
    found, notes = limits(section.ground), []
    limit = next((option for option in found.options if option.method == found.governing), None)
    if limit is None or limit.crown_mm is None or limit.wall_mm is None:
        return None
    radial = limit.method in _METHODS and point.kind == "convergence"
    own_mm = limit.wall_mm * section.radial_factor(point) if radial else limit.crown_mm
    limit_mm = found.held_mm(own_mm)
    if limit_mm != own_mm:
        notes.append(
            say(
                "The analytical limit is {own:.1f} mm. The range of practice makes it {limit:.1f} mm.",
                own=own_mm,
                limit=limit_mm,
            )
        )
    shares, dug = np.ones(len(point.time_d)), excavation(section)
    if thresholds.reduce_limit_near_face and dug.recorded:
        shares = np.interp(dug.face.at(point.time_d) / section.span_m, NEAR_FACE_SPANS, NEAR_FACE_SHARES)
    if shares[-1] < 1:
        notes.append(
            say(
                "This near the face, {share:.0%} of the limit of {limit:.1f} mm applies.",
                share=shares[-1],
                limit=limit_mm,
            )
        )
    used_mm, on_total = 0.0, section.ground.limit_applies_to == "total"
    if on_total and unmeasured_mm is None:
        notes.append(say("The limit of {limit:.1f} mm is on the total, which is not known.", limit=limit_mm))
    elif on_total and unmeasured_mm is not None:
        used_mm = abs(unmeasured_mm)
        notes.append(
            say("The limit is what remains after {lost:.1f} mm moved unmeasured.", lost=unmeasured_mm)
        )
    return LimitInForce(
        at_readings_mm=np.maximum(shares * limit_mm - used_mm, LEAST_LIMIT_MM),
        final_mm=max(limit_mm - used_mm, LEAST_LIMIT_MM),
        analytical_mm=None if limit_mm == own_mm else own_mm,
        deducted_mm=used_mm,
        is_complete=not on_total or unmeasured_mm is not None,
        notes=notes,
    )
