"""Import small files, and see what was stored and what was said."""

TITLE = "Section K1+000\n"


def dated(headings, *lines):
    return (
        TITLE
        + f"Date,{headings}\n"
        + "".join(f"2024-03-{day:02d},{line}\n" for day, line in enumerate(lines, 1))
    )


def import_messages(site, content, name=None):
    return site("import", site.file(content, name)).err


def stored(site, content, *options, name=None):
    """Each point's kind and totals."""
    site("import", site.file(content, name), *options)
    found = {}
    for row in site.json("export"):
        found.setdefault(f"{row['section']} {row['point']} {row['kind']}", []).append(row["value_mm"])
    return found
