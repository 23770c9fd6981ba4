"""The forms of the settings: what they show, save, refuse and log."""

import html
import re
from datetime import time

import pytest

from monitor.project.admin.accounts import set_account
from monitor.project.cycle.run import run_cycle
from monitor.service.watch import Service
from monitor.settings.ground import Ground
from monitor.web.app import create_app
from monitor.web.settings.form_specs import FORM_SPECS
from tests.support.forms import fields_of, submit
from tests.support.readings import series, settling
from tests.support.visitor import PASSWORD, SECRET, SHARED, Visitor, site_file, words

FULL_SETTINGS = f"""\
allowable_mm = 100.0  # agreed
limit_range_percent = [0.4, 1.5]
brittle = false
[support_classes.Vb]
reserved_deformation_mm = 120
[[drives]]
name = "ZK"
[[zones]]
name = "Fault"
from = "ZK1+000"
to = 1100
support_class = "Vb"
[[sections]]
name = "K9+000"
allowable_mm = 40
[thresholds]
watch_share = 0.3333333333333333333
interval_by_rate = [[5, 0.5], [1, 1]]
[actions]
alarm = '''Stop.
Leave.'''
[schedule]
report_at = "06:30:15"
report_formats = ["docx", "pdf"]
backup_folder = "elsewhere"
heartbeat_url = "http://127.0.0.1:9/{SECRET}"
[profiles.layout-1]
headings = ["Date", "Crown"]
[profiles.layout-1.columns]
B = {{ role = "total" }}
[[recipients]]
name = "Shift"
url = "json://127.0.0.1:9/{SECRET}"
drives = ["zk"]
"""
ENTRIES = [f"/settings/{name}/1" for name, part in FORM_SPECS.items() if part.shape != "single"]
PAGES = ["/settings", *(f"/settings/{name}" for name in FORM_SPECS), *ENTRIES]
FORMS = [path for path in PAGES[1:] if "profiles" not in path]
POSTS = [*FORMS, *(f"{path}/remove" for path in ENTRIES), "/settings/recipients/1/test"]
POSTS += ["/start/site", "/start/leave"]


@pytest.fixture
def full_site(site):
    site.configure(FULL_SETTINGS)
    return site


def logged_settings(site):
    return [(row["who"], row["subject"]) for row in site.json("changes") if row["action"] == "setting"]


def test_every_ground_key_and_threshold_has_a_field_and_no_folder_has(full_site):
    visitor = Visitor(full_site)
    for name in ("defaults", "support_classes", "zones", "sections", "thresholds", "actions", "report"):
        keys = {field.alias or key for key, field in FORM_SPECS[name].model.model_fields.items()}
        fields = fields_of(visitor.get(f"/settings/{name}"), f"/settings/{name}")
        assert keys <= set(fields) and all(len(fields.getlist(key)) == 1 for key in keys)
    assert "backup_folder" not in visitor.get("/settings/schedule").text
    assert {visitor.get(f"/settings/{name}").status_code for name in ("web", "database", "zones/2")} == {404}
    submit(visitor, "/settings/schedule", backup_folder="/tmp", backups_kept="3")
    assert (
        full_site.workspace.site.schedule.backup_folder,
        full_site.workspace.site.schedule.backups_kept,
    ) == (
        "elsewhere",
        3,
    )


@pytest.mark.parametrize("language", ["en", "zh"])
def test_no_page_shows_a_secret_a_key_or_a_python_value(full_site, language):
    visitor = Visitor(full_site)
    visitor.get(f"/language/{language}")
    for path in PAGES:
        page = visitor.get(path)
        assert page.status_code == 200 and SECRET not in page.text
        shown = re.sub(r"\w+/[\w/-]+", "", words(page))  # without the names of time zones
        assert re.findall(r"[a-z]_[a-z]|None\b(?!\.)|True|False|\[", shown) == [], path


def test_a_form_that_is_sent_as_shown_changes_nothing(full_site):
    visitor, before = Visitor(full_site), site_file(full_site)
    for path in FORMS:
        if path in ENTRIES or FORM_SPECS[path.split("/")[2]].shape == "single":
            assert "Nothing was changed." in submit(visitor, path).text, path
    assert site_file(full_site) == before and logged_settings(full_site) == []


