"""Work through many sections, on two cores where a second process is at hand."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress

from threadpoolctl import threadpool_limits

from monitor.assessment.results import SectionResult
from monitor.assessment.section import Assessor, Options, Prepared, complete
from monitor.back_analysis.neighbours import Task
from monitor.phrases import say
from monitor.project import Progress

BATCH = 10  # sections


def analyse_all(
    tasks: Sequence[Task],
    options: Options,
    progress: Progress,
    helper: Executor | None = None,
) -> Iterator[SectionResult]:
    """Return the results in the tasks' order. They are the same with or without the helper.

    This process prepares each batch, and the caller can use the first results while the helper fits the rest.
    """
    assessor, pending = Assessor(options), []
    with threadpool_limits(1):  # the matrices are small, and threads only slow them
        for start in range(0, len(tasks), BATCH):
            pending.append(_started(helper, tasks[start : start + BATCH], assessor))
            progress(say("Analysing sections"), min(start + BATCH, len(tasks)), len(tasks))
        for fetch in pending:
            yield from fetch()


def _started(
    helper: Executor | None, tasks: Sequence[Task], assessor: Assessor
) -> Callable[[], list[SectionResult]]:
    """Start a batch, and return the way to its results. What the helper fails on is done again here."""
    batch = [assessor.prepare(task) for task in tasks]
    if helper:
        with suppress(BrokenExecutor):
            future = helper.submit(_complete_all, batch)
            return lambda: list(map(assessor.assess, tasks)) if future.exception() else future.result()
    results = _complete_all(batch)
    return lambda: results


def _complete_all(batch: list[Prepared]) -> list[SectionResult]:
    return [complete(prepared) for prepared in batch]
