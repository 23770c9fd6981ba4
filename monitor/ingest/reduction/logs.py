"""The face log and the event log."""

import re
from collections.abc import Callable

import pandas as pd

from monitor.chainage import Chainage, parse_chainage
from monitor.ingest.cells.sheet import present
from monitor.ingest.reduction.body import Body
from monitor.terms import EVENT_KINDS

_STAGES = {
    "top": "top(heading)?|heading|face|full(face)?|上台阶|全断面|掌子面|上半",
    "bench": "bench|[中下]台阶|下半",
    "invert": "invert|仰拱|インバート",
    "lining": "(secondary|final|inner)?lining|二衬|二次衬砌|衬砌|覆工",
}
_EVENTS = {kind: kind.replace("_", "") for kind in EVENT_KINDS} | {
    "support_added": "supportadded|reinforced|加固|加强支护|補強|増し?支保",
    "ring_closed": "ringclosed|封闭成环|成环|閉合",
    "lining_cast": "liningcast|二衬(浇筑)?|衬砌浇筑|覆工(打設)?",
    "target_replaced": "targetreplaced|测点重埋|更换测点|盛替え?",
    "bench_passed": "benchpassed|下台阶(通过|开挖)|下半通過",
    "note": "note|备注|備考",
}


def _one_of(words: dict[str, str]) -> Callable[[str], str]:
    def read(cell: str) -> str:
        for word, pattern in words.items():
            if re.fullmatch(pattern, re.sub(r"[\W_]", "", cell).casefold()):
                return word
        raise ValueError(f"is not one of {', '.join(words)}")

    return read


def _chainage(cell: str) -> Chainage:
    if chainage := parse_chainage(cell):
        return chainage
    raise ValueError("is not a chainage")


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
    role = "face_chainage" if body.block.get("face_chainage") else "section"
    chainages = body.texts(role, _chainage)
    assert chainages is not None
    stages = body.texts("stage", _one_of(_STAGES))
    rows = _rows(body, at=body.require(chainages, "chainage"), stage="top" if stages is None else stages)
    body.understand("A face log.")
    return rows.assign(
        stage=rows["stage"].where(present(rows["stage"].to_numpy()), "top"),
        chainage_m=[chainage.metres for chainage in rows["at"]],
        prefix_drive=[chainage.drive if chainage.prefix else "" for chainage in rows["at"]],
    )


def read_events(body: Body) -> pd.DataFrame:
    kinds = body.texts("event", _one_of(_EVENTS))
    assert kinds is not None
    rows = _rows(
        body,
        section=body.sections,
        kind=body.require(kinds, "event"),
        point=body.texts("point"),
        note=body.texts("note"),
    )
    body.understand("An event log.")
    return rows.fillna({"point": "", "note": ""})
