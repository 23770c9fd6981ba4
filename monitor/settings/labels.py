"""What people call each setting and each choice. A page or a report shows these, and never a key."""

from collections.abc import Sequence
from typing import Any

from monitor.chainage import Chainage
from monitor.phrases import LANGUAGES, Phrase, joined, say, term, verbatim

LABELS = {
    # The site, and its tables
    "name": say("Name"),
    "timezone": say("Time zone"),
    "language": say("Language"),
    "defaults": say("Site defaults"),
    "support_classes": say("Support classes"),
    "drives": say("Drives"),
    "zones": say("Zones"),
    "sections": say("Single sections"),
    "thresholds": say("Thresholds"),
    "actions": say("Actions"),
    "schedule": say("Schedule"),
    "report": say("Report cover and sign"),
    "web": say("Web page"),
    "database": say("Database"),
    "profiles": say("Saved file layouts"),
    "recipients": say("Recipients"),
    # Places
    "drive": say("Drive"),
    "direction": say("Direction of advance"),
    "from": say("From chainage"),
    "to": say("To chainage"),
    "support_class": say("Support class"),
    # Ground and support
    "span_m": say("Span (m)"),
    "height_m": say("Height (m)"),
    "radius_m": say("Equivalent radius (m)"),
    "advance_m_d": say("Assumed advance (m/d)"),
    "ldp": say("Longitudinal displacement profile"),
    "overburden_m": say("Overburden (m)"),
    "unit_weight_kn_m3": say("Unit weight (kN/m³)"),
    "in_situ_mpa": say("In-situ stress (MPa)"),
    "lateral_ratio": say("Lateral pressure ratio"),
    "grade": say("Rock grade"),
    "modulus_mpa": say("Deformation modulus (MPa)"),
    "poisson": say("Poisson's ratio"),
    "cohesion_mpa": say("Cohesion (MPa)"),
    "friction_deg": say("Friction angle (°)"),
    "ucs_mpa": say("Uniaxial compressive strength (MPa)"),
    "gsi": say("Geological strength index"),
    "mi": say("Hoek-Brown constant of the intact rock"),
    "disturbance": say("Disturbance factor"),
    "residual_cohesion_mpa": say("Residual cohesion (MPa)"),
    "residual_friction_deg": say("Residual friction angle (°)"),
    "residual_modulus_mpa": say("Residual modulus (MPa)"),
    "softening_strain": say("Softening strain"),
    "dilation_deg": say("Dilation angle (°)"),
    "b": say("Intermediate principal stress coefficient"),
    "water_mpa": say("Far-field water pressure (MPa)"),
    "far_radius_m": say("Far-field radius (m)"),
    "permeability_m_d": say("Permeability of the ground (m/d)"),
    "support_distance_m": say("Support's distance from the face (m)"),
    "support_strain": say("Wall strain when the support is placed"),
    "ring_thickness_m": say("Shotcrete thickness (m)"),
    "support_yield_mm": say("Closure that a yielding support takes up (mm)"),
    "ring_modulus_mpa": say("Shotcrete modulus (MPa)"),
    "ring_modulus_28d_mpa": say("Shotcrete modulus at 28 days (MPa)"),
    "ring_strength_mpa": say("Shotcrete strength (MPa)"),
    "set_area_cm2": say("Steel set's cross-section (cm²)"),
    "set_spacing_m": say("Steel set spacing (m)"),
    "set_yield_mpa": say("Steel set's yield strength (MPa)"),
    "bolt_spacing_m": say("Bolt spacing (m)"),
    "bolt_row_spacing_m": say("Bolt row spacing (m)"),
    "bolt_diameter_mm": say("Bolt diameter (mm)"),
    "bolt_capacity_kn": say("Bolt capacity (kN)"),
    "bolt_slip_mm_kn": say("Bolt anchorage slip (mm/kN)"),
    "bolt_length_m": say("Bolt length (m)"),
    "plastic_depth_m": say("Allowed depth of the plastic zone (m)"),
    "lining_thickness_m": say("Lining thickness (m)"),
    "inner_radius_m": say("Lining's inner radius (m)"),
    "lining_modulus_mpa": say("Lining modulus (MPa)"),
    "lining_poisson": say("Lining's Poisson's ratio"),
    "lining_strength_mpa": say("Lining's compressive strength (MPa)"),
    "lining_tensile_mpa": say("Lining's tensile strength (MPa)"),
    "lining_permeability_m_d": say("Permeability of the lining (m/d)"),
    "allowable_mm": say("Allowable displacement (mm)"),
    "reserved_deformation_mm": say("Reserved deformation (mm)"),
    "limit_method": say("Method for the limit"),
    "limit_range_percent": say("Range of practice (per cent of the span)"),
    "limit_applies_to": say("Movement that the limit applies to"),
    "brittle": say("Brittle rock"),
    # Thresholds
    "watch_share": say("Share of the limit for a watch"),
    "warning_share": say("Share of the limit for a warning"),
    "alarm_share": say("Share of the limit for an alarm"),
    "reduce_limit_near_face": say("Lower limit near the face"),
    "rate_warning_mm_d": say("Rate for a warning (mm/d)"),
    "rate_alarm_mm_d": say("Rate for an alarm (mm/d)"),
    "jump_mm": say("Jump off the trend (mm)"),
    "not_slowing_mm": say("Movement without slowing (mm)"),
    "rapid_mm_d": say("Rapid rate (mm/d)"),
    "stable_mm_d": say("Stable rate of convergence (mm/d)"),
    "stable_crown_mm_d": say("Stable rate of settlement (mm/d)"),
    "lining_share": say("Share of the final value before lining"),
    "acceleration_step_d": say("Step for comparing rates (d)"),
    "acceleration_warning_mm_d": say("Rising rate for a warning (mm/d)"),
    "acceleration_alarm_mm_d": say("Rising rate for an alarm (mm/d)"),
    "surprise_mm": say("Least unexpected movement (mm)"),
    "neighbour_factor": say("Multiple of neighbouring sections' movement"),
    "forecast_watch_chance": say("Chance of passing the limit for a watch"),
    "forecast_warning_chance": say("Chance of passing the limit for a warning"),
    "support_share": say("Share of the support's capacity"),
    "interval_by_distance": say("Reading interval by face distance (spans: days)"),
    "interval_by_rate": say("Reading interval by rate (mm/d: days)"),
    "longest_interval_d": say("Longest reading interval (d)"),
    "overdue_factor": say("Intervals until a reading is overdue"),
    "stale_d": say("Time unread before closing is offered (d)"),
    "building_tolerance_mm": say("Building tolerance in the reserved deformation (mm)"),
    "sakurai_first_intercept": say("Intercept of Sakurai's first warning level"),
    "sakurai_second_intercept": say("Intercept of Sakurai's second warning level"),
    "sakurai_third_intercept": say("Intercept of Sakurai's third warning level"),
    "clear_share": say("Share of a threshold at which an alert eases"),
    # Actions
    "watch": say("Action at a watch"),
    "warning": say("Action at a warning"),
    "alarm": say("Action at an alarm"),
    # The schedule
    "cycle_minutes": say("Time between analyses (min)"),
    "repeat_minutes": say("Time between alarm reminders (min)"),
    "report_at": say("Time of the reports"),
    "reports": say("Reports"),
    "report_formats": say("Report formats"),
    "backup_at": say("Time of the backup"),
    "backups_kept": say("Backups kept"),
    "backup_folder": say("Backup folder"),
    "heartbeat_url": say("Heartbeat address"),
    "heartbeat_url_env": say("Environment variable with the heartbeat address"),
    # Recipients
    "url": say("Address"),
    "url_env": say("Environment variable with the address"),
    "level": say("Lowest level that is sent"),
    "after_minutes": say("Only alarms unacknowledged for (min)"),
    "daily_message": say("Daily message"),
    # The web page
    "host": say("Address to listen on"),
    "port": say("Port"),
    "allowed_hosts": say("Allowed host names"),
    "https": say("Reached through HTTPS"),
    "upload_mb": say("Largest upload (MB)"),
    # Reports
    "contract": say("Contract"),
    "client": say("Client"),
    "designer": say("Designer"),
    "contractor": say("Contractor"),
    "supervisor": say("Supervisor"),
    "monitor": say("Monitoring firm"),
    "measured_by": say("Measured by"),
    "written_by": say("Written by"),
    "checked_by": say("Checked by"),
    "number_prefix": say("Start of the report number"),
    "sign": say("Sign of settling and closing"),
    # File layouts
    "files": say("File names"),
    "headings": say("Headings"),
    "sheets": say("Sheets"),
    "encoding": say("Text encoding"),
    "decimal": say("Decimal mark"),
    "date_order": say("Order of dates"),
    "unit": say("Unit"),
    "raw_unit": say("Unit of elevations and lengths"),
    "convergence_sign": say("Sign of closing chords"),
    "section": say("Section"),
    "point": say("Point"),
    "kind": say("Kind of measurement"),
    "role": say("What it holds"),
    "tape_corrected": say("Tape already corrected for temperature"),
    "header_row": say("Row of the headings"),
    "columns": say("Columns"),
    "points": say("Points"),
    "chords": say("Chords"),
}

