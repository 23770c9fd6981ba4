"""Results are stored and listed under the names that earlier releases gave their fields."""

import json

from monitor.assessment.results import SectionResult
from monitor.project.serialisation import from_json, to_json
from tests.support.readings import analysed, at, section, series, settling


def test_the_reasons_for_a_missing_figure_keep_their_stored_names():
    result = analysed(section(range(10), settling(10)))
    stored = json.loads(to_json(result))
    assert stored["inference"]["off"]["support"]
    assert stored["limits"]["options"][-1]["why_not"]
    assert from_json(SectionResult, to_json(result)) == result


def test_the_status_lists_skipped_checks_under_off(site):
    site.load(series(settling(10)))
    site("run", "--as-of", at(9))
    ground = site.json("status")[0]["ground"]
    assert list(ground)[:3] == ["radial_now_mm", "radial_ahead_mm", "off"]
    assert "ring_thickness_m" in ground["off"]["support"]
