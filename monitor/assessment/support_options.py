"""What other supports would give in the ground that the last sections showed.

The convergence-confinement method says by what factor another support changes the closure after it is
placed. That factor scales what was measured, since the method alone is too rough to give a load.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from monitor.assessment import design
from monitor.assessment.expected_movement import SectionBehind
from monitor.back_analysis.estimates import Interval
from monitor.mechanics.support import equilibrium
from monitor.phrases import Phrase
from monitor.settings.ground import Ground

RECENT_SECTIONS = 3  # their median stands for the ground at the face


@dataclass(frozen=True)
class SupportOption:
    """One of the site's supports in the ground ahead. A figure is None where the method gives none."""

    name: Phrase
    is_planned: bool
    movement_mm: Interval | None  # the final value of the point that moves most
    utilisation: Interval | None  # the most that the shotcrete reaches
    is_load_measured: bool = False  # False: the utilisation is only a range


@dataclass(frozen=True)
class RecentLoad:
    """The median of the last sections' largest utilisation, so far or forecast."""

    utilisation: Interval
    is_measured: bool
    closure_share: float  # of the crown's settlement; the rest is sinking, which no ring prevents
    ground: Ground  # of the latest of them
    would_narrow: Phrase | None  # the reading that it lacks


def recent_load(behind: Sequence[SectionBehind]) -> RecentLoad | None:
    """Return the load at the latest sections that have shotcrete and a forecast of their own, if any do."""
    rows, latest = [], None
    for each in sorted(behind, key=lambda each: -each.section.first_d):
        load, arch = each.result.shotcrete, each.result.arch
        if (
            load
            and arch
            and (each.result.speeding_up or any(point.own_forecast for point in each.result.points))
        ):
            most = max(load.peak, load.ahead or load.peak, key=lambda interval: interval.value)
            closure_mm, sinking_mm = (
                max(arch.closure_mm.value, 0),
                max(arch.sinking_mm.value, 0) if arch.sinking_mm else 0,
            )
            share = closure_mm / (closure_mm + sinking_mm) if closure_mm else 0
            rows.append((most.value, most.low, most.high, arch.is_measured, share))
            latest = latest or (each.section.ground, arch.would_narrow)
    if latest is None:
        return None
    value, low, high, is_measured, share = np.median(rows[:RECENT_SECTIONS], axis=0).tolist()
    return RecentLoad(Interval(value, low, high), is_measured > 0.5, share, *latest)


def support_capacity_mpa(ground: Ground) -> float:
    """Return what all the parts of a ground's support can carry, or 0 where none is described."""
    try:
        return sum(part.capacity_mpa for part in design.supports(ground).values())
    except design.NO_ANSWER_ERRORS:
        return 0.0


def support_options(
    supports: Mapping[Phrase, Ground], planned: Ground, rock: Ground, load: RecentLoad, movement_mm: Interval
) -> list[SupportOption]:
    """Return each support's figures, lightest first. `rock` is the back-calculated ground."""
    present_mm, options = _closure_after_support_mm(rock, load.ground), []
    for name, support in sorted(supports.items(), key=lambda entry: support_capacity_mpa(entry[1])):
        is_planned = support.support_values() == planned.support_values()
        closure_mm = _closure_after_support_mm(rock, support)
        if not (present_mm and closure_mm):
            options.append(SupportOption(name, is_planned, None, None))
            continue
        movement = movement_mm.scaled(1 + load.closure_share * (closure_mm / present_mm - 1)).rounded(2)
        utilisation, yield_mm = None, support.support_yield_mm
        # A load behind slots says nothing of the load without them, nor the other way round.
        if support.ring_thickness_m and yield_mm == load.ground.support_yield_mm and present_mm > yield_mm:
            strain_ratio = max(closure_mm - yield_mm, 0) / (present_mm - yield_mm)
            strength_ratio = load.ground.ring_strength_mpa / support.ring_strength_mpa
            utilisation = load.utilisation.scaled(strain_ratio * strength_ratio).rounded(3)
        options.append(SupportOption(name, is_planned, movement, utilisation, load.is_measured))
    return options


def _closure_after_support_mm(rock: Ground, support: Ground) -> float | None:
    """Return the closure under a support. Steel that yields goes on carrying, so the capacities add up."""
    ground = rock.model_copy(update=support.support_values())
    try:
        curve = design.ground_reaction(ground)
        line = replace(design.combined_support(ground), capacity_mpa=support_capacity_mpa(ground))
        balance = equilibrium(curve, line, design.placed_mm(ground, curve, ground.support_distance_m))
    except design.NO_ANSWER_ERRORS:
        return None
    return design.Design(curve, line, balance, ground.support_yield_mm).after_support_mm
