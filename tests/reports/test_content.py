"""What the reports say: measured changes, dashes, signs, progress, conclusions, and no keys."""

import io
import re
from datetime import date

from PIL import Image

from monitor.reports.content.concluding_text import ConcludingText, draft_concluding_text
from monitor.reports.content.section import point_picture, section_page_blocks
from monitor.reports.document import Heading, Paragraph, Picture
from monitor.reports.writing import ReportRequest, compose_report, make_report, render_report, report_scope
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from tests.reports.support import all_text, monthly_report
from tests.support.documents import rows, text_of
from tests.support.readings import at, series, settling

MARCH_10, NEGATIVE = date(2024, 3, 10), 'allowable_mm = 100.0\n[report]\nsign = "negative"\n'


def test_a_change_is_the_difference_of_two_readings_and_a_point_not_read_has_a_dash(surveyed_site):
    document = monthly_report(surveyed_site, first_day=MARCH_10)
    assert [row[:5] + row[-1:] for row in rows(document, "Crown settlement")] == [
        ["K1+000", "3.5", "7.5", "100.0", "moving slowly", "1"],
        ["K1+010", "–", "1.5", "100.0", "–", "–"],
        ["K1+025", "0.4", "0.4", "100.0", "moving slowly", "2"],
    ]
    assert [row[:3] for row in rows(document, "Peripheral convergence")] == [["K1+000", "1.2", "3.2"]]
    assert "The largest change in the period is 3.5 mm, at K1+000 G1." in all_text(document)
    assert "Figure 2: K1+025" in all_text(document)


def test_a_reading_at_midnight_belongs_to_the_day_that_it_begins(site, clock_at):
    clock_at(10)
    site.load(series([0, 1, 3], days=[7 - 1 / 3, 8 - 1 / 3, 9 - 1 / 3]))
    site("run")
    assert rows(monthly_report(site, first_day=MARCH_10), "Crown settlement")[0][1:3] == ["2.0", "3.0"]


def test_a_change_from_a_blunder_is_the_measured_one_and_is_named(site, clock_at):
    clock_at(14.1)
    values = [0.1 * day + 20 * (day == 8) for day in range(15)]
    site.load(series(values))
    site("run")
    document = monthly_report(site, first_day=MARCH_10)
    assert rows(document, "Crown settlement")[0][1:3] == ["-19.4", "1.4"]
    assert "count from a reading that looks wrong: K1+000 crown" in all_text(document)


def test_points_with_many_names_are_named_in_their_rows(site, clock_at):
    clock_at(1.1)
    site.load(*(series([0, index / 10], point=f"P{index}") for index in range(1, 6)))
    site("run")
    first, second = rows(monthly_report(site), "Crown settlement")
    assert first[1:10:3] == ["P1", "P2", "P3"] and second[1:10] == [
        "P4",
        "0.4",
        "0.4",
        "P5",
        "0.5",
        "0.5",
        "",
        "",
        "",
    ]


def test_progress_gives_the_face_at_both_ends_and_the_sections_installed(surveyed_site):
    document = monthly_report(surveyed_site, first_day=MARCH_10)
    assert rows(document, "Progress") == [
        ["Main drive", "Face", "K1+014 (2024-03-07)", "K1+030 (2024-03-15)", "16.0"]
    ]
    assert rows(document, "Sections installed") == [["Main drive", "1", "3", "2"]]


def test_the_daily_report_leads_with_the_days_readings(surveyed_site):
    document, _ = make_report(surveyed_site.workspace, ReportRequest("daily"))
    assert (
        next(block.text for block in document.blocks if isinstance(block, Heading))
        == "Readings of 2024-03-15"
    )
    changes = [(row[0], row[3], row[4]) for row in rows(document, "Points")]
    assert ("K1+000", "0.5", "7.5") in changes[:3] and changes[3] == ("K1+010", "–", "1.5")


