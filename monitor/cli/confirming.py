"""Ask a person at a terminal about a layout that is unclear."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

import click

from monitor.cli.output import language, print_table, tell, worded
from monitor.errors import InputError
from monitor.ingest.account import Account, Headings, Question, TableAccount
from monitor.ingest.wording import shown_cells
from monitor.kinds import KINDS
from monitor.phrases import Phrase, joined, say, term
from monitor.project.importing.files import import_file
from monitor.project.importing.holding import RefusedFileError
from monitor.project.importing.layouts import remember
from monitor.project.importing.options import ImportOptions
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.settings.profile import ColumnUse, Role

DONE = "done"
_OF_A_POINT = ("total", "increment", "elevation", "length")
_OPTIONS = {
    "encoding": say("Encoding"),
    "decimal": say("Decimal"),
    "date_order": say("Date order"),
    "unit": say("Unit"),
    "raw_unit": say("Raw unit"),
    "sign": say("Sign"),
    "convergence_sign": say("Convergence sign"),
    "kind": say("Kind"),
    "section": say("Section"),
    "time": say("Time"),
    "start": say("Day 0"),
}


def import_asking(
    workspace: Workspace, path: Path, who: str, options: ImportOptions, always: bool
) -> ImportSummary:
    """Import a file. If anything is unclear, or `always`, show its columns and remember the answers."""
    if always:
        account = _read_again(workspace, path, options)
    else:
        try:
            return import_file(workspace, path, who, replace(options, waits_for_answers=True))
        except RefusedFileError as error:
            if not (account := error.account).questions:
                raise
    given, finished = options, set[Headings]()
    while answered := _next_answer(account, options, finished, always):
        try:
            account, options = _read_again(workspace, path, answered), answered
        except InputError as error:  # the answer itself is at fault, so it is asked for again
            tell(error.phrase)
    summary = import_file(workspace, path, who, options)
    if options is not given:
        for name in remember(workspace, summary.account, options, who):
            tell(
                say(
                    "Files with these headings will be read the same way: [profiles.{name}] in site.toml.",
                    name=name,
                )
            )
            tell(say("To change the answers, import with --ask."))
    return summary


def _read_again(workspace: Workspace, path: Path, options: ImportOptions) -> Account:
    try:
        return import_file(workspace, path, "", replace(options, dry_run=True)).account
    except RefusedFileError as error:
        if not (error.account.tables or error.account.questions):
            raise
        return error.account


def _next_answer(
    account: Account, options: ImportOptions, finished: set[Headings], always: bool
) -> ImportOptions | None:
    """Return the options with one more answer, or None when the person has finished."""
    tables = [table for table in account.layouts() if table.headings not in finished]
    if not account.tables:
        return _ask_option(account.questions[0], options) if account.questions else None
    for table in tables:
        questions = [
            one for one in account.questions if (one.sheet, one.row) == (table.sheet, table.header_row)
        ]
        if not (always or questions or table.headings in options.answers or len(account.layouts()) == 1):
            continue
        _show(table, questions)
        by_option = next((one for one in questions if one.option not in (None, "kind")), None)
        if answered := (by_option and _ask_option(by_option, options)) or _ask_column(table, options):
            return answered
        finished.add(table.headings)
    return None


def _show(table: TableAccount, questions: list[Question]) -> None:
    tell("", *[say("Sheet '{sheet}':", sheet=table.sheet)] * bool(table.sheet))
    rows = [
        [
            one.letter,
            one.heading,
            worded(shown_cells(", ".join(one.examples))),
            f"{'?' if one.needs_answer else worded(term(one.outcome))} {worded(one.detail)}",
        ]
        for one in table.columns
    ]
    headings = (say("Column"), say("Heading"), say("Values"), say("Taken as"))
    print_table(list(map(worded, headings)), rows)
    for question in questions:
        tell(say("Unclear: {cause}", cause=question.cause))


def _ask_option(question: Question, options: ImportOptions) -> ImportOptions | None:
    if not (option := question.option):
        return None
    first, *others = question.choices
    hint = (
        joined(map(_glossed, question.choices), " or ") if others else say("such as {example}", example=first)
    )
    told = worded(say("{what} ({choices}; Enter to leave it open)", what=_OPTIONS[option], choices=hint))
    if not (answer := click.prompt(told, "", show_default=False, err=True).strip(" '\"")):
        return None
    if option == "time":
        return replace(options, time=answer)
    if option == "start":
        return replace(options, start=answer)
    return replace(options, overrides={**options.overrides, option: answer})


def _ask_column(table: TableAccount, options: ImportOptions) -> ImportOptions | None:
    columns = {column.letter: column for column in table.columns}
    suggested = next((one.letter for one in table.columns if one.needs_answer and not one.use), DONE)
    letter = _choose(
        say("Which column shall be set? Or '{done}' to store what is read", done=DONE),
        [*columns, DONE],
        suggested,
    )
    if letter == DONE:
        return None
    others = [_glossed(role) for role in get_args(Role) if role not in ("total", "increment", "ignore")]
    tell(
        say(
            "total: movement since the zero reading; increment: since the reading before; ignore: no reading."
        ),
        say("Others: {roles}.", roles=joined(others)),
    )
    use = {"role": _choose(say("What is column {name}?", name=str(columns[letter])), list(get_args(Role)))}
    if use["role"] in _OF_A_POINT:
        kinds = [kind for kind in KINDS if use["role"] != "elevation" or kind != "convergence"]
        question = say("Of what ({kinds})?", kinds=joined(map(_glossed, kinds)))
        use["kind"] = "convergence" if use["role"] == "length" else _choose(question, kinds)
        question = say("The point's name (Enter for the heading's)")
        if name := click.prompt(worded(question), "", show_default=False, err=True).strip():
            use["point"] = name
    own = {**options.answers.get(table.headings, {}), letter: ColumnUse.model_validate(use)}
    return replace(options, answers={**options.answers, table.headings: own})


def _glossed(word: str) -> str:
    """A word is typed in English, so other readers get its meaning beside it."""
    meaning = term(word).text(language())
    return word if meaning == term(word).text() else f"{word} ({meaning})"


def _choose(question: Phrase, choices: Sequence[str], default: str | None = None) -> str:
    kind = click.Choice(choices, case_sensitive=False)
    return str(click.prompt(worded(question), default, type=kind, show_choices=False, err=True))
