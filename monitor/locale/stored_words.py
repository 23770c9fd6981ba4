"""Words that reach a translation as data, mostly through `phrases.term`, listed so that Babel finds them.

No code reads these lists. Each rule in `alerts/rules` and each kind in `kinds.py` carries its own label.
"""

from monitor.phrases import say

EVENT_KINDS = (
    say("support added"),
    say("ring closed"),
    say("lining cast"),
    say("target replaced"),
    say("bench passed"),
    say("note"),
    say("monitoring ended"),
    say("stage passed"),
)

STAGES = (say("top"), say("bench"), say("invert"), say("lining"))

GROUND_CHECKS = (say("squeezing"), say("design"), say("stiffness"), say("plastic zone"), say("support"))

MOVEMENT_PATTERNS = (say("sinking"), say("shortening"), say("leaning"), say("lengthening"))

SQUEEZING_CLASSES = (
    say("no squeezing"),
    say("minor squeezing"),
    say("severe squeezing"),
    say("very severe squeezing"),
    say("extreme squeezing"),
)

LEVELS = (say("normal"), say("unknown"), say("watch"), say("warning"), say("alarm"))

ALERT_STEPS = (
    say("raised"),
    say("escalated"),
    say("eased"),
    say("cleared"),
    say("withdrawn"),
    say("worsened"),
    say("acknowledged"),
    say("silenced"),
)

READING_STATES = (say("in use"), say("excluded"), say("corrected"), say("undone"))

FIT_CHECKS = (say("not converged"), say("on a bound"), say("patterned residuals"), say("opening"))

COLUMN_ROLES = (
    say("ignore"),
    say("time"),
    say("section"),
    say("drive"),
    say("point"),
    say("kind"),
    say("unit"),
    say("total"),
    say("increment"),
    say("elevation"),
    say("length"),
    say("initial"),
    say("temperature"),
    say("x"),
    say("y"),
    say("z"),
    say("face distance"),
    say("face chainage"),
    say("section chainage"),
    say("chord length"),
    say("stage"),
    say("event"),
    say("year"),
    say("month"),
    say("day"),
    say("hour"),
    say("minute"),
    say("day number"),
)

# What an import made of each cell of a file.
CELL_OUTCOMES = (say("read"), say("derived"), say("text"), say("ignored"), say("unexplained"))

CHART_LABELS = (
    say("Ground"),
    say("Support"),
    say("Capacity"),
    say("The ring"),
    say("Wall displacement (mm)"),
    say("Pressure (MPa)"),
    say("Angle: 0° wall, 90° crown"),
    say("Axial force (kN/m)"),
    say("Moment (kN·m/m)"),
)

SERVICE_JOBS = (
    say("cycle"),
    say("settings"),
    say("backup"),
    say("daily message"),
    say("daily report"),
    say("weekly report"),
    say("monthly report"),
)

ACCOUNT_ROLES = (say("viewer"), say("engineer"), say("logger"))

AUDIT_ACTIONS = (
    say("typed reading"),
    say("typed event"),
    say("day sheet"),
    say("rename"),
    say("undo rename"),
    say("release name"),
    say("reopen"),
    say("restore import"),
    say("hold again"),
    say("close"),
    say("exclude"),
    say("include"),
    say("undo"),
    say("dismiss"),
    say("setting"),
    say("set account"),
    say("remove account"),
    say("restore"),
)

RENAMING_STATES = (say("followed"), say("released"))

SEPARATORS = (say(", "), say("; "), say(" and "), say(" or "))  # of `phrases.joined`

# Earlier releases stored these in alerts and results, which are still shown.
RETIRED = (
    say("It had settled, and has since moved {moved:+.1f} mm; now {rate:.2f} mm/d."),
    say("No limit: '{method}' cannot be used ({why}). Or set allowable_mm."),
    say("far_radius_m must be larger than the tunnel's radius"),
    say("{key} from {old} to {new}"),
    say("{first}; {second}"),
    say("On a bound: {names}."),
    say("Plastic zone inferred {now:.1f} m deep, forecast {ahead:.1f} m. Bolts: {bolts:g} m."),
    say("Read again at {value:.1f} mm."),
    say("The back-analysis failed."),
    say("The support is estimated at {now:.0%} of its capacity, and at least {least:.0%}."),
    say("{told} The analytical limit is {own:.1f} mm: the ground is softer than designed."),
    say("The file has now been imported."),
    say("The point opens or heaves, so no moduli are given."),
    say("The support is estimated at {now:.0%} of its capacity."),
    say("The support is inferred at {now:.0%} of its capacity, and forecast at {ahead:.0%}."),
    say("the inferred support pressure is off the ground reaction curve"),
)
