"""The kinds of measurement, in one table. Other code asks a kind for its properties, not for its name.

Every kind is stored in mm. A chord is positive when it shortens, and every other kind is positive downwards.
So a rising floor is negative, and a file that has it positive needs `sign = "negative"`.
"""

from dataclasses import dataclass
from typing import Literal

from monitor.phrases import Phrase, say


@dataclass(frozen=True, kw_only=True)
class Kind:
    """What the importer, the analysis and the reports need to know about one kind of measurement."""

    name: str  # as files, commands and the database spell it
    label: Phrase  # the name again, with spaces for underscores, so that it is translated
    heading_words: str  # a regular expression for its columns' headings; < and > mark the ends of a word
    is_chord: bool  # it is read as a length between two targets; any other kind is read as an elevation
    is_on_wall: bool  # it moves with the tunnel's wall, and so takes part in the fit and has a forecast
    is_only_behind_face: bool  # it cannot be read until the face has passed
    # Which allowable displacement applies. With None, not even a limit stated in site.toml does.
    limit: Literal["crown", "wall"] | None
    stable_rate_key: Literal["stable_mm_d", "stable_crown_mm_d"]  # in [thresholds] of site.toml


CROWN = Kind(
    name="crown",
    label=say("crown"),
    heading_words="<(crown|vault|roof)>( settlement)?|拱顶(下沉|沉降)?|天端(沈下)?",
    is_chord=False,
    is_on_wall=True,
    is_only_behind_face=True,
    limit="crown",
    stable_rate_key="stable_crown_mm_d",
)
SETTLEMENT = Kind(
    name="settlement",
    label=say("settlement"),
    heading_words="<(settlement|subsidence|vertical)>|下沉|沉降|沈下",
    is_chord=False,
    is_on_wall=True,
    is_only_behind_face=False,
    limit="crown",
    stable_rate_key="stable_crown_mm_d",
)
CONVERGENCE = Kind(
    name="convergence",
    label=say("convergence"),
    heading_words="<(convergence|closure|chord)>|(周边|净空|水平)?收敛|周边(位移)?|净空(变化)?|内空(変位)?",
    is_chord=True,
    is_on_wall=True,
    is_only_behind_face=True,
    limit="wall",
    stable_rate_key="stable_mm_d",
)

# In the order in which a section lists its points.
KINDS: dict[str, Kind] = {kind.name: kind for kind in (CROWN, SETTLEMENT, CONVERGENCE)}


def is_chord(kind_name: str | None) -> bool:
    """Return whether a name is that of a kind which is read as a length. An unknown name is not."""
    return kind_name in KINDS and KINDS[kind_name].is_chord