# Other choices are stored words, such as a level, or symbols, such as a grade or a unit.
_CHOICE_LABELS = {
    "rising": say("towards rising chainage"),
    "falling": say("towards falling chainage"),
    "hoek": say("Hoek"),
    "panet": say("Panet"),
    "vlachopoulos": say("Vlachopoulos and Diederichs"),
    "with_plastic": say("plastic zone as deep as the bolts"),
    "no_plastic": say("no plastic zone"),
    "code": say("GB 50086 table"),
    "empirical": say("empirical formula"),
    "measured": say("measured movement"),
    "daily": say("Daily report"),
    "weekly": say("Weekly report"),
    "monthly": say("Monthly report"),
    "pdf": say("PDF"),
    "html": say("Web page"),
    "docx": say("Word"),
    "xlsx": say("Excel"),
    "positive": say("positive"),
    "negative": say("negative"),
    "comma": say("comma"),
    "dmy": say("day, month, year"),
    "mdy": say("month, day, year"),
    "ymd": say("year, month, day"),
    "target": say("end of a chord"),
}
_CHOICE_LABELS_BY_KEY = {
    ("decimal", "point"): say("decimal point"),
    ("limit_applies_to", "total"): say("total movement, with that before the first reading"),
}
_TABLES_WITH_NAMED_ENTRIES = ("support_classes", "drives", "zones", "sections", "profiles", "recipients")
CHAINAGE_KEYS = ("from", "to")
_KEYS_WITH_CHOICES = (
    "direction", "ldp", "limit_method", "limit_applies_to", "reports", "report_formats",
    "sign", "convergence_sign", "decimal", "date_order", "level", "kind", "role",
)  # fmt: skip


