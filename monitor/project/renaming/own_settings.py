"""Keep a section's own entry in site.toml with it when its name changes, and warn where settings differ."""

from collections.abc import Sequence

from monitor.phrases import Phrase, say
from monitor.project.configuration.site_file import SettingsProposal, propose_edits, read_settings
from monitor.project.workspace import Workspace
from monitor.settings.rewriting import TableEdit
from monitor.settings.site import Site
from monitor.store.places import SectionPlace


def propose_moved_settings(
    workspace: Workspace, old: SectionPlace, new: SectionPlace, being_read: Sequence[SectionPlace]
) -> SettingsProposal | None:
    """Return the settings with a section's entries under its new name, if it has any to move.

    An entry that also serves another section that is being read, its twin, stays and is copied.
    """
    if (new.drive, new.name) == (old.drive, old.name) or not workspace.site.sections:
        return None
    before, edits = read_settings(workspace), []
    next_index = len(before.site.sections)
    for index, entry in enumerate(before.site.sections):
        covers_old, covers_new = (
            entry.covers(section.drive, section.name, section.chainage_m) for section in (old, new)
        )
        if covers_old and not covers_new:
            new_name = {"name": new.name, "drive": new.drive}
            if any(entry.covers(section.drive, section.name, section.chainage_m) for section in being_read):
                edits.append(TableEdit(("sections", next_index), before.tables["sections"][index] | new_name))
                next_index += 1
            else:
                edits.append(TableEdit(("sections", index), new_name))
    return propose_edits(workspace, before, edits) if edits else None


def warn_of_other_settings(before: Site, old: SectionPlace, after: Site, new: SectionPlace) -> list[Phrase]:
    """Return a warning if readings come under other settings than they had."""
    old_ground, new_ground = (
        site.ground_at(section.drive, section.name, section.chainage_m)
        for site, section in ((before, old), (after, new))
    )
    warning = say("{new} has other settings than {old}. Check its limit.", old=old.name, new=new.name)
    return [warning] if old_ground.model_dump() != new_ground.model_dump() else []
