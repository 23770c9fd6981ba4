"""Empty the outbox. Each address has its own thread and lock, and each message its own retries.

So neither a dead address nor a message that keeps failing delays another.
"""

import hashlib
import logging
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import accumulate
from typing import TYPE_CHECKING, Any, TypeAlias

from sqlalchemy import Row

from monitor import clock
from monitor.alerts.rules.operational import DELIVERY
from monitor.errors import InputError
from monitor.notify.messages import LONGEST_BODY, Attachment
from monitor.notify.routing import MOST_SEPARATE_MESSAGES
from monitor.phrases import Phrase, joined, say
from monitor.project.cycle.announcements import queue_reminders
from monitor.project.cycle.responses import set_operational_alert
from monitor.project.serialisation import to_json
from monitor.project.workspace import BusyError, Workspace
from monitor.service.destinations import Destination, destinations_of, failing_destinations
from monitor.store import checkpoints, outbox
from monitor.terms import Level

if TYPE_CHECKING:
    from monitor.notify.channel import Address
    from monitor.notify.faults import DeliveryFault

log = logging.getLogger(__name__)

# The wait doubles after each failure: a short outage costs little time, and a long one few requests.
FIRST_RETRY_S, LONGEST_RETRY_S = 30, 900
FAILURES_TO_ALERT = 3  # one or two failures are usual on a site's network
# After this many messages in a row get no response, each at the cost of a timeout, the address's other
# messages wait for the next round.
NO_RESPONSES_TO_STOP = 2
MOST_SEPARATE_IN_BACKLOG = 2 * MOST_SEPARATE_MESSAGES  # more waiting messages of one kind go as one
BACKLOG_TITLES_LENGTH = 450  # characters of such a message that list the titles; the rest is for the action

_QueuedMessage: TypeAlias = Row[Any]  # a row of `outbox.waiting`


def deliver(workspace: Workspace) -> list[Phrase]:
    """Send what is due. Return lines that say, for each address, what was sent and what was not."""
    if not workspace.site.recipients:
        return []
    queue_reminders(workspace)
    with workspace.database.reading() as db:
        waiting_names = outbox.recipients_waiting(db)
    recipients = [recipient for recipient in workspace.site.recipients if recipient.name in waiting_names]
    if not recipients:
        return []
    destinations = destinations_of(recipients)
    with ThreadPoolExecutor(len(destinations)) as threads:
        outcomes = threads.map(
            lambda destination: _deliver_to(workspace, destination, destinations), destinations
        )
        return [line for lines in outcomes for line in lines]


def _deliver_to(
    workspace: Workspace, destination: Destination, all_destinations: list[Destination]
) -> list[Phrase]:
    """Serve one address, unless another thread or process is doing so."""
    recipient = destination.recipient
    digest = hashlib.sha256(f"{recipient} {destination.address.key}".encode()).hexdigest()[:12]
    with suppress(BusyError), workspace.job_lock(f"delivery {digest}"):
        lines = _send_due_messages(workspace, destination)
        recipients_destinations = [other for other in all_destinations if other.recipient == recipient]
        with workspace.database.writing() as db:
            keys = [other.address.key for other in recipients_destinations]
            outbox.finish_delivered(db, recipient, keys, clock.now_s())
        _update_delivery_alert(workspace, recipient, recipients_destinations)
        return lines
    return []


