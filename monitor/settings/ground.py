"""The opening, the ground and the support at one place. Zones, sections and `calc` cases share these keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field

from monitor.mechanics.allowable import GRADE_KEYS, GRADES
from monitor.mechanics.geometry import equivalent_radius_m
from monitor.mechanics.ldp import ProfileName
from monitor.settings.toml import Table

Positive = Annotated[float, Field(gt=0, le=1e12)]
NotNegative = Annotated[float, Field(ge=0, le=1e12)]
Share = Annotated[float, Field(ge=0, le=1)]
Size = Annotated[float, Field(ge=0.1, le=100)]
Modulus = Annotated[float, Field(ge=1, le=1e6)]
Poisson = Annotated[float, Field(ge=0, le=0.5)]
Angle = Annotated[float, Field(ge=0, le=75)]
LimitMethod = Literal["with_plastic", "no_plastic", "code", "empirical"]

_FOLLOWS_FROM = {
    "grade": GRADE_KEYS,
    "span_m": ("radius_m",),
    "overburden_m": ("in_situ_mpa",),
    "bolt_length_m": ("plastic_depth_m",),
    "limit_method": ("allowable_mm",),
}


class Ground(Table):
    span_m: Size | None = None
    height_m: Size | None = None
    radius_m: Size | None = None
    advance_m_d: Annotated[float, Field(ge=0.01, le=200)] | None = None
    ldp: ProfileName = "hoek"

    overburden_m: Annotated[float, Field(gt=0, le=5000)] | None = None
    unit_weight_kn_m3: Annotated[float, Field(ge=8, le=50)] | None = None
    in_situ_mpa: Annotated[float, Field(gt=0, le=500)] | None = None

    grade: Literal["I", "II", "III", "IV", "V", "VI"] | None = None
    modulus_mpa: Modulus | None = None
    poisson: Poisson | None = None
    cohesion_mpa: Annotated[float, Field(ge=0, le=100)] | None = None
    friction_deg: Angle | None = None
    ucs_mpa: Annotated[float, Field(ge=0.001, le=600)] | None = None

    bolt_length_m: Annotated[float, Field(gt=0, le=50)] | None = None
    plastic_depth_m: Annotated[float, Field(ge=0, le=100)] | None = None

    allowable_mm: Positive | None = None
    limit_method: LimitMethod = "with_plastic"
    limit_applies_to: Literal["measured", "total"] = "measured"
    brittle: bool = True

    def stated(self) -> dict[str, Any]:
        """The ground keys that this table sets itself."""
        return {key: getattr(self, key) for key in self.model_fields_set if key in Ground.model_fields}

    @staticmethod
    def overlay(below: dict[str, Any], above: dict[str, Any]) -> dict[str, Any]:
        """`above` wins, also over keys of `below` that would hide what follows from it."""
        hidden = {key for cause, keys in _FOLLOWS_FROM.items() if cause in above for key in keys}
        return {key: value for key, value in below.items() if key not in hidden} | above

    def completed(self) -> Self:
        """With what follows from the stated keys filled in. A stated value is never replaced."""
        known = {key: value for key, value in self if value is not None}
        if self.grade in GRADES:
            known = dict(zip(GRADE_KEYS, GRADES[self.grade], strict=True)) | known
        if self.span_m and self.height_m:
            known.setdefault("radius_m", equivalent_radius_m(self.span_m, self.height_m))
        elif self.span_m:
            known.setdefault("radius_m", self.span_m / 2)
        elif self.radius_m:
            known = {"span_m": 2 * self.radius_m, "height_m": 2 * self.radius_m} | known
        if self.overburden_m and "unit_weight_kn_m3" in known:
            known.setdefault("in_situ_mpa", self.overburden_m * known["unit_weight_kn_m3"] / 1000)
        if self.bolt_length_m:
            known.setdefault("plastic_depth_m", self.bolt_length_m)
        return self.model_copy(update=known)

    def need(self, *keys: str) -> list[Any]:
        """The values of these keys, or `MissingDataError` naming those not known."""
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise MissingDataError(", ".join(missing))
        return [getattr(self, key) for key in keys]


class MissingDataError(Exception):
    """Its message lists the keys that a calculation lacks."""
