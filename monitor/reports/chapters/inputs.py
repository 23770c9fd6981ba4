"""What it takes to reproduce a report."""

from collections import Counter

from monitor.project.status.provenance import import_rows
from monitor.reports.chapters.criteria import settings_text
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Paragraph, Table
from monitor.resources import product_version


def version_and_inputs(scope: Scope) -> list[Block]:
    """Return the version, the thresholds and the files that the report rests on."""
    t, files = scope.localiser, _files_table(scope)
    version = t(
        "Made by tunnel-monitor {version}. The database keeps the settings of every run. "
        "Each kept file is named by the start of its SHA-256.",
        version=product_version(),
    )
    thresholds = settings_text(dict(scope.state.workspace.site.thresholds), t)
    blocks: list[Block] = [Heading(files.title), Paragraph(version), Paragraph(thresholds)]
    return [*blocks, files] if files.rows else blocks


def _files_table(scope: Scope) -> Table:
    """Return a row for each file's name. A workbook that is imported every day shows its latest copy."""
    t = scope.localiser
    imports = [row for row in import_rows(scope.state.workspace) if row["original"] and not row["undone"]]
    counts, latest = Counter(row["file"] for row in imports), {row["file"]: row for row in imports}
    rows: list[list[Cell]] = [
        [name, str(counts[name]), t.time_from_iso(row["time"]), (row["original"] or "").rpartition("/")[2]]
        for name, row in latest.items()
    ]
    columns = [(t("File"), 5), (t("Imports"), 1.6), (t("Last imported"), 3.2), (t("Kept as"), 6.5)]
    return Table(t("Version and inputs"), columns, rows)
