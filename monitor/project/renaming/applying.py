"""The transaction in which names change, and in which the readings and the settings then follow them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sqlalchemy import Connection

from monitor import clock
from monitor.errors import InputError
from monitor.kinds import is_chord
from monitor.phrases import Phrase, say
from monitor.project.configuration.change_log import with_latest_settings
from monitor.project.configuration.site_file import save_settings_in_transaction
from monitor.project.cycle.run import CYCLE_WAIT_S
from monitor.project.importing.total_changes import leaps_at_joins, shifted_totals
from monitor.project.renaming.own_settings import propose_moved_settings, warn_of_other_settings
from monitor.project.workspace import Workspace
from monitor.store import renaming
from monitor.store.places import Places, SectionPlace
from monitor.store.series import SeriesByPoint, load_series


@dataclass
class RenamingOutcome:
    """What a renaming, or the undoing of one, did or would do."""

    message: Phrase  # one sentence that says what was done
    section_id: int  # where the readings now are
    id: int | None = None  # None where only the spelling changed
    checks: list[Phrase] = field(default_factory=list)  # warnings of changed totals and settings


@contextmanager
def renaming_transaction(
    workspace: Workspace, who: str, dry_run: bool = False
) -> Iterator[tuple[Connection, list[Phrase]]]:
    """Open a transaction in which the block changes names. Yield its connection, and an empty list.

    After the block, the readings and the section's own settings follow the names, and the list is filled with
    warnings of what that did. No cycle runs meanwhile. A dry run is rolled back at the end.
    """
    checks: list[Phrase] = []
    with workspace.job_lock("cycle", CYCLE_WAIT_S):
        workspace = with_latest_settings(workspace)
        with workspace.database.writing() as db:
            old_places, before = Places(db), load_series(db)
            yield db, checks
            _move_readings(db, workspace)
            places, after = Places(db), load_series(db)
            checks += shifted_totals(before, after, places)
            checks += leaps_at_joins(before, after, places, workspace.zone)
            being_read = [places.sections[places.points[id_].section_id] for id_ in after]
            proposal = None
            for old, new in _renamed_sections(old_places, before, places, after):
                if old.id == new.id:  # it was renamed, and not merged
                    proposal = propose_moved_settings(workspace, old, new, being_read)
                site = proposal.after.site if proposal else workspace.site
                checks += warn_of_other_settings(workspace.site, old, site, new)
            if dry_run:
                db.rollback()
            elif proposal:
                save_settings_in_transaction(db, workspace, proposal, who)


def _renamed_sections(
    old_places: Places, before: SeriesByPoint, places: Places, after: SeriesByPoint
) -> list[tuple[SectionPlace, SectionPlace]]:
    """Return each section whose readings are now under another name: as it was, and the one that has them."""
    old_section_ids = {
        int(series.reading_id[-1]): old_places.points[id_].section_id for id_, series in before.items()
    }
    pairs = {
        (old_places.sections[old_section_ids[reading_id]], places.sections[places.points[id_].section_id])
        for id_, series in after.items()
        for reading_id in old_section_ids.keys() & series.reading_id.tolist()
    }
    return sorted((pair for pair in pairs if pair[0] != pair[1]), key=lambda pair: (pair[0].id, pair[1].id))


def _move_readings(db: Connection, workspace: Workspace) -> None:
    """Move each reading to the point that its name now means. Raises InputError if two cannot be one."""
    places = Places(db)
    for named, from_id, point in renaming.find_misplaced(db, places):
        labels = {"one": places.point_label(from_id), "other": places.point_label(point.id)}
        if is_chord(named.kind) != is_chord(point.kind):
            raise InputError(say("{one} and {other} cannot be one point: only one is a chord.", **labels))
        # Readings can clash only where a whole point joins another, and not where some return from a merge.
        is_merging = places.present_point(places.points[from_id]).id != from_id
        if is_merging and (clashes_s := renaming.conflicting_times_s(db, from_id, point.id)):
            raise InputError(
                say(
                    "{one} and {other} were both read at {time}, with different values. Times like that: "
                    "{count}. If they are one point, first exclude the wrong readings. Nothing was changed.",
                    time=clock.minute_text(clashes_s[0], workspace.zone),
                    count=len(clashes_s),
                    **labels,
                )
            )
        renaming.move_readings(db, named.id, from_id, point.id)
