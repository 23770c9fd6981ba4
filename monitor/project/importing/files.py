"""Read one file with the right profile, and store it."""

import hashlib
import re
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path, PurePath

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError, suggestion
from monitor.ingest.cells.notes import name_as_words, stated_drive
from monitor.ingest.context import MAX_FILE_MB, Context
from monitor.ingest.layout.profile_draft import draft_profile
from monitor.ingest.message_parts import with_location
from monitor.ingest.reading import read_file
from monitor.locale.system_words import system_cause
from monitor.phrases import joined, say
from monitor.project.importing.holding import RefusedFileError
from monitor.project.importing.options import Audience, ImportOptions
from monitor.project.importing.storing import Origin, OriginalFile, store_batch
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace
from monitor.settings.profile import Profile
from monitor.settings.toml import validate_tables
from monitor.store import imports
from monitor.store.places import Places

RECENT_IMPORTS = 500  # among which an earlier copy of a growing job file is sought


def import_file(workspace: Workspace, path: Path, who: str, options: ImportOptions) -> ImportSummary:
    """Import a file from the disk. Raises InputError if it cannot be opened, or is refused."""
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_MB * 10**6 + 1)  # one byte more shows that it is too large
        saved_s = int(path.stat().st_mtime)
    except OSError as error:
        raise InputError(say("{path}: {cause}.", path=str(path), cause=system_cause(error))) from None
    return import_content(workspace, path.name, content, who, options, saved_s)


def import_content(
    workspace: Workspace,
    name: str,
    content: bytes,
    who: str,
    options: ImportOptions,
    saved_s: int | None = None,
) -> ImportSummary:
    """Import a file's bytes. `saved_s` is when it was last saved, where that is known.

    Raises RefusedFileError if nothing of it can be stored.
    """
    name = name.encode(errors="replace").decode()  # a name in another encoding could not be stored
    digest = hashlib.sha256(content).hexdigest()
    context = Context(name, Profile(), workspace.zone)  # for the refusal, if the real one cannot be made
    try:
        context = _make_context(workspace, name, content, options)
        batch = read_file(content, context)
        _refuse_if_answerable(context, options)
        original = OriginalFile(_name_of_original(name, digest), content)
        origin = Origin(name, who, digest, _settings_digest(context, options), saved_s, original)
        return store_batch(workspace, batch, origin, options)
    except InputError as error:
        message = error.phrase if str(error).startswith(name) else with_location(error.phrase, file_name=name)
        raise RefusedFileError(message, digest, context.batch, draft_profile(context)) from None


@dataclass(frozen=True)
class KeptFile:
    """The original of an earlier import, and how it was read."""

    name: str
    path: Path
    saved_s: int | None
    options: ImportOptions | None  # None where the release that imported it did not record them


def kept_file(workspace: Workspace, import_id: int) -> KeptFile:
    """Return an import's original. Raises InputError for a typed entry, or if the file is gone."""
    with workspace.database.reading() as db:
        row = imports.by_id(db, import_id)
    if not (row and row.original and (path := workspace.folder / "originals" / row.original).is_file()):
        raise InputError(say("No file is kept for import {id}. Choose the file yourself.", id=str(import_id)))
    options = ImportOptions.from_choices_json(row.choices) if row.choices else None
    return KeptFile(row.file_name, path, row.saved_s, options)


def _name_of_original(file_name: str, digest: str) -> str:
    """Return the name under which a file is kept: the start of its digest, and a plain suffix."""
    suffix = PurePath(file_name).suffix.lower()
    return digest[:20] + (suffix if re.fullmatch(r"\.\w{1,8}", suffix, re.ASCII) else "")


def _refuse_if_answerable(context: Context, options: ImportOptions) -> None:
    """Raise an open question if the caller can answer it and try again, rather than store half of a table."""
    outcome = context.batch.outcome
    can_try_again = options.audience != Audience.NOBODY and len(outcome.tables) == 1
    for question in outcome.questions:
        if options.waits_for_answers or (can_try_again and question.option not in (None, "kind")):
            raise context.unclear(question)


def _make_context(workspace: Workspace, name: str, content: bytes, options: ImportOptions) -> Context:
    """Return all that the readers need to know about the site and the options."""
    profile = _choose_profile(workspace, name, options)
    with workspace.database.reading() as db:
        places = Places(db)
    drive = stated_drive([name_as_words(name)])
    context = Context(
        name,
        profile,
        workspace.zone,
        known_kinds=_known_kinds(places),
        named_drive=drive if drive in map(name_key, places.drives.values()) else "",
        layouts={key: layout for key, layout in workspace.site.profiles.items() if layout.headings},
        answers=options.answers,
        may_be_unfinished=options.may_be_unfinished,
        known_lines=lambda: _known_lines(workspace, content),
    )
    time_s, start_s = (given and clock.parse(given, context.zone) for given in (options.time, options.start))
    return replace(context, time_s=time_s or None, start_s=start_s or None)


def _settings_digest(context: Context, options: ImportOptions) -> str:
    """Return a hash of how a file was read. The same bytes, read in another way, are another import.

    It is stored, and is made from the `repr` of the profiles. If the names of their classes or fields change,
    an old file no longer counts as seen before.
    """
    tables = context.batch.outcome.layouts()
    stated = [(table.profile, [column.stated_use for column in table.columns]) for table in tables]
    settings = (
        context.profile,
        stated,
        context.time_s,
        context.start_s,
        context.site_zone.key,
        options.accept,
    )
    return hashlib.sha256(repr(settings).encode()).hexdigest()[:16]


def _choose_profile(workspace: Workspace, file_name: str, options: ImportOptions) -> Profile:
    """Return the profile that is named, or else the one that matches the file's name, with the overrides."""
    profiles = workspace.site.profiles
    if options.profile and options.profile not in profiles:
        raise InputError(
            say(
                "The settings have no profile '{name}'.{suggestion}",
                name=options.profile,
                suggestion=suggestion(options.profile, profiles),
            )
        )
    matching = [
        name
        for name, profile in profiles.items()
        if profile.files and fnmatchcase(file_name.casefold(), profile.files.casefold())
    ]
    if len(matching) > 1 and not options.profile:
        cause = say(
            "{file_name} matches the profiles {names}. Choose one of them.",
            file_name=file_name,
            names=joined(matching, " and "),
        )
        raise InputError(cause.with_hint(say("Narrow their files, or use --profile.")))
    chosen = options.profile or next(iter(matching), None)
    stated = profiles[chosen].model_dump(exclude_unset=True) if chosen else {}
    return validate_tables(Profile, stated | dict(options.overrides), "import options")


def _known_kinds(places: Places) -> dict[str, str]:
    """Return the kind of each name that means one kind of point all over the site."""
    kinds: dict[str, set[str]] = {}
    for point in places.points.values():
        kinds.setdefault(name_key(point.name), set()).add(point.kind)
    return {name: name_kinds.pop() for name, name_kinds in kinds.items() if len(name_kinds) == 1}


def _known_lines(workspace: Workspace, content: bytes) -> int:
    """Return how many lines the longest earlier file has that this one starts with and goes on from."""
    with workspace.database.reading() as db:
        earlier = [
            row for row in imports.all_imports(db)[-RECENT_IMPORTS:] if row.original and not row.undone_s
        ]
    longest_bytes = 0
    for path in {workspace.folder / "originals" / row.original for row in earlier}:
        if path.is_file() and longest_bytes < path.stat().st_size < len(content):
            start = path.read_bytes().rstrip()
            longest_bytes = len(start) if content.startswith(start) else longest_bytes
    return len(content[:longest_bytes].splitlines())
