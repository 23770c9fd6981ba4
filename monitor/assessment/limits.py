"""The allowable displacements of a section, and which of them governs each point."""

from collections.abc import Callable
from functools import lru_cache

from monitor.assessment.results import Limit, Limits
from monitor.measurements.sections import Section, Series
from monitor.mechanics import OutOfRangeError, allowable
from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground, MissingDataError

TITLES = {
    "stated": say("stated by the site"),
    "with_plastic": say("plastic zone as deep as the bolts"),
    "no_plastic": say("no plastic zone"),
    "code": say("GB 50086 table"),
    "empirical": say("empirical formula"),
}


def why_not(error: MissingDataError | OutOfRangeError) -> Phrase:
    return say("needs {keys}", keys=str(error)) if isinstance(error, MissingDataError) else Phrase(str(error))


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
    options = {}
    for method, calculate in _METHODS.items():
        try:
            options[method] = Limit(method, *calculate(ground))
        except (MissingDataError, OutOfRangeError) as error:
            options[method] = Limit(method, why_not=why_not(error))
    listed, chosen = list(options.values()), options[ground.limit_method]
    if ground.allowable_mm:
        stated = Limit("stated", ground.allowable_mm, ground.allowable_mm)
        return Limits([stated, *listed], "stated", say("Governing limit: {method}.", method=TITLES["stated"]))
    if chosen.why_not is None:
        return Limits(listed, chosen.method, say("Governing limit: {method}.", method=TITLES[chosen.method]))
    about = {"method": TITLES[chosen.method], "why": chosen.why_not}
    if options["code"].why_not is None:
        return Limits(
            listed, "code", say("The GB 50086 table governs in place of '{method}' ({why}).", **about)
        )
    return Limits(
        listed, None, say("No limit: '{method}' cannot be used ({why}). Or set allowable_mm.", **about)
    )


def allowable_mm(point: Series, section: Section) -> float | None:
    """Return the governing limit as this point measures it."""
    found = limits(section.ground)
    limit = next((option for option in found.options if option.method == found.governing), None)
    if limit is None or limit.wall_mm is None:
        return None
    if limit.method == "stated" or point.kind != "convergence":
        return limit.crown_mm
    return limit.wall_mm * section.radial_factor(point)
