"""Tell the reader what became of a form: a notice, a refusal, or a request to confirm."""

from collections.abc import Sequence

from flask import flash, g, redirect, render_template
from flask.typing import ResponseReturnValue

from monitor.phrases import Phrase, verbatim
from monitor.project.cycle.run import run_cycle
from monitor.web.context import current_localiser, current_workspace

MAX_NOTICE_LENGTH = 700  # characters; notices travel in a cookie, which holds 4 kB


def flash_notice(*sentences: Phrase) -> None:
    """Show sentences at the top of the next page."""
    text = " ".join(current_localiser().translate(verbatim(sentence)) for sentence in sentences)
    flash(text if len(text) <= MAX_NOTICE_LENGTH else f"{text[:MAX_NOTICE_LENGTH]}…")


def show_error(*sentences: Phrase) -> None:
    """Show sentences as an error at the top of the page that this request returns."""
    g.error_message = " ".join(map(current_localiser().translate, sentences))


def analyse_and_redirect(next_page: str, *notices: Phrase) -> ResponseReturnValue:
    """Run a cycle, so that the next page has the levels that follow from a change, and go to that page."""
    run_cycle(current_workspace(), will_run_again=True)
    if notices:
        flash_notice(*notices)
    return redirect(next_page)


def confirmation_page(
    outcome: Phrase, warnings: Sequence[Phrase], cancel_url: str, remark: Phrase | None = None
) -> str:
    """Return a page that says what a form would do, and sends the form again with `confirmed` added."""
    return render_template(
        "confirmation.html", outcome=outcome, warnings=warnings, cancel_url=cancel_url, remark=remark
    )
