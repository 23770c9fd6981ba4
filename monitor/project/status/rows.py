"""The rows that scripts get as JSON or as DataFrames. Their keys are public, so none may be renamed.

Times are ISO 8601 in the site's zone, and sentences are in the site's language. Displacements are positive
when settling or closing. A key with `_low` or `_high` is an end of a 90% interval.
"""

from typing import Any, NotRequired, TypedDict


class ForecastKeys(TypedDict):
    """A point's forecast. Every value is None if it has none."""

    final_mm: float | None
    final_low_mm: float | None
    final_high_mm: float | None
    in_7_days_mm: float | None
    in_7_days_low_mm: float | None
    in_7_days_high_mm: float | None
    in_30_days_mm: float | None
    in_30_days_low_mm: float | None
    in_30_days_high_mm: float | None
    chance_of_passing: float | None  # its limit, from 0 to 1
    passes_limit: str | None  # the time
    settles: str | None  # the time
    advance_m_d: float | None  # of the face, as the forecast assumes it
    sections_behind: int | None  # given where the forecast rests on these alone, for want of readings


class PointRow(ForecastKeys):
    """A point's latest reading, with its analysis and that of its section."""

    drive: str
    section: str
    point: str
    kind: str
    time: str  # of the latest reading
    readings: int
    value_mm: float
    rate_mm_d: float | None
    allowable_mm: float | None
    limit_method: str | None
    analytical_mm: float | None  # the formula's limit, where the range of practice replaces it
    unmeasured_mm: float | None  # moved before the first reading
    unmeasured_low_mm: float | None
    unmeasured_high_mm: float | None
    speeding_up: bool
    settled: bool
    closed: bool
    lining_ready: str | None  # the time
    lining_condition: str | None  # what holds the lining back
    ldp: str | None  # the name of the longitudinal displacement profile
    parameters: dict[str, dict[str, Any]] | None  # the fields of each `Parameter`, by its name
    rms_mm: float | None
    r_squared: float | None
    drift_mm: float | None
    failed_checks: list[str] | None
    curve_weights: dict[str, float] | None  # the probability of each profile
    ground: dict[str, Any] | None  # the figures of the section's ground checks
    notes: list[str]


class StatusRow(PointRow):
    """A row of `monitor status`."""

    level: str


class ComparisonRow(TypedDict):
    """How well another creep law fits a point, and where it would end."""

    law: str
    rms_mm: float
    final_mm: float | None


class TrialRow(ForecastKeys):
    """A row of `monitor backtest`: the forecast that a point had on one day, and where it ended."""

    drive: str
    section: str
    point: str
    day: float
    time: str
    value_mm: float
    outcome_mm: float | None


class SubjectKeys(TypedDict):
    """What an alert is about. One about a file, a channel or a job has no place."""

    drive: str | None
    section: str | None
    point: str | None
    rule: str


class AlertRow(SubjectKeys):
    """A row of `monitor alerts`: an open alert."""

    id: int
    time: str  # of its last change
    level: str
    reason: str
    action: str
    raised: str  # the time
    acknowledged_by: str | None
    silenced_until: str | None
    incident: int  # the id that acknowledges its section's alerts together


class StepRow(SubjectKeys):
    """A row of `monitor alerts --history` and of `monitor replay`: a change of level, or a response."""

    id: int  # of the alert
    time: str
    step: str
    level: str
    reason: str
    who: str | None


class DueRow(TypedDict):
    """A row of `monitor due`. The times and the interval are those of the point that is due first."""

    section_id: int
    drive: str
    section: str
    points: list[str]
    last_read: str
    interval_d: float | None
    due: str
    overdue: bool


class ReadingRow(TypedDict):
    """A row of `monitor export`: a reading in use, with the columns of the plain file."""

    time: str
    section: str
    point: str
    kind: str
    value_mm: float
    face_distance_m: float | None
    drive: NotRequired[str]


class TracedReadingRow(TypedDict):
    """A reading, in use or not, with the place in the file that it came from."""

    id: int
    time: str
    drive: str
    section: str
    point: str
    value_mm: float | None  # the total; None if it is out of use
    raw_value: float  # as it was written
    state: str  # "in use", "excluded", "corrected" or "undone"
    why: str | None  # it was excluded
    file: str
    sheet: str
    row: int
    import_id: int


class HeldRow(TypedDict):
    """A row of `monitor held`: what was not imported and waits for a person. Its reason is in English."""

    id: int
    file: str
    sheet: str
    row: int
    reason: str
    cells: str


class ImportRow(TypedDict):
    """A row of `monitor imports`. Its summary is in English."""

    id: int
    time: str
    file: str
    original: str | None  # the kept copy's path in the project; empty or None for typed readings
    who: str
    undone: str | None  # the time
    summary: str


class AuditRow(TypedDict):
    """An entry of the audit log, in the words in which it is stored."""

    time: str
    who: str
    action: str
    subject: str
    why: str
