"""The schema. A change here needs a migration in migrations/versions and a new REVISION."""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
)

REVISION = "0004"

AMOUNT_DECIMALS = (
    5  # of a stored amount in mm: finer than any survey, and coarser than a float's rounding error
)
SAME_VALUE_TOLERANCE = 1e-5  # in mm or m; two values that are nearer than this are the same number

# Alembic can alter only named constraints on SQLite.
metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)


def _table(name: str, *parts: Any) -> Table:
    """Return a table that has an `id` before these columns and constraints."""
    return Table(name, metadata, Column("id", Integer, primary_key=True), *parts)


def _required(name: str, sql_type: Any) -> Column[Any]:
    return Column(name, sql_type, nullable=False)


def _foreign_key(name: str, table: str, optional: bool = False) -> Column[Any]:
    return Column(name, Integer, ForeignKey(f"{table}.id"), nullable=optional)


# A `key` is a name in the form in which names are compared: see `name_key` and `section_key` in chainage.py.
drives = _table("drives", _required("key", Text), _required("name", Text), UniqueConstraint("key"))
sections = _table(
    "sections",
    _foreign_key("drive_id", "drives"),
    _required("key", Text),
    _required("name", Text),  # as first spelled
    Column("chainage_m", Double),
    Column("merged_into", Integer),  # set on a former name: the section that takes its readings
    UniqueConstraint("drive_id", "key"),
)
points = _table(
    "points",
    _foreign_key("section_id", "sections"),
    _required("key", Text),
    _required("name", Text),
    _required("kind", Text),
    Column("chord_length_m", Double),
    Column("merged_into", Integer),  # set on a former name: the point that takes its readings
    UniqueConstraint("section_id", "key"),
)

imports = _table(
    "imports",
    _required("file_name", Text),
    Column("original", Text),  # the kept copy in originals/; none for typed entries
    _required("fingerprint", Text),  # of the content and the options
    _required("time_s", BigInteger),
    _required("who", Text),
    _required("summary", Text),  # in English
    Column("undone_s", BigInteger),
    Column("saved_s", BigInteger),  # when the file was last saved, where that is known
    Column("phrases", Text),  # JSON: the lines of the summary, for any language
    Column("choices", Text),  # JSON: the options and answers that the file was read with
)


def _imported_columns() -> list[Column[Any]]:
    """Return the columns of every table that imports fill.

    Rows are never overwritten. `current` turns false when one is replaced or its import is undone.
    """
    return [
        _required("time_s", BigInteger),
        _foreign_key("import_id", "imports"),
        _required("sheet", Text),
        _required("row", Integer),
        _required("current", Boolean),
    ]


readings = _table(
    "readings",
    _foreign_key("point_id", "points"),
    *_imported_columns(),
    _required("amount_mm", Double),  # positive closing or settling
    _required("basis", SmallInteger),  # a Basis: what the amount counts from
    _required("raw_value", Double),  # as written, in the file's unit and sign
    Column("face_distance_m", Double),
    Column("excluded", Text),  # the reason
    Column("named_point_id", Integer),  # the former name under which it came, if it did
    Index("ix_readings_point_time", "point_id", "time_s"),
)
face_positions = _table(
    "face_positions",
    _foreign_key("drive_id", "drives"),
    _required("stage", Text),  # a Stage
    *_imported_columns(),
    _required("chainage_m", Double),
)
events = _table(
    "events",
    _foreign_key("section_id", "sections"),
    _required("kind", Text),
    _required("point_key", Text),  # empty for the whole section
    *_imported_columns(),
    _required("note", Text),
)
# Not only rows: also held series, refused files and queries.
held_rows = _table(
    "held_rows",
    _foreign_key("import_id", "imports", optional=True),  # none for a refused file
    _required("sheet", Text),
    _required("row", Integer),
    _required("reason", Text),  # in English
    Column("phrase", Text),  # JSON: the reason, for any language
    _required("cells", Text),  # what the file had, as it is shown
    Column("resolved_s", BigInteger),
    _required("file_name", Text),
    _required("kind", Text),  # a held.Kind
    Column("awaited", Text),  # JSON: how its readings are known when they arrive
    Column("settled_by", Integer),  # the import that brought them
)
renamings = _table(
    "renamings",
    _required("time_s", BigInteger),
    _required("who", Text),
    _required("why", Text),
    _foreign_key("section_id", "sections"),  # with `point_id`, the row that stands for the former name
    _foreign_key("point_id", "points", optional=True),
    _required("old_label", Text),
    _required("new_label", Text),
    _required("is_merge", Boolean),
    _required("moved_events", Text),  # JSON: each event's id, with the section and the point that it had
    Column("released_s", BigInteger),  # when later files stopped following it
    Column("undone_s", BigInteger),
)
audit = _table(
    "audit",
    _required("time_s", BigInteger),
    _required("who", Text),
    _required("action", Text),
    _required("subject", Text),  # in English
    Column("phrase", Text),  # JSON: the subject, for any language
    _required("why", Text),
)

