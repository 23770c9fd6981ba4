"""The advice through every way in: the commands, the pages, the routes, the reports and the API."""

import re
import tomllib

import pytest

from monitor import InputError, Project
from tests.support.arches import arch_file, rising
from tests.support.readings import at, series, settling
from tests.support.visitor import Visitor

ZONE = 'Slate <b>"A"</b>\\n#1 {x}'
CLASSES = """
[support_classes.light]
ring_thickness_m = 0.1
[support_classes.usual]
ring_thickness_m = 0.2
[support_classes.heavy]
ring_thickness_m = 0.3
set_area_cm2 = 60.0
set_spacing_m = 0.8
"""
COMMANDS = ("ground", "support", "limits", "ahead", "lining")


def configure(site, limit_mm=100, zones=((0, 500, "IV", "usual"),), language="en"):
    text = f"radius_m = 6.0\nallowable_mm = {limit_mm}\noverburden_m = 100.0\nbolt_length_m = 4.0\n" + CLASSES
    for number, (start_m, end_m, grade, support) in enumerate(zones):
        name = ZONE.replace('"', '\\"') if number == 0 else f"Zone {number}"
        text += f'[[zones]]\nname = "{name}"\nfrom = {1000 + start_m}\nto = {1000 + end_m}\n'
        text += f'grade = "{grade}"\nsupport_class = "{support}"\n'
    site.configure(text)
    path = site.folder / "site.toml"
    path.write_text(f'language = "{language}"\n' + path.read_text(encoding="utf-8"), encoding="utf-8")


def drive(site, closures_mm, sinking_mm=6, **settings):
    """Run a drive up to the zero reading of its last section."""
    configure(site, **settings)
    arches = [
        {"closure_mm": rising(mm), "sinking_mm": rising(sinking_mm * mm / closures_mm[0])}
        for mm in closures_mm
    ]
    site("import", site.file(arch_file(arches)))
    site("run", "--as-of", at((len(closures_mm) - 1) * 10 / 3 + 0.01))
    return site.json("ahead")


@pytest.mark.parametrize(
    ("closures_mm", "settings", "advice", "reason"),
    [
        ([5] * 7, {}, "keep", "of its limit of 100 mm"),
        ([5] * 7, {"limit_mm": 16}, "heavier", "of its limit of 16 mm"),
        ([2] * 7 + [6] * 3, {}, "heavier", "3.0 times as far"),
        ([13] * 7, {"sinking_mm": 0}, "heavier", "shotcrete is expected"),
        ([1.5] * 14, {"sinking_mm": 2}, "review_lighter", "faces are no worse"),
        ([2] * 8 + [6, 2], {"sinking_mm": 2}, "unknown", "Inspect the face now"),
        ([5] * 2, {}, "unknown", "Only one section"),
        ([5], {}, "unknown", "No section behind"),
    ],
)
def test_the_advice_and_its_reason(site, closures_mm, settings, advice, reason):
    rows = drive(site, closures_mm, **settings)
    assert {row["advice"] for row in rows} == {advice}
    assert reason in rows[0]["reason"]


@pytest.mark.parametrize("name", ["K1+085", "K1+115", "ZK1+120"])
@pytest.mark.parametrize(("final_mm", "in_drive"), [(70, "keep"), (130, "unknown")])
def test_no_alert_nearby_goes_unsaid_or_leaves_a_lighter_support_on_offer(site, name, final_mm, in_drive):
    days = [day + 0.5 for day in range(44)]
    site.load(
        series(settling(44, final_mm, 9), days, name, "Foot", "settlement", face=[60 + d for d in days])
    )
    rows = [row for row in drive(site, [1.5] * 14, sinking_mm=2) if row["drive"] == "main"]
    is_twin = name.startswith("ZK")
    assert {row["advice"] for row in rows} == {"keep" if is_twin else in_drive}
    assert ("another drive" if is_twin else name) in rows[0]["reason"]


def test_the_stretch_is_cut_at_a_zone_and_new_ground_is_not_vouched_for(site):
    rows = drive(site, [4] * 7, zones=((0, 75, "IV", "usual"), (75, 200, "V", "heavy")))
    same, other = (row for row in rows if row["kind"] == "crown")
    assert [(row["from"], row["to"]) for row in (same, other)] == [
        ("K1+061.5", "K1+075"),
        ("K1+075", "K1+091.5"),
    ]
    assert (same["advice"], other["advice"]) == ("keep", "unknown")
    assert "changes within these metres" in same["reason"]
    assert same["final_mm"] == pytest.approx(10, rel=0.15)
    assert same["final_high_mm"] + 20 <= same["reserved_mm"] < other["reserved_mm"]
    light, usual, heavy = same["support_classes"]
    assert [each["support_class"] for each in (light, usual, heavy)] == ["light", "usual", "heavy"]
    assert usual["planned"] and usual["final_mm"] == same["final_mm"]
    for key in ("final_mm", "utilisation"):
        assert light[key] > usual[key] > heavy[key]


