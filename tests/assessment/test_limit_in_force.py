"""Which limit governs, and what it is at each point."""

from dataclasses import replace

import pytest

from monitor.assessment.limits import allowable_limits, limit_in_force
from monitor.settings.ground import Ground
from monitor.settings.thresholds import Thresholds
from tests.support.readings import at, section, series, settling

MODEL_TUNNEL = {"radius_m": 5, "overburden_m": 100, "bolt_length_m": 3}
SHALLOW = 'grade = "V"\noverburden_m = 12.0\nbolt_length_m = 4.0\n'
DEEP = 'grade = "V"\noverburden_m = 800.0\nbolt_length_m = 4.0\n'
CLASSES = """
[support_classes.Vb]
reserved_deformation_mm = 200.0
[[zones]]
name = "Fault"
from = "K0+900"
to = "K1+100"
support_class = "Vb"
"""


def crown_and_chord(site, settings, final_mm=15.0):
    site.configure(settings)
    values = settling(40, final_mm, 7)
    site.load(series(values, face=range(2, 82, 2)), series(values, point="AB", kind="convergence"))
    site("run", "--as-of", at(39))
    return sorted(site.json("status"), key=lambda row: row["kind"], reverse=True)


@pytest.mark.parametrize(
    ("settings", "limits_mm", "note"),
    [
        (SHALLOW, [60, 60], "range of practice makes it 60.0 mm"),
        (DEEP, [150, 150], "range of practice makes it 150.0 mm"),
        (DEEP + "limit_range_percent = [1, 2]\n", [240, 240], "120 to 240 mm"),
        (SHALLOW + 'limit_method = "with_plastic"\n', [9.6, 18.4], "as deep as the bolts"),
        (SHALLOW + "allowable_mm = 20.0\n", [20, 20], "stated by the site"),
        (SHALLOW + "allowable_mm = 20.0\n" + CLASSES, [200, 200], "reserved deformation"),
        (DEEP + "modulus_mpa = 10.0\n", [150, 150], "top of the range of practice"),
    ],
)
def test_what_governs(site, settings, limits_mm, note):
    rows = crown_and_chord(site, settings)
    assert [row["allowable_mm"] for row in rows] == pytest.approx(limits_mm, abs=0.1)
    assert note in " ".join(rows[0]["notes"])


@pytest.mark.parametrize(("chord_mm", "levels"), [(29, ["watch"]), (0, [])])
def test_closing_by_the_analytical_limit_is_a_watch_and_sinking_is_not(site, chord_mm, levels):
    site.configure(SHALLOW + "[thresholds]\nwatch_share = 0.6\n")
    chord = series(settling(40, chord_mm, 7), point="AB", kind="convergence")
    site.load(series(settling(40, 15, 7), face=range(2, 82, 2)), chord)
    site("run", "--as-of", at(39))
    crown = next(row for row in site.json("status") if row["kind"] == "crown")
    assert crown["analytical_mm"] < crown["value_mm"]
    assert [alert["level"] for alert in site.alerts("displacement")] == levels
    assert all("softer than designed" in alert["reason"] for alert in site.alerts("displacement"))


@pytest.mark.parametrize(
    "settings",
    [
        'allowable_mm = 16.0\nlimit_applies_to = "total"\n',
        "allowable_mm = 16.0\n[thresholds]\nreduce_limit_near_face = true\n",
    ],
)
def test_the_alert_and_the_table_have_one_limit(site, settings):
    site.configure(settings)
    site.load(series(settling(15, 16, 5), face=range(1, 16)))
    site("run", "--as-of", at(14))
    (row,), (alert,) = site.json("status"), site.alerts("displacement")
    assert row["allowable_mm"] < row["value_mm"] < 16
    assert (alert["level"], f"allowable {row['allowable_mm']:.1f} mm" in alert["reason"]) == ("alarm", True)


@pytest.mark.parametrize(("final_mm", "level"), [(2, "unknown"), (18, "alarm")])
def test_a_limit_on_an_unknown_total_still_binds_the_measured_part(site, final_mm, level):
    site.configure('allowable_mm = 16.0\nlimit_applies_to = "total"\n')
    site.load(series(settling(30, final_mm), face=range(90, 150, 2)))
    site("run", "--as-of", at(29))
    assert site.json("status")[0]["level"] == level


def test_an_unknown_support_class_is_refused(site):
    site.configure(CLASSES.replace('= "Vb"', '= "Vc"'))
    assert "Fault uses the support class 'Vc'" in site("status", expect=2).err


def allowable_mm(point, measured):
    return limit_in_force(measured, point, allowable_limits(measured.ground), Thresholds()).now_mm


def test_a_chord_may_shorten_by_its_length_over_the_radius():
    ground = Ground(**MODEL_TUNNEL, grade="V", limit_method="with_plastic").with_derived_values()
    measured = section([0, 1], [0, 1], [0, 1], ground=ground)
    crown, chord = measured.points
    assert allowable_mm(crown, measured) == pytest.approx(30.87, abs=0.01)
    assert allowable_mm(chord, measured) == pytest.approx(61.75, abs=0.01)
    assert allowable_mm(replace(chord, chord_length_m=7.5), measured) == pytest.approx(46.31, abs=0.01)
    assert allowable_mm(chord, replace(measured, ground=ground.model_copy(update={"allowable_mm": 9}))) == 9


def test_missing_data_is_named_and_the_code_stands_in():
    assert "modulus_mpa" in str(allowable_limits(Ground(span_m=10).with_derived_values()).reason)
    without_bolts = allowable_limits(Ground(radius_m=5, overburden_m=100, grade="IV").with_derived_values())
    assert without_bolts.governing == "code"
    assert "plastic_depth_m" in str(without_bolts.reason)
