"""Upload a file, or open an earlier one again; see how it was understood, and confirm."""

import re
import secrets
import shutil
import time
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from flask import Blueprint, abort, g, redirect, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from monitor.chainage import tidy
from monitor.errors import InputError
from monitor.ingest.account import Account, Headings, TableAccount
from monitor.ingest.wording import located, on_sheets, shown_cells
from monitor.phrases import Phrase, say
from monitor.project.cycle.run import run_cycle
from monitor.project.importing.files import import_content, kept_file
from monitor.project.importing.holding import RefusedFileError
from monitor.project.importing.layouts import LAYOUT_KEYS, remember
from monitor.project.importing.options import ImportOptions
from monitor.project.importing.summary import ImportSummary
from monitor.terms import DAY_S
from monitor.web.context import localiser, notice, person, t, workspace
from monitor.web.upload_form import KIND_WORDS, ROLE_WORDS, Choices

uploads = Blueprint("uploads", __name__)


@dataclass(frozen=True)
class _Upload:
    """A file that waits under a name of ours. The user's name for it is never part of a path."""

    ticket: str
    name: str
    saved_s: int | None = None  # of a kept original, so that it does not pass for newer than it is

    @classmethod
    def new(cls, name: str, saved_s: int | None = None) -> "_Upload":
        for old in workspace().subfolder(".uploads").iterdir():
            if time.time() - old.stat().st_mtime > DAY_S:
                old.unlink(missing_ok=True)
        return cls(secrets.token_hex(16), name, saved_s)

    @classmethod
    def of_form(cls) -> "_Upload":
        ticket, saved_s = request.form.get("ticket", ""), request.form.get("saved_s", "")
        name = _file_name(request.form.get("name"))
        found = cls(ticket, name, int(saved_s) if re.fullmatch("[0-9]{1,11}", saved_s) else None)
        if not re.fullmatch("[0-9a-f]{32}", ticket) or not found.path.is_file():
            abort(404, t("That upload has expired. Choose the file again."))
        return found

    @property
    def path(self) -> Path:
        return workspace().subfolder(".uploads") / self.ticket

    def read(self, who: str, options: ImportOptions) -> ImportSummary:
        return import_content(workspace(), self.name, self.path.read_bytes(), who, options, self.saved_s)


def _file_name(given: str | None) -> str:
    return tidy(given or "")[-200:] or "upload"


@uploads.post("/uploads")
def preview() -> ResponseReturnValue:
    """Show how a new file is read, or a waiting one with the answers in the form."""
    if file := request.files.get("file"):
        upload = _Upload.new(_file_name(PureWindowsPath(file.filename or "").name))
        file.save(upload.path)
    else:
        upload = _Upload.of_form()
    return _page(upload, Choices.of_form(request.form))


@uploads.post("/imports/<int:import_id>/again")
def again(import_id: int) -> ResponseReturnValue:
    """Show the kept original of an import, read as it was then, so that what it left open can be settled."""
    kept = kept_file(workspace(), import_id)
    upload = _Upload.new(kept.name, kept.saved_s)
    shutil.copyfile(kept.path, upload.path)
    if kept.options is None:
        notice(
            say(
                "The choices of the first import were not recorded. If it was given a drive, a "
                "section or a time, give the same again."
            )
        )
    return _page(upload, Choices.of_options(kept.options or ImportOptions()))


@uploads.post("/uploads/confirm")
def confirm() -> ResponseReturnValue:
    """Store a file, if the choices in the form are those that it was previewed with."""
    upload, choices = _Upload.of_form(), Choices.of_form(request.form)
    options, faults = choices.options()
    if faults:
        return _page(upload, choices)
    if request.form.get("previewed") not in (None, choices.digest):
        notice(say("The file was read again with your changes. Check it, and confirm."))
        return _page(upload, choices)
    try:
        summary = upload.read(who := person(), options)
    except RefusedFileError:
        return _page(upload, choices)[0], 400
    except InputError as error:
        g.problem = localiser().tell(error.phrase)
        return _page(upload, choices)[0], 400
    upload.path.unlink(missing_ok=True)
    if request.form.get("remember") and remember(workspace(), summary.account, options, who):
        notice(say("Files with these headings will be read the same way."))
    run_cycle(workspace(), patient=True)
    counts = {"added": summary.added, "corrected": len(summary.corrections), "held": len(summary.held)}
    notice(
        say(
            "{name} is stored. New readings: {added}. Corrected: {corrected}. Held: {held}.",
            name=summary.file_name,
            **counts,
        ),
        *[say("Positions: {count}.", count=summary.face_positions)] * bool(summary.face_positions),
    )
    return redirect(url_for("overview.index"))


def _page(upload: _Upload, choices: Choices) -> tuple[str, int]:
    """Read the file without storing it, and return the page and its status."""
    (options, faults), summary, refusal = choices.options(), None, None
    try:
        summary = upload.read("", replace(options, dry_run=True))
        account, held = summary.account, summary.held
    except RefusedFileError as error:
        refusal, account, held = error.phrase, error.account, [one.told for one in error.faults]
    # A question is held too, but it is shown beside the field that answers it.
    asked = {located(one.reason, one.sheet, one.row) for one in account.questions}
    if faults:
        g.problem = " ".join(map(localiser().tell, faults))
    page = render_template(
        "preview.html",
        upload=upload,
        summary=summary,
        refusal=refusal,
        held=[one for one in held if one not in asked],
        file_account=account,
        causes=_causes(account),
        choices=choices,
        controls=choices.controls(list(workspace().site.profiles)),
        layouts=_layouts(account, choices),
        can_remember=bool(choices.columns or choices.fields.keys() & LAYOUT_KEYS),
        role_words=ROLE_WORDS,
        kind_words=KIND_WORDS,
        shown_cells=shown_cells,
        typed_name=request.form.get("who") or session.get("typed_name", ""),
    )
    return page, 422 if refusal or faults else 200


def _causes(account: Account) -> dict[str | None, list[Phrase]]:
    """Return what is unclear, by the control that settles it. What holds for many sheets is said once."""
    sheets_of: dict[tuple[str | None, Phrase], list[str]] = {}
    for question in account.questions:
        sheets_of.setdefault((question.option, question.cause), []).append(question.sheet)
    causes: dict[str | None, list[Phrase]] = {}
    count = len({table.sheet for table in account.tables})
    for (option, cause), sheets in sheets_of.items():
        causes.setdefault(option, []).append(on_sheets(cause, sheets, count))
    return causes


def _layouts(account: Account, choices: Choices) -> dict[Headings, TableAccount | None]:
    """Answers about a table that was not reached this time stay in the form, unseen."""
    shown = {table.headings: table for table in account.layouts()}
    return {headings: shown.get(headings) for headings in [*shown, *choices.columns]}
