"""The call of lmfit that the fit of a section and the fit of a zone share."""

from collections.abc import Callable, Mapping
from typing import Any, Protocol, TypeVar

import numpy as np

from monitor.mechanics import FloatArray


class Linearised(Protocol):
    """A least-squares problem at one trial of its unknowns."""

    @property
    def residuals(self) -> FloatArray:
        """The whitened residuals, with those of the priors."""

    @property
    def jacobian(self) -> FloatArray:
        """Their derivatives, with a column for each unknown."""


Trial = TypeVar("Trial", bound=Linearised)


def levenberg_marquardt(
    solve: Callable[[FloatArray], Trial], start: Mapping[str, float], tolerance: float, most_evaluations: int
) -> tuple[Trial, bool]:
    """Return the trial with the least squares, and whether lmfit converged. `tolerance` is a share of χ²."""
    import lmfit  # takes over a second, and most commands fit nothing

    solved: dict[tuple[float, ...], Trial] = {}

    def trial_at(parameters: Any) -> Trial:
        values = tuple(parameter.value for parameter in parameters.values())
        if values not in solved:
            solved[values] = solve(np.array(values))
        return solved[values]

    parameters = [lmfit.Parameter(name, value) for name, value in start.items()]
    minimizer = lmfit.Minimizer(lambda trial: trial_at(trial).residuals, parameters, scale_covar=False)
    result = minimizer.leastsq(
        Dfun=lambda trial: trial_at(trial).jacobian, ftol=tolerance, max_nfev=most_evaluations
    )
    return trial_at(result.params), bool(result.success)
