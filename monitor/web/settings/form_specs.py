"""The tables of site.toml that have a form, and the order of each form's fields.

The web page's own settings, the database and folders have none: a mistake there would lock people out.
"""

from dataclasses import dataclass
from typing import Literal

from monitor.phrases import Phrase, say
from monitor.settings.ground import Ground
from monitor.settings.labels import label
from monitor.settings.profile import Profile
from monitor.settings.site import (
    Actions,
    Defaults,
    Drive,
    Recipient,
    Report,
    Schedule,
    SectionOverride,
    Site,
    Zone,
)
from monitor.settings.thresholds import Thresholds
from monitor.settings.toml import SettingsTable


@dataclass(frozen=True)
class FormSpec:
    """Which keys the form of a table has. In each string of keys, they are separated by spaces."""

    name: str  # of the table in site.toml, and of its page's address
    model: type[SettingsTable]
    introduction: Phrase
    main_keys: str
    folded_groups: tuple[tuple[Phrase, str], ...] = ()  # the title and the keys of each
    shape: Literal["single", "list", "by_name"] = "single"  # [table], [[table]] or [table.NAME]
    keys_of_defaults: str = ""  # keys of [defaults] that the form also has

    @property
    def title(self) -> Phrase:
        """The heading of its page."""
        return say("Site") if self.model is Site else label(self.name)


_LIMIT_KEYS = "allowable_mm reserved_deformation_mm"
_SIZE_KEYS = "span_m height_m"
_GROUND_GROUPS = (
    (
        say("Other ways to a limit"),
        "limit_method limit_range_percent plastic_depth_m brittle limit_applies_to",
    ),
    (say("Opening and advance"), f"{_SIZE_KEYS} radius_m advance_m_d ldp"),
    (say("Stress"), "overburden_m unit_weight_kn_m3 in_situ_mpa lateral_ratio"),
    (say("Rock"), "grade modulus_mpa poisson cohesion_mpa friction_deg ucs_mpa gsi mi disturbance"),
    (
        say("Rock after its peak strength"),
        "residual_cohesion_mpa residual_friction_deg residual_modulus_mpa softening_strain dilation_deg b",
    ),
    (say("Groundwater"), "water_mpa far_radius_m permeability_m_d lining_permeability_m_d"),
    (
        say("Shotcrete and steel sets"),
        "support_distance_m support_strain ring_thickness_m ring_modulus_mpa ring_modulus_28d_mpa "
        "ring_strength_mpa support_yield_mm set_area_cm2 set_spacing_m set_yield_mpa",
    ),
    (
        say("Bolts"),
        "bolt_length_m bolt_spacing_m bolt_row_spacing_m bolt_diameter_mm bolt_capacity_kn bolt_slip_mm_kn",
    ),
    (
        say("Secondary lining"),
        "lining_thickness_m inner_radius_m lining_modulus_mpa lining_poisson lining_strength_mpa "
        "lining_tensile_mpa",
    ),
)
_THRESHOLD_GROUPS = (
    (
        say("Unexpected movement"),
        "jump_mm not_slowing_mm acceleration_step_d acceleration_warning_mm_d acceleration_alarm_mm_d "
        "surprise_mm neighbour_factor",
    ),
    (say("Stability and the lining"), "rapid_mm_d stable_mm_d stable_crown_mm_d lining_share"),
    (
        say("Forecasts, support and easing"),
        "forecast_watch_chance forecast_warning_chance support_share building_tolerance_mm "
        "clear_share sakurai_first_intercept sakurai_second_intercept sakurai_third_intercept",
    ),
    (
        say("Reading intervals"),
        "interval_by_distance interval_by_rate longest_interval_d overdue_factor stale_d",
    ),
)

FIRST_START_SPEC = FormSpec(
    "start",
    Site,
    say(
        "Check the time zone, since the times in your files are read in it. The limit holds wherever a zone "
        "gives none, and a point with no limit is never shown as normal."
    ),
    "name language timezone",
    keys_of_defaults=f"{_SIZE_KEYS} allowable_mm",
)
_SPECS = (
    FormSpec(
        "site",
        Site,
        say("The name, the language of reports and messages, and the time zone."),
        "name language timezone",
    ),
    FormSpec(
        "defaults",
        Defaults,
        say(
            "The size, the limit and the ground wherever a zone or a section gives none. An allowable "
            "displacement governs before a reserved deformation."
        ),
        f"{_SIZE_KEYS} {_LIMIT_KEYS} support_class",
        _GROUND_GROUPS,
    ),
    FormSpec(
        "drives",
        Drive,
        say(
            "A drive is a tube or a heading. Name it by its chainage prefix, such as ZK or YK, unless your "
            "files have a column for the drive. A single tube needs none."
        ),
        "name direction",
        shape="list",
    ),
    FormSpec(
        "support_classes",
        Ground,
        say("The limit and the support that several zones share."),
        f"{_LIMIT_KEYS} ring_thickness_m bolt_length_m",
        _GROUND_GROUPS,
        shape="by_name",
    ),
    FormSpec(
        "zones",
        Zone,
        say(
            "The limit and the ground between two chainages. A blank box takes its value from the support "
            "class, and then from the site defaults."
        ),
        f"name from to drive {_LIMIT_KEYS} support_class grade overburden_m",
        _GROUND_GROUPS,
        shape="list",
    ),
    FormSpec(
        "sections",
        SectionOverride,
        say(
            "A section that differs from its zone, named by its chainage. A blank box takes its value from "
            "the zone."
        ),
        f"name drive {_LIMIT_KEYS} support_class",
        _GROUND_GROUPS,
        shape="list",
    ),
    FormSpec(
        "thresholds",
        Thresholds,
        say(
            "The numbers behind each level. Shares and chances are fractions: 0.5 is half. The grey "
            "defaults are common practice, and no claim of compliance with a standard."
        ),
        "watch_share warning_share alarm_share rate_warning_mm_d rate_alarm_mm_d reduce_limit_near_face",
        _THRESHOLD_GROUPS,
    ),
    FormSpec(
        "actions",
        Actions,
        say("What people are told to do at each level. A blank box keeps the grey wording."),
        "watch warning alarm",
    ),
    FormSpec(
        "recipients",
        Recipient,
        say(
            "Who is sent a message when a level rises. Until there is a recipient, nobody is told of an "
            "alarm."
        ),
        "name level",
        ((say("Which messages"), "after_minutes daily_message drives reports"),),
        shape="list",
    ),
    FormSpec(
        "schedule",
        Schedule,
        say("When the analysis, the reports and the backup run."),
        "report_at repeat_minutes reports report_formats",
        ((say("Analysis, backups and heartbeat"), "cycle_minutes backup_at backups_kept heartbeat_url"),),
    ),
    FormSpec(
        "report",
        Report,
        say("The parties on a report's cover, and the sign of its figures."),
        "contract client designer contractor supervisor monitor measured_by written_by checked_by "
        "number_prefix sign",
    ),
    FormSpec(
        "profiles",
        Profile,
        say("How files with known headings are read. Remove one to be asked again at the next upload."),
        "",
        shape="by_name",
    ),
)
FORM_SPECS = {spec.name: spec for spec in _SPECS}
