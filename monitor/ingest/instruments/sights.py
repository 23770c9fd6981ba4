"""From a survey instrument's sights of named points to readings, whatever format they came in."""

import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, time, timedelta

import pandas as pd

from monitor import clock
from monitor.chainage import find_chainages
from monitor.ingest.account import ANY_TIME, Question
from monitor.ingest.batch import Held
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.numbers import UnreadableError
from monitor.ingest.context import Context
from monitor.ingest.reduction.plausibility import REPEAT_SPREAD_MM, hold_where
from monitor.ingest.reduction.targets import ROUND_GAP_S, from_targets
from monitor.ingest.wording import filled, sentences
from monitor.phrases import say

FOOT_M = 0.3048
SAME_ROUND_S = 1800  # sights of one point this close together are one reading
WRONG_TARGET_M = 0.2
_AN_HOUR, _A_NIGHT = timedelta(hours=1), timedelta(hours=18)


@dataclass(frozen=True)
class Sight:
    """One measurement of one point. A coordinate that was not measured is NaN."""

    row: int
    point: str
    x_m: float
    y_m: float
    z_m: float
    moment: datetime | None = None
    time_of_day: timedelta | None = None  # where the record has no date
    failed: bool = False


@dataclass(frozen=True)
class SurveyFormat:
    """A format's name, the pattern that its files start with, and its reader of lines."""

    name: str
    start: re.Pattern[str]
    sights: Callable[[list[str], Context], Iterator[Sight]]


def hold_line(context: Context, row: int, line: str, error: ValueError) -> None:
    """Hold a line that could not be read."""
    cause = (
        error.phrase
        if isinstance(error, UnreadableError)
        else say("its date, time or number is not a possible one")
    )
    context.batch.held.append(Held("", row, cause, line.strip()[:300]))


def read_survey(text: str, survey_format: SurveyFormat, context: Context) -> pd.DataFrame:
    """Return the settlements and chords in an instrument's file."""
    context = _dated_by_name(context)
    context.batch.understand("", say("A {format} file.", format=survey_format.name))
    sights = list(survey_format.sights(text.splitlines(), context))
    if all(math.isnan(sight.z_m) for sight in sights):
        cause = (
            say("this {format} file holds only angles and distances, and no heights or coordinates.")
            if sights
            else say("this {format} file holds no sights, and no heights or coordinates.")
        )
        advice = say("Export the job from the instrument with coordinates.")
        raise context.refusal(sentences(filled(cause, format=survey_format.name), advice))
    context.batch.instrument_names = list(dict.fromkeys(sight.point for sight in sights))
    rows = _wanted(_placed(_timed(_since_last_import(sights, context), context), context), context)
    return from_targets(_of_one_survey(_not_repeated(_measured(rows, context), context), context), context)


def _dated_by_name(context: Context) -> Context:
    found = notes.stated_dates([notes.name_as_words(context.file_name)])
    if context.time_s is not None or len(found) != 1 or not found[0][:4].isdigit():
        return context
    if not dates.looks_like_date(found[0]) or not (moment := dates.moment(found[0], None)):
        return context
    context.batch.understand(
        "", say("Sights without a date are of {date}, from the file's name.", date=found[0])
    )
    return replace(context, time_s=clock.seconds(moment, context.zone))


def _since_last_import(sights: list[Sight], context: Context) -> list[Sight]:
    """A job file grows. Its old lines would otherwise be stored again under today's date."""
    if all(sight.moment for sight in sights) or not (known := context.known_lines()):
        return sights
    context.batch.understand(
        "", say("Its first {known} lines were imported earlier, and keep their dates.", known=known)
    )
    if fresh := [sight for sight in sights if sight.moment or sight.row > known]:
        return fresh
    raise context.refusal(
        say("it has no sights after its first {known} lines, which were imported earlier.", known=known)
    )


