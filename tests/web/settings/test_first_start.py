"""The steps that lead from a new folder to the first readings."""

import pytest

from monitor.project.configuration.first_start import make_project_if_new
from tests.support.forms import fields_of, submit
from tests.support.readings import plain_text, series
from tests.support.visitor import Visitor


@pytest.fixture
def new_site(site):
    (site.folder / "site.toml").unlink()
    site.folder.rmdir()
    make_project_if_new(site.folder)
    return site


def test_the_steps_lead_from_a_new_folder_to_the_first_readings(new_site, receiver, clock_at):
    clock_at(3)
    visitor = Visitor(new_site)
    page = visitor.get("/", follow_redirects=True)
    assert submit(visitor, page, span_m="wide").status_code == 400
    page = submit(visitor, page, name="Qinling", timezone="Asia/Tokyo", span_m="12", allowable_mm="100")
    assert page.request.path == "/start/drives"
    assert submit(visitor, page, "/settings/drives", name="main").request.path == "/start/drives"
    zone = {"name": "Fault", "from": "K0+900", "allowable_mm": "60"}
    refused = submit(visitor, "/start/zones", "/settings/zones", to="end", **zone)
    assert refused.status_code == 400 and "Skip this step" in refused.text
    assert "Next step" in submit(visitor, refused, "/settings/zones", to="K1+100").text
    url = f"json://127.0.0.1:{receiver.server_port}/ok/a"
    page = submit(visitor, "/start/recipients", "/settings/recipients", name="A", way="other", other_url=url)
    assert submit(visitor, page, "/settings/recipients/1/test").request.path == "/start/recipients"
    assert len(receiver.to("a")) == 1 and visitor.get("/").location == "/start/recipients"
    assert fields_of(visitor.get("/start/site"), "/start/site")["name"] == "Qinling"
    assert "file" in fields_of(visitor.get("/start/file"), "/uploads")
    _, ticket = visitor.upload(plain_text(series([0, 1, 1.5])))
    visitor.post("/uploads/confirm", ticket=ticket, name="today.csv")
    assert visitor.get("/").status_code == 200 and visitor.get("/start/site").location == "/settings"
    assert new_site.json("status")[0]["allowable_mm"] == 60


@pytest.mark.parametrize(
    ("asked", "language"), [("zh-CN,en;q=0.8", "zh"), ("de,en;q=0.9,zh;q=0.5", "en"), ("", "en")]
)
def test_the_first_step_follows_the_browsers_language(new_site, asked, language):
    visitor = Visitor(new_site)
    page = visitor.get("/", headers={"Accept-Language": asked}, follow_redirects=True)
    assert f'<html lang="{language}">' in page.text
    assert f'<html lang="{language}">' in submit(visitor, page).text
    assert new_site.workspace.site.language == language


def test_every_step_can_be_skipped_and_a_restart_goes_on_until_it_is_left(new_site):
    make_project_if_new(new_site.folder)
    visitor = Visitor(new_site)
    assert visitor.get("/").location == "/start/site"
    assert "nobody is told" in visitor.get("/start/file").text
    assert submit(visitor, "/start/file", "/start/leave").request.path == "/"
    assert Visitor(new_site).get("/").status_code == 200


def test_a_project_that_was_set_up_another_way_never_lands_there(new_site, twin):
    new_site.configure()
    for site in (new_site, twin):
        make_project_if_new(site.folder)
        assert Visitor(site).get("/").status_code == 200
