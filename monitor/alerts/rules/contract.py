"""What every rule is given, and what it returns."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from monitor.alerts.findings import Finding, History, Subject
from monitor.assessment.results import PointResult, SectionResult
from monitor.measurements.sections import Section, Series
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


@dataclass(frozen=True)
class Facts:
    """All that a rule may know of one section.

    `previous` and `standing` are empty where a past reading has been changed, so that it leaves no trace.
    """

    rule: str
    section: Section
    result: SectionResult
    thresholds: Thresholds
    previous: SectionResult | None  # the result before this one
    standing: Mapping[Subject, Finding]  # what the rules said of that result, where it was above normal

    def points(self) -> Iterator[tuple[Subject, Series, PointResult]]:
        """Return each point's subject under this rule, its readings and its result."""
        for series, point in zip(self.section.points, self.result.points, strict=True):
            yield Subject(self.rule, self.section.id, series.id), series, point

    @property
    def whole_section(self) -> Subject:
        """The subject of an alert that is about no single point."""
        return Subject(self.rule, self.section.id)

    def level(self, subject: Subject) -> Level:
        """Return the level that a subject had before this result."""
        return self.standing[subject].level if subject in self.standing else Level.NORMAL


# A rule returns a history for each subject that it can judge. An alert on any other subject is withdrawn.
Rule = Callable[[Facts], Iterable[History]]
