"""The kinds of report, and the chapters of each in order."""

from functools import partial
from typing import NamedTuple

from monitor.phrases import Phrase, say
from monitor.reports.chapters import Chapter
from monitor.reports.chapters.action_list import action_list
from monitor.reports.chapters.advice import advice_in_brief, ground_and_support_as_found, support_advice
from monitor.reports.chapters.alert_history import alert_history
from monitor.reports.chapters.along_tunnel import along_active_sections, along_read_sections
from monitor.reports.chapters.anomalies import anomalies
from monitor.reports.chapters.conclusions import conclusions, signatures
from monitor.reports.chapters.criteria import ground_and_criteria
from monitor.reports.chapters.curves import curves
from monitor.reports.chapters.data_quality import data_quality
from monitor.reports.chapters.early_forecasts import early_forecasts
from monitor.reports.chapters.inputs import version_and_inputs
from monitor.reports.chapters.methods import methods
from monitor.reports.chapters.notices import open_alarms_notice, out_of_date_notices
from monitor.reports.chapters.parameters import back_calculated_parameters
from monitor.reports.chapters.progress import progress
from monitor.reports.chapters.project_summary import project_summary
from monitor.reports.chapters.readings import daily_readings, final_readings
from monitor.reports.chapters.regressions import regression_equations
from monitor.reports.chapters.results import monitoring_results
from monitor.terms import Level


class Outline(NamedTuple):
    """What one kind of report consists of."""

    title: Phrase
    chapters: tuple[Chapter, ...]
    period_d: int | None  # the days that it covers if no first day is given; None for the whole record
    has_cover: bool = True
    follows_calendar_month: bool = False  # a period that ends on a month's last day starts on its first


_DAILY_CHAPTERS = (
    out_of_date_notices,
    open_alarms_notice,
    daily_readings,
    action_list,
    advice_in_brief,
    conclusions,
    signatures,
    partial(curves, all_charts_from=None),
)
_WEEKLY_AND_MONTHLY_CHAPTERS = (
    out_of_date_notices,
    open_alarms_notice,
    progress,
    monitoring_results,
    regression_equations,
    anomalies,
    support_advice,
    conclusions,
    signatures,
    partial(curves, all_charts_from=Level.WATCH),
    along_active_sections,
)
_FINAL_CHAPTERS = (
    out_of_date_notices,
    project_summary,
    ground_and_criteria,
    final_readings,
    regression_equations,
    along_read_sections,
    ground_and_support_as_found,
    back_calculated_parameters,
    early_forecasts,
    alert_history,
    data_quality,
    methods,
    version_and_inputs,
    conclusions,
    signatures,
    partial(curves, all_charts_from=Level.NORMAL),
)

# By the kind's name. Its first letter is part of an issued report's number, so no two may share one.
OUTLINES = {
    "daily": Outline(say("Daily report"), _DAILY_CHAPTERS, period_d=1, has_cover=False),
    "weekly": Outline(say("Weekly report"), _WEEKLY_AND_MONTHLY_CHAPTERS, period_d=7),
    "monthly": Outline(
        say("Monthly report"), _WEEKLY_AND_MONTHLY_CHAPTERS, period_d=30, follows_calendar_month=True
    ),
    "final": Outline(say("Final report"), _FINAL_CHAPTERS, period_d=None),
}
