"""The forms that mend the data: what each does, and whom and what it refuses."""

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
def mended(site, clock_at):
    """A site with a mistyped section, a renamed one, a held row and a dismissed one."""
    clock_at(3.1)
    text = plain_text(series([0, 1, 2]), series([2.5], [3], TYPO), series([0, 1], section="K1+20"))
    site("import", site.file(text + f"{at(2)},K1+20,crown,crown,2O,\n{at(3)},K1+20,crown,crown,3O,\n"))
    site("held", "--dismiss", 2, "--why", "junk")
    site("rename", "K1+20", "K1+200")
    site("run")
    return site


def record(site):
    return [site.json(listing) for listing in ("export", "changes", "held", "renamings", "imports")]


@pytest.mark.parametrize(("path", "good", "bad"), FORMS)
def test_a_form_refuses_a_viewer_a_forgery_and_bad_input_and_then_works(mended, path, good, bad):
    set_account(mended.workspace, "viewer", "viewer", PASSWORD, "test")
    viewer, visitor, before, good = (
        Visitor(mended, SHARED),
        Visitor(mended),
        record(mended),
        good | {"why": "x"},
    )
    viewer.post("/sign-in", name="viewer", password=PASSWORD)
    assert viewer.post(path, **good).status_code == 403
    assert visitor.post(path, **good, form_token="guess").status_code == 403
    assert visitor.post(path, **good, headers={"Origin": "http://other.invalid"}).status_code == 403
    assert visitor.post(path, **good | bad).status_code == 400
    assert record(mended) == before
    assert visitor.post(path, **good).status_code == 200
    assert mended.json("changes")[-1]["who"] == "shift boss"


def test_every_route_that_changes_anything_refuses_a_viewer_and_a_forgery(mended):
    set_account(mended.workspace, "viewer", "viewer", PASSWORD, "test")
    viewer, visitor, before = Visitor(mended, SHARED), Visitor(mended), record(mended)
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
    assert record(mended) == before
    assert not any("<form" in viewer.get(path).text.partition("<main>")[2] for path in ("/", "/day", "/data"))


def test_a_merge_is_shown_first_and_the_old_page_leads_to_the_new(mended):
    visitor, before = Visitor(mended), record(mended)
    assert f"{TYPO} is merged into K1+000" in visitor.post("/sections/2/rename", new_section="K1+000").text
    assert record(mended) == before
    visitor.post("/sections/2/rename", new_section="K1+000", confirmed=1)
    assert visitor.get("/sections/2").location == "/sections/1"
    assert f"{TYPO} is merged into K1+000" in visitor.get("/changes").text


def test_a_refused_form_comes_again_with_what_was_typed(mended):
    fields = {
        "section": "K1+000",
        "kind": "note",
        "why": "A long note",
        "time": "soon",
        "page": "/sections/1",
    }
    page = Visitor(mended).post("/events", **fields).text
    assert "is not a time" in page and 'value="A long note"' in page and "<details open>" in page


def test_names_stay_text_in_the_chart_the_sheet_and_the_log(mended):
    name, visitor = '"><script>{{7*7}}', Visitor(mended)
    fields = {"point": "crown", "new_point": name, "new_section": "K1+000", "why": name}
    pages = [visitor.post("/sections/1/rename-point", **fields, **step) for step in ({}, {"confirmed": 1})]
    for page in [*pages, *map(visitor.get, ("/", "/day?all", "/data", "/changes"))]:
        assert "<script>" not in page.text and "&lt;script&gt;{{7*7}}" in page.text, page.request.path


def test_the_overview_charts_each_drive_and_lists_the_day_and_past_alerts(site, clock_at):
    site.configure('allowable_mm = 40.0\n[[zones]]\nname = "Fault"\nfrom = 990\nto = 1010\n')
    clock_at(8.1)
    site.load(
        series([0, 6, 8, 9, 9.5, 9.8, 9.9, 10, 10], section="ZK1+000"), series([0, 1], section="YK1+000")
    )
    site("run")
    page = Visitor(site).get("/").text
    assert page.count('<svg class="along"') == 2 and "<title>Fault</title>" in page
    assert "ZK1+000 crown: normal, 10.0 mm →" in page and 'class="limit"' in page
    today, past = page.partition("Read today")[2].partition("</table>")[::2]
    assert "ZK1+000" in today and "YK1+000" not in today and "Moving at 6.0 mm/d" in past


def test_a_sections_page_opens_on_the_point_in_trouble(site, clock_at):
    clock_at(2.1)
    site.load(series([0, 3, 4]), series([0, 0.1, 7], point="AB", kind="convergence"))
    site("run")
    assert 'aria-current="true">▲ AB' in Visitor(site).get("/sections/1").text
    assert " crown</a>" in Visitor(site).get("/sections/1?point=1").text.partition("aria-current")[2][:30]


def test_an_undo_that_moves_later_totals_is_shown_first(site, clock_at):
    clock_at(5)
    site.load(series([0, 10, 16]))
    site("rezero", "K1+000", "crown", "--time", at(2.5), "--why", "hit")
    for day, value in ((3, "0"), (4, "8")):
        site("add", "K1+000", "crown", value, "--time", at(day))
    assert "goes from 24.0 to 16.0 mm" in Visitor(site).post("/imports/3/undo", why="typo").text
    assert site.values()[-1] == 24


def test_a_drive_under_another_name_in_the_settings_still_reaches_its_recipient(site, receiver, clock_at):
    clock_at(2.1)
    zone = '[[drives]]\nname = "Left"\n[[zones]]\nname = "Fault"\ndrive = "Left"\nfrom = 990\nto = 1010\n'
    site.configure("allowable_mm = 100.0\n" + zone + receiver.recipient("a", more='drives = ["Left"]'))
    site.load(series([0, 1, 13], section="ZK1+000"))
    site("run")
    assert "ZK1+000" in receiver.to("a")[0]["title"]
    assert "does not apply to the sections of ZK" in Visitor(site).get("/").text
