"""The commands that trace the data: where each reading came from, and who changed what."""

import click

from monitor.cli.output import (
    RightAligned,
    format_minute,
    format_number,
    print_json,
    print_message,
    print_result,
    print_table,
)
from monitor.cli.root import author, cli, drive_option, json_option, open_project, who_option
from monitor.errors import InputError
from monitor.phrases import say, term


@cli.command()
@click.argument("section")
@drive_option
@json_option
def readings(section: str, drive: str, as_json: bool) -> None:
    """List a section's readings, with their ids, files and rows."""
    from monitor.project.status.provenance import traced_readings
    from monitor.project.status.snapshot import snapshot

    project = open_project()
    rows = traced_readings(project, snapshot(project).places.section(section, drive).id)
    if as_json:
        return print_json(rows)
    cells = [
        [
            row["id"],
            format_minute(row["time"]),
            row["point"],
            format_number(row["value_mm"], 2),
            f"{row['raw_value']:.10g}",
            term(row["state"]),
            row["file"],
            row["sheet"],
            row["row"],
        ]
        for row in rows
    ]
    print_table(
        [
            RightAligned(say("Id")),
            say("Time"),
            say("Point"),
            RightAligned("mm"),
            RightAligned(say("As written")),
            say("State"),
            say("File"),
            say("Sheet"),
            RightAligned(say("Row")),
        ],
        cells,
        say("No readings."),
    )


@cli.command()
@click.argument("import_id", metavar="[ID]", type=int, required=False)
@json_option
def imports(import_id: int | None, as_json: bool) -> None:
    """List the imports, or show all that one of them reported."""
    from monitor import clock
    from monitor.project.status.provenance import import_entries, import_rows

    project = open_project()
    entries = [entry for entry in import_entries(project) if import_id in (None, entry.id)]
    if import_id is not None and not entries:
        raise InputError(say("Import {id} does not exist.", id=import_id))
    if as_json:
        return print_json([row for row in import_rows(project) if import_id in (None, row["id"])])
    if import_id is not None:
        return print_result(*entries[0].lines)
    cells = [
        [
            entry.id,
            clock.minute_text(entry.time_s, project.zone),
            entry.who,
            say("(undone) {what}", what=entry.lines[0]) if entry.is_undone else entry.lines[0],
        ]
        for entry in entries
    ]
    print_table(
        [RightAligned(say("Id")), say("Time"), say("By"), say("What")],
        cells,
        say("Nothing has been imported."),
    )


@cli.command()
@click.option(
    "--dismiss", type=int, multiple=True, metavar="ID", help="Take a row off the list; needs --why."
)
@click.option("--restore", type=int, multiple=True, metavar="ID", help="Put a dismissed row back on it.")
@click.option("--why", default="", help="The reason, for the log.")
@who_option
@json_option
def held(
    dismiss: tuple[int, ...], restore: tuple[int, ...], why: str, who: str | None, as_json: bool
) -> None:
    """List the rows, columns and files that were not stored, and why."""
    from monitor.project.status.provenance import held_entries, held_rows

    project = open_project()
    for ids, dismissed in ((dismiss, True), (restore, False)):
        if ids:
            from monitor.project.editing.dismissing import set_dismissed

            set_dismissed(project, ids, dismissed, author(who), why)
    if as_json:
        return print_json(held_rows(project))
    rows = held_entries(project)
    print_table(
        [
            RightAligned(say("Id")),
            say("File"),
            say("Sheet"),
            RightAligned(say("Row")),
            say("Reason"),
            say("Cells"),
        ],
        [[row.id, row.file_name, row.sheet, row.row, row.reason, row.cells] for row in rows],
        say("No row is held."),
    )
    if rows:
        print_message(say("Correct the file and import it again, or type the reading with 'monitor add'."))


@cli.command()
@json_option
def changes(as_json: bool) -> None:
    """List every change made by hand or in site.toml, with who and why."""
    from monitor import clock
    from monitor.project.status import audit_log
    from monitor.project.status.provenance import audit_rows

    project = open_project()
    if as_json:
        return print_json(audit_rows(project))
    cells = [
        [clock.minute_text(entry.time_s, project.zone), entry.who, entry.action, entry.subject, entry.why]
        for entry in audit_log.audit_entries(project)
    ]
    print_table(
        [say("Time"), say("By"), say("Operation"), say("What"), say("Why")], cells, say("No changes.")
    )
