"""Words, dates and numbers in one reader's language, time zone and sign convention."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np

from monitor import clock
from monitor.back_analysis.estimates import Interval
from monitor.phrases import Phrase, joined, say, term
from monitor.reports.document import Badge, Cell, Number, number
from monitor.terms import DAY_S, MAIN_DRIVE, Level

_PARAMETER_LABELS = {
    "e1_mpa": say("E1 (MPa)"),
    "e2_mpa": say("E2 (MPa)"),
    "eta1_mpa_d": say("η1 (MPa·d)"),
    "a_per_mpa": say("A (1/MPa)"),
    "b_d": say("B (d)"),
    "elastic_mm": say("Elastic (mm)"),
    "creep_mm": say("Creep (mm)"),
    "viscoplastic_mm": say("Plastic flow (mm)"),
    "retardation_d": say("η1/E2 (d)"),
    "total_mm": say("Total radial movement (mm)"),
    "modulus_mpa": say("Rock-mass modulus (MPa)"),
    "cohesion_mpa": say("Cohesion (MPa)"),
    "length_m": say("LDP length (m)"),
}


@dataclass(frozen=True)
class Localiser:
    """Words things for one reader.

    Name one `t` or `localiser`: Babel finds the sentences to translate by calls of those two names.
    """

    language: str
    zone: ZoneInfo
    sign: int = 1  # +1 shows settling and closing as positive, and -1 as negative

    def __call__(self, template: str, /, **values: str | float | Phrase) -> str:
        """Return an English template, filled with its values, in the reader's language."""
        return say(template, **values).text(self.language)

    def translate(self, phrase: Phrase) -> str:
        """Return a phrase in the reader's language."""
        return phrase.text(self.language)

    def translate_label(self, english: str) -> str:
        """Return English that arrives as data, such as an axis label, in the reader's language."""
        return self.translate(Phrase(english))

    def term(self, word: str) -> str:
        """Return a stored word, such as a level, a rule or a stage, in the reader's language."""
        return self.translate(term(word))

    def join_names(self, names: Iterable[str], separator: str = ", ") -> str:
        """Return names as one list, with the language's own separator."""
        return self.translate(joined(names, separator))

    def join_sentences(self, sentences: Iterable[str]) -> str:
        """Return sentences as one paragraph, without the empty ones. A full-width stop needs no space."""
        return " ".join(filter(None, sentences)).replace("。 ", "。")

    def drive(self, name: str) -> str:
        """Return a drive's name, or words for the drive that nobody has named."""
        return self.translate(say("Main drive")) if name == MAIN_DRIVE else name

    def parameter(self, name: str) -> str:
        """Return the label of a back-calculated parameter, with its unit."""
        return self.translate(_PARAMETER_LABELS[name])

    def badge(self, level: Level) -> Badge:
        """Return a level as a table's cell."""
        return Badge(level, self.term(level.word))

    def signed(self, closing: float | None, decimals: int = 1) -> Cell:
        """Return a displacement or a rate, given as positive when closing, with the reader's sign."""
        return number(None if closing is None else self.sign * closing, decimals)

    def interval(self, interval: Interval) -> str:
        """Return a displacement and its interval with the reader's sign, as "12.0 (9.5 to 15.1)"."""
        ends = sorted((self.sign * interval.low, self.sign * interval.high))
        value, low, high = (str(Number(part)) for part in (self.sign * interval.value, *ends))
        return self.translate(say("{value} ({low} to {high})", value=value, low=low, high=high))

    def time(self, time_d: float | None) -> str:
        """Return a time, given in days since 1970, to the minute on the site's clocks; or a dash."""
        return "–" if time_d is None else f"{self.local_datetime(time_d):%Y-%m-%d %H:%M}"

    def date(self, time_d: float | None) -> str:
        """Return the site's date at a time, given in days since 1970; or a dash."""
        return self.time(time_d).partition(" ")[0]

    def time_from_iso(self, iso_time: str) -> str:
        """Return an ISO 8601 time that is already in the site's zone, in the form that `time` gives."""
        return iso_time[:16].replace("T", " ")

    def local_datetime(self, time_d: float) -> datetime:
        """Return what the site's clocks show at a time, without a zone."""
        return clock.local(time_d * DAY_S, self.zone).replace(tzinfo=None)

    def utc_offset(self, time_d: float) -> str:
        """Return the site's time zone at a time, as UTC+08:00."""
        offset = f"{clock.local(time_d * DAY_S, self.zone):%z}"
        return f"UTC{offset[:3]}:{offset[3:5]}"

    def day_numbers(self, time_d: np.ndarray) -> np.ndarray:
        """Return times as days since 1970 on the site's clocks, which is how charts count them.

        A change of the clocks is spread over the series, which moves no time by more than an hour.
        """
        ends_d = [float(time_d[0]), float(time_d[-1])] if len(time_d) else [0.0]
        epoch = datetime(1970, 1, 1)
        offsets_d = [(self.local_datetime(end_d) - epoch).total_seconds() / DAY_S - end_d for end_d in ends_d]
        return time_d + np.interp(time_d, ends_d, offsets_d)