def _send_due_messages(workspace: Workspace, destination: Destination) -> list[Phrase]:
    """Try each due message once. The queue is read again after each, so that a new alarm goes next."""
    tried_ids: set[int] = set()
    faults: list[DeliveryFault] = []
    sent_count = no_responses = 0
    while no_responses < NO_RESPONSES_TO_STOP:
        with workspace.database.reading() as db:
            waiting = outbox.waiting(db, destination.recipient, destination.address.key)
            paused_until_s = checkpoints.get(db, _pause_mark(destination.address)) or 0
        due = _due_messages([row for row in waiting if row.id not in tried_ids], address_works=sent_count > 0)
        if not due or not _has_come(paused_until_s):
            break
        batch = _next_batch(due)
        tried_ids.update(row.id for row in batch)
        if fault := _send_batch(workspace, destination.address, batch):
            _record_failure(workspace, destination.address, batch, fault)
            faults.append(fault)
        else:
            _record_success(workspace, destination.address, batch, waiting)
            sent_count += 1
        no_responses = no_responses + 1 if fault and not fault.server_responded else 0

    lines, name = [], destination.label
    if sent_count:
        lines.append(say("{count} message(s) sent to {name}.", count=sent_count, name=name))
    if faults:
        lines.append(
            say("Not delivered to {name}: {cause}. It will be tried again.", name=name, cause=faults[0].cause)
        )
    return lines


def _due_messages(untried: list[_QueuedMessage], address_works: bool) -> list[_QueuedMessage]:
    """Return the messages whose time to be tried has come.

    The others need not wait once a message has got through, and must not arrive after an all-clear.
    """
    due = [row for row in untried if _has_come(row.next_attempt_s)]
    return untried if address_works or any(row.kind == "all_clear" for row in due) else due


def _has_come(time_s: int) -> bool:
    """Return whether a time has come. One further off than any wait is from before the clock was set back."""
    return not 0 < time_s - clock.now_s() <= LONGEST_RETRY_S


def _next_batch(due: list[_QueuedMessage]) -> list[_QueuedMessage]:
    """Return the first message alone, or as many of a backlog of its kind as one message can name.

    New messages never join those that have failed, since one of those may be the cause.
    """

    def batch_key(row: _QueuedMessage) -> tuple[object, ...]:
        return row.kind, row.level, bool(row.attempts), row.id if row.attachment_name else None

    alike = [row for row in due if batch_key(row) == batch_key(due[0])]
    if len(alike) <= (MOST_SEPARATE_MESSAGES if due[0].kind == "all_clear" else MOST_SEPARATE_IN_BACKLOG):
        return due[:1]
    lengths = accumulate(len(row.title) + 1 for row in alike)
    return [row for row, length in zip(alike, lengths, strict=True) if length <= BACKLOG_TITLES_LENGTH]


def _send_batch(
    workspace: Workspace, address: "Address", batch: Sequence[_QueuedMessage]
) -> "DeliveryFault | None":
    """Send one message, or a backlog as one list of titles. Return the fault, if it was not accepted."""
    first, language = batch[0], workspace.site.language
    level = Level(first.level)
    title, body = (first.title, first.body) if len(batch) == 1 else _backlog_text(batch, language)
    attachment = _attachment(workspace, batch) if address.takes_files else None
    fault = address.send(level, title, body, attachment)
    # The file may be too large for the server. A report is worth a few tries, but an alert cannot wait.
    may_go_without_file = not first.attachment_name or first.attempts + 1 >= FAILURES_TO_ALERT
    if fault and attachment and may_go_without_file:
        note = say("The mail server did not take the attached file, {name}.", name=attachment.file_name)
        return address.send(level, title, f"{body}\n{note.text(language)}")
    return fault


def _backlog_text(batch: Sequence[_QueuedMessage], language: str) -> tuple[str, str]:
    """Return the title and the body of the one message that stands for several."""
    first = batch[0]
    title = f"{first.title} " + say("and {count} more messages", count=len(batch) - 1).text(language)
    action = first.body.rpartition("\n")[2] if first.level else ""  # an alert's last line says what to do
    titles = dict.fromkeys(row.title for row in batch)
    return title, "\n".join([*titles, action[: LONGEST_BODY - BACKLOG_TITLES_LENGTH]]).strip()


def _attachment(workspace: Workspace, batch: Sequence[_QueuedMessage]) -> Attachment | None:
    """Return a message's own file, or else the chart of its section."""
    first = batch[0]
    if first.attachment_name:
        with workspace.database.reading() as db:
            return Attachment(first.attachment_name, outbox.attachment(db, first.id))
    return _chart(workspace, first.section_id) if len(batch) == 1 and first.section_id is not None else None


