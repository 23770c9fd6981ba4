"""A confirmed layout reaches site.toml in the same way as any other change of the settings."""

import pytest

from monitor.project.importing.files import import_content
from monitor.project.importing.layouts import save_layout_profiles
from monitor.project.importing.options import Audience, ImportOptions
from monitor.resources import bundled
from monitor.settings.profile import ColumnUse
from tests.support.visitor import site_file

HEADINGS = ("Date", "Section", "Firste", "Ulme")
CROWN, IGNORED = ColumnUse(role="total", kind="crown"), ColumnUse(role="ignore")


def confirm(site, columns, section="K1+000", headings=HEADINGS):
    """Import a small file with these answers about its columns, and save them."""
    rows = "".join(f"2024-03-1{day},{section},{2 * day},{day}\n" for day in range(3))
    options = ImportOptions(overrides={"unit": "mm"}, answers={headings: columns}, audience=Audience.PERSON)
    content = f"{','.join(headings)}\n{rows}".encode()
    summary = import_content(site.workspace, f"{section}.csv", content, "Li Wei", options)
    return save_layout_profiles(site.workspace, summary.outcome, options, "Li Wei")


def test_a_layout_is_logged_once_under_the_person_who_confirmed_it(either_site):
    site = either_site
    site("run")
    assert confirm(site, {"C": CROWN, "D": IGNORED}) == ["layout-1"]
    logged = site.json("changes")
    assert {(row["who"], row["action"]) for row in logged} == {
        ("Li Wei", "confirm layout"),
        ("Li Wei", "setting"),
    }
    site("run")
    assert site.json("changes") == logged


@pytest.mark.parametrize(("encoding", "line_end"), [("utf-8", "\n"), ("utf-16", "\r\n")])
def test_the_commented_file_keeps_every_line_its_encoding_and_its_line_endings(site, encoding, line_end):
    template = (bundled("config") / "site.toml").read_text(encoding="utf-8")
    site.file(template.replace("\n", line_end).encode(encoding), "site.toml")
    confirm(site, {"C": CROWN, "D": IGNORED})
    lines = site_file(site).decode(encoding).split(line_end)
    remaining = iter(lines)
    assert all(line in remaining for line in template.splitlines())
    assert 'C = {role = "total", kind = "crown"}' in lines


def test_new_answers_replace_those_of_their_own_layout_only(site):
    confirm(site, {"C": CROWN, "D": IGNORED})
    other_headings = ("Date", "Section", "First", "Second")
    assert confirm(site, {"C": IGNORED, "D": CROWN}, "K1+020", other_headings) == ["layout-2"]
    assert confirm(site, {"C": IGNORED, "D": CROWN}, "K1+040") == ["layout-1"]
    profiles = site.workspace.site.profiles
    assert [profile.headings for profile in profiles.values()] == [HEADINGS, other_headings]
    assert all(profile.columns == {"C": IGNORED, "D": CROWN} for profile in profiles.values())
