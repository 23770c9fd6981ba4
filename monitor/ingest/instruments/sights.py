"""Turn a survey instrument's sights into readings, whatever format they came in.

A sight is one observation of one point, and a job is the file in which an instrument collects them.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import time, timedelta

import pandas as pd

from monitor import clock
from monitor.chainage import find_chainages
from monitor.ingest.batch import HeldItem
from monitor.ingest.cells import dates, notes
from monitor.ingest.cells.numbers import MM_PER_M, UnreadableError
from monitor.ingest.cells.sheet import QUOTED_ROW_CHARS
from monitor.ingest.context import Context
from monitor.ingest.format_contract import Sight, SurveyFormat
from monitor.ingest.message_parts import fill_phrase, join_sentences
from monitor.ingest.outcomes import EXAMPLE_SECTION, EXAMPLE_TIME, Question
from monitor.ingest.reduction.plausibility import FLOAT_ERROR_MM, REPEAT_SPREAD_MM, hold_where
from monitor.ingest.reduction.targets import SURVEY_ROUND_S, readings_from_targets
from monitor.phrases import say

FOOT_M = 0.3048
REPEAT_WITHIN_S = 1800  # sights of one point this close together are one reading
WRONG_TARGET_M = 0.2  # a point does not move so far between two such sights
CLOCK_CORRECTION = timedelta(hours=1)  # a clock may be set back by this much within one day
PAST_MIDNIGHT = timedelta(hours=18)  # a clock that goes back by more has passed midnight, in a night shift
LISTED_POINTS = 12  # in one message


def read_survey(text: str, survey_format: SurveyFormat, context: Context) -> pd.DataFrame:
    """Return the settlements and chords in an instrument's file."""
    context = _with_date_from_file_name(context)
    context.batch.record_assumption("", say("A {format} file.", format=survey_format.name))
    sights = list(survey_format.read_sights(text.splitlines(), context))
    _refuse_without_heights(sights, survey_format, context)
    context.batch.instrument_names = list(dict.fromkeys(sight.point for sight in sights))
    rows = _as_rows(_drop_imported_lines(sights, context), context)
    for step in (
        _assign_sections,
        _drop_points_without_section,
        _drop_failed_sights,
        _hold_wrong_targets,
        _hold_undated_disagreements,
    ):
        rows = step(rows, context)
    return readings_from_targets(rows, context)


def hold_line(context: Context, row: int, line: str, error: ValueError) -> None:
    """Hold a line that could not be read."""
    cause = (
        error.phrase
        if isinstance(error, UnreadableError)
        else say("its date, time or number is not a possible one")
    )
    context.batch.held.append(HeldItem("", row, cause, line.strip()[:QUOTED_ROW_CHARS]))


def _with_date_from_file_name(context: Context) -> Context:
    """Return the context with the date in the file's name, if none is given and that starts with a year."""
    stated = notes.stated_dates([notes.name_as_words(context.file_name)])
    if context.time_s is not None or len(stated) != 1 or not stated[0][:4].isdigit():
        return context
    if not dates.looks_like_date(stated[0]) or not (moment := dates.parse_datetime(stated[0], None)):
        return context
    context.batch.record_assumption(
        "", say("Sights without a date are of {date}, from the file's name.", date=stated[0])
    )
    return replace(context, time_s=clock.seconds(moment, context.zone))


def _refuse_without_heights(sights: list[Sight], survey_format: SurveyFormat, context: Context) -> None:
    if all(math.isnan(sight.z_m) for sight in sights):
        cause = (
            say("this {format} file holds only angles and distances, and no heights or coordinates.")
            if sights
            else say("this {format} file holds no sights, and no heights or coordinates.")
        )
        advice = say("Export the job from the instrument with coordinates.")
        raise context.refusal(join_sentences(fill_phrase(cause, format=survey_format.name), advice))


def _drop_imported_lines(sights: list[Sight], context: Context) -> list[Sight]:
    """Drop the undated sights that an earlier copy of this job had, which would get today's date."""
    if all(sight.moment for sight in sights) or not (known_lines := context.known_lines()):
        return sights
    context.batch.record_assumption(
        "", say("Its first {known} lines were imported earlier, and keep their dates.", known=known_lines)
    )
    if new_sights := [sight for sight in sights if sight.moment or sight.row > known_lines]:
        return new_sights
    raise context.refusal(
        say("it has no sights after its first {known} lines, which were imported earlier.", known=known_lines)
    )


def _as_rows(sights: list[Sight], context: Context) -> pd.DataFrame:
    """Return a row for each sight, with its time, and whether the instrument dated it."""
    times_s, is_dated = list(_times_s(sights, context)), [bool(sight.moment) for sight in sights]
    rows = pd.DataFrame(sights).assign(time_s=times_s, is_dated=is_dated)
    return rows.drop(columns=["moment", "time_of_day"])


