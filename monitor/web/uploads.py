"""Upload a file, see how it was understood, and confirm."""

import hashlib
import re
import secrets
import time
from itertools import count, takewhile
from pathlib import Path, PureWindowsPath
from typing import get_args

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.ingest.account import Account
from monitor.ingest.cells.sheet import column_letter
from monitor.ingest.context import Answers
from monitor.project.cycle import run_cycle
from monitor.project.importing.files import import_content
from monitor.project.importing.holding import RefusedFileError
from monitor.project.importing.layouts import remember
from monitor.project.importing.options import Attendance, ImportOptions
from monitor.settings.profile import ColumnUse, Role
from monitor.settings.toml import validated
from monitor.terms import DAY_S, KINDS
from monitor.web.context import person, t, workspace

uploads = Blueprint("uploads", __name__)

CHOICES = {
    "unit": ("mm", "cm", "m"),
    "raw_unit": ("m", "mm"),
    "sign": ("positive", "negative"),
    "convergence_sign": ("positive", "negative"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": ("point", "comma"),
    "kind": ("crown", "settlement", "convergence"),
    "encoding": ("utf-8", "gb18030", "cp932", "cp949", "big5", "cp1250", "cp1251", "cp1252"),
}
FREE = ("section", "drive")
USE_KEYS = ("role", "kind", "point")


def _waiting(ticket: str) -> Path:
    """Uploads wait under a name of ours. The user's name for the file is never part of a path."""
    path = workspace().subfolder(".uploads") / ticket
    if not re.fullmatch("[0-9a-f]{32}", ticket) or not path.is_file():
        abort(404, t("That upload has expired. Choose the file again."))
    return path


def _options(dry_run: bool) -> ImportOptions:
    form = request.form
    return ImportOptions(
        form.get("profile") or None,
        form.get("time") or None,
        form.get("start") or None,
        dry_run=dry_run,
        accept=bool(form.get("accept")),
        overrides={key: value for key in (*CHOICES, *FREE) if (value := form.get(key))},
        answers=_answers(),
        attendance=Attendance.PERSON,
    )


def _choices_digest() -> str:
    return hashlib.sha256(repr(_options(dry_run=True)).encode()).hexdigest()[:16]


def _answers() -> Answers:
    """Each layout's fields are numbered: `heading-0` for each heading, and `role-0-B` for a column's role."""
    form, answers = request.form, {}
    for number in takewhile(lambda number: f"heading-{number}" in form, count()):
        headings, uses = tuple(form.getlist(f"heading-{number}")), {}
        for letter in map(column_letter, range(len(headings))):
            given = {
                key: text for key in USE_KEYS if (text := form.get(f"{key}-{number}-{letter}", "").strip())
            }
            if given:
                uses[letter] = validated(ColumnUse, given, f"{t('Column')} {letter}")
        if uses:
            answers[headings] = uses
    return answers


@uploads.post("/uploads")
def preview() -> ResponseReturnValue:
    ticket, name = request.form.get("ticket", ""), request.form.get("name", "")
    if file := request.files.get("file"):
        folder = workspace().subfolder(".uploads")
        for old in folder.iterdir():
            if time.time() - old.stat().st_mtime > DAY_S:
                old.unlink(missing_ok=True)
        ticket, name = (
            secrets.token_hex(16),
            tidy(PureWindowsPath(file.filename or "").name)[-200:] or "upload",
        )
        file.save(folder / ticket)
    summary = refusal = None
    account = Account()
    try:
        summary = import_content(workspace(), name, _waiting(ticket).read_bytes(), "", _options(dry_run=True))
        account = summary.account
    except InputError as error:
        refusal, account = error, error.account if isinstance(error, RefusedFileError) else account
    lists = {"choices": CHOICES, "free": FREE, "roles": get_args(Role), "kinds": KINDS}
    page = render_template(
        "preview.html",
        ticket=ticket,
        name=name,
        summary=summary,
        refusal=refusal,
        file_account=account,
        previewed=_choices_digest() if summary else "",
        **lists,
    )
    return page, 422 if refusal else 200


@uploads.post("/uploads/confirm")
def confirm() -> ResponseReturnValue:
    path = _waiting(request.form.get("ticket", ""))
    if request.form.get("previewed") not in (None, _choices_digest()):
        flash(t("The file was read again with your changes. Check it, and confirm."))
        return preview()
    name, options = tidy(request.form.get("name", "upload")), _options(dry_run=False)
    summary = import_content(workspace(), name, path.read_bytes(), person(), options)
    path.unlink(missing_ok=True)
    if request.form.get("remember") and remember(workspace(), summary.account, options, person()):
        flash(t("Files with these headings will be read the same way."))
    run_cycle(workspace(), patient=True)
    counts = {"added": summary.added, "corrected": len(summary.corrections), "held": len(summary.held)}
    flash(
        t(
            "{name} is stored. New readings: {added}. Corrected: {corrected}. Held: {held}.",
            name=summary.file_name,
            **counts,
        )
    )
    return redirect(url_for("overview.index"))
