import importlib.util
import subprocess
import sys
from pathlib import Path

import lmfit
import numpy as np
import pytest

import monitor
from monitor.resources import bundled
from tests.support.readings import at, plain_text, series, settling


def test_demo_runs_the_whole_job(site, tmp_path):
    report = Path(site("demo", tmp_path / "demo").out.removeprefix("Report: ").strip())
    page = report.read_text(encoding="utf-8")
    assert page.index("Open alarm: K1+092") < page.index("Readings of") < page.index("<img")
    assert "http" not in page.replace("http://www.w3.org", "").split("<img")[0]
    assert len(list((tmp_path / "demo" / "inbox" / "imported").glob("*/*.csv"))) == 3
    assert "import" not in set(monitor.Project(tmp_path / "demo").alerts()["rule"])
    status = monitor.Project(tmp_path / "demo").status()
    assert status.section.nunique() == 12
    assert tuple(status.iloc[0][["section", "level"]]) == ("K1+092", "alarm")
    assert set(status[status.level.isin(["warning", "alarm"])].section) == {"K1+092"}


def test_demo_leaves_other_folders_alone(site):
    assert "not empty" in site("demo", site.folder, expect=2).err


def test_sample_data_is_what_its_generator_writes(tmp_path):
    spec = importlib.util.spec_from_file_location("generate", bundled("sample_data") / "generate.py")
    generator = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(generator)
    generator.generate(tmp_path)
    for name in ("readings.csv", "face.csv", "events.csv"):
        assert (tmp_path / name).read_text() == (bundled("sample_data") / name).read_text()


def test_odd_series_each_get_a_result_or_a_reason(site):
    shuffled = series(settling(20), section="K1+030")
    np.random.default_rng(0).shuffle(shuffled)
    face_m = [2.0 * day + 1 for day in range(20)]
    face_m[9:11] = -80, 3
    site.load(
        series(np.zeros(20)),
        series(-settling(20), section="K1+010"),
        series([0, 1.5], days=[18, 19], section="K1+020"),
        shuffled,
        series(settling(20), section="K1+040", face=face_m),
    )
    site("run", "--as-of", at(19))
    flat, opening, short, unordered, jumping = sorted(site.json("status"), key=lambda row: row["section"])
    assert flat["final_low_mm"] <= 0 <= flat["final_high_mm"] < 2
    assert opening["final_mm"] == pytest.approx(-20, abs=3)
    assert (short["final_mm"], short["level"]) == (None, "unknown")
    assert "three readings" in short["notes"][0]
    assert unordered["final_mm"] == pytest.approx(20, abs=2.5)
    assert jumping["final_low_mm"] < 20 < jumping["final_high_mm"]
    assert jumping["final_mm"] == pytest.approx(20, abs=2.5)
    assert "2 face positions go backwards" in " ".join(jumping["notes"])


def test_a_failed_fit_still_checks_the_measured_values(site, monkeypatch):
    def fail(*_arguments, **_options):
        raise np.linalg.LinAlgError

    monkeypatch.setattr(lmfit.Minimizer, "leastsq", fail)
    site.load(series(settling(30, final_mm=120, time_d=14)), series(settling(30), section="K1+010"))
    site("run", "--as-of", at(29))
    assert [(row["level"], row["final_mm"]) for row in site.json("status")] == [
        ("alarm", None),
        ("unknown", None),
    ]


def test_no_limit_is_unknown(site):
    site.configure("")
    site.load(series(settling(20)))
    site("run", "--as-of", at(19))
    (row,) = site.json("status")
    assert (row["level"], row["allowable_mm"]) == ("unknown", None)
    assert row["final_mm"] is not None


def test_as_of_hides_later_readings_and_cannot_go_back(site):
    site.load(series(range(10)))
    site("run", "--as-of", at(4.5))
    assert site.json("status")[0]["value_mm"] == 4
    assert "before the last run" in site("run", "--as-of", at(3), expect=2).err
    assert "not a time" in site("run", "--as-of", "noon", expect=2).err


def test_the_limit_on_the_total_allows_for_unmeasured_movement(site):
    site.configure('allowable_mm = 100.0\nlimit_applies_to = "total"\n')
    site.load(series(settling(20), face=2.0 + 2 * np.arange(20)))
    site("run", "--as-of", at(19))
    (row,) = site.json("status")
    assert row["unmeasured_mm"] > 3
    assert row["allowable_mm"] == pytest.approx(100 - row["unmeasured_mm"])


def test_python_api(tmp_path):
    project = monitor.Project.create(tmp_path / "new", timezone="Asia/Tokyo")
    assert project.status().empty
    (tmp_path / "a.csv").write_text(plain_text(series(settling(15, final_mm=60))))
    assert "15 new readings" in project.import_file(tmp_path / "a.csv")
    assert 56 < project.run(as_of=at(14)).final_mm[0] < 75
    assert project.readings().time[0].isoformat() == "2024-03-01T08:00:00+09:00"
    assert "length_m" in set(project.parameters().parameter)
    alarm = project.alerts().query("rule == 'rate'").iloc[0]
    project.acknowledge(alarm.id, by="engineer")
    assert alarm.id not in set(project.alerts().id)
    assert project.report("daily", tmp_path / "r.html").stat().st_size > 10_000
    with pytest.raises(monitor.InputError, match=r"site\.toml"):
        monitor.Project(tmp_path)


def test_help_loads_no_numerical_library():
    script = "import sys, monitor.cli as c\ntry: c.main(['--help'])\nfinally: print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numpy", "pandas", "scipy", "lmfit", "matplotlib", "sqlalchemy"} & set(loaded)
