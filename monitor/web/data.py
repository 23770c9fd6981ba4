"""The Data page: imports, held rows, renamings and the log of changes, with the forms that mend them."""

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from monitor.errors import InputError
from monitor.ingest.wording import located
from monitor.phrases import say
from monitor.project import renaming
from monitor.project.editing import readings
from monitor.project.status import audit_log, provenance
from monitor.web.actions import analysed
from monitor.web.context import person, shown, workspace

data = Blueprint("data", __name__)


@data.get("/data")
def index() -> str:
    """Show what came in, what did not, and what was renamed."""
    imports = provenance.import_entries(workspace())[::-1]
    return render_template(
        "data.html",
        imports=shown(imports),
        import_count=len(imports),
        with_original={one.id for one in imports if not one.is_typed},
        held=provenance.held_entries(workspace()),
        dismissed=shown(provenance.held_entries(workspace(), dismissed=True)[::-1]),
        located=located,
        renamings=renaming.renamings(workspace())[::-1],
    )


@data.get("/changes")
def changes() -> str:
    """Show the audit log."""
    entries = audit_log.changes(workspace())[::-1]
    return render_template("changes.html", changes=shown(entries), count=len(entries))


@data.post("/imports/<int:import_id>/undo")
def undo(import_id: int) -> ResponseReturnValue:
    """Undo an import, or with `restore` bring an undone one back. Where other totals change, ask first."""
    undone, why = "restore" not in request.form, request.form.get("why", "")
    if "confirmed" not in request.form:
        told, *checks = readings.set_undone(workspace(), import_id, undone, person(), why, dry_run=True)
        if checks:
            checks.append(
                say(
                    "Later readings count from one in this import. "
                    "To mend a single number, correct or exclude it instead."
                )
            )
            return render_template("confirming.html", told=told, checks=checks, back=url_for(".index"))
    return analysed(url_for(".index"), *readings.set_undone(workspace(), import_id, undone, person(), why))


@data.post("/held/dismiss")
@data.post("/held/restore", endpoint="hold_again", defaults={"dismissed": False})
def dismiss(dismissed: bool = True) -> ResponseReturnValue:
    """Take the ticked rows off the list of held rows, or put them back."""
    if not (ids := request.form.getlist("held", type=int)):
        raise InputError(say("Tick a row first."))
    readings.set_dismissed(workspace(), ids, dismissed, person(), request.form.get("why", ""))
    return analysed(url_for(".index"), say("The change is logged."))


@data.post("/renamings/<int:renaming_id>")
def undo_renaming(renaming_id: int) -> ResponseReturnValue:
    """Undo a renaming, or with `release` stop later files from following it."""
    signed = person(), request.form.get("why", "")
    if "release" in request.form:
        return analysed(url_for(".index"), renaming.release_name(workspace(), renaming_id, *signed))
    done = renaming.undo_renaming(workspace(), renaming_id, *signed)
    return analysed(url_for(".index"), done.told, *done.checks)
