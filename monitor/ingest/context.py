"""What every reader is given besides the file, and the four ways in which it reports a problem.

From the mildest: a warning is a line in the summary. A query is a warning of something that may hide a
movement. A question (`unclear`) holds what depends on it until a person answers. A refusal stores nothing.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from monitor.errors import InputError
from monitor.ingest.batch import Batch
from monitor.ingest.message_parts import with_location
from monitor.ingest.outcomes import Headings, Question
from monitor.phrases import Phrase, say
from monitor.settings.profile import ColumnUse, Profile

# A larger file could use up the memory of a site's PC.
MAX_FILE_MB = 150
MAX_UNPACKED_MB = 500
MAX_ROWS = 2_000_000
MAX_CELLS = 16_000_000

Answers = Mapping[Headings, Mapping[str, ColumnUse]]  # what a person says the columns are, by letter


class UnclearError(InputError):
    """A file, a table or a column cannot be read until a question is answered."""

    def __init__(self, message: Phrase, question: Question) -> None:
        super().__init__(message)
        self.question = question


@dataclass(frozen=True)
class Context:
    """All that is known about a file apart from its bytes."""

    file_name: str
    profile: Profile
    site_zone: ZoneInfo
    time_s: int | None = None  # for readings that carry no time
    start_s: int | None = None  # day 0 of a file that has day numbers
    known_kinds: Mapping[str, str] = field(default_factory=dict)  # of the site's points, by name key
    named_drive: str = ""  # the drive of the site that the file's name gives
    layouts: Mapping[str, Profile] = field(default_factory=dict)  # the profiles that have headings, by name
    answers: Answers = field(default_factory=dict)
    may_be_unfinished: bool = False  # another program may still be writing the file
    # Returns how many of the file's first lines were imported earlier, as a whole file.
    known_lines: Callable[[], int] = lambda: 0
    batch: Batch = field(default_factory=Batch)

    @property
    def zone(self) -> ZoneInfo:
        """The time zone of the file's times, where they name none."""
        return ZoneInfo(self.profile.timezone) if self.profile.timezone else self.site_zone

    def refusal(self, cause: Phrase, sheet: str = "", row: int | None = None) -> InputError:
        """Return the error for a fault that only another file can mend."""
        return InputError(with_location(cause, sheet, row, self.file_name))

    def unclear(self, question: Question) -> UnclearError:
        """Return the error for a fault that an answer can mend."""
        return UnclearError(self.refusal(question.reason, question.sheet, question.row).phrase, question)

    def warn(self, cause: Phrase, sheet: str = "", row: int | None = None) -> None:
        """Add a line to the summary."""
        self.batch.warnings.append(with_location(cause, sheet, row))

    def query(self, cause: Phrase, sheet: str = "", row: int | None = None) -> None:
        """Tell of something that may hide a movement. In an unattended import it raises an alert."""
        self.batch.queries.append(with_location(cause, sheet, row))

    def too_large(self, limit: Phrase) -> InputError:
        """Return the error for a file over a limit."""
        return self.refusal(say("it is over the limit of {limit}. Split it into smaller files.", limit=limit))

    def too_many_cells(self) -> InputError:
        """Return the error for a file with more than MAX_CELLS cells."""
        return self.too_large(say("{count:,} cells", count=MAX_CELLS))
