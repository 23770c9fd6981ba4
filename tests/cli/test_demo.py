"""`monitor demo`, and the sample data behind it."""

import importlib.util
from pathlib import Path

import monitor
from monitor.resources import bundled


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
