"""How the figures were worked out."""

from monitor.reports.content.scope import Scope
from monitor.reports.document import Block, Heading, Paragraph


def methods(scope: Scope) -> list[Block]:
    """Return the model and its sources, in a few paragraphs."""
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
            "A zone's sections are also fitted jointly, for its parameters. The shotcrete's load follows "
            "from the hoop strain of the arch, through the shotcrete's ageing and creep."
        ),
        t(
            "Limits follow Zhang et al. (2022), the ground reaction Zhang et al. (2012) and Yao et al. "
            "(2022), and the lining's forces Han et al. (2018). All assume a deep, circular tunnel."
        ),
    )
    return [Heading(t("Methods")), *map(Paragraph, paragraphs)]
