"""Query the drives and sections that an import makes, where the site gives a reason to doubt them."""

from collections.abc import Iterator

from monitor.chainage import name_key
from monitor.phrases import Phrase, joined, say
from monitor.settings.site import Site
from monitor.store.places import Places, SectionPlace

USUAL_DRIVES = 2  # twin tubes; a further drive that the settings do not name may be a misspelling
MOST_NAMED_SECTIONS = 5


def query_new_places(places: Places, site: Site) -> Iterator[Phrase]:
    """Yield a query for each unexpected drive, and one for the new sections that are outside every zone."""
    declared_keys = {name_key(drive.name) for drive in site.drives}
    for earlier_count, (id_, name) in enumerate(places.drives.items()):
        is_undeclared = id_ in places.new_drives and name_key(name) not in declared_keys
        if is_undeclared and max(earlier_count, len(declared_keys)) >= USUAL_DRIVES:
            others = [other for other in places.drives.values() if other != name]
            yield say(
                "'{name}' is a new drive beside {others}. If it is one of those spelled differently, "
                "undo this import and correct it.",
                name=name,
                others=joined(others or [drive.name for drive in site.drives], " and "),
            )
    outside = [
        places.label(id_) for id_ in places.new_sections if _is_outside_zones(places.sections[id_], site)
    ]
    if outside:
        names = joined(outside[:MOST_NAMED_SECTIONS])
        if len(outside) > MOST_NAMED_SECTIONS:
            names = say("{names} and others", names=names)
        yield say(
            "{names}: the chainage is outside every zone, so the defaults apply. Is it mistyped?", names=names
        )


def _is_outside_zones(section: SectionPlace, site: Site) -> bool:
    """Return whether the site has zones, and neither a zone nor an entry of its own covers a section."""
    if section.chainage_m is None or not site.zones or site.zone_at(section.drive, section.chainage_m):
        return False
    return not any(entry.covers(section.drive, section.name, section.chainage_m) for entry in site.sections)
