"""Work through many sections, on two cores where a second process is at hand."""

from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from functools import lru_cache

from threadpoolctl import threadpool_limits

from monitor.assessment.measured import measured_section
from monitor.assessment.results import SectionResult
from monitor.assessment.section import Assessor, Options
from monitor.back_analysis.neighbours import Task
from monitor.workflow import Progress

Batch = list[tuple[Task, SectionResult]]  # each task with the measured part of its result

BATCH = 10  # sections
SHARED_FROM = 150  # sections; the helper does fewer sooner than this process could import lmfit


def analyse_all(
    tasks: Sequence[Task],
    options: Options,
    progress: Progress,
    helper: Executor | None = None,
    meanwhile: Callable[[], None] | None = None,
) -> list[SectionResult]:
    """Return the results in the tasks' order. They are the same with or without the helper.

    This process does the measured part of each batch, and the helper completes them from the first on. This
    process then runs `meanwhile`, and takes batches from the other end, with any that the helper failed on.
    """
    batches: list[Batch] = []
    handed: list[Future[list[SectionResult]] | None] = []
    for start in range(0, len(tasks), BATCH):
        batches.append(
            [(task, measured_section(task, options.thresholds)) for task in tasks[start : start + BATCH]]
        )
        handed.append(_handed(helper, batches[-1], options))
    if meanwhile:
        meanwhile()
    assessor, done = Assessor(options), list[SectionResult]()
    with threadpool_limits(1):  # the matrices are small, and threads only slow them
        for batch, future in reversed(list(zip(batches, handed, strict=True))):
            if future is None or (len(tasks) >= SHARED_FROM and future.cancel()) or future.exception():
                done[:0] = _complete(assessor, batch)
            else:
                done[:0] = future.result()
            progress("Analysing sections", len(done), len(tasks))
    return done


def _handed(helper: Executor | None, batch: Batch, options: Options) -> Future[list[SectionResult]] | None:
    try:
        return helper.submit(_complete_in_helper, batch, options) if helper else None
    except BrokenExecutor:
        return None


def _complete(assessor: Assessor, batch: Batch) -> list[SectionResult]:
    return [assessor.complete(task, measured) for task, measured in batch]


def _complete_in_helper(batch: Batch, options: Options) -> list[SectionResult]:
    return _complete(_helpers_assessor(options), batch)


@lru_cache(maxsize=1)
def _helpers_assessor(options: Options) -> Assessor:
    """One for all batches, so that it keeps what the sections of one have to tell the next."""
    return Assessor(options)
