"""Empties the outbox. Each address has its own thread and lock, and each message its own retries.

So neither a dead address nor a message that keeps failing delays another.
"""

import hashlib
import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from monitor import clock
from monitor.errors import InputError
from monitor.notify.messages import LONGEST_BODY
from monitor.notify.routing import MOST_SECTIONS
from monitor.phrases import Phrase, joined, say, verbatim
from monitor.project.cycle.announcements import queue_reminders
from monitor.project.cycle.responses import flag
from monitor.project.records import from_json, to_json
from monitor.project.workspace import BusyError, Workspace
from monitor.settings.site import Recipient
from monitor.store import marks, outbox
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.notify.answers import Fault
    from monitor.notify.channel import Address

log = logging.getLogger(__name__)

FIRST_RETRY_S, LONGEST_RETRY_S = 30, 900
FAILURES_TO_ALERT = 3
BACKLOG = 2 * MOST_SECTIONS  # more messages than this go as one
BACKLOG_TITLES = 450  # characters of such a message that name its parts
UNANSWERED_TO_STOP = 2  # after this many in a row, the address's other messages wait for the next round


@dataclass(frozen=True)
class Route:
    """One address of one recipient."""

    recipient: str
    address: "Address"
    label: Phrase  # names it without showing the address


def routes(recipients: Sequence[Recipient]) -> list[Route]:
    """Return every address of these recipients."""
    from monitor.notify import channel  # Apprise is slow to import, and most cycles send nothing

    return [
        Route(one.name, address, _label(one.name, number, len(own)))
        for one in recipients
        for own in [channel.addresses(one)]
        for number, address in enumerate(own, 1)
    ]


def _label(name: str, number: int, count: int) -> Phrase:
    if count == 1:
        return verbatim(name)
    return say("{name} (address {number} of {count})", name=name, number=number, count=count)


def deliver(workspace: Workspace) -> list[Phrase]:
    """Send what is due. Return lines that say, for each address, what was sent and what was not."""
    if not workspace.site.recipients:
        return []
    queue_reminders(workspace)
    with workspace.database.reading() as db:
        waiting = outbox.recipients_waiting(db)
    if not (recipients := [one for one in workspace.site.recipients if one.name in waiting]):
        return []
    every = routes(recipients)
    with ThreadPoolExecutor(len(every)) as threads:
        return [
            line
            for lines in threads.map(lambda route: _serve(workspace, route, every), every)
            for line in lines
        ]


def _serve(workspace: Workspace, route: Route, every: list[Route]) -> list[Phrase]:
    name = hashlib.sha256(f"{route.recipient} {route.address.key}".encode()).hexdigest()[:12]
    with suppress(BusyError), workspace.alone(f"delivery {name}"):
        lines = _send_due(workspace, route)
        _settle(workspace, [one for one in every if one.recipient == route.recipient])
        return lines
    return []


def _send_due(workspace: Workspace, route: Route) -> list[Phrase]:
    """The queue is read again after each message, so that a new alarm goes next."""
    tried: set[int] = set()
    sent, unanswered, faults = 0, 0, []
    pause = f"no messages to {route.address.key} until"
    while unanswered < UNANSWERED_TO_STOP:
        with workspace.database.reading() as db:
            waiting, paused_s = (
                outbox.waiting(db, route.recipient, route.address.key),
                marks.get(db, pause) or 0,
            )
        untried = [row for row in waiting if row.id not in tried]
        due = [row for row in untried if _has_come(row.next_attempt_s)]
        # The rest need not wait once a message has got through, and must not come after an all-clear.
        due = untried if sent or any(row.kind == "all_clear" for row in due) else due
        if not due or not _has_come(paused_s):
            break
        rows = _next_message(due)
        tried.update(ids := [row.id for row in rows])
        fault, now_s = _attempt(workspace, route.address, rows), clock.now_s()
        with workspace.database.writing() as db:
            if fault is None:
                outbox.note_attempt(db, ids, route.address.key, sent_s=now_s, last_error=None)
                overtaken = _overtaken(rows, waiting)
                outbox.note_attempt(
                    db, overtaken, route.address.key, sent_s=now_s, last_error="overtaken by its all-clear"
                )
            else:
                retry_s = now_s + (
                    fault.pause_s or min(FIRST_RETRY_S * 2 ** min(rows[0].attempts, 20), LONGEST_RETRY_S)
                )
                outbox.note_attempt(
                    db, ids, route.address.key, next_attempt_s=retry_s, last_error=to_json(fault.cause)
                )
                if fault.pause_s:
                    marks.put(db, pause, retry_s)
        sent, unanswered = sent + (fault is None), unanswered + 1 if fault and not fault.answered else 0
        faults += [fault.cause] if fault else []
    lines = [say("{count} message(s) sent to {name}.", count=sent, name=route.label)] * bool(sent)
    return lines + [
        say("Not delivered to {name}: {cause}. It will be tried again.", name=route.label, cause=cause)
        for cause in faults[:1]
    ]


def _overtaken(sent: Sequence[Any], waiting: Sequence[Any]) -> list[int]:
    """Return the messages about a section that have just failed again, where its all-clear got through."""
    cleared = {row.section_id: row.id for row in sent if row.kind == "all_clear"}
    return [row.id for row in waiting if row.kind == "incident" and row.id < cleared.get(row.section_id, 0)]


