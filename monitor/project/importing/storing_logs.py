"""Store a batch's face positions and events."""

import numpy as np
import pandas as pd

from monitor.chainage import name_key
from monitor.errors import InputError
from monitor.ingest.batch import EventTable
from monitor.ingest.message_parts import with_location
from monitor.ingest.reduction import plausibility
from monitor.phrases import joined, say
from monitor.project.importing.hold_checks.faces import check_face_leaps
from monitor.project.importing.open_import import DRIVE_HINT, WRONG_YEAR, OpenImport
from monitor.project.importing.summary import ImportSummary
from monitor.store.merging import NewEvents, NewFacePositions
from monitor.store.places import Places
from monitor.terms import MAIN_DRIVE


def store_face_positions(current_import: OpenImport, summary: ImportSummary) -> bool:
    """Store the positions that pass the checks, and count them in the summary. Return whether any passed."""
    rows = current_import.hold_impossible(current_import.batch.face_table())
    if rows.empty:
        return False
    drives = [row.drive or row.prefix_drive or _default_drive(current_import) for row in rows.itertuples()]
    rows = rows.assign(drive_id=np.array([current_import.places.ensure_drive(name) for name in drives], int))
    rows = current_import.hold_misplaced(
        rows, plausibility.flag_wrong_years(rows, "drive_id", {}), WRONG_YEAR
    )
    if not current_import.options.accept:
        rows = check_face_leaps(current_import, rows)
    rows = current_import.hold_duplicates(rows, NewFacePositions)
    if (merged := current_import.merge(rows, NewFacePositions)) is None:
        return False
    summary.face_positions = len(merged.added_positions)
    summary.corrections += [
        say(
            "the face at {time}: {old:.10g} to {new:.10g} m",
            time=current_import.shown_time(rows["time_s"].iat[difference.position]),
            old=difference.stored_value,
            new=rows["chainage_m"].iat[difference.position],
        )
        for difference in merged.corrected
    ]
    return True


def _default_drive(current_import: OpenImport) -> str:
    """Return the drive of a position that names none. Raises InputError if it could be one of several."""
    names = list(current_import.places.drives.values())
    if len(names) > 1 and MAIN_DRIVE not in names:
        current_import.offer("drive")
        cause = say(
            "the face log could be of drive {names}. Give the drive, or add a drive column.",
            names=joined(names, " or "),
        )
        raise InputError(cause.with_hint(DRIVE_HINT))
    return names[0] if len(names) == 1 else MAIN_DRIVE


def store_events(current_import: OpenImport, summary: ImportSummary) -> bool:
    """Store the events that pass the checks, and count them in the summary. Return whether any passed."""
    places = current_import.places
    rows = _place_events(places, current_import.hold_impossible(current_import.batch.event_table()))
    sections_with_points = {point.section_id for point in places.points.values()}
    for row in rows.itertuples():
        names_a_point = row.point and row.section_id in sections_with_points
        if names_a_point and not places.find_point(row.section_id, row.point):
            cause = say(
                "{section} has no point '{point}' for this event.", section=row.section, point=row.point
            )
            current_import.batch.queries.append(with_location(cause, row.sheet, row.row))
    if (merged := current_import.merge(current_import.hold_duplicates(rows, NewEvents), NewEvents)) is None:
        return False
    summary.events = len(merged.added_positions) + len(merged.corrected)
    return True


def _place_events(places: Places, rows: EventTable) -> pd.DataFrame:
    """Return the events with their `section_id` and `point_key`, under the present names."""
    section_ids, point_keys = [], []
    for row in rows.itertuples():
        section = places.present_section(places.ensure_section(row.section, row.drive))
        point = places.find_point(section.id, row.point)
        section_ids.append(point.section_id if point else section.id)
        point_keys.append(name_key(point.name if point else row.point))
    return rows.assign(
        section_id=np.array(section_ids, int), point_key=pd.Series(point_keys, rows.index, object)
    )
