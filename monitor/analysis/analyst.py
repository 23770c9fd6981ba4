"""Analyses sections in the light of earlier ones, doing no work twice."""

import logging
from collections import OrderedDict

from monitor.analysis import FIT_FAILURES
from monitor.analysis.back_analysis import back_analyse_all
from monitor.analysis.data import Section
from monitor.analysis.evidence import SectionEvidence, weigh
from monitor.analysis.learning import Schooling, SectionLessons, lessons
from monitor.analysis.results import SectionResult
from monitor.analysis.section import Draft, Knowledge, Options, draft
from monitor.analysis.tasks import Task

log = logging.getLogger(__name__)

REMEMBERED = 60


class Analyst:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._lessons: OrderedDict[bytes, SectionLessons | None] = OrderedDict()

    def analyse(self, task: Task) -> SectionResult:
        drafted = self.draft(task)
        return drafted.completed(back_analyse_all(list(drafted.cases.values())))

    def draft(self, task: Task) -> Draft:
        evidence, own = self._study(task.section)
        if evidence is None or own is None:
            return draft(task.section, None, self._options)
        taught = [(weight, learnt) for weight, teacher in task.teachers if (learnt := self._learn(teacher))]
        return draft(task.section, Knowledge(evidence, Schooling(own, taught)), self._options)

    def _learn(self, section: Section) -> SectionLessons | None:
        if section.fingerprint not in self._lessons:
            self._study(section)
        self._lessons.move_to_end(section.fingerprint)
        return self._lessons[section.fingerprint]

    def _study(self, section: Section) -> tuple[SectionEvidence | None, SectionLessons | None]:
        evidence: SectionEvidence | None
        learnt: SectionLessons | None
        try:
            evidence = weigh(section)
            learnt = lessons(evidence)
        except FIT_FAILURES:
            log.exception("The fit of %s failed", section.name)
            evidence = learnt = None
        self._lessons[section.fingerprint] = learnt
        if len(self._lessons) > REMEMBERED:
            self._lessons.popitem(last=False)
        return evidence, learnt
