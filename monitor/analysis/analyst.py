"""Analyses sections in the light of earlier ones, doing no work twice."""

import hashlib
import logging
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from monitor.analysis.data import Section
from monitor.analysis.evidence import SectionEvidence, weigh
from monitor.analysis.learning import LOOK_BACK, SectionLessons, lessons, teachers
from monitor.analysis.results import SectionResult
from monitor.analysis.section import FIT_FAILURES, Knowledge, Options, analyse

log = logging.getLogger(__name__)

REMEMBERED = 200


@dataclass(frozen=True)
class Task:
    """Everything that one section's result depends on, apart from the options."""

    section: Section
    teachers: list[tuple[float, Section]]

    def fingerprint(self, salt: str) -> str:
        parts = [
            salt.encode(),
            self.section.fingerprint,
            *(teacher.fingerprint for _, teacher in self.teachers),
        ]
        return hashlib.blake2b(b"".join(parts), digest_size=16).hexdigest()


def in_order(sections: Sequence[Section]) -> list[Section]:
    """As they were first read."""
    return sorted(sections, key=lambda section: (section.first_d, section.drive, section.name))


def task_at(ordered: Sequence[Section], index: int, time_d: float) -> Task:
    """The task of one section as the site knew it at a moment."""
    section = ordered[index].until(time_d)
    return Task(section, teachers(section, ordered[max(index - LOOK_BACK, 0) : index]))


class Analyst:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._lessons: OrderedDict[bytes, SectionLessons | None] = OrderedDict()

    def analyse(self, task: Task) -> SectionResult:
        evidence, own = self._study(task.section)
        if evidence is None or own is None:
            return analyse(task.section, None, self._options)
        taught = [(weight, learnt) for weight, teacher in task.teachers if (learnt := self._learn(teacher))]
        return analyse(task.section, Knowledge(evidence, own, taught), self._options)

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
