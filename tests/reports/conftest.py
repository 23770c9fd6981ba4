"""Projects to report on."""

import pytest

from tests.reports.support import load_and_run
from tests.support.readings import series, settling


@pytest.fixture
def surveyed_site(site, clock_at):
    """Day 9 is 10 March. K1+000 was not read between days 6 and 12, and K1+010 not after day 8."""
    clock_at(14.1)
    site.load(
        series([0, 2, 4, 7, 7.5], days=[0, 3, 6, 12, 14], point="G1", face=[2, 8, 14, 26, 30]),
        series([0, 1, 2, 3, 3.2], days=[0, 3, 6, 12, 14], point="AB", kind="convergence"),
        series([0, 1, 1.5], days=[6, 7, 8], section="K1+010", point="G1"),
        series([0, 0.4], days=[13, 14], section="K1+025", point="G1"),
    )
    site("run")
    return site


GROUND = """\
overburden_m = 120
unit_weight_kn_m3 = 24
modulus_mpa = 900
poisson = 0.35
cohesion_mpa = 0.3
friction_deg = 28
ring_thickness_m = 0.25
lining_thickness_m = 0.4
allowable_mm = 100.0
"""


@pytest.fixture
def alarmed_site(site, clock_at):
    """K1+000 has settled. K1+020 closed 12 mm in each of its last two days."""
    clock_at(40.1)
    site.configure(GROUND)
    site.load(
        series(settling(41), face=range(2, 84, 2)),
        series([0, 2, 14, 26], days=range(37, 41), section="K1+020", face=[2, 4, 6, 8]),
    )
    site("run")
    return site


@pytest.fixture
def analysed_site(site, clock_at):
    """One section with three readings, and a prefix for the reports' numbers."""
    return load_and_run(site, clock_at)
