"""Import or drop small files, and see which alerts they raise."""

import os
import time

from monitor.project.importing import inbox
from tests.support.readings import plain_text

# Totals in mm, a day apart: those of twin tubes, and those of a point that is coming to rest.
LEFT, RIGHT = [0, 6, 15, 33, 61, 95], [0, 1.2, 2.5, 3.3, 4.4, 5.1]
SETTLING = [0, 4.1, 7.5, 10.2, 12.4, 14.1, 15.5]


def drop(site, content, name="today.csv", days_old=0.0):
    """Put a file, or rows for one, in the inbox, import it, and return what was said."""
    path = site.file(content if isinstance(content, str | bytes) else plain_text(content), f"inbox/{name}")
    os.utime(path, (time.time() - 86_400 * days_old,) * 2)
    return " ".join(map(str, inbox.import_inbox(site.workspace)))


def import_levels(site):
    """Return the levels of the open alerts about files."""
    return [alert["level"] for alert in site.alerts("import")]


def import_chord_book(site, heading, values):
    """Import a workbook with one chord's values, a day apart and with dates only. Return what was said."""
    rows = [f"2024-03-0{day + 1},K1+000,AB,{value}" for day, value in enumerate(values)]
    return site("import", site.file("\n".join([f"Date,Section,Point,{heading}", *rows]), "book.csv")).err