def test_the_sites_sign_holds_in_tables_sentences_equations_and_charts(site, clock_at):
    clock_at(19.1)
    site.configure(NEGATIVE)
    site.load(series(settling(20, noise_mm=0)))
    site("run")
    document = monthly_report(site)
    assert rows(document, "Crown settlement")[0][1:3] == ["-19.6", "-19.6"]
    assert "settling and closing are negative" in all_text(document) and "total, -19.6 mm" in all_text(
        document
    )
    *_, equation, _, final, forecast = rows(document, "Regression equations")[0]
    value, low, high = map(float, re.findall(r"-?\d+\.\d", forecast))
    assert equation.startswith("u = -") and float(final) < 0 and low <= value <= high < 0
    picture = next(block for block in document.blocks if isinstance(block, Picture) and block.hotspots)
    last, first = (
        next(spot for spot in picture.hotspots if text in spot.text) for text in (": -19.6 mm", ": 0.0 mm")
    )
    assert last.y > first.y


def test_conclusions_name_an_alarm_and_the_engineer_cannot_hide_it(site, clock_at):
    clock_at(3.1)
    site.load(series([0, 2, 14, 26]), series([0], days=[3], section="K1+020"))
    site("run")
    scope = report_scope(site.workspace, ReportRequest("monthly"))
    draft = draft_concluding_text(scope)
    assert "Level alarm" in draft.conclusions and "within their limits" not in draft.conclusions
    assert re.search(r"Cannot be judged.*K1\+020", draft.conclusions)
    assert "K1+000: Stop work" in draft.recommendations
    document = compose_report(scope, "monthly", ConcludingText("All is well.", "None."))
    closing = document.blocks[document.blocks.index(Heading("Conclusions")) :]
    assert (
        closing[1] == Paragraph("Open alarm: K1+000.", is_warning=True)
        and Paragraph("All is well.") in closing
    )
    assert "stable" not in rows(document, "Crown settlement")[0][3]


def test_a_chinese_report_has_no_key_and_no_english_and_gives_a_shared_note_once(site, clock_at):
    clock_at(11.1)
    site.load(*(series(settling(12), section=f"K1+0{index}0", point="拱顶") for index in range(3)))
    site("exclude", 3, "--why", "卡尺", "--by", "张三")
    site("run")
    site.configure("allowable_mm = 90.0\nbrittle = false\n")
    site("run")
    keys = {key for key in (*Ground.model_fields, *Thresholds.model_fields) if "_" in key}
    for kind in ("daily", "monthly"):
        text = all_text(make_report(site.workspace, ReportRequest(kind, language="zh"))[0])
        assert set(re.findall("[A-Za-z_]{2,}", text)) <= {"Test", "mm", "MPa", "UTC", "exp", "lg"}
        assert text.count("现场给定") == 1
    final = make_report(site.workspace, ReportRequest("final"))[0]
    final.blocks[:] = final.blocks[: final.blocks.index(Heading("Appendix: curves"))]
    paragraphs = " ".join(block.text for block in final.blocks if isinstance(block, Paragraph))
    assert "Allowable displacement (mm): 90" in paragraphs and not re.search(
        r"True|False|None\b[^.]", paragraphs
    )
    assert [key for key in keys if key in paragraphs + str(rows(final, "Data quality"))] == []


def test_a_point_can_come_first_and_has_a_picture_for_a_phone(surveyed_site):
    scope = report_scope(surveyed_site.workspace, ReportRequest("final"))
    chord = next(point for point in scope.results[1].points if point.name == "AB")
    chart = next(block for block in section_page_blocks(scope, 1, chord.id) if isinstance(block, Picture))
    assert min(chart.hotspots, key=lambda spot: spot.x).text.startswith("AB")
    picture = point_picture(scope, 1, chord.id)
    assert picture.is_narrow and Image.open(io.BytesIO(picture.image)).width >= 720
    assert f"AB, {at(14)[:16]}: 3.2 mm" in [spot.text for spot in picture.hotspots]
    assert point_picture(scope, 1, 999) is None


