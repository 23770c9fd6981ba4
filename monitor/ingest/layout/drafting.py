"""Draft an import profile for a file, as text to paste into site.toml."""

import json
from pathlib import PurePath
from typing import get_args

from monitor.ingest.cells.dates import looks_like_date
from monitor.ingest.cells.headings import kind_from_name, meaning
from monitor.ingest.cells.numbers import looks_numeric, text
from monitor.ingest.cells.sheet import Sheet, column_letter
from monitor.ingest.context import Context
from monitor.settings.profile import Role

MOST_NAMES = 40


def _quoted(value: str) -> str:
    return json.dumps(value, ensure_ascii=False)


def draft_profile(context: Context) -> str:
    """Lines whose value the file does not settle are commented out, so that nothing is assumed unread."""
    lines = [
        "[profiles.mine]",
        f"files = {_quoted(PurePath(context.file_name).name)}  # a pattern "
        f"with *; these files then use it unasked",
        '# section = "K1+250"   # if the file does not say',
    ]
    if context.batch.sheets:
        lines += [
            '# unit = "mm"',
            '# sign = "positive"    # the sign that means closing',
            '# date_order = "dmy"',
        ]
    if names := context.batch.instrument_names:
        lines += ["", "[profiles.mine.points]"]
        lines += [
            f'# {_quoted(n)} = {{ section = "K1+250", point = {_quoted(n)}, kind = "settlement" }}'
            for n in names[:MOST_NAMES]
        ]
    elif context.batch.sheets:
        lines += _columns(context.batch.sheets[0])
    return "\n".join(lines)


def _columns(sheet: Sheet) -> list[str]:
    def is_data(row: int) -> bool:
        cells = sheet.filled(row)
        return (
            len(cells) > 1
            and any(map(looks_numeric, cells))
            and 2 * sum(looks_numeric(c) or looks_like_date(c) for c in cells) >= len(cells) - 2
        )

    first = next(filter(is_data, range(min(len(sheet.cells), 100))), None)
    if first is None:
        return []
    lines = [f"header_row = {sheet.row_numbers[first - 1] if first else 0}", "", "[profiles.mine.columns]"]
    lines.append("# Roles: " + ", ".join(get_args(Role)))
    for index, sample in enumerate(sheet.cells[first]):
        heading = text(sheet.cells[first - 1, index]) if first else ""
        if sample is None and not heading:
            continue
        found, letter = meaning(heading), column_letter(index)
        # A letter that is also some column's heading would be taken for that heading.
        key = _quoted(
            heading
            if first and letter.casefold() in {text(c).casefold() for c in sheet.cells[first - 1]}
            else letter
        )
        if looks_like_date(sample):
            use = '"time"'
        elif found.role in get_args(Role) and found.role not in ("total", "increment", "elevation", "length"):
            use = _quoted(str(found.role))
        elif looks_numeric(sample):
            role = found.role if found.role in get_args(Role) else "total"
            kind = found.kind or kind_from_name(found.name)
            point = f'role = "{role}", point = {_quoted(found.name or heading or letter)}'
            use = (
                f'{{ {point}, kind = "{kind}" }}'
                if kind
                else f'{{ {point} }}  # add kind = ..., or make it "ignore"'
            )
        else:
            use = '"ignore"'
        lines.append(f"{key} = {use}  # {heading}: {text(sample)}"[:200])
    return lines
