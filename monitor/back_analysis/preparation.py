"""Gathers the inputs of each section's fit: its observations, and the prior from its neighbours."""

import logging
from collections import OrderedDict
from collections.abc import Sequence
from typing import NamedTuple

from monitor.back_analysis import FIT_FAILURES
from monitor.back_analysis.information import SectionInformation, section_information
from monitor.back_analysis.neighbours import Neighbour
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.priors import NeighbourPrior, neighbour_prior
from monitor.measurements.sections import Section

log = logging.getLogger(__name__)

CACHED_SECTIONS = 200


class FitInputs(NamedTuple):
    """All that the fit of one section needs."""

    observed: Observations
    prior: NeighbourPrior


class FitInputBuilder:
    """Builds the inputs of one fit after another, and caches each section's information for the next.

    That information depends on the section's own readings alone, so the cache changes no result.
    """

    def __init__(self) -> None:
        self._cache: OrderedDict[bytes, tuple[Observations, SectionInformation]] = OrderedDict()

    def build(
        self, section: Section, neighbours: Sequence[Neighbour], advance_m_d: float | None = None
    ) -> FitInputs:
        """Return the inputs of the fit of a section's wall part, or raise one of `FIT_FAILURES`.

        `advance_m_d` replaces the recent rate of advance after the last reading.
        """
        (observed, information), weighted_information = self._observe(section), []
        # A section that missed the face's effect has no size to compare, and would take on their creep.
        for weight, neighbour in neighbours if observed.began_near_face else ():
            try:
                weighted_information.append((weight, self._observe(neighbour)[1]))
            except FIT_FAILURES:
                log.exception("The readings of %s cannot serve as a prior", neighbour.name)
        if advance_m_d is not None:
            observed = Observations(section, advance_m_d)
        return FitInputs(observed, neighbour_prior(information, weighted_information))

    def _observe(self, section: Section) -> tuple[Observations, SectionInformation]:
        """Return a section's observations and information, from a cache of the least recently used."""
        if section.fingerprint not in self._cache:
            observed = Observations(section)
            self._cache[section.fingerprint] = observed, section_information(observed)
            if len(self._cache) > CACHED_SECTIONS:
                self._cache.popitem(last=False)
        self._cache.move_to_end(section.fingerprint)
        return self._cache[section.fingerprint]
