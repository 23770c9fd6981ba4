"""What a change of settings would do to each point's level and limit. Nothing is stored or sent."""

from dataclasses import dataclass, replace

from monitor.phrases import Phrase
from monitor.project.configuration.cautions import cautions
from monitor.project.configuration.site_file import Proposal
from monitor.project.cycle.run import Judgement, judge
from monitor.project.records import load_ledger
from monitor.project.status.snapshot import Snapshot
from monitor.project.workspace import Workspace
from monitor.store import tables
from monitor.store.database import last_id
from monitor.store.places import Places, drive_names
from monitor.terms import MAIN_DRIVE, Level

SAME_LIMIT_MM = 0.05  # a smaller change does not show in a limit's one decimal


@dataclass(frozen=True)
class Standing:
    """A point's level, and the limit in force there."""

    level: Level
    limit_mm: float | None
    awaits_acknowledgement: bool  # its level is an alarm that the rules would no longer give


@dataclass(frozen=True)
class PointEffect:
    """A point as it stands under the present settings, and under the new ones."""

    section: str
    point: str
    before: Standing
    after: Standing

    @property
    def step(self) -> int:
        """+1 where the level would rise, -1 where it would fall, and otherwise 0."""
        return (self.after.level > self.before.level) - (self.after.level < self.before.level)


@dataclass(frozen=True)
class Effects:
    """The points whose level or limit would change, those that change level first."""

    points: list[PointEffect]
    notes: list[Phrase]  # on new settings that are doubtful, or would apply to nothing


def has_readings(workspace: Workspace) -> bool:
    """Return whether a reading was ever stored."""
    with workspace.database.reading() as db:
        return last_id(db, tables.readings) > 0


def read_drives(workspace: Workspace) -> tuple[str, ...]:
    """Return the names of the drives that files have brought."""
    with workspace.database.reading() as db:
        return tuple(drive_names(db))


def data_version(workspace: Workspace) -> tuple[int, ...]:
    """Return numbers that change with every import and every change by hand, which outdate a preview."""
    with workspace.database.reading() as db:
        return last_id(db, tables.imports), last_id(db, tables.audit)


def effects(workspace: Workspace, proposal: Proposal) -> Effects:
    """Compare a cycle on the present settings with one on the proposed settings, both at this moment."""
    present = judge(replace(workspace, site=proposal.before.site))
    proposed = judge(replace(workspace, site=proposal.after.site), present.now_s)
    with workspace.database.reading() as db:
        places = Places(db)
    before, after = (_standings(workspace, places, one) for one in (present, proposed))
    points = []
    for section in sorted(proposed.sections, key=lambda one: (one.drive, one.chainage_m or 0, one.name)):
        is_plain = section.drive == MAIN_DRIVE or section.name.upper().startswith(section.drive.upper())
        name = section.name if is_plain else f"{section.drive} {section.name}"
        points += [
            PointEffect(name, point.name, before[point.id], after[point.id])
            for point in section.points
            if point.id in before and point.id in after and _differ(before[point.id], after[point.id])
        ]
    points.sort(key=lambda one: (not one.step, -one.step, -max(one.before.level, one.after.level)))
    known, notes = (cautions(one.site, one.sections) for one in (present, proposed))
    return Effects(points, [note for note in notes if note not in known])


def _standings(workspace: Workspace, places: Places, found: Judgement) -> dict[int, Standing]:
    with workspace.database.reading() as db:
        ledger = load_ledger(db)
    found.apply_to(ledger)
    state = Snapshot(replace(workspace, site=found.site), places, found.briefs, ledger, found.now_s, False)
    standings = {}
    for section_id, brief in found.briefs.items():
        levels, alerts = state.point_levels(section_id), ledger.of_section(section_id)
        for point in brief.points:
            earned = [one.level for one in alerts if one.subject.point_id in (point.id, None)]
            awaits = levels[point.id] == Level.ALARM and Level.ALARM not in earned
            standings[point.id] = Standing(levels[point.id], point.allowable_mm, awaits)
    return standings


def _differ(before: Standing, after: Standing) -> bool:
    if before.limit_mm and after.limit_mm and abs(before.limit_mm - after.limit_mm) < SAME_LIMIT_MM:
        return replace(before, limit_mm=after.limit_mm) != after
    return before != after
