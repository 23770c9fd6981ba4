"""The backtest: how the forecasts of a point's first days compare with where it ended."""

from monitor.assessment.skill import LEAST_OUTCOME_AGE_D, ForecastSkill, forecast_skills
from monitor.back_analysis.neighbours import SectionSequence
from monitor.project.validation.backtest import backtest
from monitor.reports.charts.backtest import forecasts_against_outcomes_chart
from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Cell, Heading, Number, Paragraph, Table
from monitor.reports.localiser import Localiser

_FORECAST_DAYS = (3, 7, 14)  # after a section's first reading


def early_forecasts(scope: Scope) -> list[Block]:
    """Return the errors of the early forecasts, and a chart of them against the outcomes."""
    t, tunnel = scope.localiser, SectionSequence(list(scope.sections.values()))
    # A section that was read for less long has no outcome to set a forecast against.
    followed_ids = [
        section.id
        for section in tunnel.sections
        if section.id in scope.read_ids and section.last_d - section.first_d >= LEAST_OUTCOME_AGE_D
    ]
    trials = backtest(scope.state.workspace, tunnel, _FORECAST_DAYS, scope.progress, followed_ids)
    heading = Heading(t("Early forecasts against what happened"))
    if not (scores := forecast_skills(trials)):
        return [heading, Paragraph(t("No point has been read for long enough to judge its early forecasts."))]
    explanation = t(
        "Each forecast used only what the site knew on that day. "
        "Errors are medians, as shares of the outcome."
    )
    return [
        heading,
        Paragraph(explanation),
        _scores_table(scores, t),
        forecasts_against_outcomes_chart(trials, [score.day for score in scores], t),
    ]


def _scores_table(scores: list[ForecastSkill], t: Localiser) -> Table:
    rows: list[list[Cell]] = []
    for score in scores:
        shares = score.error, score.regression_error, score.last_reading_error, score.coverage
        percentages = (Number(100 * share, 0) for share in shares)
        rows.append([Number(score.day, 0), Number(score.points, 0), *percentages])
    headings = (
        t("Day"),
        t("Points"),
        t("Error (%)"),
        t("Regression's error (%)"),
        t("Last reading's error (%)"),
        t("Inside the interval (%)"),
    )
    return Table(t("Early forecasts"), [(heading, 1) for heading in headings], rows)
