"""What every step of one import shares: the transaction, the batch, and the ways to hold a row."""

from dataclasses import dataclass, fields
from typing import Annotated, NamedTuple, TypeAlias, TypeVar
from zoneinfo import ZoneInfo

import pandas as pd
from numpy.typing import ArrayLike
from sqlalchemy import Connection

from monitor import clock
from monitor.ingest.batch import Batch, ReadingRow
from monitor.ingest.reduction import plausibility
from monitor.phrases import Phrase, say, term
from monitor.project.importing.options import ImportOptions
from monitor.settings.site import Site
from monitor.store.imports import IDENTITY
from monitor.store.merging import MergeResult, NewRows, Source, merge
from monitor.store.places import Places

LONGEST_NAME = 200  # characters; a longer name is a note or a broken line that was read as one

ACCEPT_HINT = say("To accept it, repeat this with --accept.")
DRIVE_HINT = say("For a drive, import with --drive.")
WRONG_YEAR = say("{time} seems to have the wrong year")


class PlaceIds(NamedTuple):
    """The columns that a reading gains once its names have been looked up."""

    point_id: int  # of the point that takes the reading
    section_id: int  # of that point's section
    named_point_id: int  # of the point that the file named; it differs only for a former name


PlacedReadings: TypeAlias = Annotated[pd.DataFrame, ReadingRow, PlaceIds]

# A table of readings, of face positions or of events. A step returns the kind that it was given.
Rows = TypeVar("Rows", bound=pd.DataFrame)


@dataclass(frozen=True)
class OpenImport:
    """An import whose transaction is open. Its steps add what they hold and query to `batch`."""

    db: Connection
    site: Site
    zone: ZoneInfo
    places: Places
    batch: Batch
    source: Source
    options: ImportOptions
    now_s: int

    @property
    def jump_mm(self) -> float:
        """The site's threshold for a step between two readings that needs a second look."""
        return self.site.thresholds.jump_mm

    def shown_time(self, time_s: float) -> str:
        """Return a time as a message shows it, in the site's zone."""
        return clock.minute_text(time_s, self.zone)

    def offer(self, option: str) -> None:
        """Offer an option, "accept" or "drive", with which a person may import the file again."""
        self.batch.outcome.offered_options.add(option)

    def offer_to_accept(self, cause: Phrase) -> Phrase:
        """Offer to accept what is held for this cause, and return the reason that says so."""
        self.offer("accept")
        return say("{cause}. If it is right as it stands, accept it.", cause=cause).with_hint(ACCEPT_HINT)

    def hold_misplaced(self, rows: Rows, is_held: ArrayLike, reason: Phrase) -> Rows:
        """Hold rows whose place or time is at fault, and return the others."""
        return plausibility.hold_where(rows, is_held, reason, self.batch, self.zone, keys_are_sound=False)

    def hold_impossible(self, rows: Rows) -> Rows:
        """Hold rows that are in the future, too large or too long in a name, and return the others."""
        rows = plausibility.hold_impossible_rows(rows, self.now_s, self.batch, self.zone)
        for column in ("drive", "section", "point"):
            if column in rows:
                too_long = [name for name in rows[column].unique() if len(name) > LONGEST_NAME]
                reason = say("its {name} has over {count} characters", name=term(column), count=LONGEST_NAME)
                rows = self.hold_misplaced(rows, rows[column].isin(too_long), reason)
        return rows

    def hold_duplicates(self, rows: Rows, row_type: type[NewRows]) -> Rows:
        """Return one row for each place and time, and hold any further row that disagrees with it."""
        identity = IDENTITY[row_type.table]
        return plausibility.merge_duplicate_rows(rows, identity, row_type.value_column, self.batch, self.zone)

    def merge(self, rows: pd.DataFrame, row_type: type[NewRows]) -> MergeResult | None:
        """Store rows that have the columns of `row_type`. Return what became of them, or None for no rows."""
        if rows.empty:
            return None
        columns = {column.name: rows[column.name].to_numpy() for column in fields(row_type)}
        return merge(self.db, row_type(**columns), self.source)
