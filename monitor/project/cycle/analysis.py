"""Analyse many sections, on two cores where a worker process is at hand."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor
from contextlib import suppress

from threadpoolctl import threadpool_limits

from monitor.assessment.results import SectionResult
from monitor.assessment.section import AssessmentOptions, Assessor, PreparedAssessment, finish_assessment
from monitor.back_analysis.neighbours import AnalysisTask
from monitor.phrases import say
from monitor.project import Progress

SECTIONS_PER_BATCH = 10


def analyse_all(
    tasks: Sequence[AnalysisTask],
    options: AssessmentOptions,
    progress: Progress,
    worker: Executor | None = None,
) -> Iterator[SectionResult]:
    """Yield the results in the tasks' order. They are the same with or without the worker.

    This process prepares each batch, and the caller can use the first results while the worker fits the rest.
    """
    assessor, pending = Assessor(options), []
    with threadpool_limits(1):  # the matrices are small, and threads only slow them
        for start in range(0, len(tasks), SECTIONS_PER_BATCH):
            batch = tasks[start : start + SECTIONS_PER_BATCH]
            pending.append(_start_batch(worker, batch, assessor))
            progress(say("Analysing sections"), start + len(batch), len(tasks))
        for fetch_results in pending:
            yield from fetch_results()


def _start_batch(
    worker: Executor | None, tasks: Sequence[AnalysisTask], assessor: Assessor
) -> Callable[[], list[SectionResult]]:
    """Start a batch, and return a function that waits for its results.

    A batch on which the worker fails is analysed again in this process.
    """
    prepared = [assessor.prepare(task) for task in tasks]
    if worker:
        with suppress(BrokenExecutor):
            future = worker.submit(_complete_batch, prepared)
            return lambda: list(map(assessor.assess, tasks)) if future.exception() else future.result()
    results = _complete_batch(prepared)
    return lambda: results


def _complete_batch(batch: list[PreparedAssessment]) -> list[SectionResult]:
    return [finish_assessment(prepared) for prepared in batch]
