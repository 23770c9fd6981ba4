"""The physical parameters of a fitted zone (eq. 35), and its curve beside each section's readings."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from monitor.back_analysis import hyperparameters as hyper
from monitor.back_analysis.estimates import Z_90, Interval, Parameter
from monitor.back_analysis.model import KELVIN, LOG_SPREADS, SCALES, STAGE, VISCOPLASTIC, scale_values
from monitor.back_analysis.parameters import (
    DETERMINED_FACTOR,
    LEAST_MEASURABLE_MM,
    POWERS,
    absent_parameters,
    named_parameters,
    over_profiles,
)
from monitor.back_analysis.zone_fit import (
    CREEP_RATIO,
    FLOW_RATIO,
    RATIO_LOG_SPREADS,
    STAGE_SHARE,
    UNKNOWNS,
    ZoneFit,
    ZoneMember,
    ZoneSolution,
    term_shares,
)
from monitor.mechanics import FloatArray, ldp

LEAST_SECTIONS = 3  # fewer do not show how the zone's sections scatter
OUTLIER_FACTOR = 2.5  # a section that moves this many times the median is in other ground
_CURVE_SAMPLES = 60


class RadialCurve(NamedTuple):
    """Radial movement, as the mean of the crown's and the chords'. Both count from the first reading."""

    day: FloatArray
    radial_mm: FloatArray


@dataclass(frozen=True)
class ZoneParameters:
    """What the joint fit says of a zone's typical section."""

    profile: str
    parameters: dict[str, Parameter]
    is_face_recorded: bool
    advance_m_d: float  # the median, as the face passed the sections
    total_mm: Parameter  # the final radial movement, with what comes before the first reading
    in_situ_mpa: float | None  # the mean, to which the amplitudes belong
    scatter_factor: float  # two sections in three move within this factor of the zone
    outlier_ids: list[int]  # of those that move far more
    readings: list[RadialCurve]  # of each section
    curve: RadialCurve  # the zone's, as a mean over the sections' face histories

    @property
    def absent(self) -> set[str]:
        """The names of the parameters whose term is too small to measure."""
        return absent_parameters(self.parameters)


def zone_parameters(fit: ZoneFit) -> ZoneParameters:
    """Return the zone's parameters. Their intervals allow for the sections' scatter, and for the profile."""
    sections = [member.observed.section for member in fit.members]
    logs, variance = over_profiles(fit.best, fit.profiles, lambda solution: _log_parameters(fit, solution))
    sizes, has_stress = _Sizes(fit, fit.best), all(section.ground.in_situ_mpa for section in sections)
    is_recorded = all(member.observed.excavation.is_recorded for member in fit.members)
    is_closing = float(np.median([size.mm for size in fit.best.sizes])) >= LEAST_MEASURABLE_MM
    can_be_determined = fit.converged and is_closing and len(sections) >= LEAST_SECTIONS
    parameters = named_parameters(
        logs[:-1],
        variance[:-1],
        has_moduli=has_stress and is_closing,
        is_face_recorded=is_recorded,
        can_be_determined=can_be_determined,
    )
    doubts = [hyper.APPROXIMATION_FACTOR, *[hyper.ASSUMED_FACE_FACTOR] * (not is_recorded)]
    factor = math.exp(Z_90 * math.hypot(math.sqrt(variance[-1]), *np.log(doubts)))
    total = Interval(1, 1 / factor, factor).scaled(math.exp(logs[-1])).rounded(2)
    stresses_mpa = [section.ground.in_situ_mpa or 1 for section in sections]
    readings = [_radial_readings(member) for member in fit.members]
    day = max(each.day[-1] for each in readings) * np.linspace(0, 1, _CURVE_SAMPLES) ** 2
    shapes = [_shape(member, fit.best, day) for member in fit.members]
    return ZoneParameters(
        profile=fit.best.profile,
        parameters=parameters,
        is_face_recorded=is_recorded,
        advance_m_d=float(
            np.median([each.observed.excavation.face.advance_before_m_d for each in fit.members])
        ),
        total_mm=Parameter(
            **vars(total), determined=can_be_determined and is_recorded and factor < DETERMINED_FACTOR
        ),
        in_situ_mpa=math.exp(sizes.weights @ np.log(stresses_mpa)) if has_stress else None,
        scatter_factor=math.exp(sizes.scatter),
        outlier_ids=[sections[index].id for index in np.flatnonzero(sizes.is_outlier).tolist()],
        readings=readings,
        curve=RadialCurve(day, math.exp(sizes.log_mean) * np.mean(shapes, axis=0)),
    )