def test_each_kind_of_field_is_saved(full_site):
    visitor = Visitor(full_site)
    submit(
        visitor,
        "/settings/defaults",
        span_m="１３.５",
        brittle="yes",
        limit_range_percent="0.6～1",
        grade="V",
        height_m="",
    )
    submit(visitor, "/settings/thresholds", interval_by_rate="4：1；2: 2;", reduce_limit_near_face="yes")
    submit(
        visitor,
        "/settings/schedule",
        report_at="08:15",
        reports=[""],
        report_formats=["", "pdf", "html", "docx"],
    )
    submit(visitor, "/settings/report", client="甲方（集团），一分部", sign="negative")
    site = full_site.workspace.site
    assert (
        site.defaults.stated_values()
        == Ground(
            span_m=13.5, allowable_mm=100, brittle=True, limit_range_percent=(0.6, 1), grade="V"
        ).stated_values()
    )
    assert site.thresholds.interval_by_rate == ((4, 1), (2, 2)) and site.thresholds.reduce_limit_near_face
    assert (site.schedule.report_at, site.schedule.reports) == (time(8, 15), ())
    assert site.schedule.report_formats == ("docx", "pdf", "html") and SECRET in site.schedule.heartbeat_url
    assert (site.report.client, site.report.sign) == ("甲方（集团），一分部", "negative")


def test_entries_are_added_changed_and_removed(full_site):
    visitor = Visitor(full_site)
    submit(visitor, "/settings/drives", name="YK")
    submit(visitor, "/settings/support_classes", name="IV.a", reserved_deformation_mm="80")
    submit(
        visitor,
        "/settings/zones",
        name="Slate",
        to="K2+000",
        drive="YK",
        support_class="IV.a",
        **{"from": "K1+000"},
    )
    assert full_site.workspace.site.ground_at("YK", "K1+500", 1500).reserved_deformation_mm == 80
    submit(visitor, "/settings/zones/2", allowable_mm="55")
    assert full_site.workspace.site.ground_at("YK", "K1+500", 1500).allowable_mm == 55
    refused = submit(visitor, "/settings/support_classes/1", "/settings/support_classes/1/remove")
    assert refused.status_code == 400 and "Fault uses the support class 'Vb'" in words(refused)
    for name in ("zones", "support_classes", "profiles", "recipients", "sections", "drives"):
        assert submit(visitor, f"/settings/{name}/1", f"/settings/{name}/1/remove").status_code == 200
    site = full_site.workspace.site
    assert [entry.name for entry in (*site.zones, *site.drives, *site.recipients, *site.sections)] == [
        "Slate",
        "YK",
    ]
    assert (list(site.support_classes), site.profiles) == (["IV.a"], {})
    assert ("Li Wei", 'drives.YK.name from not set to "YK"') in logged_settings(full_site)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_windows_file_keeps_its_encoding_and_line_endings(site, encoding):
    text = 'name = "隧道"\r\ntimezone = "UTC"\r\n[defaults]\r\nspan_m = 12  # 跨度\r\n'
    site.file(text.encode(encoding), "site.toml")
    submit(Visitor(site), "/settings/defaults", span_m="13", height_m="9")
    assert site_file(site) == (text.replace("12", "13") + "height_m = 9\r\n").encode(encoding)


@pytest.mark.parametrize(
    ("path", "typed", "message"),
    [
        ("site", {"name": " "}, "Name: This must be given."),
        ("site", {"timezone": "../etc"}, "Time zone: Choose from the list."),
        ("defaults", {"allowable_mm": "1,250"}, "Allowable displacement (mm): '1,250' is not a number."),
        ("defaults", {"allowable_mm": "nan"}, "is not a number"),
        ("defaults", {"allowable_mm": "1e999"}, "must be a finite number"),
        ("defaults", {"allowable_mm": "-5"}, "must be above 0"),
        ("defaults", {"limit_range_percent": "1"}, "Write two numbers"),
        ("drives", {"name": "zk"}, "two are named"),
        ("support_classes", {"name": "vb"}, "already in the list"),
        ("support_classes", {"name": ""}, "Name: This must be given."),
        ("zones", {"name": "B", "from": "K1+050", "to": "K1+200"}, "'Fault' and 'B' overlap"),
        ("zones/1", {"to": "portal"}, "Zones / Fault / To chainage: 'portal' is not a chainage"),
        ("sections", {"name": "k9+0"}, "already in the list"),
        ("thresholds", {"rate_warning_mm_d": "20"}, "Rate for a warning (mm/d) = 20"),
        ("thresholds", {"interval_by_rate": "5; 1"}, "Write pairs"),
        ("schedule", {"report_at": "25:00"}, "time of day"),
        ("schedule", {"report_formats": ""}, "Report formats: Too few"),
        ("schedule", {"backups_kept": "2.5"}, "whole number"),
        ("schedule", {"heartbeat_url": SECRET}, "must be a web address"),
        ("report", {"client": "x" * 201}, "at most 200 characters"),
        ("actions", {"watch": "Look.", "who": ""}, "Give your name."),
        ("recipients", {"name": "B"}, "give the address"),
        ("recipients", {"name": "B", "way": "other", "other_url": f"nothing://{SECRET}"}, "cannot be used"),
        ("recipients", {"name": "B", "way": "wecom", "wecom_webhook": f"{SECRET} !"}, "whole webhook"),
        ("recipients", {"name": "B", "mail_password": SECRET, "mail_to": "a@b.cn"}, "mail server"),
        ("recipients", {"name": "shift", "way": "wecom", "wecom_webhook": SECRET * 2}, "two are named"),
    ],
)
def test_bad_input_is_refused_in_words_and_what_was_typed_stays(full_site, path, typed, message):
    path, before = f"/settings/{path}", site_file(full_site)
    page = submit(Visitor(full_site), path, **typed)
    assert page.status_code == 400 and message in words(page) and SECRET not in page.text
    assert site_file(full_site) == before and logged_settings(full_site) == []
    again = fields_of(page, path)
    assert all(again[key] == text for key, text in typed.items() if SECRET not in text and key != "timezone")


