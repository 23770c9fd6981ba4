"""The ground checks of one section, in words and numbers."""

from collections.abc import Iterator

from monitor.assessment.results import Inference
from monitor.phrases import Phrase
from monitor.reports.language import Localiser


def ground_lines(found: Inference, lined: bool, t: Localiser) -> list[str]:
    """Return a sentence for each finding, and then the checks that could not be made, by their reason."""
    return [*ground_findings(found, lined, t), *unmade_checks(found, t)]


def ground_findings(found: Inference, lined: bool, t: Localiser) -> list[str]:
    """Return a sentence for each finding. That a lining cannot be judged may be one."""
    wording, findings = (
        _Wording(found, t),
        {check: why for check, why in found.off.items() if _is_finding(check, why)},
    )
    return [
        *wording.movement(),
        *wording.ground(),
        *wording.support(),
        *wording.lining(lined),
        *_no_figure(findings, t),
    ]


def unmade_checks(found: Inference, t: Localiser) -> list[str]:
    """Return a sentence for each other reason why checks could not be made."""
    return _no_figure({check: why for check, why in found.off.items() if not _is_finding(check, why)}, t)


def _is_finding(check: str, why: Phrase) -> bool:
    """It is none where only settings are lacking."""
    return check == "lining" and not why.values


def _no_figure(reasons: dict[str, Phrase], t: Localiser) -> list[str]:
    by_reason: dict[str, list[str]] = {}
    for check, why in reasons.items():
        by_reason.setdefault(t.tell(why), []).append(t.term(check))
    return [
        t("No figure for: {checks} ({why}).", checks=t.listed(checks), why=why)
        for why, checks in by_reason.items()
    ]


class _Wording:
    def __init__(self, found: Inference, t: Localiser) -> None:
        self._found, self._t = found, t

    def movement(self) -> Iterator[str]:
        found, t = self._found, self._t
        if found.measured_mm is not None:
            yield t("Radial movement measured: {measured:.1f} mm.", measured=found.measured_mm)
        if found.unmeasured_mm is not None:
            yield t(
                "Estimated before the first reading: {figure}.",
                figure=self._figure("unmeasured_mm", "{:.1f}", "mm"),
            )
        if found.unmeasured_mm is not None or found.measured_mm is None:
            yield t(
                "Estimated total: {figures}.", figures=self._now_and_ahead("radial_{}_mm", "{:.1f}", "mm")
            )
        else:
            yield t("The movement before the first reading is not known, so the estimates are lower bounds.")
        if found.squeezing:
            classes = dict.fromkeys(found.squeezing_range or ())
            yield t(
                "Estimated strain: {figure}, {name}.",
                figure=self._figure("strain_percent", "{:.2f}%"),
                name=Phrase(found.squeezing),
            )
            if len(classes) > 1:
                yield t(
                    "Within its uncertainty, the class runs from {low} to {high}.",
                    **dict(zip(("low", "high"), map(Phrase, classes), strict=True)),
                )

    def ground(self) -> Iterator[str]:
        found, t = self._found, self._t
        if found.designed_wall_mm is not None and found.designed_support_mpa is not None:
            yield t(
                "Designed: {wall:.1f} mm under {support:.2f} MPa.",
                wall=found.designed_wall_mm,
                support=found.designed_support_mpa,
            )
        if found.stiffness_ratio is not None:
            if found.contradicts_design and found.stiffness_ratio < 1:
                yield t("The readings contradict the design: the ground is poorer than designed.")
            elif found.contradicts_design:
                yield t("The readings contradict the design: the ground is better than designed.")
            yield t(
                "Back-analysed ground: modulus {modulus}; it and the cohesion are {ratio} × design.",
                modulus=self._figure("modulus_mpa", "{:.0f}", "MPa"),
                ratio=self._figure("stiffness_ratio", "{:.2f}"),
            )
        if found.plastic_radius_now_m is not None:
            figures = self._now_and_ahead("plastic_radius_{}_m", "{:.1f}", "m")
            yield t("Estimated plastic radius in the back-analysed ground: {figures}.", figures=figures)

    def support(self) -> Iterator[str]:
        found, t = self._found, self._t
        if found.support_used_now is not None:
            figures = self._now_and_ahead("support_{}_mpa", "{:.2f}", "MPa")
            yield t("Support pressure, estimated from the measured movement: {figures}.", figures=figures)
            yield t(
                "Demand on the support's capacity: {figures}.",
                figures=self._now_and_ahead("support_used_{}", "{:.0%}"),
            )
            if found.support_used_now > 1:
                yield t("A closed ring yields before it moves this far.")

    def lining(self, lined: bool) -> Iterator[str]:
        found, t = self._found, self._t
        if found.lining_handed_on_mpa is not None and found.release is not None:
            when = t("Lining as cast") if lined else t("Lining if cast today")
            yield t(
                "{when}: it takes the last {share:.0%} of the movement, and {load:.2f} MPa from the support.",
                when=when,
                share=1 - found.release,
                load=found.lining_handed_on_mpa,
            )
            yield t(
                "Estimated axial force {axial}, moment {moment}, safety factor {factor}.",
                axial=self._figure("lining_axial_kn", "{:.0f}", "kN"),
                moment=self._figure("lining_moment_knm", "{:.1f}", "kN·m"),
                factor=self._figure("lining_safety_factor", "{:.1f}"),
            )

    def _figure(self, name: str, form: str, unit: str = "") -> str:
        """Return a figure with its unit, and its range where that shows at this precision."""
        value = getattr(self._found, name)
        low, high = (form.format(end) for end in self._found.ranges.get(name, (value, value)))
        shown = f"{form.format(value)} {unit}".strip()
        return shown if low == high else self._t("{value} ({low} to {high})", value=shown, low=low, high=high)

    def _now_and_ahead(self, pattern: str, form: str, unit: str = "") -> str:
        t, now = self._t, self._figure(pattern.format("now"), form, unit)
        if getattr(self._found, pattern.format("ahead")) is None:
            return t("{now} now", now=now)
        ahead = self._figure(pattern.format("ahead"), form, unit)
        if self._found.has_final:
            return t("{now} now, {ahead} in the end", now=now, ahead=ahead)
        return t("{now} now, {ahead} in 30 days", now=now, ahead=ahead)
