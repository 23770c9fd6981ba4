"""Which kinds of measurement share a table or a chart."""

from collections.abc import Iterable
from dataclasses import dataclass

from monitor.kinds import CONVERGENCE, CROWN, KINDS, SETTLEMENT
from monitor.phrases import Phrase, say


@dataclass(frozen=True)
class KindGroup:
    """Kinds whose values are alike, so that a report may give the largest among them."""

    kind_names: tuple[str, ...]
    title: Phrase  # of their table
    axis_label: Phrase


# The two tables of site practice. Any other kind stands alone, under its own label.
_CUSTOMARY_GROUPS = (
    KindGroup((CROWN.name, SETTLEMENT.name), say("Crown settlement"), say("Settlement (mm)")),
    KindGroup((CONVERGENCE.name,), say("Peripheral convergence"), say("Convergence (mm)")),
)


def kind_groups(kind_names: Iterable[str]) -> list[KindGroup]:
    """Return the groups that these kinds belong to, in the order of the table of kinds."""
    wanted = set(kind_names)
    return list(dict.fromkeys(_group_of(name) for name in KINDS if name in wanted))


def _group_of(kind_name: str) -> KindGroup:
    for group in _CUSTOMARY_GROUPS:
        if kind_name in group.kind_names:
            return group
    label = KINDS[kind_name].label
    return KindGroup((kind_name,), label, Phrase("{kind} (mm)", {"kind": label}))