# Each distinct site.toml that was used, as JSON and without its secrets.
settings = _table(
    "settings", _required("digest", Text), _required("content", Text), UniqueConstraint("digest")
)
runs = _table(
    "runs",
    _required("time_s", BigInteger),
    _required("as_of_s", BigInteger),  # the time that the run took for the present
    _required("version", Text),
    _foreign_key("settings_id", "settings"),
    _required("last_import_id", Integer),
)
results = _table(
    "results",
    _foreign_key("section_id", "sections"),
    _foreign_key("run_id", "runs"),
    _required("current", Boolean),
    _required("fingerprint", Text),  # of the inputs; a result is computed again when it changes
    _required("last_reading_id", Integer),
    _required("brief", Text),  # JSON: the short form, for lists of sections
    _required("detail", Text),  # JSON: the whole result
    Index("ix_results_current", "current", "section_id"),
)

alerts = _table(
    "alerts",
    _foreign_key("section_id", "sections", optional=True),
    _foreign_key("point_id", "points", optional=True),
    _required("rule", Text),
    _required("subject", Text),  # a file's name, for alerts that have no section
    _required("level", SmallInteger),  # a Level
    _required("reason", Text),  # JSON: a Phrase
    _required("raised_s", BigInteger),
    _required("changed_s", BigInteger),
    Column("alarm_reason", Text),  # set while an alarm awaits acknowledgement
    Column("acknowledged_by", Text),
    Column("silenced_until_s", BigInteger),
    _required("open", Boolean),
    Index("ix_alerts_open", "open"),
)
alert_steps = _table(
    "alert_steps",
    _foreign_key("alert_id", "alerts"),
    _required("time_s", BigInteger),  # of the reading that caused it
    _required("recorded_s", BigInteger),
    _required("step", Text),
    _required("level", SmallInteger),  # a Level
    _required("reason", Text),  # JSON: a Phrase
    Column("who", Text),
)
outbox = _table(
    "outbox",
    _required("recipient", Text),
    _required("created_s", BigInteger),
    _required("level", SmallInteger),
    _required("title", Text),
    _required("body", Text),
    _foreign_key("section_id", "sections", optional=True),
    Column("attachment_name", Text),
    Column("attachment", LargeBinary),
    Column("sent_s", BigInteger),  # when its last address accepted it, or a later message replaced it
    Column("kind", Text),  # a MessageKind; none for reports and daily messages
)
deliveries = _table(
    "deliveries",
    _foreign_key("message_id", "outbox"),
    _required("address", Text),  # a digest, since the address may hold a secret
    _required("attempts", Integer),
    _required("next_attempt_s", BigInteger),
    Column("sent_s", BigInteger),
    Column("last_error", Text),
    UniqueConstraint("message_id", "address"),
)
# Each recipient's last notification about each section's open incident.
notices = _table(
    "notices",
    _required("recipient", Text),
    _foreign_key("section_id", "sections"),
    _required("level", SmallInteger),
    Column("time_s", BigInteger),  # none once somebody has acknowledged the incident
)
# Checkpoints: named whole numbers, such as when a job last ran.
marks = _table("marks", _required("name", Text), _required("value", BigInteger), UniqueConstraint("name"))
users = _table(
    "users",
    _required("name", Text),
    _required("role", Text),
    _required("secret_hash", Text),
    UniqueConstraint("name"),
)
issued_reports = _table(
    "issued_reports",
    _required("kind", Text),
    _required("serial", Integer),  # counts within a kind
    _required("revision", Integer),  # 0 for the first issue
    _required("number", Text),  # as printed
    _required("first_day", Text),  # ISO dates, in site time
    _required("last_day", Text),
    _required("drive", Text),  # empty for all
    _required("language", Text),
    _required("time_s", BigInteger),
    _required("who", Text),
    _required("reason", Text),  # for a revision
    _required("conclusions", Text),
    _required("recommendations", Text),
    _required("readings_digest", Text),  # shows whether the readings have changed since
    UniqueConstraint("kind", "serial", "revision"),
)
issued_files = _table(
    "issued_files",
    _foreign_key("report_id", "issued_reports"),
    _required("format", Text),
    _required("content", LargeBinary),
    UniqueConstraint("report_id", "format"),
)
stationery = _table(
    "stationery",
    _required("kind", Text),  # "logo" or "template"
    _required("file_name", Text),
    _required("content", LargeBinary),
    UniqueConstraint("kind"),
)
