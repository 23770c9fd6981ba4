"""Prepares sections for their fits, one after another, and keeps what each has to tell the next."""

import logging
from collections import OrderedDict

from monitor.back_analysis import FIT_FAILURES
from monitor.back_analysis.information import SectionInformation, section_information
from monitor.back_analysis.neighbours import Task
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.priors import NeighbourPrior, neighbour_prior
from monitor.measurements.sections import Section

log = logging.getLogger(__name__)

KEPT_SECTIONS = 200


class Preparer:
    """Information depends on a section's own readings alone, so keeping it changes no result."""

    def __init__(self) -> None:
        self._kept: OrderedDict[bytes, tuple[Observations, SectionInformation]] = OrderedDict()

    def prepare(self, task: Task, advance_m_d: float | None = None) -> tuple[Observations, NeighbourPrior]:
        """Return all that a section's fit needs. Raises one of `FIT_FAILURES` where that fails."""
        neighbours = []
        for weight, section in task.neighbours:
            try:
                neighbours.append((weight, self._information(section)[1]))
            except FIT_FAILURES:
                log.exception("The readings of %s cannot serve as a prior", section.name)
        observed, own = self._information(task.section)
        if advance_m_d is not None:
            observed = Observations(task.section, advance_m_d)
        return observed, neighbour_prior(own, neighbours)

    def _information(self, section: Section) -> tuple[Observations, SectionInformation]:
        if section.fingerprint not in self._kept:
            observed = Observations(section)
            self._kept[section.fingerprint] = observed, section_information(observed)
            if len(self._kept) > KEPT_SECTIONS:
                self._kept.popitem(last=False)
        self._kept.move_to_end(section.fingerprint)
        return self._kept[section.fingerprint]
