"""Helpers that the tests of the reports share."""

import html
import re

from monitor.reports.document import Table
from monitor.reports.writing import ReportRequest, make_report
from tests.support.readings import series


def all_text(document):
    texts = [document.title, document.subtitle, document.status, document.footer]
    texts += [part for fact in (document.cover.facts if document.cover else ()) for part in fact]
    for block in document.blocks:
        if isinstance(block, Table):
            texts += [title for title, _ in block.columns] + [str(cell) for row in block.rows for cell in row]
        texts += getattr(block, "roles", [getattr(block, "text", "")])
    return " ".join(texts)


def monthly_report(site, **request):
    return make_report(site.workspace, ReportRequest("monthly", **request))[0]


def load_and_run(site, clock_at):
    clock_at(2.1)
    site.configure('allowable_mm = 100.0\n[report]\nnumber_prefix = "JC/"\nclient = "{{site}} <b>&"\n')
    site.load(series([0, 1, 1.5]))
    site("run")
    return site


def fields_of(page):
    fields = re.findall(r'<input type="hidden" name="(\w+)" value="(.*?)">', page.text)
    fields += re.findall(r'<textarea name="(\w+)".*?>(.*?)</textarea>', page.text, re.DOTALL)
    return {name: html.unescape(value) for name, value in fields}


def draft_form(visitor, query="kind=monthly"):
    return fields_of(visitor.get(f"/reports/draft?{query}"))
