"""Words, dates and numbers as one reader wants them."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from monitor import clock
from monitor.assessment.results import PointResult
from monitor.back_analysis.estimates import Interval
from monitor.phrases import Phrase, say, term, translate
from monitor.reports.document import Badge, Number
from monitor.terms import DAY_S, Level

_PARAMETERS = {
    "e1_mpa": say("E1 (MPa)"),
    "e2_mpa": say("E2 (MPa)"),
    "eta1_mpa_d": say("η1 (MPa·d)"),
    "a_per_mpa": say("A (1/MPa)"),
    "b_d": say("B (d)"),
    "elastic_mm": say("Elastic (mm)"),
    "creep_mm": say("Creep (mm)"),
    "viscoplastic_mm": say("Plastic flow (mm)"),
    "retardation_d": say("η1/E2 (d)"),
    "length_m": say("LDP length (m)"),
}


@dataclass(frozen=True)
class Voice:
    language: str
    zone: ZoneInfo

    def __call__(self, template: str, /, **values: str | float | Phrase) -> str:
        return say(template, **values).text(self.language)

    def tell(self, phrase: Phrase) -> str:
        return phrase.text(self.language)

    def tell_text(self, english: str) -> str:
        return translate(english, self.language)

    def term(self, word: str) -> str:
        """A level, rule, stage or kind of event."""
        return self.tell(term(word))

    def parameter(self, name: str) -> str:
        return self.tell(_PARAMETERS[name])

    def iso(self, site_time: str) -> str:
        return site_time[:16].replace("T", " ")

    def badge(self, level: Level) -> Badge:
        return Badge(level, self.term(level.word))

    def moment(self, time_d: float) -> datetime:
        return clock.local(time_d * DAY_S, self.zone).replace(tzinfo=None)

    def time(self, time_d: float | None) -> str:
        return "–" if time_d is None else f"{self.moment(time_d):%Y-%m-%d %H:%M}"

    def date(self, time_d: float | None) -> str:
        return self.time(time_d)[:10]

    def interval(self, interval: Interval) -> str:
        value, low, high = (str(Number(part)) for part in (interval.value, interval.low, interval.high))
        return self.tell(say("{value} ({low} to {high})", value=value, low=low, high=high))

    def final(self, point: PointResult) -> str:
        if point.final_mm:
            return self.interval(point.final_mm)
        return self.tell(say("no final value yet") if point.forecast else say("no forecast"))
