"""The forms that correct the data: what each does, and whom and what it refuses."""

import pytest

from monitor.project.admin.accounts import set_account
from tests.support.readings import at, plain_text, series
from tests.support.visitor import PASSWORD, SHARED, Visitor

TYPO = "K1+900"
# Each form with input that it takes, and with a change to that which it refuses.
FORMS = [
    ("/sections/2/rename", {"new_section": "K1+000", "confirmed": 1}, {"new_section": " "}),
    (
        "/sections/1/rename-point",
        {"point": "crown", "new_point": "top", "new_section": "K1+000", "confirmed": 1},
        {"point": "none"},
    ),
    ("/sections/1/close", {}, {"reopen": 1}),
    ("/sections/1/exclude", {"reading": 1}, {"reading": [1, 99]}),
    ("/imports/1/undo", {}, {"why": " "}),
    ("/held/dismiss", {"held": 1}, {"held": [1, 10**30]}),
    ("/held/restore", {"held": 2}, {"held": 1}),
    ("/renamings/1", {}, {"who": " "}),
    ("/renamings/1", {"release": 1}, {"who": " "}),
    ("/events", {"section": "K1+000", "kind": "target_replaced"}, {"time": "soon"}),
]


@pytest.fixture
def site_with_mistakes(site, clock_at):
    """A site with a mistyped section, a renamed one, a held row and a dismissed one."""
    clock_at(3.1)
    text = plain_text(series([0, 1, 2]), series([2.5], [3], TYPO), series([0, 1], section="K1+20"))
    site("import", site.file(text + f"{at(2)},K1+20,crown,crown,2O,\n{at(3)},K1+20,crown,crown,3O,\n"))
    site("held", "--dismiss", 2, "--why", "junk")
    site("rename", "K1+20", "K1+200")
    site("run")
    return site


def project_records(site):
    return [site.json(listing) for listing in ("export", "changes", "held", "renamings", "imports")]


@pytest.mark.parametrize(("path", "good", "bad"), FORMS)
def test_a_form_refuses_a_viewer_a_forgery_and_bad_input_and_then_works(site_with_mistakes, path, good, bad):
    set_account(site_with_mistakes.workspace, "viewer", "viewer", PASSWORD, "test")
    viewer, visitor, before, good = (
        Visitor(site_with_mistakes, SHARED),
        Visitor(site_with_mistakes),
        project_records(site_with_mistakes),
        good | {"why": "x"},
    )
    viewer.post("/sign-in", name="viewer", password=PASSWORD)
    assert viewer.post(path, **good).status_code == 403
    assert visitor.post(path, **good, form_token="guess").status_code == 403
    assert visitor.post(path, **good, headers={"Origin": "http://other.invalid"}).status_code == 403
    assert visitor.post(path, **good | bad).status_code == 400
    assert project_records(site_with_mistakes) == before
    assert visitor.post(path, **good).status_code == 200
    assert site_with_mistakes.json("changes")[-1]["who"] == "shift boss"


def test_every_route_that_changes_anything_refuses_a_viewer_and_a_forgery(site_with_mistakes):
    set_account(site_with_mistakes.workspace, "viewer", "viewer", PASSWORD, "test")
    viewer, visitor, before = (
        Visitor(site_with_mistakes, SHARED),
        Visitor(site_with_mistakes),
        project_records(site_with_mistakes),
    )
    viewer.post("/sign-in", name="viewer", password=PASSWORD)
    routes = visitor.client.application.url_map
    paths = [
        rule.build(
            dict.fromkeys(rule.arguments, 1) | {"kind": "logo"} | (rule.defaults or {}), append_unknown=False
        )[1]
        for rule in routes.iter_rules()
        if "POST" in rule.methods and not rule.endpoint.startswith(("security.", "api.calc"))
    ]
    assert "/day" in paths
    for path in paths:
        assert viewer.post(path).status_code == visitor.post(path, form_token="guess").status_code == 403, (
            path
        )
    assert project_records(site_with_mistakes) == before
    assert not any("<form" in viewer.get(path).text.partition("<main>")[2] for path in ("/", "/day", "/data"))


def test_a_merge_is_shown_first_and_the_old_page_leads_to_the_new(site_with_mistakes):
    visitor, before = Visitor(site_with_mistakes), project_records(site_with_mistakes)
    assert f"{TYPO} is merged into K1+000" in visitor.post("/sections/2/rename", new_section="K1+000").text
    assert project_records(site_with_mistakes) == before
    visitor.post("/sections/2/rename", new_section="K1+000", confirmed=1)
    assert visitor.get("/sections/2").location == "/sections/1"
    assert f"{TYPO} is merged into K1+000" in visitor.get("/changes").text


def test_a_refused_form_comes_again_with_what_was_typed(site_with_mistakes):
    fields = {
        "section": "K1+000",
        "kind": "note",
        "why": "A long note",
        "time": "soon",
        "page": "/sections/1",
    }
    page = Visitor(site_with_mistakes).post("/events", **fields).text
    assert "is not a time" in page and 'value="A long note"' in page and "<details open>" in page


def test_names_stay_text_in_the_chart_the_sheet_and_the_log(site_with_mistakes):
    name, visitor = '"><script>{{7*7}}', Visitor(site_with_mistakes)
    fields = {"point": "crown", "new_point": name, "new_section": "K1+000", "why": name}
    pages = [visitor.post("/sections/1/rename-point", **fields, **step) for step in ({}, {"confirmed": 1})]
    for page in [*pages, *map(visitor.get, ("/", "/day?all", "/data", "/changes"))]:
        assert "<script>" not in page.text and "&lt;script&gt;{{7*7}}" in page.text, page.request.path


def test_an_undo_that_moves_later_totals_is_shown_first(site, clock_at):
    clock_at(5)
    site.load(series([0, 10, 16]))
    site("rezero", "K1+000", "crown", "--time", at(2.5), "--why", "hit")
    for day, value in ((3, "0"), (4, "8")):
        site("add", "K1+000", "crown", value, "--time", at(day))
    assert "goes from 24.0 to 16.0 mm" in Visitor(site).post("/imports/3/undo", why="typo").text
    assert site.values()[-1] == 24
