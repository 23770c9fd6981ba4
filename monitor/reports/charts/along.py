"""Charts along the tunnel: state lines, trend lines, and the back-calculated parameters."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes

from monitor.assessment.results import SectionResult
from monitor.back_analysis.estimates import Parameter
from monitor.chainage import Chainage
from monitor.measurements.face import excavation
from monitor.measurements.sections import Section
from monitor.reports.charts.style import BLUE, ORANGE, canvas, look
from monitor.reports.document import Picture
from monitor.reports.voice import Voice

TREND_SPANS = (1, 2, 5)


def _chainage_axis(axes: Axes) -> None:
    axes.xaxis.set_major_formatter(lambda metres, _: str(Chainage("", metres))[1:] if metres >= 0 else "")
    axes.locator_params(axis="x", nbins=4)


def _largest_mm(section: Section, chords: bool, time_d: float) -> float:
    """Of the section's chords, or of its other points. NaN before the first reading."""
    values = [
        np.interp(time_d, *p.clean)
        for p in section.points
        if (p.kind == "convergence") == chords and p.time_d[0] <= time_d
    ]
    return float(max(values, key=abs, default=np.nan))


def state_and_trend(sections: Sequence[Section], times_d: Sequence[float], t: Voice) -> Picture:
    """State lines join the sections at one time. Trend lines join them at one distance behind the face."""
    kinds = [
        chords
        for chords in (False, True)
        if any((p.kind == "convergence") == chords for s in sections for p in s.points)
    ]
    dug, x = (
        [excavation(section) for section in sections],
        np.array([section.chainage_m for section in sections], float),
    )
    columns = 1 + any(one.recorded for one in dug)
    with canvas(0.2 + 2.0 * len(kinds), t) as sheet:
        panels = iter(sheet.panels(columns * len(kinds), columns))
        for chords in kinds:
            what, axes = t("Convergence (mm)") if chords else t("Settlement (mm)"), next(panels)
            for index, time_d in enumerate(times_d):
                axes.plot(
                    x,
                    [_largest_mm(section, chords, time_d) for section in sections],
                    label=t.date(time_d),
                    **look(index),
                )
            axes.set(title=t("State lines"), ylabel=what)
            for axes in [next(panels)] if columns == 2 else []:
                for index, spans in enumerate(TREND_SPANS):
                    at_d = [
                        float(one.face.reaches_d(np.array(spans * s.span_m)))
                        for s, one in zip(sections, dug, strict=True)
                    ]
                    values = [
                        _largest_mm(s, chords, time_d) if one.recorded and time_d <= s.last_d else np.nan
                        for s, one, time_d in zip(sections, dug, at_d, strict=True)
                    ]
                    axes.plot(
                        x, values, label=t("{spans} × span behind the face", spans=spans), **look(index + 4)
                    )
                axes.set_title(t("Trend lines"))
        for axes in sheet.figure.axes:
            _chainage_axis(axes)
            axes.set_xlim(x.min() - 0.03 * np.ptp(x) - 1, x.max() + 0.03 * np.ptp(x) + 1)
            if not any(np.isfinite(line.get_ydata()).any() for line in axes.lines):
                sheet.explain_blank(axes, t("No movement to draw"))
        sheet.legend(4)
        return sheet.picture(t("State and trend lines along the tunnel"))


def parameters_along(
    sections: Sequence[Section], results: dict[int, SectionResult], t: Voice
) -> Picture | None:
    """Each section's parameters with their intervals, beside the design's modulus.

    The design has one modulus and no viscosity. Its 2G stands beside E1, and beside E2 for scale.
    """
    fits = {s: fitted[0] for s in sections if (fitted := results[s.id].back_analyses)}
    if not fits:
        return None
    moduli = any("e1_mpa" in fit.parameters for fit in fits.values())

    def twice_shear_modulus_mpa(section: Section) -> float | None:
        return section.ground.modulus_mpa and section.ground.modulus_mpa / (1 + (section.ground.poisson or 0))

    designs: dict[str, Callable[[Section], float | None]] = {
        "e1_mpa": twice_shear_modulus_mpa,
        "e2_mpa": twice_shear_modulus_mpa,
    }
    names = (
        ("e1_mpa", "e2_mpa", "eta1_mpa_d", "length_m")
        if moduli
        else ("elastic_mm", "creep_mm", "retardation_d", "length_m")
    )
    with canvas(3.8, t) as sheet:
        for axes, name in zip(sheet.panels(4, 2), names, strict=True):
            found = {s: one for s, fit in fits.items() if (one := fit.parameters.get(name)) and one.value > 0}
            for determined, label in (
                (True, t("Determined, 90% interval")),
                (False, t("Rests on its prior")),
            ):
                _bars(
                    axes,
                    {s: one for s, one in found.items() if one.determined == determined},
                    determined,
                    label,
                )
            if name in designs and any(values := [designs[name](section) for section in sections]):
                axes.step(
                    np.array([s.chainage_m for s in sections], float),
                    np.array(values, float),
                    "-.",
                    where="mid",
                    color=ORANGE,
                    label=t("Designed modulus, as 2G"),
                )
            axes.set_title(t.parameter(name))
            _chainage_axis(axes)
            sheet.log_axis(axes) if found else sheet.explain_blank(axes, t("No movement to draw"))
        sheet.legend()
        return sheet.picture(t("Back-calculated parameters along the tunnel"))


def _bars(axes: Axes, found: dict[Section, Parameter], filled: bool, label: str) -> None:
    if found:
        value, low, high = np.array([(one.value, one.low, one.high) for one in found.values()]).T
        x = np.array([section.chainage_m for section in found], float)
        axes.errorbar(
            x,
            value,
            [value - low, high - value],
            fmt="o",
            color=BLUE,
            mfc=BLUE if filled else "white",
            ms=3.5,
            elinewidth=0.6,
            label=label,
        )
