"""Query the drives and sections that an import makes, where the site gives a reason to doubt them."""

from collections.abc import Iterator

from monitor.chainage import name_key
from monitor.phrases import Phrase, joined, say
from monitor.settings.site import Site
from monitor.store.places import Places

NAMED_SECTIONS = 5


def place_queries(places: Places, site: Site) -> Iterator[Phrase]:
    """Yield a query for a third drive beside two, and for new sections outside every zone."""
    declared = {name_key(drive.name) for drive in site.drives}
    for count, (id_, name) in enumerate(places.drives.items()):
        if id_ in places.new_drives and name_key(name) not in declared and max(count, len(declared)) >= 2:
            others = [other for other in places.drives.values() if other != name] or [
                d.name for d in site.drives
            ]
            yield (
                say(
                    "'{name}' is a new drive beside {others}. If it is one of those spelled differently, "
                    "undo this import and correct it.",
                    name=name,
                    others=joined(others, "\x20and\x20"),
                )
            )
    outside = [
        places.label(id_)
        for id_ in places.new_sections
        if (new := places.sections[id_]).chainage_m is not None
        and site.zones
        and not site.zone_at(new.drive, new.chainage_m)
        and not any(own.covers(new.drive, new.name, new.chainage_m) for own in site.sections)
    ]
    if outside:
        names = joined(outside[:NAMED_SECTIONS])
        if len(outside) > NAMED_SECTIONS:
            names = say("{names} and others", names=names)
        yield say(
            "{names}: the chainage is outside every zone, so the defaults apply. Is it mistyped?", names=names
        )
