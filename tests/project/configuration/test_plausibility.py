"""Settings that are valid, but probably a mistake, get a warning."""

import pytest

from monitor.phrases import joined
from monitor.project.configuration.plausibility import plausibility_warnings
from monitor.project.cycle.evaluation import evaluate_sections
from tests.support.readings import at, series


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("[thresholds]\nalarm_share = 10.0", "no alarm until 1000%"),
        ("[thresholds]\nstable_mm_d = 2.0", "far above the usual 0.2"),
        ('[[drives]]\nname = "ZK"\ndirection = "rising"', "goes the other way"),
        ('[[sections]]\nname = "K1+000"\n[[sections]]\nname = "ZK1+000"', "both set section ZK1+000"),
        ('[[zones]]\nname = "Fault"\nfrom = "YK1+000"\nto = "YK1+100"', "drive 'YK', which"),
    ],
)
def test_a_likely_mistake_in_the_settings_gets_a_warning(site, more, warning):
    site.load(series([0, 1], section="ZK1+000"))
    site("import", site.file(f"time,drive,face_chainage\n{at(0)},ZK,998\n{at(1)},ZK,995\n"))
    assert plausibility_warnings(site.workspace.site, evaluate_sections(site.workspace).sections) == []
    site.configure(more + "\n")
    assert warning in str(
        joined(plausibility_warnings(site.workspace.site, evaluate_sections(site.workspace).sections))
    )
