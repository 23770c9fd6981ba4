"""Fits sections one after another, and keeps what each has to tell the next."""

import logging
from collections import OrderedDict

from monitor.back_analysis import FIT_FAILURES
from monitor.back_analysis.fit import SectionFit, fit_section
from monitor.back_analysis.information import SectionInformation, section_information
from monitor.back_analysis.neighbours import Task
from monitor.back_analysis.observations import Observations
from monitor.back_analysis.priors import neighbour_prior
from monitor.measurements.sections import Section

log = logging.getLogger(__name__)

KEPT_SECTIONS = 200


class BackAnalyser:
    """Information depends on a section's own readings alone, so keeping it changes no result."""

    def __init__(self) -> None:
        self._kept: OrderedDict[bytes, SectionInformation | None] = OrderedDict()

    def fit(self, task: Task, advance_m_d: float | None = None) -> SectionFit:
        """Fit a section under its neighbours' prior. Raises one of `FIT_FAILURES` where that fails."""
        observed = Observations(task.section, advance_m_d)
        own = section_information(observed)
        self._keep(task.section, own)
        known = [(weight, found) for weight, one in task.neighbours if (found := self._information(one))]
        return fit_section(observed, neighbour_prior(own, known))

    def _information(self, section: Section) -> SectionInformation | None:
        if section.fingerprint in self._kept:
            return self._keep(section, self._kept[section.fingerprint])
        try:
            return self._keep(section, section_information(Observations(section)))
        except FIT_FAILURES:
            log.exception("The readings of %s cannot serve as a prior", section.name)
            return self._keep(section, None)

    def _keep(self, section: Section, information: SectionInformation | None) -> SectionInformation | None:
        self._kept[section.fingerprint] = information
        self._kept.move_to_end(section.fingerprint)
        if len(self._kept) > KEPT_SECTIONS:
            self._kept.popitem(last=False)
        return information
