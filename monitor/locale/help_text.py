"""Divides a command's help into the messages of a catalogue."""

import inspect


def paragraphs(help_text: str) -> dict[str, str]:
    """Return each paragraph as it is written, by its message: the same words on one line."""
    return {
        " ".join(paragraph.split()): paragraph
        for paragraph in inspect.cleandoc(help_text).split("\n\n")
        if paragraph.strip()
    }
