"""What the operating system and SQLite say when they fail, listed here so that it can be translated."""

from monitor.phrases import Phrase, say

CAUSES = (
    say("Address already in use"),
    say("File exists"),
    say("File name too long"),
    say("Input/output error"),
    say("Is a directory"),
    say("No space left on device"),
    say("No such file or directory"),
    say("Not a directory"),
    say("Permission denied"),
    say("Read-only file system"),
    say("attempt to write a readonly database"),
    say("database disk image is malformed"),
    say("database is locked"),
    say("database or disk is full"),
    say("disk I/O error"),
    say("file is not a database"),
    say("unable to open database file"),
)


def system_cause(error: BaseException | None) -> Phrase:
    """Return the first line of a system's error. One that is not listed here stays in the system's words."""
    text = (error.strerror if isinstance(error, OSError) else None) or str(error)
    return Phrase(text.strip().partition("\n")[0].rstrip())