def label(key: str) -> Phrase:
    """Return a setting's name in words, with its unit. A key that site.toml lacks is returned as it is."""
    return LABELS.get(key) or verbatim(key)


def value_label(key: str, value: Any) -> Phrase:
    """Return a setting's value in words: a choice by its name, and a user's text as it is."""
    match value:
        case None | "":
            return say("not set")
        case bool():
            return say("yes") if value else say("no")
        case float() | int() if key in CHAINAGE_KEYS:
            return verbatim(str(Chainage("", value)))
        case float():
            return verbatim(f"{value:.6g}")
        case list() | tuple():
            return _list_label(key, value)
        case str() if key == "language" and value in LANGUAGES:
            return verbatim(say("English").text(value))  # each language under its own name
        case str() if key in _KEYS_WITH_CHOICES:
            return _CHOICE_LABELS_BY_KEY.get((key, value)) or _CHOICE_LABELS.get(value) or term(value)
    return verbatim(str(value))


def _list_label(key: str, values: Sequence[Any]) -> Phrase:
    """Return a list as "a, b", or a list of pairs as "a: b; c: d"."""
    if not values:
        return say("none")
    if isinstance(values[0], list | tuple):
        return joined([joined([value_label(key, value) for value in pair], ": ") for pair in values], "; ")
    return joined(value_label(key, value) for value in values)


def place_label(table: str, *rest: str) -> Phrase:
    """Return where a setting stands: its table, the name of a zone or the like, and its own label."""
    names = rest[:1] if table in _TABLES_WITH_NAMED_ENTRIES else ()
    return joined([label(table), *names, *map(label, rest[len(names) :])], " / ")


def keys_hint(*keys: str) -> Phrase:
    """Return the hint that tells someone at a terminal which keys a sentence is about."""
    return say("(keys: {keys})", keys=", ".join(keys))