def test_the_daily_report_has_each_points_increment_total_rate_and_level(alarmed_site):
    document, name = make_report(alarmed_site.workspace, ReportRequest("daily"))
    section, point, day, increment, total, rate, _, limit, level = rows(document, "Points")[0]
    assert (section, point, day, name) == ("K1+020", "crown", "2024-04-10", "daily-2024-04-10")
    assert (increment, total, rate, limit, level) == ("12.0", "26.0", "12.00", "100.0", "■\xa0alarm")


def test_a_past_report_knows_nothing_of_later_readings(alarmed_site):
    document, name = make_report(alarmed_site.workspace, ReportRequest("weekly", last_day=date(2024, 4, 9)))
    assert name == "weekly-2024-04-09"
    assert {row[0]: row[2] for row in rows(document, "Crown settlement")}["K1+020"] == "14.0"
    assert "alarm" not in str([row[0] for row in rows(document, "Needs action")])


def test_a_report_for_one_drive_leaves_the_others_out(site, clock_at):
    clock_at(2.1)
    site.configure('allowable_mm = 100.0\n[[drives]]\nname = "east"\n[[drives]]\nname = "west"\n')
    lines = [
        f"{at(day)},{drive},K1+000,crown,crown,{day * size}"
        for day in range(3)
        for drive, size in (("east", 1), ("west", 12))
    ]
    site("import", site.file("\n".join(["time,drive,section,point,kind,value_mm", *lines])))
    site("run")
    document, _ = make_report(site.workspace, ReportRequest("daily", drive="east"))
    assert [row[4] for row in rows(document, "Points")] == ["2.0"]
    assert rows(document, "Needs action") == []
    assert "There is no drive 'north'" in site("report", "daily", "--drive", "north", expect=None).err


def test_the_final_report_has_responses_exclusions_and_its_inputs(alarmed_site):
    alarmed_site("ack", alarmed_site.alerts("rate")[0]["id"], "--by", "engineer", "--note", "Props set")
    alarmed_site("exclude", 6, "--why", "Tape snagged")
    alarmed_site("run")
    document, _ = make_report(alarmed_site.workspace, ReportRequest("final"))
    text = text_of(render_report(document, "html"), "html")
    assert "Props set" in text and "Tape snagged" in text and "file1.csv" in text
    headings = [block.text for block in document.blocks if isinstance(block, Heading)]
    assert {"Ground and criteria", "Back-calculated parameters", "Data quality", "Methods"} <= set(headings)
    assert [row[0] for row in rows(document, "Early forecasts")] == ["3", "7", "14"]


def test_a_regression_that_has_not_begun_to_bend_gives_no_final_value(site, clock_at):
    clock_at(11.1)
    site.load(series(settling(12, final_mm=400, time_d=400, noise_mm=0)))
    site("run")
    equations = rows(make_report(site.workspace, ReportRequest("weekly"))[0], "Regression equations")
    assert equations[0][-2] == "–"


def test_a_report_says_when_the_data_has_changed_since_the_cycle(alarmed_site):
    alarmed_site.load(series([30], days=[40.05], section="K1+020"))
    document, _ = make_report(alarmed_site.workspace, ReportRequest("daily"))
    assert any(
        isinstance(block, Paragraph) and block.is_warning and "has changed" in block.text
        for block in document.blocks
    )


def test_a_design_far_above_the_readings_does_not_flatten_them(site, twin):
    heights = []
    for each, ground in ((site, ""), (twin, 'grade = "V"\noverburden_m = 150.0\nring_thickness_m = 0.1\n')):
        each.configure("allowable_mm = 900.0\n" + ground)
        each.load(series(settling(30, 5), face=range(1, 61, 2)))
        each("run", "--as-of", at(29))
        picture = point_picture(report_scope(each.workspace, ReportRequest("final")), 1, 1)
        places = [spot.y * picture.aspect for spot in picture.hotspots]
        heights.append(max(places) - min(places))
    assert 0.6 * heights[0] < heights[1] < heights[0]
