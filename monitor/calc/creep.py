"""`calc creep` (Hu et al. 2022)."""

from typing import Annotated

import numpy as np
from pydantic import Field

from monitor.calc.outcome import LARGE_STRAIN_PERCENT, Outcome, Panel
from monitor.mechanics import FloatArray, hu_published, ldp
from monitor.mechanics.creep import Nishihara
from monitor.mechanics.ldp import ProfileName
from monitor.phrases import say
from monitor.settings.ground import Ground, NotNegative, Positive


class CreepCase(Ground):
    """The ground, the Nishihara parameters and the profile. `day` counts from the passing of the face."""

    ldp: ProfileName = "hoek"
    e1_mpa: Positive
    e2_mpa: Positive
    eta1_mpa_d: Positive
    day: Annotated[float, Field(ge=0, le=1e5)] = 30
    length_m: Positive | None = None
    yield_mpa: NotNegative = 0
    a_per_mpa: NotNegative = 0
    b_d: Positive = 1
    eta2_mpa_d: Positive | None = None
    first_reading_m: Annotated[float, Field(gt=0, le=20)] = 2


def creep(case: CreepCase) -> Outcome:
    """Return the wall's displacement in mm, as a Nishihara body that the advancing face loads.

    The values named `published_...` come from the paper's closed forms, for comparison.
    """
    radius_m, in_situ_mpa, advance_m_d = case.require_values("radius_m", "in_situ_mpa", "advance_m_d")
    rheology = (
        case.e1_mpa,
        case.e2_mpa,
        case.eta1_mpa_d,
        case.yield_mpa,
        case.a_per_mpa,
        case.b_d,
        case.eta2_mpa_d,
    )
    body, profile = Nishihara(radius_m, in_situ_mpa, *rheology), ldp.PROFILES[case.ldp]
    length_m = case.length_m or profile.published_length_radii * radius_m

    def wall_mm(days: FloatArray) -> FloatArray:
        near_face_d = np.linspace(-25, 25, 2001) * length_m / advance_m_d
        grid_d = np.unique(np.round(np.concatenate([near_face_d, np.linspace(0, days.max(), 2001), days]), 9))
        return np.interp(days, grid_d, body.wall_mm(grid_d, profile.share(grid_d * advance_m_d / length_m)))

    face_time_d = (
        hu_published.decay_length_m(min(case.first_reading_m, 20 * radius_m), radius_m) / advance_m_d
    )
    at_face_mm, first_mm, on_day_mm = wall_mm(
        np.array([0, case.first_reading_m / advance_m_d, case.day])
    ).tolist()
    published_mm = hu_published.convergence_mm(body, np.array(case.day), face_time_d) if case.day else None
    values = {
        "radius_m": radius_m,
        "length_m": length_m,
        "day": case.day,
        "at_face_mm": at_face_mm,
        "unmeasured_mm": first_mm,
        "wall_mm": on_day_mm,
        "final_mm": body.final_mm,
        "viscoplastic_final_mm": None if case.eta2_mpa_d else body.viscoplastic_limit_mm,
        "published_face_time_d": face_time_d,
        "published_at_face_mm": hu_published.at_face_mm(body, face_time_d),
        "published_convergence_mm": None if published_mm is None else float(published_mm),
        "published_final_convergence_mm": hu_published.final_convergence_mm(body),
    }
    notes = []
    if body.final_mm is None:
        notes.append(say("The classic viscoplastic flow never ends, so there is no final value."))
    if body.viscoelastic_limit_mm / 10 / radius_m > LARGE_STRAIN_PERCENT:
        notes.append(
            say("The strain is above 10%, beyond a small-strain model. Check that the moduli are in MPa.")
        )

    def panels() -> list[Panel]:
        end_d = max(case.day, 6 * length_m / advance_m_d, 4 * case.eta1_mpa_d / case.e2_mpa)
        days, published_days = (
            np.linspace(-3 * length_m / advance_m_d, end_d, 300),
            np.linspace(face_time_d / 2, end_d, 300),
        )
        curves = {
            "Nishihara body under the profile": (days, wall_mm(days)),
            "Hu's eq. 34 as printed, halved": (
                published_days,
                hu_published.convergence_mm(body, published_days, face_time_d) / 2,
            ),
        }
        return [Panel("Days since the face passed", "Radial displacement (mm)", curves)]

    return Outcome(values, panels, notes)
