"""Preview what a change of settings would do to each point's level and limit. Nothing is stored or sent."""

from dataclasses import dataclass, replace

from monitor.measurements.sections import Section
from monitor.phrases import Phrase
from monitor.project.configuration.plausibility import plausibility_warnings
from monitor.project.configuration.site_file import SettingsProposal
from monitor.project.cycle.evaluation import CycleOutcome, evaluate_sections
from monitor.project.serialisation import load_alert_tracker
from monitor.project.status.snapshot import Snapshot
from monitor.project.workspace import Workspace
from monitor.store import tables
from monitor.store.database import last_id
from monitor.store.places import Places, drive_names
from monitor.terms import MAIN_DRIVE, Level

SAME_LIMIT_MM = 0.05  # a smaller change does not show in a limit's one decimal


@dataclass(frozen=True)
class LevelAndLimit:
    """A point's level, and the limit in force there."""

    level: Level
    limit_mm: float | None
    awaits_acknowledgement: bool  # its level is an alarm that the rules would no longer give


@dataclass(frozen=True)
class PointEffect:
    """A point's level and limit under the present settings, and under the proposed ones."""

    section: str
    point: str
    before: LevelAndLimit
    after: LevelAndLimit

    @property
    def level_direction(self) -> int:
        """The value +1 where the level would rise, -1 where it would fall, and otherwise 0."""
        return (self.after.level > self.before.level) - (self.after.level < self.before.level)


@dataclass(frozen=True)
class ChangePreview:
    """The points whose level or limit would change: rising levels first, then falling ones, then the rest."""

    points: list[PointEffect]
    warnings: list[Phrase]  # about new settings that are doubtful, or would apply to nothing


def has_readings(workspace: Workspace) -> bool:
    """Return whether a reading was ever stored."""
    with workspace.database.reading() as db:
        return last_id(db, tables.readings) > 0


def drives_with_readings(workspace: Workspace) -> tuple[str, ...]:
    """Return the names of the drives that files have brought."""
    with workspace.database.reading() as db:
        return tuple(drive_names(db))


def data_version(workspace: Workspace) -> tuple[int, ...]:
    """Return numbers that change with every import and every change by hand, which outdate a preview."""
    with workspace.database.reading() as db:
        return last_id(db, tables.imports), last_id(db, tables.audit)


def preview_change(workspace: Workspace, proposal: SettingsProposal) -> ChangePreview:
    """Compare a cycle on the present settings with one on the proposed settings, both at this moment."""
    present = evaluate_sections(replace(workspace, site=proposal.before.site))
    proposed = evaluate_sections(replace(workspace, site=proposal.after.site), present.now_s)
    with workspace.database.reading() as db:
        places = Places(db)
    before, after = (_levels_and_limits(workspace, places, outcome) for outcome in (present, proposed))
    effects = [
        PointEffect(_section_label(section), point.name, before[point.id], after[point.id])
        for section in sorted(proposed.sections, key=_along_tunnel)
        for point in section.points
        if point.id in before and point.id in after and _differ(before[point.id], after[point.id])
    ]
    effects.sort(key=_by_urgency)
    old_warnings = plausibility_warnings(present.site, present.sections)
    warnings = plausibility_warnings(proposed.site, proposed.sections)
    return ChangePreview(effects, [warning for warning in warnings if warning not in old_warnings])


def _along_tunnel(section: Section) -> tuple[str, float, str]:
    return section.drive, section.chainage_m or 0, section.name


def _by_urgency(effect: PointEffect) -> tuple[bool, int, int]:
    direction = effect.level_direction
    return not direction, -direction, -max(effect.before.level, effect.after.level)


def _section_label(section: Section) -> str:
    """Return a section's name, after its drive where the name does not show that."""
    shows_drive = section.drive == MAIN_DRIVE or section.name.upper().startswith(section.drive.upper())
    return section.name if shows_drive else f"{section.drive} {section.name}"


def _levels_and_limits(
    workspace: Workspace, places: Places, outcome: CycleOutcome
) -> dict[int, LevelAndLimit]:
    """Return each point's level and limit by its id, as they would be after this cycle."""
    with workspace.database.reading() as db:
        tracker = load_alert_tracker(db)
    outcome.apply_to(tracker)
    state = Snapshot(
        replace(workspace, site=outcome.site), places, outcome.summaries, tracker, outcome.now_s, False
    )
    by_point = {}
    for section_id, summary in outcome.summaries.items():
        levels, alerts = state.point_levels(section_id), tracker.of_section(section_id)
        for point in summary.points:
            alert_levels = [alert.level for alert in alerts if alert.subject.point_id in (point.id, None)]
            awaits_acknowledgement = levels[point.id] == Level.ALARM and Level.ALARM not in alert_levels
            by_point[point.id] = LevelAndLimit(levels[point.id], point.allowable_mm, awaits_acknowledgement)
    return by_point


def _differ(before: LevelAndLimit, after: LevelAndLimit) -> bool:
    if before.limit_mm and after.limit_mm and abs(before.limit_mm - after.limit_mm) < SAME_LIMIT_MM:
        return replace(before, limit_mm=after.limit_mm) != after
    return before != after
