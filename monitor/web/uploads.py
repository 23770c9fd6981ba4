"""Upload a file, or open an earlier one again; see how it was understood, and confirm."""

import re
import secrets
import shutil
import time
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from flask import Blueprint, abort, render_template, request, session, url_for
from flask.typing import ResponseReturnValue

from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.ingest.message_parts import translate_cell_marks, with_location, with_sheet_names
from monitor.ingest.outcomes import FileOutcome, Headings, TableOutcome
from monitor.phrases import Phrase, say
from monitor.project.importing.files import import_content, kept_file
from monitor.project.importing.holding import RefusedFileError
from monitor.project.importing.layouts import LAYOUT_KEYS, save_layout_profiles
from monitor.project.importing.options import ImportOptions
from monitor.project.importing.summary import ImportSummary
from monitor.terms import DAY_S
from monitor.web.context import MAX_NAME_LENGTH, current_workspace, form_author, t
from monitor.web.feedback import analyse_and_redirect, flash_notice, show_error
from monitor.web.upload_form import KIND_LABELS, ROLE_LABELS, UploadAnswers

blueprint = Blueprint("uploads", __name__)

UPLOAD_LIFETIME_S = DAY_S  # after this, a file that nobody has confirmed is deleted


@dataclass(frozen=True)
class _PendingUpload:
    """A file that waits to be confirmed, under a random ticket. Its own name is never part of a path."""

    ticket: str
    name: str
    saved_s: int | None = None  # of a kept original, so that it does not pass for newer than it is

    @classmethod
    def create(cls, name: str, saved_s: int | None = None) -> "_PendingUpload":
        """Return an upload with a new ticket, and delete those that have expired."""
        for path in current_workspace().subfolder(".uploads").iterdir():
            if time.time() - path.stat().st_mtime > UPLOAD_LIFETIME_S:
                path.unlink(missing_ok=True)
        return cls(secrets.token_hex(16), name, saved_s)

    @classmethod
    def from_form(cls) -> "_PendingUpload":
        """Return the upload that the form's ticket names, or answer 404."""
        ticket, saved_s = request.form.get("ticket", ""), request.form.get("saved_s", "")
        name = _file_name(request.form.get("name"))
        upload = cls(ticket, name, int(saved_s) if re.fullmatch("[0-9]{1,11}", saved_s) else None)
        if not re.fullmatch("[0-9a-f]{32}", ticket) or not upload.path.is_file():
            abort(404, t("That upload has expired. Choose the file again."))
        return upload

    @property
    def path(self) -> Path:
        """Where the file waits."""
        return current_workspace().subfolder(".uploads") / self.ticket

    def run_import(self, author: str, options: ImportOptions) -> ImportSummary:
        """Import the file, or with `options.dry_run` only find out what that would do."""
        return import_content(
            current_workspace(), self.name, self.path.read_bytes(), author, options, self.saved_s
        )


def _file_name(given: str | None) -> str:
    return normalise_text(given or "")[-MAX_NAME_LENGTH:] or "upload"


@blueprint.post("/uploads")
def preview() -> ResponseReturnValue:
    """Show how a new file is read, or a waiting one with the answers in the form."""
    if file := request.files.get("file"):
        upload = _PendingUpload.create(_file_name(PureWindowsPath(file.filename or "").name))
        file.save(upload.path)
    else:
        upload = _PendingUpload.from_form()
    return _preview_page(upload, UploadAnswers.from_form(request.form))


@blueprint.post("/imports/<int:import_id>/again")
def reopen_import(import_id: int) -> ResponseReturnValue:
    """Show the kept original of an import, read as it was then, so that what it left open can be settled."""
    original = kept_file(current_workspace(), import_id)
    upload = _PendingUpload.create(original.name, original.saved_s)
    shutil.copyfile(original.path, upload.path)
    if original.options is None:
        flash_notice(
            say(
                "The choices of the first import were not recorded. If it was given a drive, a "
                "section or a time, give the same again."
            )
        )
    return _preview_page(upload, UploadAnswers.from_options(original.options or ImportOptions()))


