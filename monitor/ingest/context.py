"""What every reader is given, and how it refuses."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from zoneinfo import ZoneInfo

from monitor.errors import InputError
from monitor.ingest.batch import Batch, place
from monitor.settings.profile import Profile

MOST_FILE_MB = 150
MOST_UNPACKED_MB = 500
MOST_ROWS = 2_000_000
MOST_CELLS = 16_000_000


class UnrecognisedError(InputError):
    """The layout is unknown, as against known and ambiguous."""


@dataclass(frozen=True)
class Context:
    file_name: str
    profile: Profile
    zone: ZoneInfo
    time_s: int | None = None  # for readings that carry no time
    known_kinds: Mapping[str, str] = field(default_factory=dict)  # of the site's points, by name key
    batch: Batch = field(default_factory=Batch)

    def told(self, cause: str, sheet: str = "", row: int | None = None) -> str:
        return ", ".join(filter(None, [self.file_name, place(sheet, row)])) + f": {cause}"

    def refusal(self, cause: str, sheet: str = "", row: int | None = None) -> InputError:
        return InputError(self.told(cause, sheet, row))

    def warn(self, cause: str, sheet: str = "", row: int | None = None, gap: bool = False) -> None:
        """A gap is what may hide a movement. In an unattended import it raises an alert."""
        (self.batch.gaps if gap else self.batch.warnings).append(
            ": ".join(filter(None, [place(sheet, row), cause]))
        )

    def too_large(self, limit: str) -> InputError:
        return self.refusal(f"it is over the limit of {limit}. Split it into smaller files.")


def remedy(option: str, *choices: str) -> str:
    """One line that serves both the command line and the inbox."""
    flags = " or ".join(f"--{option.replace('_', '-')} {choice}" for choice in choices)
    return f"Import with {flags}, or set {option} in an import profile."