def test_a_drive_towards_falling_chainage_looks_that_way(site):
    for number in range(4):
        days = [4 * number + day for day in range(20)]
        site.load(
            series(
                settling(20, 10), days, f"ZK2+{100 - 10 * number:03d}", face=[1 + 2.5 * d for d in range(20)]
            )
        )
    site("run", "--as-of", at(14))
    (row,) = site.json("ahead", "--metres", "12")
    assert (row["drive"], row["from"], row["to"], row["zone"]) == ("ZK", "ZK2+064", "ZK2+052", None)
    assert {row["zone"] for row in site.json("ground")} == {"ZK"}


def test_the_case_gives_the_zones_total_again_and_an_edited_one_is_kept(site, tmp_path):
    drive(site, [4] * 7)
    figures = {row["parameter"]: row["value"] for row in site.json("ground")}
    ground, creep = Project(site.folder).write_cases(tmp_path / "cases")
    assert site.json("calc", "ground", ground)["wall_mm"] == pytest.approx(figures["total_mm"], rel=0.04)
    assert site.json("calc", "creep", creep)["final_mm"] == pytest.approx(figures["total_mm"], rel=0.02)
    assert site.json("calc", "allowable", ground)["with_plastic_mm"] > 0
    edited = ground.read_text(encoding="utf-8").replace("ring_thickness_m = 0.2", "ring_thickness_m = 0.3")
    ground.write_text(edited, encoding="utf-8")
    site("ground", "--cases", tmp_path / "cases")
    assert tomllib.loads(ground.read_text(encoding="utf-8"))["ring_thickness_m"] == 0.3
    assert len(list(ground.parent.iterdir())) == 3
    with pytest.raises(InputError, match="Name a folder"):
        Project(site.folder).write_cases(ground)


@pytest.mark.parametrize(
    ("by", "names"), [("class", {"usual", "heavy"}), ("rock", {"Grade IV"}), ("drive", {"main"})]
)
def test_sections_can_be_grouped_in_other_ways(site, by, names):
    drive(site, [4] * 8, zones=((0, 25, "IV", "usual"), (25, 200, "IV", "heavy")))
    assert {row["zone"] for row in site.json("ground", "--by", by)} == names


def test_every_way_in_gives_the_same_rows(site):
    drive(site, [4] * 6)
    visitor, project = Visitor(site), Project(site.folder)
    for command in COMMANDS:
        rows, frame = site.json(command), getattr(project, command)()
        assert rows and visitor.get(f"/api/{command}").json == rows
        assert (len(frame), list(frame)) == (len(rows), list(rows[0]))


@pytest.mark.parametrize("language", ["en", "zh"])
def test_the_pages_and_reports_show_it_and_a_zones_name_stays_text(site, tmp_path, language):
    reason = drive(site, [4] * 6, language=language)[0]["reason"]
    visitor = Visitor(site)
    site("report", "weekly", "--output", tmp_path / "weekly.html")
    advice, ground = (visitor.get(path).text for path in ("/advice", "/ground"))
    for page in (advice, (tmp_path / "weekly.html").read_text(encoding="utf-8")):
        assert reason.partition(".")[0][:30] in page
    for page in (advice, ground, visitor.get("/sections/1").text):
        assert "Slate &lt;b&gt;" in page and "<b>" not in page and "<img" in page
    link = re.search(r'href="(/ground/case/ground[^"]+)"', ground)[1].replace("&amp;", "&")
    assert tomllib.loads(visitor.get(link).text)["modulus_mpa"] > 0


def test_an_empty_project_and_bad_arguments_get_plain_answers(site):
    visitor = Visitor(site)
    for command in COMMANDS:
        assert site.json(command) == [] and site(command).status == 0
    assert [visitor.get(path).status_code for path in ("/advice", "/ground", "/ground?name=x")] == [
        200,
        200,
        404,
    ]
    for metres in ("0", "nan", "1e9"):
        assert "1 to 500 m" in site("ahead", "--metres", metres, expect=2).err
    assert [visitor.get(path).status_code for path in ("/advice?metres=x", "/api/ground?by=x")] == [400, 400]
    with pytest.raises(InputError, match="Did you mean 'zone'"):
        Project(site.folder).ground(by="zones")
