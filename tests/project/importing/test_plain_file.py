"""The plain CSV file, from its first import to its corrections and its export."""

import pytest
from sqlalchemy import select

from monitor.store import tables
from tests.support.readings import at, plain_text, series, settling


@pytest.fixture
def site(either_site):
    return either_site


def test_the_summary_names_what_is_new_and_the_original_is_kept(site):
    told = site.load(series([0, 1]), series([0, 2], point="AB", kind="convergence")).err
    assert "4 new readings" in told
    assert "K1+000 crown, K1+000 AB" in told
    (kept,) = (site.folder / "originals").iterdir()
    assert kept.read_bytes() == (site.folder / "file1.csv").read_bytes()


def test_a_repeat_adds_nothing(site):
    site.load(series([0, 1, 2]))
    assert "0 new readings, 3 already stored" in site.load(series([0, 1, 2])).err
    assert site.values() == [0, 1, 2]


def test_a_changed_value_supersedes_the_old_one_which_stays(site):
    site.load(series([0, 11, 2]))
    assert "(row 3): 11 to 1.1 mm" in site.load(series([0, 1.1, 2, 3])).err
    assert site.values() == [0, 1.1, 2, 3]
    with site.workspace.database.reading() as db:
        assert db.scalars(select(tables.readings.c.amount_mm).where(~tables.readings.c.current)).all() == [11]


def test_an_old_file_does_not_undo_a_correction(site):
    site.load(series([0, 11]), name="book.csv")
    site.load(series([1.1], days=[1]), name="correction.csv")
    site.load(series([0, 11]), name="book.csv")
    site.load(series([0, 11, 2]), name="book.csv")
    assert site.values() == [0, 1.1, 2]
    site.load(series([0, 1.2, 2]), name="book.csv")
    assert site.values() == [0, 1.2, 2]


def test_spellings_of_one_section_meet_and_twin_tubes_stay_apart(site):
    names = ("K0+004.3", "k0+4.3", "ZK0+004.3", "YK0+004.3")
    site.load(*(series([day], days=[day], section=name) for day, name in enumerate(names)))
    assert [row["section"] for row in site.json("export")] == [
        "K0+004.3",
        "K0+004.3",
        "ZK0+004.3",
        "YK0+004.3",
    ]


def test_times_keep_their_zone(site):
    site(
        "import",
        site.file(
            "time,section,point,kind,value_mm\n2024-03-01T00:00Z,A,c,crown,0\n2024-03-02 09:00,A,c,crown,1\n"
        ),
    )
    assert [row["time"] for row in site.json("export")] == [
        "2024-03-01T09:00:00+09:00",
        "2024-03-02T09:00:00+09:00",
    ]


def test_export_reads_back_the_same(site, twin):
    rows = "".join(
        f"{at(d)},K1+000,c,crown,{d + n},3.5,{drive}\n"
        for d in (0, 1)
        for n, drive in enumerate(("left", "right"))
    )
    site("import", site.file(plain_text().strip() + ",drive\n" + rows))
    twin("import", twin.file(site("export").out))
    assert twin.json("export") == site.json("export")
    assert {row["drive"] for row in twin.json("export")} == {"left", "right"}


@pytest.mark.parametrize("direction", [1, -1])
def test_a_face_log_gives_what_distances_beside_the_readings_give(site, twin, direction):
    site.load(series(settling(12), face=[2 + 2 * day for day in range(12)]))
    twin.load(series(settling(12)))
    log = "".join(f"{at(day)},{1000 + direction * (2 + 2 * day)}\n" for day in range(12))
    twin("import", twin.file("time,face_chainage\n" + log))
    for project in (site, twin):
        project("run", "--as-of", at(11))
    assert twin.json("status")[0]["final_mm"] == site.json("status")[0]["final_mm"]


def test_a_file_that_is_missing_or_unreadable_stores_nothing(site):
    assert "nowhere.csv" in site("import", "nowhere.csv", expect=2).err
    assert "file1.csv" in site("import", site.file("a,b\n1,2\n"), expect=2).err
    assert site.json("export") == []


@pytest.mark.parametrize("name", ["#3", "Max Street", "Limit 2", "注浆段"])
def test_a_section_whose_name_starts_like_a_sum_or_a_comment_is_read(site, name):
    site.load(series([0, 1], section=name))
    assert site.values() == [0, 1]


def test_without_dates_such_a_name_is_held_and_a_sum_is_passed_over(site):
    form = site.file("Section,Crown settlement (mm)\nK1+000,1\nMax Street,2\n#3,4\nTotal,7\n")
    done = site("import", form, "--time", "2024-03-01 08:00", expect=None)
    assert "Max Street" in done.out + done.err and "Total" not in done.out + done.err
    assert sorted(site.values()) == [1, 4]


@pytest.mark.parametrize("blank_lines", ["", "\r\n\r\n"])
def test_headings_alone_are_accepted_and_change_nothing(site, blank_lines):
    site.load([*series([0, 2]), (at(2), "K1+000", "crown", "crown", "4O", "")], name="logger.csv")
    before = site.json("export"), site.json("held"), site.alerts("import")
    assert "0 new readings" in site("import", site.file(plain_text() + blank_lines, "logger.csv")).err
    assert (site.json("export"), site.json("held"), site.alerts("import")) == before


@pytest.mark.parametrize("start", [("",) * 4, (at(0), "K1+000", "crown", "crown")])
@pytest.mark.parametrize("value", ["", "NaN"])
def test_rows_that_all_lack_a_value_are_refused(site, start, value):
    assert "Nothing was stored" in site.load([(*start, value, "")], expect=2).err
