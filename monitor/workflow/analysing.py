"""Work through many sections."""

from collections.abc import Sequence

from threadpoolctl import threadpool_limits

from monitor.analysis.analyst import Analyst, Task
from monitor.analysis.results import SectionResult
from monitor.analysis.section import Options
from monitor.workflow import Progress


def analyse_all(tasks: Sequence[Task], options: Options, progress: Progress) -> list[SectionResult]:
    analyst, done = Analyst(options), []
    # The matrices are small: threads only slow them, and could change the last digits between machines.
    with threadpool_limits(1):
        for task in tasks:
            done.append(analyst.analyse(task))
            progress("Analysing sections", len(done), len(tasks))
    return done
