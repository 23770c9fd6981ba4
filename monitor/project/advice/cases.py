"""A group's back-calculated ground, as case files that `monitor calc` runs."""

import re
from pathlib import Path

import tomlkit

from monitor.assessment.zone_ground import ZoneGround
from monitor.back_analysis.estimates import Interval, significant
from monitor.chainage import normalise_text
from monitor.errors import InputError
from monitor.phrases import Phrase, say
from monitor.project.advice.zones import GroundFinder, SectionGroup, section_groups
from monitor.project.status.snapshot import Snapshot
from monitor.settings.ground import Ground

_CREEP_KEYS = ("e1_mpa", "e2_mpa", "eta1_mpa_d", "a_per_mpa", "b_d", "length_m")
# These only led to other keys, or are about limits and the daily job. In a case they would mislead.
_DROPPED_KEYS = re.compile(
    "grade|gsi|mi|disturbance|overburden_m|unit_weight.*|ldp|advance_m_d|limit_.*|allowable_mm|reserved_.*"
)
_LONGEST_STEM = 60


def case_texts(group: SectionGroup, zone: ZoneGround, language: str) -> dict[str, str]:
    """Return the cases that a group's ground allows, by the name of the calculation."""
    texts = {}
    if zone.rock_mass:
        ground = zone.rock_mass.best.ground
        values = {key: value for key, value in ground if value != Ground.model_fields[key].default}
        values = {key: value for key, value in values.items() if not _DROPPED_KEYS.fullmatch(key)}
        remarks = {key: _range(zone.rock_mass.interval(key)) for key in ("modulus_mpa", "cohesion_mpa")}
        note = say("The modulus and the cohesion are one of many pairs that fit. The rest is as designed.")
        texts["ground"] = _case("ground", group, note, values, remarks, language)
    if zone.fit and "e1_mpa" in (parameters := zone.fit.parameters) and zone.designed.radius_m:
        values = {"radius_m": zone.designed.radius_m, "in_situ_mpa": zone.fit.in_situ_mpa}
        values |= {"advance_m_d": zone.fit.advance_m_d, "ldp": zone.fit.profile}
        values |= {key: parameters[key].value for key in _CREEP_KEYS}
        remarks = {
            key: _range(parameters[key])
            if parameters[key].determined
            else say("not determined: {range}", range=_range(parameters[key]))
            for key in _CREEP_KEYS
        }
        note = say("These parameters describe the ground together with the support that was built.")
        texts["creep"] = _case("creep", group, note, values, remarks, language)
    return texts


def _range(interval: Interval) -> Phrase:
    low, high = (f"{significant(end, 3):g}" for end in (interval.low, interval.high))
    return say("{low} to {high}", low=low, high=high)


def _case(
    name: str,
    group: SectionGroup,
    note: Phrase,
    values: dict[str, object],
    remarks: dict[str, Phrase],
    language: str,
) -> str:
    document = tomlkit.document()
    heading = say("Back-calculated ground: {zone}", zone=group.title)
    # A line break in a zone's name must not end the comment.
    for line in (f"monitor calc {name}", normalise_text(heading.text(language)), note.text(language)):
        document.add(tomlkit.comment(line))
    for key, value in values.items():
        item = tomlkit.item(significant(value) if isinstance(value, float) else value)
        document.add(key, item.comment(remarks[key].text(language)) if key in remarks else item)
    return tomlkit.dumps(document)


def case_file_name(group: SectionGroup, calculation: str) -> str:
    """Return a name for a case that is safe on any system."""
    stem = "-".join(re.findall(r"\w+", normalise_text(group.key)))[:_LONGEST_STEM]
    return f"{calculation}-{stem}.toml"


def write_cases(state: Snapshot, by: str, folder: Path) -> list[Path]:
    """Write every group's cases into a folder. A file that is there may hold a designer's work, and stays."""
    if folder.is_file():
        raise InputError(say("{path} is a file. Name a folder for the cases.", path=str(folder)))
    finder, paths = GroundFinder(state, state.sections()), []
    for group in section_groups(state, by):
        zone = finder.ground(group)
        for name, text in (case_texts(group, zone, state.workspace.site.language) if zone else {}).items():
            folder.mkdir(parents=True, exist_ok=True)
            path = first = folder / case_file_name(group, name)
            number = 1
            while path.exists() and path.read_bytes() != text.encode():
                number += 1
                path = first.with_stem(f"{first.stem}-{number}")
            path.write_bytes(text.encode())
            paths.append(path)
    return paths
