"""The final report."""

from monitor.assessment.skill import FOLLOWED_D, skills
from monitor.back_analysis.neighbours import Tunnel
from monitor.project.validation.backtest import backtest
from monitor.reports.charts.along import parameters_along
from monitor.reports.charts.hindsight import forecasts_against_outcomes
from monitor.reports.content import standing
from monitor.reports.content.conclusions import Opinion, conclusions
from monitor.reports.content.criteria import ground_and_criteria
from monitor.reports.content.curves import curves
from monitor.reports.content.history import alert_history
from monitor.reports.content.periodic import along_the_tunnel, by_drive
from monitor.reports.content.quality import data_quality, inputs
from monitor.reports.content.regressions import regressions_table
from monitor.reports.content.scope import Scope
from monitor.reports.content.section import parameters_table
from monitor.reports.document import Block, Cell, Heading, Number, Paragraph, Table
from monitor.terms import Level


def final(scope: Scope, opinion: Opinion | None) -> list[Block]:
    """Return the record of the whole job."""
    t, ids = scope.localiser, scope.read_ids
    charts = [parameters_along(sections, scope.results, t) for sections in by_drive(scope, ids).values()]
    parameters = [*filter(None, charts), *parameters_table(scope, ids)] or [Paragraph(t("None."))]
    return [
        *_project(scope, ids),
        *ground_and_criteria(scope),
        Heading(t("Results")),
        Paragraph(standing.convention(scope)),
        standing.period_table(scope, [one for id_ in ids for one in scope.movements(id_)]),
        *regressions_table(scope, ids),
        *along_the_tunnel(scope, ids),
        Heading(t("Back-calculated parameters")),
        *parameters,
        *_hindsight(scope, ids),
        *alert_history(scope),
        *data_quality(scope),
        *_methods(scope),
        *inputs(scope),
        *conclusions(scope, opinion),
        standing.signatures(scope),
        *curves(scope, in_full_from=Level.NORMAL),
    ]


def _project(scope: Scope, ids: list[int]) -> list[Block]:
    t, points = scope.localiser, [point for id_ in ids for point in scope.results[id_].points]
    about = t(
        "{sections} sections with {points} points and {readings} readings, "
        "from {first} to {last}. {settled} points have settled.",
        sections=len(ids),
        points=len(points),
        readings=sum(point.readings for point in points),
        first=t.date(min((point.first_d for point in points), default=None)),
        last=t.date(max((point.last_d for point in points), default=None)),
        settled=sum(point.settled for point in points),
    )
    incidents = [one for one in scope.state.incidents() if scope.covers(one.place.section_id)]
    still_open = standing.incidents_table(scope, incidents) if incidents else Paragraph(t("No open alert."))
    return [
        *standing.caveats(scope),
        Heading(t("The project")),
        Paragraph(about),
        Heading(t("Needs action")),
        still_open,
    ]


def _hindsight(scope: Scope, ids: list[int]) -> list[Block]:
    t, tunnel = scope.localiser, Tunnel(list(scope.sections.values()))
    # The others have no outcome to set a forecast against.
    followed = [one.id for one in tunnel.sections if one.id in ids and one.last_d - one.first_d >= FOLLOWED_D]
    trials = backtest(scope.state.workspace, tunnel, (3, 7, 14), scope.progress, followed)
    heading = Heading(t("Early forecasts against what happened"))
    if not (found := skills(trials)):
        return [heading, Paragraph(t("No point has been read for long enough to judge its early forecasts."))]
    rows: list[list[Cell]] = [
        [
            Number(s.day, 0),
            Number(s.points, 0),
            *(
                Number(100 * share, 0)
                for share in (s.error, s.regression_error, s.last_reading_error, s.coverage)
            ),
        ]
        for s in found
    ]
    names = (
        t("Day"),
        t("Points"),
        t("Error (%)"),
        t("Regression's error (%)"),
        t("Last reading's error (%)"),
        t("Inside the interval (%)"),
    )
    about = t(
        "Each forecast used only what the site knew on that day. "
        "Errors are medians, as shares of the outcome."
    )
    table = Table(t("Early forecasts"), [(name, 1) for name in names], rows)
    return [
        heading,
        Paragraph(about),
        table,
        forecasts_against_outcomes(trials, [skill.day for skill in found], t),
    ]


def _methods(scope: Scope) -> list[Block]:
    t = scope.localiser
    paragraphs = (
        t("Values count from each point's zero reading; what moved before it is estimated separately."),
        t(
            "Each section is fitted, over all its points, to the improved Nishihara body under a "
            "longitudinal displacement profile (Hu et al. 2022). The sections behind it set the priors."
        ),
        t(
            "The forecast is the fitted curve carried forward. Intervals are 90%. The plastic zone, the "
            "support's load and the lining's forces are estimated from the displacement, not measured."
        ),
        t(
            "Limits follow Zhang et al. (2022), the ground reaction Zhang et al. (2012) and Yao et al. "
            "(2022), and the lining's forces Han et al. (2018). All assume a deep, circular tunnel."
        ),
    )
    return [Heading(t("Methods")), *map(Paragraph, paragraphs)]
