"""Make a report and write it to a file."""

from pathlib import Path

from monitor.errors import InputError
from monitor.reports.content.daily import daily
from monitor.reports.content.scope import Scope
from monitor.reports.document import Document
from monitor.reports.formats import html
from monitor.reports.voice import Voice
from monitor.workflow import Progress, quietly
from monitor.workflow.project import Workspace, write_whole
from monitor.workflow.snapshot import snapshot


def write_report(
    workspace: Workspace, kind: str, output: Path | None = None, progress: Progress = quietly
) -> Path:
    state, t = snapshot(workspace), Voice(workspace.site.language, workspace.zone)
    if state.as_of_s is None:
        raise InputError("There is nothing to report yet. Import readings, then run 'monitor run'.")
    output = output or workspace.subfolder("reports") / f"{kind}-{t.date(state.now_d)}.html"
    document = Document(
        title=f"{workspace.site.name}: {t('Daily report')}",
        subtitle=t.time(state.now_d),
        footer=t("This report supports the responsible engineer's decision and does not replace it."),
        language=t.language,
        blocks=daily(Scope(state, t, state.now_d - 1, None, progress)),
    )
    write_whole(output, html.render(document))
    return output
