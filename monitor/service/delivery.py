"""Empty the outbox. Each recipient has its own thread and its own lock, so a dead channel delays no other."""

import hashlib
import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from typing import Any

from monitor import clock
from monitor.errors import InputError
from monitor.notify.messages import MOST_SECTIONS, fitted
from monitor.phrases import say
from monitor.settings.site import Recipient
from monitor.store import outbox
from monitor.terms import Level
from monitor.workflow.announcing import queue_reminders
from monitor.workflow.project import BusyError, Workspace
from monitor.workflow.responding import flag

log = logging.getLogger(__name__)

FIRST_RETRY_S, LONGEST_RETRY_S = 30, 900
FAILURES_TO_ALERT = 3


def deliver(workspace: Workspace) -> list[str]:
    """Returns a line for each recipient who had something due."""
    recipients = workspace.site.recipients
    if not recipients:
        return []
    queue_reminders(workspace)
    with ThreadPoolExecutor(len(recipients)) as threads:
        return list(filter(None, threads.map(lambda recipient: _serve(workspace, recipient), recipients)))


def _serve(workspace: Workspace, recipient: Recipient) -> str | None:
    with (
        suppress(BusyError),
        workspace.alone("delivery " + hashlib.sha256(recipient.name.encode()).hexdigest()[:12]),
    ):
        with workspace.database.reading() as db:
            waiting = outbox.pending(db, recipient.name)
        # Any message that is due, such as a new one, is worth a try for them all.
        if not any(row.next_attempt_s <= clock.now_s() for row in waiting):
            return None
        plain = [row for row in waiting if not row.attachment_name]
        batches = [plain] if len(plain) > 2 * MOST_SECTIONS else [[row] for row in plain]
        batches += [[row] for row in waiting if row.attachment_name]
        for done, rows in enumerate(batches):
            if fault := _attempt(workspace, recipient, rows):
                _failed(workspace, recipient, [row for rest in batches[done:] for row in rest], fault)
                return f"Not delivered to {recipient.name}: {fault}. It will be tried again."
            with workspace.database.writing() as db:
                outbox.note_attempt(
                    db, [row.id for row in rows], sent_s=clock.now_s(), attachment=None, last_error=None
                )
        flag(workspace, "delivery", recipient.name, Level.NORMAL, say("Messages are getting through again."))
        return f"{len(batches)} message(s) sent to {recipient.name}."
    return None


def _failed(workspace: Workspace, recipient: Recipient, rows: Sequence[Any], fault: str) -> None:
    failures = 1 + max(row.attempts for row in rows)
    retry_s = clock.now_s() + min(FIRST_RETRY_S * 2 ** min(rows[0].attempts, 20), LONGEST_RETRY_S)
    with workspace.database.writing() as db:
        outbox.note_attempt(db, [row.id for row in rows], next_attempt_s=retry_s, last_error=fault)
    if failures >= FAILURES_TO_ALERT:
        reason = say("{count} message(s) cannot be delivered: {cause}.", count=len(rows), cause=fault)
        flag(workspace, "delivery", recipient.name, Level.WARNING, reason)


def _attempt(workspace: Workspace, recipient: Recipient, rows: Sequence[Any]) -> str | None:
    """Several rows are a backlog, and go as one message. Returns the fault, if any."""
    first, language = rows[0], workspace.site.language
    title, body = first.title, first.body
    if len(rows) > 1:
        title = f"{first.title} " + say("and {count} more messages", count=len(rows) - 1).text(language)
        body = fitted([*first.body.splitlines(), *dict.fromkeys(row.title for row in rows[1:])], "", language)
    attachment = (first.attachment_name, bytes(first.attachment)) if first.attachment_name else None
    return _send(workspace, recipient, Level(first.level), title, body, attachment, first.section_id)


def _send(
    workspace: Workspace,
    recipient: Recipient,
    level: Level,
    title: str,
    body: str,
    attachment: tuple[str, bytes] | None = None,
    section_id: int | None = None,
) -> str | None:
    from monitor.notify import channel  # Apprise is slow to import, and most cycles send nothing

    try:
        url = recipient.address()
        attachment = (attachment or _chart(workspace, section_id)) if channel.takes_files(url) else None
        channel.send(url, level, title, body, attachment)
    except (channel.DeliveryError, InputError) as error:
        return str(error).rstrip(".")
    except Exception as error:  # only its type is shown: its text may hold the URL
        return f"sending failed ({type(error).__name__})"
    return None


def _chart(workspace: Workspace, section_id: int | None) -> tuple[str, bytes] | None:
    if section_id is None:
        return None
    try:
        from monitor.reports.charts.history import against_time
        from monitor.reports.voice import Voice
        from monitor.workflow.snapshot import snapshot

        state, voice = snapshot(workspace), Voice(workspace.site.language, workspace.zone)
        picture = against_time(
            state.sections([section_id])[section_id], state.results([section_id])[section_id], voice
        )
    except Exception:  # the warning matters more than its picture
        log.exception("No chart for the message")
        return None
    return "chart.png", picture.image


def try_channels(workspace: Workspace) -> dict[str, str | None]:
    """Send a test message to everyone. Returns each recipient's fault, or None."""
    site = workspace.site
    if not site.recipients:
        raise InputError("site.toml has no [[recipients]], so nobody would be told of an alarm.")
    title, body = (
        text.text(site.language)
        for text in (say("Test ({name})", name=site.name), say("This is a test. No action is needed."))
    )
    with ThreadPoolExecutor(len(site.recipients)) as threads:
        faults = threads.map(
            lambda recipient: _send(workspace, recipient, Level.NORMAL, title, body), site.recipients
        )
        return {recipient.name: fault for recipient, fault in zip(site.recipients, faults, strict=True)}
