"""Import one file in one transaction."""

import hashlib
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path, PurePath

from monitor import clock
from monitor.chainage import name_key
from monitor.errors import InputError, suggestion
from monitor.ingest.batch import Batch
from monitor.ingest.context import MOST_FILE_MB, Context
from monitor.ingest.layout.drafting import draft_profile
from monitor.ingest.reading import read_file
from monitor.project.importing.storing import store_batch
from monitor.project.importing.summary import ImportSummary
from monitor.project.workspace import Workspace, write_whole
from monitor.settings.profile import Profile
from monitor.settings.toml import validated
from monitor.store import audit, held, imports
from monitor.store.merging import Source
from monitor.store.places import Places


@dataclass(frozen=True)
class ImportOptions:
    profile: str | None = None
    time: str | None = None
    strict: bool = False
    dry_run: bool = False
    overrides: Mapping[str, str] = field(default_factory=dict)  # keys of a profile


class RefusedFileError(InputError):
    def __init__(self, message: str, draft: str) -> None:
        super().__init__(f"{message} Nothing was stored.")
        self.draft = draft


class _DryRunOver(Exception):
    """Rolls the transaction back."""


def import_file(
    workspace: Workspace, path: Path, who: str, options: ImportOptions | None = None
) -> ImportSummary:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_FILE_MB * 10**6 + 1)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}.") from None
    return import_content(workspace, path.name, content, who, options or ImportOptions())


def import_content(
    workspace: Workspace, name: str, content: bytes, who: str, options: ImportOptions
) -> ImportSummary:
    name = name.encode(errors="replace").decode()
    time_s = None if options.time is None else clock.parse(options.time, workspace.zone)
    context = Context(
        name, _profile(workspace, name, options), workspace.zone, time_s, _known_kinds(workspace)
    )
    digest = hashlib.sha256(content).hexdigest()
    suffix = PurePath(name).suffix.lower()
    original = digest[:20] + (suffix if re.fullmatch(r"\.\w{1,8}", suffix, re.ASCII) else "")
    how = hashlib.sha256(
        f"{context.profile.model_dump_json()} {time_s} {workspace.zone}".encode()
    ).hexdigest()
    try:
        batch = read_file(content, context)
        return store(workspace, batch, name, who, options, f"{digest} {how[:16]}", (original, content))
    except InputError as error:
        message = str(error) if str(error).startswith(name) else f"{name}: {error}"
        raise RefusedFileError(message, draft_profile(context)) from None


def store(
    workspace: Workspace,
    batch: Batch,
    name: str,
    who: str,
    options: ImportOptions,
    fingerprint: str = "",
    original: tuple[str, bytes] | None = None,
    why: str | None = None,
) -> ImportSummary:
    """Typed entries come here too, with no original, so that they can be traced and undone like a file."""
    now_s = clock.now_s()
    with suppress(_DryRunOver), workspace.database.writing() as db:
        seen = bool(fingerprint) and imports.seen_before(db, fingerprint)
        source = Source(
            imports.begin(db, name, original and original[0], fingerprint, who, now_s), name, seen
        )
        summary = store_batch(db, workspace, batch, source, now_s, keep_rows=options.dry_run)
        stored = (
            summary.added
            + summary.repeated
            + len(summary.corrections)
            + summary.face_positions
            + summary.events
        )
        if summary.held and (options.strict or not (stored or batch.faces or batch.events)):
            more = f" ({len(summary.held) - 1} more rows are at fault)" if len(summary.held) > 1 else ""
            raise InputError(f"{name}, {summary.held[0]}{more}.")
        rows = [asdict(row) for row in batch.held]
        summary.newly_held = held.record(db, source.import_id, name, rows, summary.repeated > 0, now_s)
        if options.dry_run:
            summary.import_id = None
            raise _DryRunOver
        imports.finish(
            db,
            source.import_id,
            "\n".join([*summary.lines(most=None), *(f"  Read: {line}" for line in summary.understood)]),
        )
        if why is not None:
            audit.record(db, now_s, who, name, "; ".join(summary.understood), why)
        if original and not (kept := workspace.subfolder("originals") / original[0]).exists():
            write_whole(kept, original[1])
    return summary


def _profile(workspace: Workspace, file_name: str, options: ImportOptions) -> Profile:
    profiles = workspace.site.profiles
    if options.profile and options.profile not in profiles:
        raise InputError(
            f"site.toml has no profile '{options.profile}'.{suggestion(options.profile, profiles)}"
        )
    matching = [
        name
        for name, one in profiles.items()
        if one.files and fnmatchcase(file_name.casefold(), one.files.casefold())
    ]
    if len(matching) > 1 and not options.profile:
        raise InputError(
            f"{file_name} matches the profiles {' and '.join(matching)}. "
            f"Narrow their files, or use --profile."
        )
    chosen = options.profile or next(iter(matching), None)
    stated = profiles[chosen].model_dump(exclude_unset=True) if chosen else {}
    return validated(Profile, stated | dict(options.overrides), "import options")


def _known_kinds(workspace: Workspace) -> dict[str, str]:
    """For names that mean one kind of point all over the site."""
    with workspace.database.reading() as db:
        pairs = {(name_key(point.name), point.kind) for point in Places(db).points.values()}
    names = [name for name, _ in pairs]
    return {name: kind for name, kind in pairs if names.count(name) == 1} if len(pairs) < 2000 else {}
