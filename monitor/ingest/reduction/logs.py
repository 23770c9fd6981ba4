"""Read a face log, which says where the face was, and an event log, which says what was done at a section."""

from collections.abc import Callable

import pandas as pd

from monitor.chainage import Chainage, parse_chainage
from monitor.ingest.cells.log_words import EVENT_WORDS, STAGE_WORDS, match_log_term, stage_of_heading
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.cells.sheet import is_present
from monitor.ingest.layout.columns import Column
from monitor.ingest.reduction.block_reader import BlockReader
from monitor.phrases import Phrase, say, term

# A translation lists the words that cells/log_words.py knows in its language.
_NOT_A_STAGE = say("'{cell}' is not one of top, bench, invert, lining")
_NOT_AN_EVENT = say(
    "'{cell}' is not one of support added, ring closed, lining cast, target replaced, "
    "bench passed, note, monitoring ended"
)


def read_faces(reader: BlockReader) -> pd.DataFrame:
    """Return the positions in a log that has a row for each stage, or a column for each."""
    columns = reader.block.keys_with_role("face_chainage")
    if len(columns) > 1 and all(stage_of_heading(column.heading) for column in columns):
        rows = _read_a_column_a_stage(reader, columns)
    else:
        rows = _read_a_row_a_stage(reader, columns)
    reader.record_assumption(say("A face log."))
    return rows.assign(
        stage=rows["stage"].where(is_present(rows["stage"].to_numpy()), "top"),
        chainage_m=[chainage.metres for chainage in rows["at"]],
        prefix_drive=[chainage.drive if chainage.prefix else "" for chainage in rows["at"]],
    )


def _read_a_column_a_stage(reader: BlockReader, columns: list[Column]) -> pd.DataFrame:
    positions = []
    for column in columns:
        stage = str(stage_of_heading(column.heading))
        positions.append({"at": reader.convert_key(column, _read_chainage), "stage": stage})
        reader.record_column(column, say("the chainage of the stage '{stage}'", stage=term(stage)))
    # Every column is converted first, because a bad cell in any of them makes its whole row unusable.
    return pd.concat([_accepted_rows(reader, **position) for position in positions]).dropna(subset="at")


def _read_a_row_a_stage(reader: BlockReader, columns: list[Column]) -> pd.DataFrame:
    chainages = reader.read_key("face_chainage" if columns else "section", _read_chainage)
    assert chainages is not None  # a block is read as a face log only if it has one of the two
    stages = reader.read_key("stage", _term_reader(STAGE_WORDS, _NOT_A_STAGE))
    headed_stage = stage_of_heading(columns[0].heading) if columns else None
    return _accepted_rows(
        reader, at=reader.require(chainages, "chainage"), stage=headed_stage if stages is None else stages
    )


def read_events(reader: BlockReader) -> pd.DataFrame:
    """Return the events in a log, each with its section, and its point and note if it has them."""
    kinds = reader.read_key("event", _term_reader(EVENT_WORDS, _NOT_AN_EVENT))
    assert kinds is not None  # a block is read as an event log only if it has that column
    rows = _accepted_rows(
        reader,
        section=reader.sections,
        kind=reader.require(kinds, "event"),
        point=reader.read_key("point"),
        note=reader.read_key("note"),
    )
    reader.record_assumption(say("An event log."))
    return rows.fillna({"point": "", "note": ""})


def _term_reader(terms: dict[str, str], refusal: Phrase) -> Callable[[str], str]:
    """Return a function that gives the term which a cell names, and refuses any other cell."""

    def read(cell: str) -> str:
        if matched := match_log_term(cell, terms):
            return matched
        raise UnreadableError(refusal)

    return read


def _read_chainage(cell: str) -> Chainage:
    if chainage := parse_chainage(cell):
        return chainage
    raise UnreadableError(say("'{cell}' is not a chainage"))


def _accepted_rows(reader: BlockReader, **columns: object) -> pd.DataFrame:
    """Return the usable rows with their time and place, and with these columns. Hold the others."""
    keys = {"time_s": reader.times_s, "drive": reader.drives, "row": reader.row_numbers}
    rows = pd.DataFrame(keys | columns, dtype=object)[reader.accept_rows(reader.has_numbers)]
    return rows.astype({"time_s": "int64", "row": "int64"}).assign(sheet=reader.sheet.name)
