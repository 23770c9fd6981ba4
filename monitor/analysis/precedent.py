"""What earlier sections went on to add, from the stage that a point has now reached.

On real tunnels the later movement owes much less to the size of the early movement than any curve implies.
So the less closely the ground follows the curves, the more this precedent counts.
"""

import math
from dataclasses import dataclass

import numpy as np

from monitor.analysis.evidence import PointEvidence
from monitor.analysis.learning import Expectation

LEAST_SPREAD = 0.15  # neighbouring sections differ by this share at least
LEAST_SPREAD_MM = 0.3
REVERSION = 0.15  # of a point's early lead over its neighbours, which is partly survey error
SMALL_MM = 2.0


@dataclass(frozen=True)
class Precedent:
    added_mm: float
    spread_mm: float  # between the earlier points
    error_mm: float  # of their mean
    unlikeness: float  # 0 where this point has moved as they had; about 1 at three times as much


def precedent(point: PointEvidence, expected: Expectation) -> Precedent | None:
    now = float(point.seen.progress[-1])
    ahead = [(w, one) for w, one in expected.alike if one.progress[-1] > now and len(one.value_mm) >= 3]
    if not ahead:
        return None
    nearness, lessons = np.array([weight for weight, _ in ahead]), [one for _, one in ahead]
    # Their own remainders are judged by what the site has since learnt about the curves.
    belief = np.array([one.likelihood for one in lessons]) * expected.member
    belief /= belief.sum(axis=1, keepdims=True)
    finals_mm = np.array([one.finals_mm for one in lessons])
    final_mm = np.vecdot(belief, finals_mm)
    unsure_mm2 = np.vecdot(belief, (finals_mm - final_mm[:, None]) ** 2)
    unsure_mm2 = unsure_mm2 + np.array([one.drift_to_come_mm for one in lessons]) ** 2
    reached_mm = np.array([np.interp(now, one.progress, one.value_mm) for one in lessons])
    added_mm = final_mm - reached_mm

    least_mm2 = (LEAST_SPREAD * np.abs(added_mm).sum() / len(added_mm)) ** 2 + LEAST_SPREAD_MM**2
    weights = nearness * least_mm2 / (least_mm2 + unsure_mm2 / 3)
    count = weights.sum()
    weights /= count
    mean_mm = weights @ added_mm
    spread_mm2 = weights @ (added_mm - mean_mm) ** 2
    for _ in range(3):  # one odd section should not set the precedent
        robust = weights / (1 + (added_mm - mean_mm) ** 2 / (least_mm2 + spread_mm2 / 3))
        mean_mm = robust @ added_mm / robust.sum()
    own_mm = float(point.value_mm[-1] - point.value_mm[0])
    return Precedent(
        added_mm=float(mean_mm - REVERSION * (own_mm - weights @ reached_mm) * (1 - now)),
        spread_mm=math.sqrt(spread_mm2),
        error_mm=math.sqrt(least_mm2 / count),
        unlikeness=math.log((abs(own_mm) + SMALL_MM) / (weights @ np.abs(reached_mm) + SMALL_MM)) ** 2,
    )
