"""A name that a template cannot find fails the tests, and is logged at a site."""

import re
from pathlib import Path

import pytest
from flask import render_template_string
from jinja2 import UndefinedError

from monitor import web
from tests.support.readings import at, plain_text, series
from tests.support.visitor import Visitor


def visitor_of_misspelt_page(site):
    visitor = Visitor(site)
    template = "{{ site.name }}{% if site.nmae %}!{% endif %}"
    visitor.client.application.add_url_rule("/misspelt", "misspelt", lambda: render_template_string(template))
    return visitor


def test_a_misspelt_attribute_raises_while_debugging(site):
    with pytest.raises(UndefinedError, match="nmae"):
        visitor_of_misspelt_page(site).get("/misspelt")


def test_at_a_site_a_misspelt_attribute_is_logged_and_the_page_is_shown(site, monkeypatch, caplog):
    monkeypatch.delenv("MONITOR_DEBUG")
    assert visitor_of_misspelt_page(site).get("/misspelt").text == "Test"
    assert "nmae" in caplog.text


def test_every_link_of_a_template_names_a_view(site):
    templates = " ".join(path.read_text("utf-8") for path in Path(web.__file__).parent.glob("templates/*"))
    endpoints = set(re.findall(r"""(?:url_for\(|request\.endpoint == )['"]([\w.]+)""", templates))
    assert "overview.index" in endpoints
    assert endpoints <= Visitor(site).client.application.view_functions.keys()


def test_with_two_drives_the_forms_offer_both(site, clock_at):
    clock_at(2.1)
    site.load(series([0, 1, 2], section="ZK1+000"), series([0, 1, 2], section="YK1+000"))
    site("run")
    visitor = Visitor(site)
    for path in ("/day", "/sections/1", "/reports"):
        assert all(f'<option value="{drive}">' in visitor.get(path).text for drive in ("ZK", "YK")), path


def test_an_alert_that_has_ended_is_listed_and_has_its_history(site, clock_at):
    clock_at(8.1)
    site.load(series([0, 6, 8, 9, 9.5, 9.8, 9.9, 10, 10]))
    site("run")
    visitor = Visitor(site)
    page = visitor.get("/alerts").text
    assert "Moving at 6.0 mm/d" in page
    assert "This alert is closed." in visitor.get(re.search(r"/alerts/\d+", page)[0]).text


def test_ticks_survive_a_refused_form(site, clock_at):
    clock_at(3.1)
    site("import", site.file(plain_text(series([0, 1, 2])) + f"{at(3)},K1+000,crown,crown,3O,\n"))
    visitor = Visitor(site)
    assert 'value="1" checked' in visitor.post("/held/dismiss", held=1, why="", page="/data").text
    assert (
        'value="2" checked' in visitor.post("/sections/1/exclude", reading=2, why="", page="/sections/1").text
    )