class _Sizes:
    """The mean of the logarithms of the sections' sizes, by a random-effects model (eq. 34)."""

    def __init__(self, fit: ZoneFit, solution: ZoneSolution) -> None:
        size_mm = np.array([size.mm for size in solution.sizes]).clip(LEAST_MEASURABLE_MM)
        logs, count = np.log(size_mm), len(size_mm)
        # A small section's error is taken against the typical size. Against its own, it would not count.
        errors = (
            np.array([size.variance_mm2 for size in solution.sizes]) / size_mm.clip(np.median(size_mm)) ** 2
        )
        self.is_outlier = size_mm > OUTLIER_FACTOR * np.median(size_mm)
        usual = math.log(hyper.ZONE_SIZE_FACTOR) ** 2
        shares = usual / (usual + errors)
        squares = shares @ (logs - np.average(logs, weights=shares)) ** 2
        between = (squares + hyper.ZONE_SIZE_SECTIONS * usual) / (
            shares.sum() * (count - 1) / count + hyper.ZONE_SIZE_SECTIONS
        )
        precisions = 1 / (between + errors)
        self.scatter, self.weights = math.sqrt(between), precisions / precisions.sum()
        self.log_mean, self.variance = float(self.weights @ logs), float(1 / precisions.sum())
        self.slopes = self.weights / size_mm @ np.array([size.slopes_mm for size in solution.sizes])
        self.share_with_stage = float(self.weights @ [member.has_stage for member in fit.members])


def _log_parameters(fit: ZoneFit, solution: ZoneSolution) -> tuple[FloatArray, FloatArray]:
    """Return each parameter's logarithm and then the total's, with their variances by the delta method."""
    sizes, sections = _Sizes(fit, solution), [member.observed.section for member in fit.members]
    shares = term_shares(solution.scores, has_stage=True)
    # A bench releases more of the load that E1 answers to.
    elastic = 1 + sizes.share_with_stage * max(shares[STAGE], 0)
    amplitudes = np.array([elastic, shares[KELVIN], shares[VISCOPLASTIC]])
    length, retardation_d, half_time_d, _ = scale_values(solution.scores[: len(SCALES)])
    radius_m = math.exp(sizes.weights @ np.log([section.radius_m for section in sections]))
    length_m = length * ldp.PROFILES[solution.profile].published_length_radii * radius_m
    log_load = sizes.weights @ np.log(
        [1000 * (each.ground.in_situ_mpa or 1) * each.radius_m for each in sections]
    )
    logs = np.array(
        [*(sizes.log_mean + np.log(amplitudes)), *np.log([length_m, retardation_d, half_time_d]), log_load]
    )

    # The columns are the shared unknowns, and then the error of the mean size.
    rows = np.zeros((len(logs), len(UNKNOWNS) + 1))
    rows[:3] = np.append(sizes.slopes, 1)
    rows[0, STAGE_SHARE] += sizes.share_with_stage * hyper.SITE_SD[STAGE] / elastic
    rows[[1, 2], [CREEP_RATIO, FLOW_RATIO]] += RATIO_LOG_SPREADS
    rows[3:6, :3] = np.diag(LOG_SPREADS[:3])
    rows = np.vstack([POWERS @ rows, amplitudes / amplitudes.sum() @ rows[:3]])
    variance = np.vecdot(rows[:, :-1] @ solution.covariance, rows[:, :-1]) + rows[:, -1] ** 2 * sizes.variance
    return np.append(POWERS @ logs, sizes.log_mean + math.log(amplitudes.sum())), variance


def _radial_readings(member: ZoneMember) -> RadialCurve:
    observed, counted = member.observed, np.flatnonzero(member.size_weights).tolist()
    time_d = np.unique(np.concatenate([observed.readings[point].time_d for point in counted]))
    read_mm = np.array([np.interp(time_d, *readings) for readings in observed.readings])
    radial_mm = member.size_weights / observed.radial_factor @ read_mm
    return RadialCurve(time_d - time_d[0], radial_mm - radial_mm[0])


def _shape(member: ZoneMember, solution: ZoneSolution, day: FloatArray) -> FloatArray:
    """Return the shared shape under one section's excavation, on days after its first reading."""
    timeline = member.observed.timeline
    since_face_d = day + member.observed.section.first_d - timeline.origin_d
    shape = np.interp(since_face_d, timeline.day, member.curve(solution.profile, solution.scores)[:, 0])
    return shape - shape[0]
