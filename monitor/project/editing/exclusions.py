"""Exclude readings from the analysis, and include them again."""

from collections.abc import Sequence
from typing import NamedTuple

from monitor import clock
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.editing.signature import require_signature
from monitor.project.importing.total_changes import shifted_totals
from monitor.project.workspace import Workspace
from monitor.store import audit, provenance
from monitor.store.places import Places
from monitor.store.series import load_series


class ExclusionOutcome(NamedTuple):
    """What excluding or including readings did."""

    readings: list[Phrase]  # each one's id, point and time
    shifted_totals: list[Phrase]  # a sentence for each later total that changed with them


def set_excluded(
    workspace: Workspace, reading_ids: Sequence[int], excluded: bool, who: str, why: str
) -> ExclusionOutcome:
    """Take readings out of use, or bring them back: all of them, or else none, with an InputError."""
    require_signature(who, why)
    subjects = []
    with workspace.database.writing() as db:
        places, series_before = Places(db), load_series(db)
        for id_ in dict.fromkeys(reading_ids):
            if (reading := provenance.by_id(db, id_)) is None or not reading.current:
                message = say("No reading in use has the id {id}.", id=id_)
                raise InputError(message.with_hint(say("'monitor readings SECTION' lists them.")))
            subject = say(
                "reading {id}: {point} at {time}",
                id=id_,
                point=places.point_label(reading.point_id),
                time=clock.minute_text(reading.time_s, workspace.zone),
            )
            if excluded and reading.excluded is not None:
                raise InputError(say("It is already excluded: {reading}.", reading=subject))
            if not excluded and reading.excluded is None:
                raise InputError(say("It is not excluded: {reading}.", reading=subject))
            provenance.set_excluded(db, id_, why if excluded else None)
            audit.record(db, clock.now_s(), who, "exclude" if excluded else "include", subject, why)
            subjects.append(subject)
        return ExclusionOutcome(subjects, shifted_totals(series_before, load_series(db), places))
