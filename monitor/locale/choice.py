"""Which language a terminal is answered in."""

import os
import re
from pathlib import Path

from monitor.phrases import LANGUAGES

VARIABLE = "MONITOR_LANGUAGE"
_FIRST_TABLE = re.compile(r"^[ \t]*\[", re.MULTILINE)
_LANGUAGE = re.compile(r"""^[ \t]*["']?language["']?[ \t]*=[ \t]*[^\w\s]*([\w-]+)""", re.MULTILINE)


def terminal_language(folder: Path) -> str:
    """Return the language that the environment names, or else that of the project, or else English."""
    return environment_language() or _project_language(folder) or "en"


def environment_language() -> str | None:
    """Return the language that MONITOR_LANGUAGE names, if there is one. zh_CN.UTF-8 is taken for zh."""
    code = os.environ.get(VARIABLE, "").strip().partition(".")[0].replace("-", "_").lower()
    known = {language.lower(): language for language in LANGUAGES}
    return known.get(code) or known.get(code.partition("_")[0])


def _project_language(folder: Path) -> str | None:
    """Return the language of site.toml.

    The file is searched and not parsed, so that a mistake in it is reported in its own language.
    """
    try:
        content = (folder / "site.toml").read_bytes()
    except OSError:
        return None
    encoding = "utf-16" if content[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    found = _LANGUAGE.search(_FIRST_TABLE.split(content.decode(encoding, "replace"), maxsplit=1)[0])
    return found[1] if found and found[1] in LANGUAGES else None
