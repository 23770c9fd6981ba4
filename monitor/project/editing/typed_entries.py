"""What all typed entries share: how their place and time are given, and how they are stored."""

from zoneinfo import ZoneInfo

from monitor import clock
from monitor.ingest.batch import Batch
from monitor.phrases import Phrase
from monitor.project.importing.options import Audience, ImportOptions
from monitor.project.importing.storing import Origin, store_batch
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace

# The names of a drive, a section and a point, as they were typed. The drive and the point may be empty.
PlaceNames = tuple[str, str, str]


def entry_time_s(time: str | None, zone: ZoneInfo) -> int:
    """Return the time that was typed, or the present time if none was."""
    return clock.parse(time, zone) if time else clock.now_s()


def store_typed(
    workspace: Workspace, batch: Batch, action: str, subject: Phrase, who: str, why: str, accept: bool = False
) -> ImportSummary:
    """Store what a person typed as an import of its own, whole or not at all, and log it as an action."""
    batch.record_assumption("", subject)
    options = ImportOptions(strict=True, accept=accept, audience=Audience.PERSON)
    return store_batch(workspace, batch, Origin(action, who, why=why), options)
