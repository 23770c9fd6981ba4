"""Where messages go: each address of each recipient, and the messages that are failing there."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from monitor.phrases import Phrase, say, verbatim
from monitor.project.serialisation import from_json
from monitor.project.workspace import Workspace
from monitor.settings.site import Recipient
from monitor.store import outbox

if TYPE_CHECKING:
    from monitor.notify.channel import Address


@dataclass(frozen=True)
class Destination:
    """One address of one recipient."""

    recipient: str
    address: "Address"
    label: Phrase  # names it without showing the address, which may be secret


@dataclass(frozen=True)
class FailingDestination:
    """A destination with messages that have failed there and still wait."""

    label: Phrase
    message_count: int
    most_attempts: int
    cause: Phrase  # of the last failure of the most urgent message


def destinations_of(recipients: Sequence[Recipient]) -> list[Destination]:
    """Return every address of these recipients."""
    from monitor.notify import channel  # Apprise is slow to import, and most cycles send nothing

    destinations = []
    for recipient in recipients:
        addresses = channel.recipient_addresses(recipient)
        for number, address in enumerate(addresses, 1):
            destinations.append(
                Destination(recipient.name, address, _label(recipient, number, len(addresses)))
            )
    return destinations


def _label(recipient: Recipient, number: int, count: int) -> Phrase:
    if count == 1:
        return verbatim(recipient.name)
    return say("{name} (address {number} of {count})", name=recipient.name, number=number, count=count)


def failing_destinations(
    workspace: Workspace, destinations: Sequence[Destination]
) -> list[FailingDestination]:
    """Return those of these destinations at which a waiting message has failed."""
    failing = []
    with workspace.database.reading() as db:
        for destination in destinations:
            waiting = outbox.waiting(db, destination.recipient, destination.address.key)
            if failed := [row for row in waiting if row.attempts]:
                most_attempts, cause = (
                    max(row.attempts for row in failed),
                    _stored_cause(failed[0].last_error),
                )
                failing.append(FailingDestination(destination.label, len(failed), most_attempts, cause))
    return failing


def _stored_cause(stored: str | None) -> Phrase:
    """Return the cause of a failure from the outbox. Earlier releases stored it as English text."""
    text = stored or ""
    return from_json(Phrase, text) if text.startswith('{"template"') else Phrase(text)
