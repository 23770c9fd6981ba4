"""The ground checks of one section, in words and numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

from monitor.assessment.results import GroundInference
from monitor.phrases import Phrase
from monitor.reports.localiser import Localiser


def ground_check_sentences(inference: GroundInference, is_lined: bool, t: Localiser) -> list[str]:
    """Return a sentence for each finding, and then the checks that could not be made, by their reason."""
    return [*ground_findings(inference, is_lined, t), *skipped_check_notes(inference, t)]


def ground_findings(inference: GroundInference, is_lined: bool, t: Localiser) -> list[str]:
    """Return a sentence for each finding. That a lining cannot be judged may be one."""
    findings = _Findings(inference, t)
    skipped = {check: why for check, why in inference.skipped_checks.items() if _is_finding(check, why)}
    return [
        *findings.movement(),
        *findings.squeezing(),
        *findings.ground(),
        *findings.support(),
        *findings.lining(is_lined),
        *_skipped_by_reason(skipped, t),
    ]


def skipped_check_notes(inference: GroundInference, t: Localiser) -> list[str]:
    """Return a sentence for each reason why checks could not be made, where that is not itself a finding."""
    skipped = {check: why for check, why in inference.skipped_checks.items() if not _is_finding(check, why)}
    return _skipped_by_reason(skipped, t)


def _is_finding(check: str, why: Phrase) -> bool:
    """Return whether a skipped check says something of the section, and not just that settings are lacking.

    A reason that has values is one that names the lacking settings.
    """
    return check == "lining" and not why.values


def _skipped_by_reason(reasons: dict[str, Phrase], t: Localiser) -> list[str]:
    checks_by_reason: dict[str, list[str]] = {}
    for check, why in reasons.items():
        checks_by_reason.setdefault(t.translate(why), []).append(t.term(check))
    return [
        t("No figure for: {checks} ({why}).", checks=t.join_names(checks), why=why)
        for why, checks in checks_by_reason.items()
    ]


@dataclass(frozen=True)
class _Findings:
    """Words the figures of one section's ground checks. A check that was not made yields no sentence."""

    inference: GroundInference
    t: Localiser

    def movement(self) -> Iterator[str]:
        """Yield the radial movement: as measured, before the first reading, and in all."""
        inference, t = self.inference, self.t
        if inference.measured_mm is not None:
            yield t("Radial movement measured: {measured:.1f} mm.", measured=inference.measured_mm)
        if inference.unmeasured_mm is not None:
            figure = self._figure("unmeasured_mm", "{:.1f}", "mm")
            yield t("Estimated before the first reading: {figure}.", figure=figure)
        if inference.unmeasured_mm is not None or inference.measured_mm is None:
            figures = self._now_and_ahead("radial_now_mm", "radial_ahead_mm", "{:.1f}", "mm")
            yield t("Estimated total: {figures}.", figures=figures)
        else:
            yield t("The movement before the first reading is not known, so the estimates are lower bounds.")

    def squeezing(self) -> Iterator[str]:
        """Yield the strain with its class of squeezing, and the classes that its interval spans."""
        inference, t = self.inference, self.t
        if inference.squeezing:
            figure = self._figure("strain_percent", "{:.2f}%")
            yield t("Estimated strain: {figure}, {name}.", figure=figure, name=Phrase(inference.squeezing))
            low, high = inference.squeezing_range or ("", "")
            if low != high:
                yield t(
                    "Within its uncertainty, the class runs from {low} to {high}.",
                    low=Phrase(low),
                    high=Phrase(high),
                )

    def ground(self) -> Iterator[str]:
        """Yield the design, the back-analysed ground against it, and the plastic radius."""
        inference, t = self.inference, self.t
        if inference.designed_wall_mm is not None and inference.designed_support_mpa is not None:
            yield t(
                "Designed: {wall:.1f} mm under {support:.2f} MPa.",
                wall=inference.designed_wall_mm,
                support=inference.designed_support_mpa,
            )
        if inference.stiffness_ratio is not None:
            if inference.contradicts_design and inference.stiffness_ratio < 1:
                yield t("The readings contradict the design: the ground is poorer than designed.")
            elif inference.contradicts_design:
                yield t("The readings contradict the design: the ground is better than designed.")
            yield t(
                "Back-analysed ground: modulus {modulus}; it and the cohesion are {ratio} × design.",
                modulus=self._figure("modulus_mpa", "{:.0f}", "MPa"),
                ratio=self._figure("stiffness_ratio", "{:.2f}"),
            )
        if inference.plastic_radius_now_m is not None:
            figures = self._now_and_ahead("plastic_radius_now_m", "plastic_radius_ahead_m", "{:.1f}", "m")
            yield t("Estimated plastic radius in the back-analysed ground: {figures}.", figures=figures)

    def support(self) -> Iterator[str]:
        """Yield the pressure on the support, and the share of its capacity that this takes."""
        inference, t = self.inference, self.t
        if inference.support_used_now is not None:
            figures = self._now_and_ahead("support_now_mpa", "support_ahead_mpa", "{:.2f}", "MPa")
            yield t("Support pressure, estimated from the measured movement: {figures}.", figures=figures)
            figures = self._now_and_ahead("support_used_now", "support_used_ahead", "{:.0%}")
            yield t("Demand on the support's capacity: {figures}.", figures=figures)
            if inference.support_used_now > 1:
                yield t("A closed ring yields before it moves this far.")

    def lining(self, is_lined: bool) -> Iterator[str]:
        """Yield the lining's load and forces, as it was cast or as if it were cast today."""
        inference, t = self.inference, self.t
        if inference.lining_handed_on_mpa is not None and inference.release is not None:
            yield t(
                "{when}: it takes the last {share:.0%} of the movement, and {load:.2f} MPa from the support.",
                when=t("Lining as cast") if is_lined else t("Lining if cast today"),
                share=1 - inference.release,
                load=inference.lining_handed_on_mpa,
            )
            yield t(
                "Estimated axial force {axial}, moment {moment}, safety factor {factor}.",
                axial=self._figure("lining_axial_kn", "{:.0f}", "kN"),
                moment=self._figure("lining_moment_knm", "{:.1f}", "kN·m"),
                factor=self._figure("lining_safety_factor", "{:.1f}"),
            )

    def _figure(self, field: str, number_format: str, unit: str = "") -> str:
        """Return the figure in a field with its unit, and its range where that shows at this precision."""
        t, value = self.t, getattr(self.inference, field)
        low, high = map(number_format.format, self.inference.ranges.get(field, (value, value)))
        figure = f"{number_format.format(value)} {unit}".strip()
        return figure if low == high else t("{value} ({low} to {high})", value=figure, low=low, high=high)

    def _now_and_ahead(self, now_field: str, ahead_field: str, number_format: str, unit: str = "") -> str:
        """Return a figure as it is now, and as it is forecast where there is a forecast."""
        t, now = self.t, self._figure(now_field, number_format, unit)
        if getattr(self.inference, ahead_field) is None:
            return t("{now} now", now=now)
        ahead = self._figure(ahead_field, number_format, unit)
        if self.inference.has_final:
            return t("{now} now, {ahead} in the end", now=now, ahead=ahead)
        return t("{now} now, {ahead} in 30 days", now=now, ahead=ahead)