def _has_come(time_s: int) -> bool:
    """A time further off than any wait is from before the clock was set back."""
    return not 0 < time_s - clock.now_s() <= LONGEST_RETRY_S


def _next_message(due: list[Any]) -> list[Any]:
    """Return the first row, or as much of a backlog of its like as one message can name.

    New messages never join those that have failed, since one of those may be the cause.
    """

    def likeness(row: Any) -> tuple[object, ...]:
        return row.kind, row.level, bool(row.attempts), row.attachment_name and row.id

    alike = [row for row in due if likeness(row) == likeness(due[0])]
    if len(alike) <= (MOST_SECTIONS if due[0].kind == "all_clear" else BACKLOG):
        return due[:1]
    lengths = accumulate(len(row.title) + 1 for row in alike)
    return [row for row, length in zip(alike, lengths, strict=True) if length <= BACKLOG_TITLES]


def _attempt(workspace: Workspace, address: "Address", rows: Sequence[Any]) -> "Fault | None":
    """Several rows are a backlog, and go as one message."""
    first, language = rows[0], workspace.site.language
    level, title, body, attachment = Level(first.level), first.title, first.body, None
    if len(rows) > 1:
        title = f"{first.title} " + say("and {count} more messages", count=len(rows) - 1).text(language)
        ending = first.body.rpartition("\n")[2] if first.level else ""  # what to do
        body = "\n".join(
            [*dict.fromkeys(row.title for row in rows), ending[: LONGEST_BODY - BACKLOG_TITLES]]
        ).strip()
    if address.takes_files and first.attachment_name:
        with workspace.database.reading() as db:
            attachment = first.attachment_name, outbox.attachment(db, first.id)
    elif address.takes_files and len(rows) == 1:
        attachment = _chart(workspace, first.section_id)
    fault = address.send(level, title, body, attachment)
    # The file may be too large for the server. A report is worth a few tries, and an alert cannot wait.
    if fault and attachment and (not first.attachment_name or first.attempts + 1 >= FAILURES_TO_ALERT):
        note = say("The mail server did not take the attached file, {name}.", name=attachment[0])
        return address.send(level, title, f"{body}\n{note.text(language)}")
    return fault


def failures(workspace: Workspace, own: Sequence[Route]) -> dict[Phrase, list[Any]]:
    """Return, by the label of each address, the messages that have failed there and still wait."""
    with workspace.database.reading() as db:
        waiting = {route.label: outbox.waiting(db, route.recipient, route.address.key) for route in own}
    return {
        label: failed for label, rows in waiting.items() if (failed := [row for row in rows if row.attempts])
    }


def last_cause(row: Any) -> Phrase:
    """Return why a waiting message last failed. Earlier releases stored the cause as English text."""
    stored = row.last_error or ""
    return from_json(Phrase, stored) if stored.startswith('{"template"') else Phrase(stored)


def _settle(workspace: Workspace, own: list[Route]) -> None:
    """Finish what all of a recipient's addresses have accepted, and raise or clear the `delivery` alert."""
    name, failing = own[0].recipient, failures(workspace, own)
    with workspace.database.writing() as db:
        outbox.finish_delivered(db, name, [route.address.key for route in own], clock.now_s())
    for label, rows in failing.items():
        if max(row.attempts for row in rows) >= FAILURES_TO_ALERT:
            cause = last_cause(rows[0]) if len(own) == 1 else joined([label, last_cause(rows[0])])
            reason = say("{count} message(s) cannot be delivered: {cause}.", count=len(rows), cause=cause)
            return flag(workspace, "delivery", name, Level.WARNING, reason)
    if not failing:
        flag(workspace, "delivery", name, Level.NORMAL, say("Messages are getting through again."))


def _chart(workspace: Workspace, section_id: int | None) -> tuple[str, bytes] | None:
    if section_id is None:
        return None
    try:
        from monitor.project.status.snapshot import snapshot
        from monitor.reports.charts.history import against_time
        from monitor.reports.language import Localiser

        state, localiser = snapshot(workspace), Localiser(workspace.site.language, workspace.zone)
        picture = against_time(
            state.sections([section_id])[section_id], state.results([section_id])[section_id], localiser
        )
    except Exception:  # the warning matters more than its picture
        log.exception("No chart for the message")
        return None
    return "chart.png", picture.image


def try_channels(workspace: Workspace, *, language: str | None = None) -> dict[str, Phrase | None]:
    """Send a test message to everyone. Return each address's fault, or None.

    The addresses are named in the site's language, unless another is given.
    """
    site = workspace.site
    if not site.recipients:
        raise InputError(
            say("There are no recipients, so nobody would be told of an alarm.").hinted(
                say("Add [[recipients]] to site.toml.")
            )
        )
    title, body = (
        text.text(site.language)
        for text in (say("Test ({name})", name=site.name), say("This is a test. No action is needed."))
    )
    every = routes(site.recipients)
    with ThreadPoolExecutor(len(every)) as threads:
        faults = threads.map(lambda route: route.address.send(Level.NORMAL, title, body), every)
        return {
            route.label.text(language or site.language): fault.cause if fault else None
            for route, fault in zip(every, faults, strict=True)
        }
