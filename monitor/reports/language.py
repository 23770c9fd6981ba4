"""Words, dates and numbers as one reader wants them."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from monitor import clock
from monitor.assessment.results import PointResult
from monitor.back_analysis.estimates import Interval
from monitor.phrases import Phrase, joined, say, term, translate
from monitor.reports.document import Badge, Cell, Number, number
from monitor.terms import DAY_S, MAIN_DRIVE, Level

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
class Localiser:
    """Called with a template and its values, it returns the sentence in its language."""

    language: str
    zone: ZoneInfo
    sign: int = 1  # with which settling and closing are shown

    def __call__(self, template: str, /, **values: str | float | Phrase) -> str:
        return say(template, **values).text(self.language)

    def tell(self, phrase: Phrase) -> str:
        return phrase.text(self.language)

    def tell_text(self, english: str) -> str:
        return translate(english, self.language)

    def term(self, word: str) -> str:
        """A level, rule, stage or kind of event."""
        return self.tell(term(word))

    def listed(self, parts: Iterable[str], separator: str = ", ") -> str:
        """Return names as one list, with the language's own separator."""
        return self.tell(joined(parts, separator))

    def sentences(self, parts: Iterable[str]) -> str:
        """Return sentences as one paragraph. A full-width stop carries its own space."""
        return " ".join(filter(None, parts)).replace("。 ", "。")

    def drive(self, name: str) -> str:
        """Return a drive's name, or words for the drive that nobody has named."""
        return self.tell(say("Main drive")) if name == MAIN_DRIVE else name

    def movement(self, closing: float | None, decimals: int = 1) -> Cell:
        """Return a displacement or a rate with this reader's sign, or a dash."""
        return number(None if closing is None else self.sign * closing, decimals)

    def parameter(self, name: str) -> str:
        return self.tell(_PARAMETERS[name])

    def iso(self, site_time: str) -> str:
        return site_time[:16].replace("T", " ")

    def badge(self, level: Level) -> Badge:
        return Badge(level, self.term(level.word))

    def moment(self, time_d: float) -> datetime:
        return clock.local(time_d * DAY_S, self.zone).replace(tzinfo=None)

    def day_numbers(self, time_d: np.ndarray) -> np.ndarray:
        """Return times as days since 1970 on the site's clocks, which is how charts count them.

        A change of the clocks is spread over the series, which moves no time by more than an hour.
        """
        ends_d = [float(time_d[0]), float(time_d[-1])] if len(time_d) else [0.0]
        offsets_d = [
            (self.moment(one) - datetime(1970, 1, 1)).total_seconds() / DAY_S - one for one in ends_d
        ]
        return time_d + np.interp(time_d, ends_d, offsets_d)

    def offset(self, time_d: float) -> str:
        """Return the site's time zone at a moment, as UTC+08:00."""
        offset = f"{clock.local(time_d * DAY_S, self.zone):%z}"
        return f"UTC{offset[:3]}:{offset[3:5]}"

    def time(self, time_d: float | None) -> str:
        return "–" if time_d is None else f"{self.moment(time_d):%Y-%m-%d %H:%M}"

    def date(self, time_d: float | None) -> str:
        return self.time(time_d)[:10]

    def interval(self, interval: Interval) -> str:
        ends = sorted((self.sign * interval.low, self.sign * interval.high))
        value, low, high = (str(Number(part)) for part in (self.sign * interval.value, *ends))
        return self.tell(say("{value} ({low} to {high})", value=value, low=low, high=high))

    def final(self, point: PointResult) -> str:
        if point.final_mm:
            return self.interval(point.final_mm)
        return self.tell(say("no final value yet") if point.forecast else say("no forecast"))
