"""The face log and the event log."""

from collections.abc import Callable

import pandas as pd

from monitor.chainage import Chainage, parse_chainage
from monitor.ingest.cells.log_words import EVENTS, STAGES, stage_of_heading, term_for
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.sheet import present
from monitor.ingest.reduction.body import Body
from monitor.phrases import Phrase, say, term

# A translation lists the words that log_words.py knows in its language.
_NO_STAGE = say("'{cell}' is not one of top, bench, invert, lining")
_NO_EVENT = say(
    "'{cell}' is not one of support added, ring closed, lining cast, target replaced, "
    "bench passed, note, monitoring ended"
)


def _one_of(terms: dict[str, str], refusal: Phrase) -> Callable[[str], str]:
    def read(cell: str) -> str:
        if found := term_for(cell, terms):
            return found
        raise UnreadableError(refusal)

    return read


def _chainage(cell: str) -> Chainage:
    if chainage := parse_chainage(cell):
        return chainage
    raise UnreadableError(say("'{cell}' is not a chainage"))


def _rows(body: Body, **columns: object) -> pd.DataFrame:
    rows = pd.DataFrame(
        {"time_s": body.times_s, "drive": body.drives, "row": body.row_numbers, **columns}, dtype=object
    )
    return (
        rows[body.sound(body.has_numbers)]
        .astype({"time_s": "int64", "row": "int64"})
        .assign(sheet=body.sheet.name)
    )


def read_faces(body: Body) -> pd.DataFrame:
    """Return the positions in a log that has a row for each stage, or a column for each."""
    columns = body.block.all("face_chainage")
    if len(columns) > 1 and all(stage_of_heading(column.heading) for column in columns):
        read = [(body.converted(column, _chainage), stage_of_heading(column.heading)) for column in columns]
        for column in columns:
            body.use(
                column,
                say("the chainage of the stage '{stage}'", stage=term(str(stage_of_heading(column.heading)))),
            )
        rows = pd.concat([_rows(body, at=at, stage=stage) for at, stage in read]).dropna(subset="at")
    else:
        chainages = body.texts("face_chainage" if columns else "section", _chainage)
        assert chainages is not None
        stages = body.texts("stage", _one_of(STAGES, _NO_STAGE))
        headed = stage_of_heading(columns[0].heading) if columns else None
        rows = _rows(body, at=body.require(chainages, "chainage"), stage=headed if stages is None else stages)
    body.understand(say("A face log."))
    return rows.assign(
        stage=rows["stage"].where(present(rows["stage"].to_numpy()), "top"),
        chainage_m=[chainage.metres for chainage in rows["at"]],
        prefix_drive=[chainage.drive if chainage.prefix else "" for chainage in rows["at"]],
    )


def read_events(body: Body) -> pd.DataFrame:
    kinds = body.texts("event", _one_of(EVENTS, _NO_EVENT))
    assert kinds is not None
    rows = _rows(
        body,
        section=body.sections,
        kind=body.require(kinds, "event"),
        point=body.texts("point"),
        note=body.texts("note"),
    )
    body.understand(say("An event log."))
    return rows.fillna({"point": "", "note": ""})
