"""Ask a person at a terminal about a layout that is unclear."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import get_args

import click

from monitor.cli.output import language, print_message, print_table, translated_text
from monitor.errors import InputError
from monitor.ingest.message_parts import translate_cell_marks
from monitor.ingest.outcomes import FileOutcome, Headings, Question, TableOutcome
from monitor.kinds import CONVERGENCE, KINDS, is_chord
from monitor.phrases import Phrase, joined, say, term
from monitor.project.importing.files import import_file
from monitor.project.importing.holding import RefusedFileError
from monitor.project.importing.layouts import save_layout_profiles
from monitor.project.importing.options import ImportOptions
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.settings.profile import ColumnUse, Role

DONE = "done"
_POINT_ROLES = ("total", "increment", "elevation", "length")
_OPTION_LABELS = {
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
        outcome = _dry_run(workspace, path, options)
    else:
        try:
            return import_file(workspace, path, who, replace(options, waits_for_answers=True))
        except RefusedFileError as error:
            if not (outcome := error.outcome).questions:
                raise
    given, finished = options, set[Headings]()
    while answered := _next_answer(outcome, options, finished, always):
        try:
            outcome, options = _dry_run(workspace, path, answered), answered
        except InputError as error:  # the answer itself is at fault, so it is asked for again
            print_message(error.phrase)
    summary = import_file(workspace, path, who, options)
    if options is not given:
        for name in save_layout_profiles(workspace, summary.outcome, options, who):
            print_message(
                say(
                    "Files with these headings will be read the same way: [profiles.{name}] in site.toml.",
                    name=name,
                )
            )
            print_message(say("To change the answers, import with --ask."))
    return summary


def _dry_run(workspace: Workspace, path: Path, options: ImportOptions) -> FileOutcome:
    try:
        return import_file(workspace, path, "", replace(options, dry_run=True)).outcome
    except RefusedFileError as error:
        if not (error.outcome.tables or error.outcome.questions):
            raise
        return error.outcome


def _next_answer(
    outcome: FileOutcome, options: ImportOptions, finished: set[Headings], always: bool
) -> ImportOptions | None:
    """Return the options with one more answer, or None when the person has finished."""
    tables = [table for table in outcome.layouts() if table.headings not in finished]
    if not outcome.tables:
        return _ask_option(outcome.questions[0], options) if outcome.questions else None
    for table in tables:
        questions = [
            question
            for question in outcome.questions
            if (question.sheet, question.row) == (table.sheet, table.header_row)
        ]
        if not (always or questions or table.headings in options.answers or len(outcome.layouts()) == 1):
            continue
        _print_columns(table, questions)
        by_option = next((question for question in questions if question.option not in (None, "kind")), None)
        if answered := (by_option and _ask_option(by_option, options)) or _ask_column(table, options):
            return answered
        finished.add(table.headings)
    return None


def _print_columns(table: TableOutcome, questions: list[Question]) -> None:
    print_message("", *[say("Sheet '{sheet}':", sheet=table.sheet)] * bool(table.sheet))
    rows = [
        [
            column.letter,
            column.heading,
            translated_text(translate_cell_marks(", ".join(column.examples))),
            " ".join(
                map(translated_text, ["?" if column.needs_answer else term(column.outcome), column.detail])
            ),
        ]
        for column in table.columns
    ]
    headings = (say("Column"), say("Heading"), say("Values"), say("Taken as"))
    print_table(headings, rows)
    for question in questions:
        print_message(say("Unclear: {cause}", cause=question.cause))


def _ask_option(question: Question, options: ImportOptions) -> ImportOptions | None:
    if not (option := question.option):
        return None
    first, *others = question.choices
    hint = (
        joined(map(_with_meaning, question.choices), " or ")
        if others
        else say("such as {example}", example=first)
    )
    message = translated_text(
        say("{what} ({choices}; Enter to leave it open)", what=_OPTION_LABELS[option], choices=hint)
    )
    if not (answer := click.prompt(message, "", show_default=False, err=True).strip(" '\"")):
        return None
    if option == "time":
        return replace(options, time=answer)
    if option == "start":
        return replace(options, start=answer)
    return replace(options, overrides={**options.overrides, option: answer})


def _ask_column(table: TableOutcome, options: ImportOptions) -> ImportOptions | None:
    columns = {column.letter: column for column in table.columns}
    suggested = next(
        (column.letter for column in table.columns if column.needs_answer and not column.stated_use), DONE
    )
    letter = _choose(
        say("Which column shall be set? Or '{done}' to store what is read", done=DONE),
        [*columns, DONE],
        suggested,
    )
    if letter == DONE:
        return None
    others = [_with_meaning(role) for role in get_args(Role) if role not in ("total", "increment", "ignore")]
    print_message(
        say(
            "total: movement since the zero reading; increment: since the reading before; ignore: no reading."
        ),
        say("Others: {roles}.", roles=joined(others)),
    )
    use = {"role": _choose(say("What is column {name}?", name=str(columns[letter])), list(get_args(Role)))}
    if use["role"] in _POINT_ROLES:
        kinds = [kind for kind in KINDS if use["role"] != "elevation" or not is_chord(kind)]
        question = say("Of what ({kinds})?", kinds=joined(map(_with_meaning, kinds)))
        use["kind"] = CONVERGENCE.name if use["role"] == "length" else _choose(question, kinds)
        question = say("The point's name (Enter for the heading's)")
        if name := click.prompt(translated_text(question), "", show_default=False, err=True).strip():
            use["point"] = name
    table_answers = {**options.answers.get(table.headings, {}), letter: ColumnUse.model_validate(use)}
    return replace(options, answers={**options.answers, table.headings: table_answers})


def _with_meaning(word: str) -> str:
    """Return a word that must be typed in English, with its meaning beside it for other readers."""
    meaning = term(word).text(language())
    return word if meaning == term(word).text() else f"{word} ({meaning})"


def _choose(question: Phrase, choices: Sequence[str], default: str | None = None) -> str:
    kind = click.Choice(choices, case_sensitive=False)
    return str(click.prompt(translated_text(question), default, type=kind, show_choices=False, err=True))
