"""The transaction in which names change, and in which the readings and the settings then follow them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sqlalchemy import Connection

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.configuration.change_log import as_last_saved
from monitor.project.configuration.site_file import save_within
from monitor.project.cycle.run import CYCLE_WAIT_S
from monitor.project.editing.total_changes import AllSeries, leaps_at_joins, shifted_totals
from monitor.project.renaming.own_settings import changed_ground, moved_own_settings
from monitor.project.workspace import Workspace
from monitor.store import renaming
from monitor.store.places import Places, SectionPlace
from monitor.store.series import load_series


@dataclass
class Renamed:
    """What a renaming, or the undoing of one, did or would do."""

    told: Phrase
    section_id: int  # where the readings now are
    id: int | None = None  # None where only the spelling changed
    checks: list[Phrase] = field(default_factory=list)


@contextmanager
def changing(
    workspace: Workspace, who: str, dry_run: bool = False
) -> Iterator[tuple[Connection, list[Phrase]]]:
    """Open a transaction. At its end, add to the list what the change did to the totals and the settings."""
    checks: list[Phrase] = []
    with workspace.alone("cycle", CYCLE_WAIT_S):
        workspace = as_last_saved(workspace)
        with workspace.database.writing() as db:
            was, before = Places(db), load_series(db)
            yield db, checks
            _move_readings(db, workspace)
            places, after = Places(db), load_series(db)
            checks += shifted_totals(before, after, places)
            checks += leaps_at_joins(before, after, places, workspace.zone)
            being_read, proposal = [places.sections[places.points[id_].section_id] for id_ in after], None
            for old, new in _moves(was, before, places, after):
                if old.id == new.id:
                    proposal = moved_own_settings(workspace, old, new, being_read)
                site = proposal.after.site if proposal else workspace.site
                checks += changed_ground(workspace.site, old, site, new)
            if dry_run:
                db.rollback()
            elif proposal:
                save_within(db, workspace, proposal, who)


def _moves(
    was: Places, before: AllSeries, places: Places, after: AllSeries
) -> list[tuple[SectionPlace, SectionPlace]]:
    """Return each section that has readings which are now under another name, with that section."""
    old = {int(one.reading_id[-1]): was.points[id_].section_id for id_, one in before.items()}
    pairs = {
        (was.sections[old[reading_id]], places.sections[places.points[id_].section_id])
        for id_, one in after.items()
        for reading_id in old.keys() & one.reading_id.tolist()
    }
    return sorted((pair for pair in pairs if pair[0] != pair[1]), key=lambda pair: (pair[0].id, pair[1].id))


def _move_readings(db: Connection, workspace: Workspace) -> None:
    places = Places(db)
    for named, from_id, point in renaming.misplaced(db, places):
        labels = {"one": places.point_label(from_id), "other": places.point_label(point.id)}
        if (named.kind == "convergence") != (point.kind == "convergence"):
            raise InputError(say("{one} and {other} cannot be one point: only one is a chord.", **labels))
        is_leaving = places.present_point(places.points[from_id]).id != from_id
        if is_leaving and (clashes := renaming.clashes(db, from_id, point.id)):
            raise InputError(
                say(
                    "{one} and {other} were both read at {time}, with different values. Times like that: "
                    "{count}. If they are one point, first exclude the wrong readings. Nothing was changed.",
                    time=clock.shown(clashes[0], workspace.zone),
                    count=len(clashes),
                    **labels,
                )
            )
        renaming.move_readings(db, named.id, from_id, point.id)