def _timed(sights: list[Sight], context: Context) -> pd.DataFrame:
    """Return the sights as rows, each with its time."""
    times_s, day, before = [], 0, None
    round_s: dict[str, int] = {}
    for sight in sights:
        if sight.moment:
            times_s.append(clock.seconds(sight.moment, context.zone))
            continue
        if context.time_s is None:
            cause = say("it carries no date, and there is none in the file's name.")
            raise context.unclear(Question(cause, "", sight.row, "time", (ANY_TIME,)))
        stated = clock.local(context.time_s, context.zone)
        if sight.time_of_day is None or stated.time() != time():
            times_s.append(context.time_s)
            continue
        if before is not None and before - sight.time_of_day > _AN_HOUR:
            if day or before - sight.time_of_day < _A_NIGHT:
                cause = say(
                    "the clock goes back here, so the file holds several days. Export each day by itself."
                )
                raise context.refusal(cause, row=sight.row)
            day = 1
        before = sight.time_of_day
        time_s = clock.seconds(stated + timedelta(days=day) + sight.time_of_day, context.zone)
        if abs(time_s - round_s.get(sight.point, 0)) > SAME_ROUND_S:
            round_s[sight.point] = time_s
        times_s.append(round_s[sight.point])
    rows = pd.DataFrame(sights).assign(time_s=times_s, is_dated=[bool(sight.moment) for sight in sights])
    return rows.drop(columns=["moment", "time_of_day"])


def _placed(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    profile = context.profile
    rows = rows.assign(drive=profile.drive or "", sheet="", section=profile.section or "")
    for name in rows["point"].unique():  # a name such as K1+250A carries its own section
        found = find_chainages(name) if name not in profile.points else []
        if found and (rest := name.replace(found[0][0], "").strip("-_. ")):
            rows.loc[rows["point"] == name, ["section", "point"]] = found[0][0], rest
    return rows


def _wanted(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Return the sights of the points that belong to a section."""
    profile = context.profile
    mapped = {name for name, use in profile.points.items() if use.section or profile.section}
    wanted = rows["point"].isin(mapped) if profile.points else rows["section"] != ""
    if not wanted.any():
        cause = say(
            "its points belong to no section. Unless they are all of one section, each needs its "
            "section in an import profile."
        ).hinted(say("--dry-run drafts a profile."))
        raise context.unclear(Question(cause, option="section", choices=("K1+250",)))
    if others := list(dict.fromkeys(rows["point"][~wanted])):
        names = ", ".join(others[:12])
        context.query(
            say(
                "{count} points are not in the profile, and are passed over: {names}",
                count=len(others),
                names=names,
            )
        )
    return rows[wanted]


def _measured(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Return the sights that have a height. A point that was left without one is queried."""
    good = rows[~rows["failed"] & rows["z_m"].notna()]
    for bad in rows.drop(good.index).itertuples():
        own_s = good["time_s"][(good["point"] == bad.point) & (good["section"] == bad.section)]
        if not ((own_s - bad.time_s).abs() <= ROUND_GAP_S).any():
            cause = (
                say("the sight of {point} failed, so it was not read at {time}.")
                if bad.failed
                else say("the sight of {point} has no height, so it was not read at {time}.")
            )
            when = clock.shown(bad.time_s, context.zone)
            context.query(filled(cause, point=bad.point, time=when), row=bad.row)
        elif bad.failed:
            context.batch.understand("", say("Failed sights that were repeated are left out."))
    return good


def _not_repeated(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """A sight that is shot again at once, with quite another result, was of the wrong target."""
    following = rows.groupby(["section", "point"])[["time_s", "z_m"]].shift(-1)
    is_soon = (following["time_s"] - rows["time_s"]).between(1, SAME_ROUND_S)
    is_wrong = is_soon & ((following["z_m"] - rows["z_m"]).abs() > WRONG_TARGET_M)
    reason = say("{point} was sighted again at once, with another height. The later sight is used")
    return hold_where(rows, is_wrong, reason, context.batch, context.zone, keys_are_sound=False)


def _of_one_survey(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Undated sights that disagree may be of different days, and nothing says which is today's.

    Where only a few points disagree, a name was used twice, as for a change point. Its first sight stands.
    """
    heights_m = rows.groupby(["section", "point", "time_s"])["z_m"]
    spread_mm = 1000 * (heights_m.transform("max") - heights_m.transform("min"))
    disagree = ~rows["is_dated"] & (spread_mm > REPEAT_SPREAD_MM + 1e-6)
    if 2 * rows["point"][disagree].nunique() < rows["point"].nunique() and not context.profile.points:
        return rows
    reason = say(
        "{point} has undated sights that disagree. If the job holds several days, export each by itself"
    )
    return hold_where(rows, disagree, reason, context.batch, context.zone)