def _chart(workspace: Workspace, section_id: int) -> Attachment | None:
    try:
        from monitor.project.status.snapshot import snapshot
        from monitor.reports.charts.displacement import time_history_chart
        from monitor.reports.localiser import Localiser

        state, localiser = snapshot(workspace), Localiser(workspace.site.language, workspace.zone)
        picture = time_history_chart(
            state.sections([section_id])[section_id], state.results([section_id])[section_id], localiser
        )
    except Exception:  # the warning matters more than its picture
        log.exception("No chart for the message")
        return None
    return Attachment("chart.png", picture.image)


def _record_success(
    workspace: Workspace,
    address: "Address",
    batch: Sequence[_QueuedMessage],
    waiting: Sequence[_QueuedMessage],
) -> None:
    """Mark a batch as sent, and give up the earlier messages about any section that it declares all clear."""
    all_clear_ids = {row.section_id: row.id for row in batch if row.kind == "all_clear"}
    overtaken_ids = [
        row.id for row in waiting if row.kind == "incident" and row.id < all_clear_ids.get(row.section_id, 0)
    ]
    now_s = clock.now_s()
    with workspace.database.writing() as db:
        outbox.record_attempt(db, [row.id for row in batch], address.key, sent_s=now_s, last_error=None)
        outbox.record_attempt(
            db, overtaken_ids, address.key, sent_s=now_s, last_error="overtaken by its all-clear"
        )


def _record_failure(
    workspace: Workspace, address: "Address", batch: Sequence[_QueuedMessage], fault: "DeliveryFault"
) -> None:
    """Set the time of a batch's next attempt, and pause the whole address if the service asked for that."""
    back_off_s = min(FIRST_RETRY_S * 2 ** batch[0].attempts, LONGEST_RETRY_S)
    retry_s, ids = clock.now_s() + (fault.pause_s or back_off_s), [row.id for row in batch]
    with workspace.database.writing() as db:
        outbox.record_attempt(db, ids, address.key, next_attempt_s=retry_s, last_error=to_json(fault.cause))
        if fault.pause_s:
            checkpoints.put(db, _pause_mark(address), retry_s)


def _pause_mark(address: "Address") -> str:
    """Return the name under which the end of an address's pause is stored."""
    return f"no messages to {address.key} until"


def _update_delivery_alert(workspace: Workspace, recipient: str, destinations: list[Destination]) -> None:
    """Warn if one of a recipient's addresses keeps failing, and clear the warning when none is failing."""
    failing = failing_destinations(workspace, destinations)
    if not failing:
        set_operational_alert(
            workspace, DELIVERY.name, recipient, Level.NORMAL, say("Messages are getting through again.")
        )
    elif dead := next((failure for failure in failing if failure.most_attempts >= FAILURES_TO_ALERT), None):
        cause = dead.cause if len(destinations) == 1 else joined([dead.label, dead.cause])
        reason = say(
            "{count} message(s) cannot be delivered: {cause}.", count=dead.message_count, cause=cause
        )
        set_operational_alert(workspace, DELIVERY.name, recipient, Level.WARNING, reason)


def send_test_messages(workspace: Workspace, *, language: str | None = None) -> dict[str, Phrase | None]:
    """Send a test message to everyone. Return, by the name of each address, its fault or None.

    The addresses are named in the site's language, unless another is given.
    """
    site = workspace.site
    if not site.recipients:
        raise InputError(
            say("There are no recipients, so nobody would be told of an alarm.").with_hint(
                say("Add [[recipients]] to site.toml.")
            )
        )
    title = say("Test ({name})", name=site.name).text(site.language)
    body = say("This is a test. No action is needed.").text(site.language)
    destinations = destinations_of(site.recipients)
    with ThreadPoolExecutor(len(destinations)) as threads:
        faults = threads.map(
            lambda destination: destination.address.send(Level.NORMAL, title, body), destinations
        )
        return {
            destination.label.text(language or site.language): fault.cause if fault else None
            for destination, fault in zip(destinations, faults, strict=True)
        }
