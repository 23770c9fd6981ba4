"""The Data page: imports, held rows, renamings and the log of changes, with the forms that correct them."""

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor.errors import InputError
from monitor.ingest.message_parts import with_location
from monitor.phrases import say
from monitor.project import renaming
from monitor.project.editing import dismissing, undoing
from monitor.project.status import audit_log, provenance
from monitor.web.context import current_workspace, form_author, form_reason, visible_rows
from monitor.web.feedback import analyse_and_redirect, confirmation_page

blueprint = Blueprint("data", __name__)


@blueprint.get("/data")
def index() -> str:
    """Show the upload form, the held and dismissed rows, the renamings and the imports."""
    workspace = current_workspace()
    imports = provenance.import_entries(workspace)[::-1]
    return render_template(
        "data.html",
        imports=visible_rows(imports),
        import_count=len(imports),
        import_ids_with_file={entry.id for entry in imports if not entry.is_typed},
        held_rows=provenance.held_entries(workspace),
        dismissed_rows=visible_rows(provenance.held_entries(workspace, dismissed=True)[::-1]),
        with_location=with_location,
        renamings=renaming.renamings(workspace)[::-1],
    )


@blueprint.get("/changes")
def list_changes() -> str:
    """Show the audit log, newest first."""
    entries = audit_log.audit_entries(current_workspace())[::-1]
    return render_template("changes.html", changes=visible_rows(entries), change_count=len(entries))


@blueprint.post("/imports/<int:import_id>/undo")
def undo_import(import_id: int) -> ResponseReturnValue:
    """Undo an import, or with `restore` bring an undone one back. Where other totals change, ask first."""
    workspace, author, reason = current_workspace(), form_author(), form_reason()
    undone = "restore" not in request.form
    if "confirmed" not in request.form:
        outcome, *warnings = undoing.set_undone(workspace, import_id, undone, author, reason, dry_run=True)
        if warnings:
            advice = say(
                "Later readings count from one in this import. "
                "To mend a single number, correct or exclude it instead."
            )
            return confirmation_page(outcome, [*warnings, advice], url_for(".index"))
    notices = undoing.set_undone(workspace, import_id, undone, author, reason)
    return analyse_and_redirect(url_for(".index"), *notices)


@blueprint.post("/held/dismiss")
@blueprint.post("/held/restore", endpoint="hold_again", defaults={"dismissed": False})
def dismiss_held(dismissed: bool = True) -> ResponseReturnValue:
    """Take the ticked rows off the list of held rows, or put them back."""
    if not (row_ids := request.form.getlist("held", type=int)):
        raise InputError(say("Tick a row first."))
    dismissing.set_dismissed(current_workspace(), row_ids, dismissed, form_author(), form_reason())
    return analyse_and_redirect(url_for(".index"), say("The change is logged."))


@blueprint.post("/renamings/<int:renaming_id>")
def undo_renaming(renaming_id: int) -> ResponseReturnValue:
    """Undo a renaming, or with `release` stop later files from following it."""
    workspace, author, reason = current_workspace(), form_author(), form_reason()
    if "release" in request.form:
        notice = renaming.release_name(workspace, renaming_id, author, reason)
        return analyse_and_redirect(url_for(".index"), notice)
    outcome = renaming.undo_renaming(workspace, renaming_id, author, reason)
    return analyse_and_redirect(url_for(".index"), outcome.message, *outcome.checks)
