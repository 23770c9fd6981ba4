"""The opening, the ground and the support at one place. Zones, sections and `calc` cases share these keys."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from monitor.mechanics.allowable import GRADE_KEYS, GRADES
from monitor.mechanics.geometry import equivalent_radius_m
from monitor.mechanics.ldp import ProfileName
from monitor.mechanics.strength import hoek_brown_fit, hoek_brown_modulus_mpa
from monitor.phrases import Phrase, joined, say
from monitor.settings.labels import keys_hint, label
from monitor.settings.toml import SettingsTable

Positive = Annotated[float, Field(gt=0, le=1e12)]
NotNegative = Annotated[float, Field(ge=0, le=1e12)]
Share = Annotated[float, Field(ge=0, le=1)]
Size = Annotated[float, Field(ge=0.1, le=100)]
Thickness = Annotated[float, Field(ge=0.001, le=5)]
Modulus = Annotated[float, Field(ge=1, le=1e6)]
Poisson = Annotated[float, Field(ge=0, le=0.5)]
Angle = Annotated[float, Field(ge=0, le=75)]
LimitMethod = Literal["with_plastic", "no_plastic", "code", "empirical"]

# For each key, the keys that it would otherwise supply or give way to. A table that states the key drops
# these from the tables below it: a zone's grade must not be hidden by the site's default modulus.
_SUPERSEDED_BY_KEY = {
    "grade": (*GRADE_KEYS, "gsi"),
    "gsi": ("modulus_mpa", "cohesion_mpa", "friction_deg"),
    "lining_thickness_m": ("inner_radius_m",),
    "support_distance_m": ("support_strain",),
    "span_m": ("radius_m",),
    "overburden_m": ("in_situ_mpa",),
    "bolt_length_m": ("plastic_depth_m",),
    "limit_method": ("allowable_mm", "reserved_deformation_mm"),
    "reserved_deformation_mm": ("allowable_mm",),
}
_SUPPORT_PREFIXES = ("support_", "ring_", "set_", "bolt_")


class Ground(SettingsTable):
    """The size of the opening, and the ground, support and limit at one place.

    Every key is optional, and None means that it is not known. docs/settings.md describes the keys.
    """

    # The opening and its advance
    span_m: Size | None = None
    height_m: Size | None = None
    radius_m: Size | None = None
    advance_m_d: Annotated[float, Field(ge=0.01, le=200)] | None = None
    ldp: ProfileName | None = None  # longitudinal displacement profile; None: chosen from the readings

    # In-situ stress
    overburden_m: Annotated[float, Field(gt=0, le=5000)] | None = None
    unit_weight_kn_m3: Annotated[float, Field(ge=8, le=50)] | None = None
    in_situ_mpa: Annotated[float, Field(gt=0, le=500)] | None = None
    lateral_ratio: Annotated[float, Field(ge=0, le=10)] | None = None

    # Rock mass at its peak strength (Mohr-Coulomb)
    grade: Literal["I", "II", "III", "IV", "V", "VI"] | None = None
    modulus_mpa: Modulus | None = None
    poisson: Poisson | None = None
    cohesion_mpa: Annotated[float, Field(ge=0, le=100)] | None = None
    friction_deg: Angle | None = None
    ucs_mpa: Annotated[float, Field(ge=0.001, le=600)] | None = None

    # Hoek-Brown: geological strength index, constant of the intact rock, and disturbance factor
    gsi: Annotated[float, Field(ge=5, le=100)] | None = None
    mi: Annotated[float, Field(ge=1, le=50)] | None = None
    disturbance: Share = 0

    # Rock mass after its peak strength
    residual_cohesion_mpa: NotNegative | None = None
    residual_friction_deg: Angle | None = None
    residual_modulus_mpa: Modulus | None = None
    softening_strain: Share = 0
    dilation_deg: Annotated[float, Field(ge=0, le=50)] = 0
    b: Share = 0  # weight of the intermediate principal stress; 0 is Mohr-Coulomb

    # Groundwater
    water_mpa: NotNegative | None = None
    far_radius_m: Positive | None = None
    permeability_m_d: Positive | None = None

    # Primary support: shotcrete ring, steel sets and bolts
    support_distance_m: NotNegative = 2
    support_strain: Annotated[float, Field(ge=0, le=0.5)] | None = None
    support_yield_mm: Annotated[float, Field(ge=0, le=2000)] = 0  # radial, in slots or sliding joints
    ring_thickness_m: Thickness | None = None
    ring_modulus_mpa: Modulus = 7000  # young shotcrete, which creeps under its first load
    ring_modulus_28d_mpa: Modulus = 22_000  # for the shotcrete's load, which follows ageing and creep itself
    ring_strength_mpa: Positive = 25
    set_area_cm2: Positive | None = None
    set_spacing_m: Size | None = None
    set_yield_mpa: Positive = 235
    bolt_spacing_m: Size | None = None
    bolt_row_spacing_m: Size | None = None
    bolt_diameter_mm: Annotated[float, Field(ge=5, le=200)] = 25
    bolt_capacity_kn: Positive | None = None
    bolt_slip_mm_kn: NotNegative = 0.1
    bolt_length_m: Annotated[float, Field(gt=0, le=50)] | None = None
    plastic_depth_m: Annotated[float, Field(ge=0, le=100)] | None = None

    # Secondary lining
    lining_thickness_m: Thickness | None = None
    inner_radius_m: Size | None = None
    lining_modulus_mpa: Modulus = 31_500  # C35 concrete
    lining_poisson: Poisson = 0.2
    lining_strength_mpa: Positive = 23.4
    lining_tensile_mpa: Positive = 2.2
    lining_permeability_m_d: Positive | None = None

    # Allowable displacement
    allowable_mm: Positive | None = None
    reserved_deformation_mm: Positive | None = None
    limit_method: LimitMethod | None = None  # None: "with_plastic", held within the range of practice
    limit_range_percent: tuple[NotNegative, Positive] = (0.5, 1.25)  # of the span
    limit_applies_to: Literal["measured", "total"] = "measured"
    brittle: bool = True

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if self.gsi and not (self.ucs_mpa and self.mi):
            message = say(
                "The geological strength index needs the intact rock's compressive strength "
                "and Hoek-Brown constant beside it."
            )
            raise ValueError(message.with_hint(keys_hint("gsi", "ucs_mpa", "mi")))
        if self.limit_range_percent[0] > self.limit_range_percent[1]:
            message = say("The range of practice takes its low end first.")
            raise ValueError(message.with_hint(keys_hint("limit_range_percent")))
        for key in ("cohesion_mpa", "friction_deg", "modulus_mpa"):
            peak, residual = getattr(self, key), getattr(self, f"residual_{key}")
            if peak is not None and residual is not None and residual > peak:
                message = say(
                    "{setting} is {residual:g}, which is above its peak of {peak:g}.",
                    setting=label(f"residual_{key}"),
                    residual=residual,
                    peak=peak,
                )
                raise ValueError(message.with_hint(keys_hint(f"residual_{key}", key)))
        return self

    def stated_values(self) -> dict[str, Any]:
        """Return the ground keys that this table sets itself, with their values."""
        return {key: getattr(self, key) for key in self.model_fields_set if key in Ground.model_fields}

    def support_values(self) -> dict[str, Any]:
        """Return the keys of the primary support, with their values."""
        return {
            key: value
            for key, value in self
            if key.startswith(_SUPPORT_PREFIXES) and key in Ground.model_fields
        }

    @staticmethod
    def overlay(below: dict[str, Any], above: dict[str, Any]) -> dict[str, Any]:
        """Return the values of `below` overridden by `above`, without those that `above` supersedes."""
        superseded = {
            key for stated_key, keys in _SUPERSEDED_BY_KEY.items() if stated_key in above for key in keys
        }
        return {key: value for key, value in below.items() if key not in superseded} | above

    def with_derived_values(self) -> Self:
        """Return a copy with the values that follow from the stated ones filled in.

        These are a grade's typical values, the equivalent radius, the in-situ stress (overburden times unit
        weight), the Hoek-Brown values and the allowed depth of the plastic zone. A stated value is never
        replaced.
        """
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
        if self.gsi:
            known |= self._hoek_brown_values(known.get("in_situ_mpa"))
        if self.bolt_length_m:
            known.setdefault("plastic_depth_m", self.bolt_length_m)
        return self.model_copy(
            update={key: value for key, value in known.items() if getattr(self, key) is None}
        )

    def _hoek_brown_values(self, in_situ_mpa: float | None) -> dict[str, float]:
        """Return the modulus and strength that follow from the GSI, apart from those that are stated.

        They describe this very ground, so they replace a grade's typical values.
        """
        gsi, ucs_mpa, mi = self.require_values("gsi", "ucs_mpa", "mi")
        derived = {"modulus_mpa": hoek_brown_modulus_mpa(gsi, ucs_mpa, self.disturbance)}
        if in_situ_mpa:
            derived["cohesion_mpa"], derived["friction_deg"] = hoek_brown_fit(
                gsi, ucs_mpa, mi, self.disturbance, in_situ_mpa
            )
        return {key: value for key, value in derived.items() if getattr(self, key) is None}

    def require_values(self, *keys: str) -> list[Any]:
        """Return the values of these keys, or raise `MissingDataError` naming those that are not known."""
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise MissingDataError(*missing)
        return [getattr(self, key) for key in keys]


class MissingDataError(Exception):
    """A calculation lacks these keys, or needs just one of them. As a string, it lists the keys."""

    def __init__(self, *keys: str, one_is_enough: bool = False) -> None:
        super().__init__((" / " if one_is_enough else ", ").join(keys))
        self._keys, self._separator = keys, " or " if one_is_enough else ", "

    @property
    def phrase(self) -> Phrase:
        """The missing settings in words, with their keys as a hint."""
        labels = joined(map(label, self._keys), self._separator)
        return say("needs {keys}", keys=labels).with_hint(keys_hint(*self._keys))
