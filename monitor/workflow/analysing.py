"""Work through many sections, on two cores where a second process is at hand."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress
from functools import partial
from typing import TypeVar

from threadpoolctl import threadpool_limits

from monitor.analysis.analyst import Analyst
from monitor.analysis.back_analysis import back_analyse_all
from monitor.analysis.results import SectionResult
from monitor.analysis.section import Options
from monitor.analysis.tasks import Task
from monitor.workflow import Progress

Answer = TypeVar("Answer")

BATCH = 6  # sections
HELPER_SHARE = 0.2  # of a long job's forecasts, which with every back-analysis keeps it as busy as we are
LONG_JOB = 100


def analyse_all(
    tasks: Sequence[Task],
    options: Options,
    progress: Progress,
    helper: Executor | None = None,
    meanwhile: Callable[[], None] | None = None,
) -> Iterator[SectionResult]:
    """In the tasks' order, and the same with or without the helper. `meanwhile` runs while that works."""
    own = len(tasks) - int(HELPER_SHARE * len(tasks)) * (helper is not None and len(tasks) >= LONG_JOB)
    theirs = _handed(helper, partial(_analyse, tasks[own:], options)) if own < len(tasks) else list
    analyst, pending = Analyst(options), []
    # The matrices are small: threads only slow them, and could change the last digits.
    with threadpool_limits(1):
        for start in range(0, own, BATCH):
            drafts = [analyst.draft(task) for task in tasks[start : min(start + BATCH, own)]]
            cases = [case for draft in drafts for case in draft.cases.values()]
            pending.append((drafts, _handed(helper, partial(back_analyse_all, cases))))
            progress("Analysing sections", start + len(drafts), own)
    if meanwhile:
        meanwhile()
    while pending:
        drafts, fetch = pending.pop(0)
        fits = iter(fetch())
        yield from (draft.completed([next(fits) for _ in draft.cases]) for draft in drafts)
    yield from theirs()


def _analyse(tasks: Sequence[Task], options: Options) -> list[SectionResult]:
    return list(map(Analyst(options).analyse, tasks))


def _handed(helper: Executor | None, job: Callable[[], Answer]) -> Callable[[], Answer]:
    """Start a job, and return the way to its answer. If the helper has died, the job is done here."""
    if helper:
        with suppress(BrokenExecutor):
            future = helper.submit(job)
            return lambda: job() if isinstance(future.exception(), BrokenExecutor) else future.result()
    answer = job()
    return lambda: answer
