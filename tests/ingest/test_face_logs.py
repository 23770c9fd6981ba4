"""A log of the face gives its positions, and is never read as settlements."""

import pytest

from monitor.store.series import load_face_logs
from tests.support.imports import dated, import_messages


def test_a_face_log_may_have_other_columns(site):
    rows = ["K1+002,35.5,IV,2", "K1+005,36.1,IV,3", "K1+007,38,V,2"]
    content = dated("Face chainage,Overburden (m),Grade,Round (m)", *rows).partition("\n")[2]
    assert "0 new readings, 3 face positions." in import_messages(site, content)
    assert site.json("alerts") == []


@pytest.mark.parametrize(
    ("headings", "rows"),
    [
        ("Top heading,Invert chainage", ["K1+030,K1+002", "K1+033,K1+002"]),
        ("掌子面里程,仰拱里程", ["K1+030,K1+002", "K1+033,K1+002"]),
        ("stage,face_chainage", ["top,K1+030", "invert,K1+002", "top,K1+033", "invert,K1+002"]),
        ("Phase,Face chainage", ["top,K1+030", "invert,K1+002", "top,K1+033", "invert,K1+002"]),
    ],
)
def test_a_face_log_has_a_row_or_a_column_for_each_stage(site, headings, rows):
    days = [1 + 2 * at // len(rows) for at in range(len(rows))]
    lines = [f"2024-03-0{day},{row}\n" for day, row in zip(days, rows, strict=True)]
    import_messages(site, f"Date,{headings}\n" + "".join(lines))
    with site.workspace.database.reading() as db:
        found = {stage: list(metres) for (_, stage), (_, metres) in load_face_logs(db).items()}
    assert found == {"top": [1030, 1033], "invert": [1002, 1002]}


def test_scores_of_the_face_are_no_settlements_whatever_the_options(site):
    content = "Datum,Station,Wasser,Klüftung\n2024-03-01,5,2,3\n2024-03-02,9,1,4\n2024-03-03,14,3,2\n"
    options = ["--kind", "settlement", "--unit", "mm", "--sign", "positive"]
    assert "log of the face" in site("import", site.file(content), *options, expect=2).err