def test_a_viewer_and_a_forged_request_are_refused(full_site):
    set_account(full_site.workspace, "viewer", "viewer", PASSWORD, "test")
    viewer, engineer, before = Visitor(full_site, SHARED), Visitor(full_site), site_file(full_site)
    assert viewer.get("/settings").location == "/sign-in"
    assert "/settings" not in viewer.post("/sign-in", name="viewer", password=PASSWORD).text
    assert 'href="/settings"' in engineer.get("/").text
    assert {viewer.get(path).status_code for path in [*PAGES, "/start/site"]} == {403}
    for path in POSTS:
        assert viewer.post(path, name="X").status_code == 403
        assert engineer.post(path, name="X", form_token="forged").status_code == 403
        assert (
            engineer.post(path, name="X", headers={"Origin": "http://elsewhere.example"}).status_code == 403
        )
    assert site_file(full_site) == before


def test_users_text_stays_text(site, clock_at):
    clock_at(10)
    site.load(series(settling(10)))
    visitor, text = Visitor(site), '<b>{0} {{7*7}} "x"\\ # [web]'
    pages = [submit(visitor, "/settings/zones", name=text, to="K2+000", **{"from": "K0+000"})]
    pages += [submit(visitor, pages[0]), visitor.get("/settings/zones/1")]
    submit(visitor, "/settings/actions", alarm=f"{text}\n[web]\x1b")
    pages += [visitor.get("/settings/actions")]
    assert all("<b>" not in page.text and text in html.unescape(page.text) for page in pages)
    assert (site.workspace.site.zones[0].name, site.workspace.site.actions.alarm) == (text, f"{text} [web]")


def test_an_edit_made_meanwhile_is_not_overwritten(full_site):
    visitor = Visitor(full_site)
    defaults, zone, report = map(visitor.get, ("/settings/defaults", "/settings/zones/1", "/settings/report"))
    full_site.configure(FULL_SETTINGS.replace("100.0", "70.0").replace('"Fault"', '"Another"'))
    before = site_file(full_site)
    refused = submit(visitor, defaults, span_m="14")
    for page in (refused, submit(visitor, refused), submit(visitor, zone, "/settings/zones/1/remove")):
        assert page.status_code == 400 and "Someone else changed" in page.text
    assert site_file(full_site) == before
    submit(visitor, report, client="C")
    assert (full_site.workspace.site.report.client, full_site.workspace.site.defaults.allowable_mm) == (
        "C",
        70,
    )


def test_a_broken_file_is_explained_and_left_alone(site):
    visitor = Visitor(site)
    form = visitor.get("/settings/report")
    site.configure("allowable_mm = 3,5\n")
    before = site_file(site)
    assert "line 7 cannot be understood" in visitor.get("/settings").text
    assert submit(visitor, form, client="C").status_code == 400 and site_file(site) == before


def test_a_change_is_logged_once_under_its_author_and_a_file_edit_under_the_file(either_site):
    site = either_site
    site("run")
    visitor, opened_before = Visitor(site), site.workspace
    site.configure("allowable_mm = 90.0\n")
    submit(visitor, "/settings/thresholds", jump_mm="4")
    submit(visitor, "/settings/schedule", heartbeat_url=f"http://127.0.0.1:9/{SECRET}")
    submit(visitor, "/settings/schedule", remove_heartbeat_url="yes")
    run_cycle(opened_before)
    site("run")
    assert logged_settings(site) == [
        ("site.toml", "defaults.allowable_mm from 100 to 90"),
        ("Li Wei", "thresholds.jump_mm from 5 to 4"),
        ("Li Wei", 'schedule.heartbeat_url from not set to "..."'),
        ("Li Wei", 'schedule.heartbeat_url from "..." to not set'),
    ]


def test_the_running_service_has_a_change_at_once(site):
    service, visitor = Service(site.folder), Visitor(site)
    service.cycle()
    app = create_app(
        lambda: service.workspace, set_workspace=lambda saved: setattr(service, "workspace", saved)
    )
    visitor.client = app.test_client()
    page = submit(visitor, visitor.client.get("/settings/site"), name="Renamed", language="zh")
    assert service.workspace.site.name == "Renamed" and "设置已保存并生效" in page.text
    service.cycle()
    assert {who for who, _ in logged_settings(site)} == {"Li Wei"}
