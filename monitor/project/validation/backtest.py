"""The forecasts that `run` would have made some days after each point's first reading."""

from collections.abc import Sequence

from threadpoolctl import threadpool_limits

from monitor.assessment.results import SectionResult
from monitor.assessment.section import Assessor, Options
from monitor.assessment.skill import Trial
from monitor.back_analysis.neighbours import Tunnel
from monitor.errors import InputError
from monitor.phrases import say
from monitor.project import Progress, quietly
from monitor.project.records import to_s
from monitor.project.workspace import Workspace
from monitor.terms import DAY_S


def backtest(
    workspace: Workspace,
    tunnel: Tunnel,
    days: Sequence[float],
    progress: Progress = quietly,
    only: Sequence[int] | None = None,
) -> list[Trial]:
    assessor, trials = Assessor(Options(workspace.site.thresholds)), []
    with threadpool_limits(1):
        for index, section in enumerate(tunnel.sections):
            made: dict[str, SectionResult] = {}
            for series in section.points if only is None or section.id in only else ():
                for day in days:
                    moment_d = to_s(series.time_d[0] + day) / DAY_S
                    task = tunnel.task(index, moment_d)
                    if (key := task.fingerprint("")) not in made:
                        made[key] = assessor.assess(task)
                    result = next(point for point in made[key].points if point.id == series.id)
                    trials.append(Trial(section.id, series, day, moment_d, result))
            progress(say("Backtesting sections"), index + 1, len(tunnel.sections))
    return trials


def parse_days(given: str) -> list[float]:
    try:
        days = sorted({float(part) for part in given.split(",")})
        if not all(0 <= one <= 36_500 for one in days):
            raise ValueError
    except ValueError:
        raise InputError(say("'{text}' is no list of days. Write it as 3,7,14.", text=given)) from None
    return [int(one) if one.is_integer() else one for one in days]
