"""Projects that several tests of the pages use."""

import pytest

from tests.support.readings import series


@pytest.fixture
def alarmed(site, clock_at):
    """A site whose one point has just moved 12 mm in a day."""
    clock_at(2.1)
    site.load(series([0, 1, 13]))
    site("run")
    return site
