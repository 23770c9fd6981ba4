"""What a rule declares, what it is given, and what it returns."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass

from monitor.alerts.findings import Finding, LevelHistory, Subject
from monitor.assessment.results import PointResult, SectionResult
from monitor.measurements.sections import Section, Series
from monitor.phrases import Phrase, term
from monitor.settings.thresholds import Thresholds
from monitor.terms import Level


@dataclass(frozen=True)
class RuleInputs:
    """All that a rule may know of one section.

    `previous_result` and `open_findings` are empty after a past reading has been corrected or excluded, so
    that the wrong reading leaves no trace.
    """

    rule_name: str
    section: Section  # the readings, the ground and the events
    result: SectionResult  # the analysis of those readings
    thresholds: Thresholds
    previous_result: SectionResult | None
    open_findings: Mapping[Subject, Finding]  # what the rules last said of each subject with an open alert

    def points(self) -> Iterator[tuple[Subject, Series, PointResult]]:
        """Yield each point's subject under this rule, its readings and its result."""
        for series, point in zip(self.section.points, self.result.points, strict=True):
            yield Subject(self.rule_name, self.section.id, series.id), series, point

    @property
    def whole_section(self) -> Subject:
        """The subject of an alert under this rule that is about no single point."""
        return Subject(self.rule_name, self.section.id)

    def previous_level(self, subject: Subject) -> Level:
        """Return the level that a subject had before this result."""
        return self.open_findings[subject].level if subject in self.open_findings else Level.NORMAL


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A rule: its name, the function that decides its levels, and how its alerts are treated."""

    name: str  # as the database and the JSON spell it
    label: Phrase  # the name again, with spaces for underscores, so that it is translated
    # Yields a history for each subject that it can grade. An open alert on any other subject is cleared.
    evaluate: Callable[[RuleInputs], Iterable[LevelHistory]] = lambda _inputs: ()
    action: Phrase | None = None  # what to do at any level, in place of the site's action for that level
    shows_movement: bool = False  # even a watch from it stops the section from counting as stale
    always_notifies: bool = False  # each rise is sent, even to those who already know of the incident
    explains_all_clear: bool = False  # its end says why the other alerts ended, so an all-clear quotes it
    clears_when_acknowledged: bool = False  # no reading will ever clear it

    def __post_init__(self) -> None:
        # Pages and reports show `term(name)`, so any other label would be ignored.
        if self.label != term(self.name):
            raise ValueError(f"The label of rule {self.name!r} must be say({term(self.name).template!r}).")
