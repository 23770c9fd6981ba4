"""Workbooks, encodings, limits on size, and the kinds of file that are not read."""

import io
import zipfile
from datetime import date

import pytest
import xlsxwriter

from tests.support import workbooks
from tests.support.imports import import_messages


def written_by_a_program(fill, **options):
    with xlsxwriter.Workbook(content := io.BytesIO(), options) as book:
        fill(book)
    return content.getvalue()


def add_sheet(book, name, section, values):
    sheet = book.add_worksheet(name)
    sheet.write_row(0, 0, ["Date", "Section", "Crown (mm)"])
    for row, value in enumerate(values, 1):
        sheet.write_row(row, 0, [44_000 + row, section, value])
    return sheet


def test_a_hidden_sheet_adds_only_what_no_other_has(site):
    def fill(book):
        add_sheet(book, "now", "K1+000", [0, 9])
        add_sheet(book, "old", "K1+000", [0, 1, 2]).hide()
        add_sheet(book, "finished", "K0+900", [0, 4]).hide()

    assert import_messages(site, written_by_a_program(fill)).count("is hidden") == 2
    assert sorted(site.values()) == [0, 0, 4, 9]


def test_formulas_that_were_never_calculated_are_not_zeros(site):
    content = written_by_a_program(lambda book: add_sheet(book, "a", "K1+000", [0, "=3+4"]))
    assert "has no result" in import_messages(site, content)
    assert site.values() == [0]


@pytest.mark.parametrize(("from_1904", "day"), [(False, "2020-06-19"), (True, "2024-06-20")])
def test_date_numbers_follow_the_workbooks_own_count(site, from_1904, day):
    import_messages(
        site, written_by_a_program(lambda book: add_sheet(book, "a", "K1+000", [0]), date_1904=from_1904)
    )
    assert site.json("export")[0]["time"][:10] == day


def test_one_unclear_sheet_leaves_the_others_to_be_stored(site):
    def sheet(heading):
        return [["Date", heading], [date(2024, 3, 1), 0], [date(2024, 3, 2), 2]]

    assert "sheet 'K1+010', row 1" in import_messages(
        site, workbooks.xlsx({"K1+000": sheet("Crown (mm)"), "K1+010": sheet("Crown")})
    )
    assert site.values() == [0, 2] and site.alerts("import")[0]["level"] == "warning"


def zipped(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, "text")
    return content.getvalue()


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (b"%PDF-1.7\n", "a PDF document"),
        (zipped("word/document.xml"), "a Word document"),
        (zipped("today.csv"), "a zip archive"),
        ('"GROUP","PROJ"\n"HEADING","PROJ_ID"\n', "an AGS4"),
        ("<html><table>", "a web page"),
        ("110001+00000001 21.322+03496940 22.322+09364360 31..00+00030485 \n", "only angles and distances"),
        ("Date,Section,Crown (mm)\n", "holds no readings"),
    ],
    ids=range(7),
)
def test_a_file_that_gives_nothing_is_named_and_refused(site, content, what):
    assert what in site("import", site.file(content), expect=2).err


@pytest.mark.parametrize(
    ("encoding", "point"), [("cp949", "좌측벽 천단"), ("cp1251", "свод тоннеля"), ("gb18030", "左墙拱脚")]
)
def test_other_code_pages_are_read_or_asked_for(site, encoding, point):
    path = site.file(
        f"time,section,point,kind,value_mm\n2024-03-01,K1+000,{point},crown,0\n".encode(encoding)
    )
    if (done := site("import", path, expect=None)).status:
        assert f"--encoding {encoding}" in done.err
        site("import", path, "--encoding", encoding)
    assert site.json("export")[0]["point"] == point


def test_error_cells_and_uncalculated_formulas_are_held_not_blank(site):
    rows = [
        [],
        ["date", "section", "crown (mm)"],
        *([date(2023, 5, d), "K1+000", v] for d, v in ((1, 0), (2, "#REF!"), (3, "=1+1"))),
    ]
    site("import", site.file(workbooks.xlsx({"a": rows})))
    assert [(row["sheet"], row["row"]) for row in site.json("held")] == [("a", 4), ("a", 5)]