@blueprint.post("/uploads/confirm")
def confirm() -> ResponseReturnValue:
    """Store a file, if the answers in the form are those that it was previewed with."""
    upload, answers = _PendingUpload.from_form(), UploadAnswers.from_form(request.form)
    options, errors = answers.to_options()
    if errors:
        return _preview_page(upload, answers)
    if request.form.get("previewed") not in (None, answers.digest):
        flash_notice(say("The file was read again with your changes. Check it, and confirm."))
        return _preview_page(upload, answers)
    try:
        author = form_author()
        summary = upload.run_import(author, options)
    except InputError as error:
        if not isinstance(error, RefusedFileError):  # the preview explains a refused file itself
            show_error(error.phrase)
        page, _ = _preview_page(upload, answers)
        return page, 400
    upload.path.unlink(missing_ok=True)
    if request.form.get("remember") and save_layout_profiles(
        current_workspace(), summary.outcome, options, author
    ):
        flash_notice(say("Files with these headings will be read the same way."))
    return analyse_and_redirect(url_for("overview.index"), *_stored_notices(summary))


def _stored_notices(summary: ImportSummary) -> list[Phrase]:
    notices = [
        say(
            "{name} is stored. New readings: {added}. Corrected: {corrected}. Held: {held}.",
            name=summary.file_name,
            added=summary.added,
            corrected=len(summary.corrections),
            held=len(summary.held),
        )
    ]
    if summary.face_positions:
        notices.append(say("Positions: {count}.", count=summary.face_positions))
    return notices


def _preview_page(upload: _PendingUpload, answers: UploadAnswers) -> tuple[str, int]:
    """Read the file without storing it, and return the page and its status."""
    options, errors = answers.to_options()
    summary, refusal = None, None
    try:
        summary = upload.run_import("", replace(options, dry_run=True))
        outcome, held = summary.outcome, summary.held
    except RefusedFileError as error:
        refusal, outcome, held = error.phrase, error.outcome, [fault.located_reason for fault in error.faults]
    # A question is held too, but it is shown beside the field that answers it.
    questions = {
        with_location(question.reason, question.sheet, question.row) for question in outcome.questions
    }
    if errors:
        show_error(*errors)
    page = render_template(
        "upload_preview.html",
        upload=upload,
        summary=summary,
        refusal=refusal,
        held_reasons=[reason for reason in held if reason not in questions],
        file_outcome=outcome,
        questions=_questions_by_control(outcome),
        answers=answers,
        controls=answers.controls(list(current_workspace().site.profiles)),
        layouts=_layouts(outcome, answers),
        can_save_layout=bool(answers.columns or answers.fields.keys() & LAYOUT_KEYS),
        role_labels=ROLE_LABELS,
        kind_labels=KIND_LABELS,
        format_cells=translate_cell_marks,
        typed_name=request.form.get("who") or session.get("typed_name", ""),
    )
    return page, 422 if refusal or errors else 200


def _questions_by_control(outcome: FileOutcome) -> dict[str | None, list[Phrase]]:
    """Return what is unclear, by the name of the control that settles it, or None for a column's role.

    What holds for many sheets is said once.
    """
    sheets_by_question: dict[tuple[str | None, Phrase], list[str]] = {}
    for question in outcome.questions:
        sheets_by_question.setdefault((question.option, question.cause), []).append(question.sheet)
    causes: dict[str | None, list[Phrase]] = {}
    sheet_count = len({table.sheet for table in outcome.tables})
    for (option, cause), sheets in sheets_by_question.items():
        causes.setdefault(option, []).append(with_sheet_names(cause, sheets, sheet_count))
    return causes


def _layouts(outcome: FileOutcome, answers: UploadAnswers) -> dict[Headings, TableOutcome | None]:
    """Return each layout's table by its headings.

    It is None for a layout that has answers but was not reached this time. Those stay in the form, hidden.
    """
    tables = {table.headings: table for table in outcome.layouts()}
    return {headings: tables.get(headings) for headings in [*tables, *answers.columns]}
