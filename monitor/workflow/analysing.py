"""Work through many sections, on two cores where a second process is at hand."""

from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from contextlib import suppress

from threadpoolctl import threadpool_limits

from monitor.assessment.results import SectionResult
from monitor.assessment.section import Assessor, Options
from monitor.back_analysis.neighbours import Task
from monitor.workflow import Progress

BATCH = 16  # sections
SHARED_FROM = 150  # sections; the helper does fewer sooner than this process could import lmfit


def analyse_all(
    tasks: Sequence[Task],
    options: Options,
    progress: Progress,
    helper: Executor | None = None,
    meanwhile: Callable[[], None] | None = None,
) -> list[SectionResult]:
    """Return the results in the tasks' order. They are the same with or without the helper.

    The helper works from the first batch on. This process runs `meanwhile`, and then takes batches from the
    other end. It also does whatever a helper that dies has left.
    """
    batches = [tasks[start : start + BATCH] for start in range(0, len(tasks), BATCH)]
    handed: dict[int, Future[list[SectionResult]]] = {}
    with suppress(BrokenExecutor):
        for index, batch in enumerate(batches if helper else ()):
            handed[index] = helper.submit(_assess_in_helper, batch, options)
    if meanwhile:
        meanwhile()
    assessor, done = Assessor(options), {}
    for index in reversed(range(len(batches))):
        future = handed.get(index)
        taken_back = future is None or (len(tasks) >= SHARED_FROM and future.cancel())
        if taken_back or isinstance(future.exception(), BrokenExecutor):
            done[index] = _assess(assessor, batches[index])
        else:
            done[index] = future.result()
        progress("Analysing sections", sum(map(len, done.values())), len(tasks))
    return [result for index in sorted(done) for result in done[index]]


def _assess(assessor: Assessor, tasks: Sequence[Task]) -> list[SectionResult]:
    with threadpool_limits(1):  # the matrices are small, and threads only slow them
        return [assessor.assess(task) for task in tasks]


def _assess_in_helper(tasks: Sequence[Task], options: Options) -> list[SectionResult]:
    return _assess(Assessor(options), tasks)
