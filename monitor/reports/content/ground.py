"""The ground checks of one section, in words and numbers."""

from collections.abc import Iterator
from dataclasses import dataclass

from monitor.assessment.results import GroundInference, SectionResult
from monitor.back_analysis.estimates import Interval
from monitor.phrases import Phrase
from monitor.reports.content.support import movement_text
from monitor.reports.localiser import Localiser

# The zone's ground and the shotcrete's load stand for these checks, and say themselves what they lack.
_TOLD_ELSEWHERE = ("stiffness", "support")
_LEAST_PLASTIC_DEPTH_M = 0.1
_AMPLE_SAFETY_FACTOR = 10.0  # a larger one says only that the lining carries next to nothing


def ground_check_sentences(result: SectionResult, t: Localiser) -> list[str]:
    """Return a sentence for each finding, and then the checks that could not be made, by their reason."""
    return (
        [*ground_findings(result, t), *skipped_check_notes(result.inference, t)] if result.inference else []
    )


def ground_findings(result: SectionResult, t: Localiser) -> list[str]:
    """Return a sentence for each finding. That a lining cannot be judged may be one."""
    if (inference := result.inference) is None:
        return []
    findings, is_measured = _Findings(inference, t), bool(result.arch and result.arch.is_measured)
    skipped = {check: why for check, why in inference.skipped_checks.items() if _is_finding(check, why)}
    return [
        *findings.movement(),
        *findings.squeezing(),
        *findings.ground(is_measured),
        *findings.lining(result.lined, is_measured),
        *_skipped_by_reason(skipped, t),
    ]


def skipped_check_notes(inference: GroundInference, t: Localiser) -> list[str]:
    """Return a sentence for each reason why checks could not be made, where that is not itself a finding."""
    skipped = {
        check: why
        for check, why in inference.skipped_checks.items()
        if not _is_finding(check, why) and check not in _TOLD_ELSEWHERE
    }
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

    def ground(self, is_closure_measured: bool) -> Iterator[str]:
        """Yield the design, and the plastic zone. Where the closure is only a range, so is that."""
        inference, t = self.inference, self.t
        if inference.designed_wall_mm is not None and inference.designed_support_mpa is not None:
            yield t(
                "Designed: {wall:.1f} mm under {support:.2f} MPa.",
                wall=inference.designed_wall_mm,
                support=inference.designed_support_mpa,
            )
        if inference.plastic_radius_now_m is None or inference.radius_m is None:
            return
        now_m, ahead_m, radius_m = (
            inference.plastic_radius_now_m,
            inference.plastic_radius_ahead_m,
            inference.radius_m,
        )
        low_m, high_m = (at_m - radius_m for at_m in inference.ranges["plastic_radius_now_m"])
        if high_m < _LEAST_PLASTIC_DEPTH_M:
            yield t("The movement so far implies no plastic zone.")
        elif is_closure_measured:
            depth = movement_text(Interval(now_m - radius_m, low_m, high_m), True, t)
            yield t("By that total, the plastic zone is {depth} m deep.", depth=depth)
        else:
            yield t("The plastic zone is estimated at up to {depth:.1f} m deep.", depth=high_m)
        if is_closure_measured and ahead_m and ahead_m - now_m >= _LEAST_PLASTIC_DEPTH_M:
            yield t("It is forecast to reach {depth:.1f} m.", depth=ahead_m - radius_m)

    def lining(self, is_lined: bool, is_closure_measured: bool) -> Iterator[str]:
        """Yield the lining's load and forces, as it was cast or as if it were cast today.

        Where the closure is only a range, only the unfavourable end of each figure is given.
        """
        inference, t = self.inference, self.t
        if inference.lining_handed_on_mpa is None or inference.lining_safety_factor is None:
            return
        when = t("Lining as cast") if is_lined else t("Lining if cast today")
        least_factor = inference.ranges.get("lining_safety_factor", (inference.lining_safety_factor,))[0]
        if least_factor > _AMPLE_SAFETY_FACTOR:
            yield t(
                "{when}: it carries little, with a safety factor over {factor:.0f}.",
                when=when,
                factor=_AMPLE_SAFETY_FACTOR,
            )
            return
        if is_closure_measured and inference.lining_safety_factor <= _AMPLE_SAFETY_FACTOR:
            yield t(
                "{when}, with {load} from the support: axial force {axial}, moment {moment}.",
                when=when,
                load=self._figure("lining_handed_on_mpa", "{:.2f}", "MPa"),
                axial=self._figure("lining_axial_kn", "{:.0f}", "kN"),
                moment=self._figure("lining_moment_knm", "{:.1f}", "kN·m"),
            )
            yield t(
                "Its safety factor is {factor:.1f}, and at least {least:.1f}.",
                factor=inference.lining_safety_factor,
                least=least_factor,
            )
            return
        load_mpa, axial_kn = (
            inference.ranges.get(key, (0, 0))[1] for key in ("lining_handed_on_mpa", "lining_axial_kn")
        )
        yield t(
            "{when}, with up to {load:.2f} MPa from the support: an axial force of up to {axial:.0f} kN, "
            "and a safety factor of at least {least:.1f}.",
            when=when,
            load=load_mpa,
            axial=axial_kn,
            least=least_factor,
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
