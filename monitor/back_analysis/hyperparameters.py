"""The model's hyperparameters: the numbers that it takes from outside a site's own readings.

Each comment ends with the number's source. "Field" means that it was chosen by backtesting the three tunnels
named in docs/forecast.md, together with generated ones. "Judgement" means that there was no data for it.

Two units are the model's own. A "size" is a point's movement so far, scaled to a whole life (docs/model.md,
eq. 7). A "remainder" is the movement that is forecast still to come. The arrays run through the terms:
elastic, Kelvin, viscoplastic, stage and bedding. SD is a standard deviation.
"""

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class LogNormal:
    """A prior under which the value lies within `factor` of the median two times in three."""

    median: float
    factor: float


# The priors of the scales.
LENGTH = LogNormal(0.7, 1.7)  # times the profile's published length, which is for a bare wall; field
RETARDATION_D = LogNormal(4.5, 2.2)  # η1/E2; field; Hu et al. (2022), Table 3, has 2.8 to 3.7 d
FLOW_HALF_TIME_D = LogNormal(30.0, 10.0)  # B; field, and wide enough to reach Hu's 0.3 to 0.6 d
SUPPORT_FACTOR = LogNormal(0.6, 2.0)  # on the movement still to come after a support event; judgement
SCALE_VARIANCE_WITHIN_SITE = 0.3  # the share of those priors' variance that neighbours cannot explain; field
HOEK_ODDS = 3.0  # against each other profile, before any reading; Hu et al. use Hoek's; field

# The shapes of the later stages and of new support.
STAGE_LENGTH_RADII = 0.4  # the length scale of a bench's or an invert's profile; field
UNKNOWN_STAGE_LAG_RADII = 10.0  # behind the face, for a stage that no section records; field
UNKNOWN_STAGE_LENGTH_RADII = 2.0  # longer, because its place is not known; field
BEDDING_D = 2.0  # the time in which new support takes up its load; judgement

# The amplitudes, in sizes. All are from the field, but for the bedding, which is judgement.
TYPICAL_SHARES = np.array([1.0, 0.5, 0.2, 0.3, 0.0])
SITE_SD = np.array([0.2, 0.3, 0.1, 0.3, 0.05])  # of a site's mean, about a multiple of the typical shares
SECTION_SD = np.array([0.25, 0.1, 0.1, 0.15, 0.05])  # of a section, about its site's mean
POINT_CORRELATION = 0.3  # between the points of one section

# The errors.
DRIFT_SHARE = LogNormal(0.2, 2.0)  # in sizes, where the typical curve has risen by one; field
DRIFT_PRIOR_WEIGHT = 0.3  # of that prior, in nearest neighbours; judgement
LEAST_SIZE_MM = 2.0  # radial; field
LEAST_OBSERVED_SHARE = 0.15  # of the typical curve; with less, a point takes its section's size; field

# The weights of the sections behind.
NEIGHBOUR_DECAY = 0.8  # for each nearer section; field
FAR_WEIGHT = 0.35  # in place of that, for a far section that stands for several; field
NEIGHBOUR_REACH_SPANS = 30.0  # the distance over which a weight falls to 1/e; field
UNLIKE_WEIGHT = 0.3  # for other ground, another drive, or a point of another name; judgement
WORSE_GROUND_FACTOR = 2.25  # a section that moves this many times as much gives a neighbour 1/e; field
PROVING_SHARE = 0.4  # of the typical curve; with less observed, that ratio counts only in part; field

# The joint fit of a zone. All are judgement. A factor is that within which two sections in three lie.
CREEP_RATIO = LogNormal(0.5, 3.5)  # E1/E2; Hu et al. (2022), Table 3, has about 2
FLOW_RATIO = LogNormal(0.15, 2.5)  # the viscoplastic amplitude over the elastic one
ZONE_SCALE_FACTORS = (1.25, 1.3, 1.6, 2.0)  # of a section's scales, about its zone's
ZONE_RATIO_FACTORS = (1.3, 1.6)  # of its two ratios
ZONE_SIZE_FACTOR = 1.4  # of its size, until the zone shows its own scatter
ZONE_SIZE_SECTIONS = 3.0  # the weight of that factor, in sections

# What the fit cannot know.
SLOW_CREEP_SD = 4.0  # onwards, in remainders of the slow terms; chosen so that the band covers Sulem ground
SLOW_CREEP_SHARE = 0.3  # the viscoplastic amplitude, in sizes, from which that applies in full; the same
NEW_GROUND_SD = 2.0  # onwards, in remainders, for a section with no like neighbours; field and Sulem
EXCESS_DRIFT_REPEATS = 2.0  # how many times a week's unexplained movement is expected again; judgement
EXCESS_DRIFT_HALF_TIME_D = 14.0  # the time in which half of that is expected; judgement
APPROXIMATION_FACTOR = 1.2  # added uncertainty of each parameter, for Laplace's method; generated sections
ASSUMED_FACE_FACTOR = 1.5  # the added uncertainty of each parameter where the advance is assumed; judgement
ASSUMED_ADVANCE_FACTOR = 2.0  # the further uncertainty of the profile's length then; judgement
STEADY_RATE_FACTOR = 1.55  # the uncertainty, after 30 days, of a rate that is not slowing; judgement
