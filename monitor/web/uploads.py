"""Upload a file, see how it was understood, and confirm."""

import re
import secrets
import time
from pathlib import Path, PureWindowsPath

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.project.cycle import run_cycle
from monitor.project.importing.files import ImportOptions, import_content
from monitor.project.importing.inbox import flag_import
from monitor.terms import DAY_S
from monitor.web.actions import person
from monitor.web.context import voice, workspace

uploads = Blueprint("uploads", __name__)

CHOICES = {
    "unit": ("mm", "cm", "m"),
    "raw_unit": ("m", "mm"),
    "sign": ("positive", "negative"),
    "convergence_sign": ("positive", "negative"),
    "date_order": ("dmy", "mdy", "ymd"),
    "decimal": ("point", "comma"),
    "kind": ("crown", "settlement", "convergence"),
    "encoding": ("utf-8", "gb18030", "cp932", "cp1252"),
}
FREE = ("section", "drive")


def _waiting(ticket: str) -> Path:
    """Uploads wait under a name of ours. The user's name for the file is never part of a path."""
    path = workspace().subfolder(".uploads") / ticket
    if not re.fullmatch("[0-9a-f]{32}", ticket) or not path.is_file():
        abort(404, voice()("That upload has expired. Choose the file again."))
    return path


def _options(dry_run: bool) -> ImportOptions:
    overrides = {key: value for key in (*CHOICES, *FREE) if (value := request.form.get(key))}
    return ImportOptions(
        request.form.get("profile") or None,
        request.form.get("time") or None,
        dry_run=dry_run,
        overrides=overrides,
    )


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
    try:
        summary = import_content(workspace(), name, _waiting(ticket).read_bytes(), "", _options(dry_run=True))
    except InputError as error:
        refusal = error
    page = render_template(
        "preview.html", ticket=ticket, name=name, summary=summary, refusal=refusal, choices=CHOICES, free=FREE
    )
    return page, 422 if refusal else 200


@uploads.post("/uploads/confirm")
def confirm() -> ResponseReturnValue:
    path = _waiting(request.form.get("ticket", ""))
    summary = import_content(
        workspace(),
        tidy(request.form.get("name", "upload")),
        path.read_bytes(),
        person(),
        _options(dry_run=False),
    )
    path.unlink(missing_ok=True)
    flag_import(workspace(), summary, attended=True)
    run_cycle(workspace(), patient=True)
    flash(voice()("{name}: {added} new readings are stored.", name=summary.file_name, added=summary.added))
    return redirect(url_for("pages.overview"))
