"""Keep a section's own settings with it when its name changes, and tell where its settings differ."""

from collections.abc import Sequence

from monitor.phrases import Phrase, say
from monitor.project.configuration.site_file import Proposal, propose, read_settings
from monitor.project.workspace import Workspace
from monitor.settings.rewriting import Edit
from monitor.settings.site import Site
from monitor.store.places import SectionPlace


def moved_own_settings(
    workspace: Workspace, old: SectionPlace, new: SectionPlace, being_read: Sequence[SectionPlace]
) -> Proposal | None:
    """Return the settings with a section's entries under its new name, if it has any to move.

    An entry that also serves another section that is being read, its twin, stays and is copied.
    """
    if (new.drive, new.name) == (old.drive, old.name) or not workspace.site.sections:
        return None
    before, edits = read_settings(workspace), []
    entries, added = before.site.sections, len(before.site.sections)
    for at, entry in enumerate(entries):
        if entry.covers(old.drive, old.name, old.chainage_m) and not entry.covers(
            new.drive, new.name, new.chainage_m
        ):
            named = {"name": new.name, "drive": new.drive}
            if any(entry.covers(one.drive, one.name, one.chainage_m) for one in being_read):
                edits.append(Edit(("sections", added), before.tables["sections"][at] | named))
                added += 1
            else:
                edits.append(Edit(("sections", at), named))
    return propose(workspace, before, edits) if edits else None


def changed_ground(before: Site, old: SectionPlace, after: Site, new: SectionPlace) -> list[Phrase]:
    """Return a warning if readings come under other settings than they had."""
    was, now = (
        site.ground_at(one.drive, one.name, one.chainage_m) for site, one in ((before, old), (after, new))
    )
    told = say("{new} has other settings than {old}. Check its limit.", old=old.name, new=new.name)
    return [told] if was.model_dump() != now.model_dump() else []
