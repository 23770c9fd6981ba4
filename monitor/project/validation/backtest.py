"""The forecasts that `run` would have made some days after each point's first reading."""

from collections.abc import Iterator, Sequence

from threadpoolctl import threadpool_limits

from monitor.assessment.results import SectionResult
from monitor.assessment.section import AssessmentOptions, Assessor
from monitor.assessment.skill import BacktestForecast
from monitor.back_analysis.neighbours import SectionSequence
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project import Progress, ignore_progress
from monitor.project.serialisation import to_seconds
from monitor.project.workspace import Workspace
from monitor.terms import DAY_S

MOST_DAYS = 36_500  # a century; much more would overflow a date


def backtest(
    workspace: Workspace,
    tunnel: SectionSequence,
    days: Sequence[float],
    progress: Progress = ignore_progress,
    only: Sequence[int] | None = None,
) -> list[BacktestForecast]:
    """Return a trial for each point and each of `days`, using only what was known by then.

    `only` limits the trials to the sections with these ids. The others still serve as their neighbours.
    """
    assessor, trials = Assessor(AssessmentOptions(workspace.site.thresholds)), list[BacktestForecast]()
    with threadpool_limits(1):
        for index, section in enumerate(tunnel.sections):
            if only is None or section.id in only:
                trials += _section_trials(tunnel, index, days, assessor)
            progress(say("Backtesting sections"), index + 1, len(tunnel.sections))
    return trials


def _section_trials(
    tunnel: SectionSequence, index: int, days: Sequence[float], assessor: Assessor
) -> Iterator[BacktestForecast]:
    section = tunnel.sections[index]
    results: dict[str, SectionResult] = {}  # by fingerprint: points that start together share each analysis
    for series in section.points:
        for day in days:
            as_of_d = to_seconds(series.time_d[0] + day) / DAY_S  # a whole second, as a run's clock is
            task = tunnel.task_for(index, as_of_d)
            if (fingerprint := task.fingerprint("")) not in results:
                results[fingerprint] = assessor.assess(task)
            point_result = next(point for point in results[fingerprint].points if point.id == series.id)
            yield BacktestForecast(section.id, series, day, as_of_d, point_result)


def parse_days(text: str) -> list[float]:
    """Return the days in a list such as "3,7,14", in rising order and without repeats."""
    try:
        days = sorted({float(part) for part in text.split(",")})
        if not all(0 <= day <= MOST_DAYS for day in days):
            raise ValueError
    except ValueError:
        raise InputError(say("'{text}' is no list of days. Write it as 3,7,14.", text=text)) from None
    return [int(day) if day.is_integer() else day for day in days]
