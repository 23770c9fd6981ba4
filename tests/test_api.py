"""The Python API."""

import pytest

import monitor
from tests.support.readings import at, plain_text, series, settling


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