def _times_s(sights: list[Sight], context: Context) -> Iterator[int]:
    """Yield each sight's own time, or else the stated time, or else its time of day on the stated date."""
    days_on, previous_time_of_day = 0, None
    first_of_repeats_s: dict[str, int] = {}
    for sight in sights:
        if sight.moment:
            yield clock.seconds(sight.moment, context.zone)
            continue
        if context.time_s is None:
            cause = say("it carries no date, and there is none in the file's name.")
            raise context.unclear(Question(cause, "", sight.row, "time", (EXAMPLE_TIME,)))
        stated = clock.local(context.time_s, context.zone)
        if sight.time_of_day is None or stated.time() != time():
            yield context.time_s
            continue
        went_back = timedelta() if previous_time_of_day is None else previous_time_of_day - sight.time_of_day
        if went_back > CLOCK_CORRECTION:
            if days_on or went_back < PAST_MIDNIGHT:
                cause = say(
                    "the clock goes back here, so the file holds several days. Export each day by itself."
                )
                raise context.refusal(cause, row=sight.row)
            days_on = 1
        previous_time_of_day = sight.time_of_day
        time_s = clock.seconds(stated + timedelta(days=days_on) + sight.time_of_day, context.zone)
        if abs(time_s - first_of_repeats_s.get(sight.point, 0)) > REPEAT_WITHIN_S:
            first_of_repeats_s[sight.point] = time_s
        yield first_of_repeats_s[sight.point]


def _assign_sections(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Give each sight the profile's section, or the one in its point's name, as in K1+250A."""
    profile = context.profile
    rows = rows.assign(drive=profile.drive or "", sheet="", section=profile.section or "")
    for name in rows["point"].unique():
        sections = [] if name in profile.points else [spelled for spelled, _ in find_chainages(name)]
        if sections and (point := name.replace(sections[0], "").strip("-_. ")):
            rows.loc[rows["point"] == name, ["section", "point"]] = sections[0], point
    return rows


def _drop_points_without_section(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Drop the sights of points that belong to no section, such as benchmarks, with a query."""
    profile = context.profile
    mapped = {name for name, use in profile.points.items() if use.section or profile.section}
    has_section = rows["point"].isin(mapped) if profile.points else rows["section"] != ""
    if not has_section.any():
        cause = say(
            "its points belong to no section. Unless they are all of one section, each needs its "
            "section in an import profile."
        ).with_hint(say("--dry-run drafts a profile."))
        raise context.unclear(Question(cause, option="section", choices=(EXAMPLE_SECTION,)))
    if others := list(dict.fromkeys(rows["point"][~has_section])):
        cause = say(
            "{count} points are not in the profile, and are passed over: {names}",
            count=len(others),
            names=", ".join(others[:LISTED_POINTS]),
        )
        context.query(cause)
    return rows[has_section]


def _drop_failed_sights(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Drop the sights that gave no height. A point that is left without one in that round is queried."""
    good = rows[~rows["failed"] & rows["z_m"].notna()]
    for sight in rows.drop(good.index).itertuples():
        good_s = good["time_s"][(good["point"] == sight.point) & (good["section"] == sight.section)]
        if not ((good_s - sight.time_s).abs() <= SURVEY_ROUND_S).any():
            cause = (
                say("the sight of {point} failed, so it was not read at {time}.")
                if sight.failed
                else say("the sight of {point} has no height, so it was not read at {time}.")
            )
            when = clock.minute_text(sight.time_s, context.zone)
            context.query(fill_phrase(cause, point=sight.point, time=when), row=sight.row)
        elif sight.failed:
            context.batch.record_assumption("", say("Failed sights that were repeated are left out."))
    return good


def _hold_wrong_targets(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Hold a sight that is repeated at once with quite another result: it was of the wrong target."""
    following = rows.groupby(["section", "point"])[["time_s", "z_m"]].shift(-1)
    is_repeated = (following["time_s"] - rows["time_s"]).between(1, REPEAT_WITHIN_S)
    is_wrong = is_repeated & ((following["z_m"] - rows["z_m"]).abs() > WRONG_TARGET_M)
    reason = say("{point} was sighted again at once, with another height. The later sight is used")
    return hold_where(rows, is_wrong, reason, context.batch, context.zone, keys_are_sound=False)


def _hold_undated_disagreements(rows: pd.DataFrame, context: Context) -> pd.DataFrame:
    """Hold undated sights that disagree. They may be of different days, and nothing says which is today's.

    Where fewer than half of the points disagree, a name was used twice, as for a change point. Nothing is
    held here then, and the import keeps that name's first sight.
    """
    heights_m = rows.groupby(["section", "point", "time_s"])["z_m"]
    spread_mm = MM_PER_M * (heights_m.transform("max") - heights_m.transform("min"))
    disagree = ~rows["is_dated"] & (spread_mm > REPEAT_SPREAD_MM + FLOAT_ERROR_MM)
    if rows["point"][disagree].nunique() < rows["point"].nunique() / 2 and not context.profile.points:
        return rows
    reason = say(
        "{point} has undated sights that disagree. If the job holds several days, export each by itself"
    )
    return hold_where(rows, disagree, reason, context.batch, context.zone)
