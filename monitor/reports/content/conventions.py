"""The notes that say how to read a report's figures."""

from monitor.reports.content.scope import Scope
from monitor.reports.localiser import Localiser


def sign_convention(t: Localiser) -> str:
    """Return the sentences that state the report's sign."""
    if t.sign > 0:
        return t("Sign: settling and closing are positive; heave and opening are negative.")
    return t(
        "Sign: settling and closing are negative; heave and opening are positive. "
        "Limits, model parameters, the ground checks and the wording of alerts "
        "give settling and closing as positive."
    )


def change_note(scope: Scope) -> str:
    """Return how a change is counted, and the points whose change or total is in doubt."""
    t, changes = scope.localiser, scope.point_changes(*scope.reported_ids)
    sentences = [
        t(
            "A change counts from the last reading before the period. "
            "A dash means that the point was not read in the period; its total is then the last one measured."
        )
    ]
    if doubtful := [scope.point_label(change) for change in changes if change.counts_from_blunder]:
        sentences.append(
            t("These changes count from a reading that looks wrong: {points}.", points=t.join_names(doubtful))
        )
    understated = [
        f"{scope.point_label(change)} ({abs(lost_mm):.1f} mm)"
        for change in changes
        if (lost_mm := change.series.reversal_loss_mm[-1])
    ]
    if understated:
        points = t.join_names(understated)
        sentences.append(
            t("These totals have leapt back, and lack the movement given: {points}.", points=points)
        )
    return t.join_sentences(sentences)
