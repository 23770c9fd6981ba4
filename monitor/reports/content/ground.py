"""The ground checks of one section, in words and numbers."""

from monitor.analysis.results import Inference
from monitor.phrases import Phrase
from monitor.reports.voice import Voice

SAFE_BEYOND_DOUBT = 99


def ground_lines(found: Inference, lined: bool, t: Voice, with_off: bool = True) -> list[str]:
    figures = {name: value for name, value in vars(found).items() if isinstance(value, float)}
    lines = [
        t(
            "Radial total: {radial_now_mm:.1f} mm now, {radial_ahead_mm:.1f} mm forecast.",
            **figures,
        )
    ]
    if found.squeezing:
        lines.append(t("Strain {strain_percent:.2f}%: {name}.", name=Phrase(found.squeezing), **figures))
    if found.designed_wall_mm is not None:
        lines.append(
            t("Designed: {designed_wall_mm:.1f} mm under {designed_support_mpa:.2f} MPa.", **figures)
        )
    if found.plastic_radius_now_m is not None:
        lines.append(
            t(
                "Plastic radius: {plastic_radius_now_m:.1f} m now, {plastic_radius_ahead_m:.1f} m forecast.",
                **figures,
            )
        )
    if found.support_now_mpa is not None:
        lines.append(
            t(
                "Support pressure: {support_now_mpa:.2f} MPa now, {support_ahead_mpa:.2f} MPa forecast.",
                **figures,
            )
        )
        lines.append(
            t(
                "Demand on the support: {support_used_now:.0%} of its "
                "capacity now, {support_used_ahead:.0%} forecast.",
                **figures,
            )
        )
    if found.stiffness_ratio is not None:
        lines.append(
            t("Ground modulus {modulus_mpa:.0f} MPa, {stiffness_ratio:.2f} times the design's.", **figures)
        )
    if found.release is not None:
        factor = min(found.lining_safety_factor or SAFE_BEYOND_DOUBT, SAFE_BEYOND_DOUBT)
        figures |= {"factor": factor}
        when = t("Lining as cast") if lined else t("Lining if cast today")
        template = (
            "{when}, at {release:.0%} released: {lining_axial_kn:.0f} kN, {lining_moment_knm:.1f} kN·m."
        )
        lines.append(t(template, when=when, **figures))
        lines.append(
            t("Safety factor {factor:.1f}.", **figures)
            if factor < SAFE_BEYOND_DOUBT
            else t("It carries next to nothing.")
        )
    by_reason: dict[str, list[str]] = {}
    for check, why in found.off.items() if with_off else ():
        by_reason.setdefault(t.tell(why), []).append(t.term(check))
    return lines + [
        t("Off: {checks} ({why}).", checks=", ".join(checks), why=why) for why, checks in by_reason.items()
    ]
