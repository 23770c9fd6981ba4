"""Words, dates and numbers as one reader wants them."""

from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from monitor import clock
from monitor.analysis.results import Interval, PointResult
from monitor.phrases import Phrase, say, translate
from monitor.reports.document import Badge, Number
from monitor.terms import DAY_S, Level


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
        return translate(word.replace("_", " "), self.language)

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
        return self("{value} ({low} to {high})", value=value, low=low, high=high)

    def final(self, point: PointResult) -> str:
        if point.final_mm:
            return self.interval(point.final_mm)
        return self("no final value yet") if point.forecast else self("no forecast")
