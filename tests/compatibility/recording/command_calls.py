"""Scripts that use every command, option and choice, and the Python API. `driver.py` explains a call.

Two more keys guard the recording: `expect` is the status or the error, if the call is meant to fail, and
`idle` says that it is meant to leave its `changes` as they are.
"""

from tests.compatibility.recording.project import HEADER, PASSWORDS, alert_id, german_file

NEW_ROW = HEADER + "2024-04-12 08:00,ZK1+076,crown,crown,19.6,10\n"
BAD_ROW = NEW_ROW + "2024-04-12 08:00,ZK1+000,crown,crown,1O,86\n"
POINT_FACTS = "drive section point kind time readings value_mm"
READINGS, LOG, ALERTS = ["export"], ["changes"], ["alerts", "alerts --history"]
EVENT_FILE = "time,section,event,note\n2024-04-12 09:00,ZK1+076,note,water at the crown\n"
# The keys that the bundled examples leave out.
CASES = {
    "creep": "span_m = 12\nin_situ_mpa = 3\ne1_mpa = 1500\ne2_mpa = 800\neta1_mpa_d = 2000\n"
    "advance_m_d = 2\nlength_m = 6\nyield_mpa = 1\neta2_mpa_d = 90000\n",
    "ground": 'radius_m = 5\noverburden_m = 100\ngrade = "IV"\nsupport_mpa = 0.2\n',
    "seepage": "radius_m = 2\nfar_radius_m = 40\nwater_mpa = 6\nat_radius_m = 8\npermeability_ratio = 2\n"
    "angle_deg = 30\n",
}
QUIET_SITE = """
name = "Generated tunnel"
timezone = "Asia/Tokyo"

[schedule]
reports = []
backups_kept = 0
heartbeat_url = "http://127.0.0.1:{receiver_port}/ok/heartbeat"

[[recipients]]
name = "Shift engineer"
url = "json://127.0.0.1:{receiver_port}/ok/shift"
"""


def command(line, **more):
    """Return the call of a command."""
    return {"command": line, **more}


def python(name, *args, facts=None, **more):
    """Return the call of a method of `Project`."""
    return {"python": name, "args": list(args), **more} | ({"facts": facts} if facts else {})


def listing():
    """Return the calls that only look."""
    names = ["status", "alerts", "alerts --history", "due", "export", "imports", "held", "changes"]
    return [
        command("--help", shows=["import", "status"]),
        command("-h", shows=["import"]),
        command("--version", shows=["version"]),
        command("no-such-command", expect=2),
        command("--project nowhere status", expect=2),
        *(command(f"{name} --json") for name in names),
        *(command(name, shows=["ZK1+080"]) for name in ("status", "alerts", "alerts --history", "due")),
        command("export"),
        command("imports", shows=["book.csv"]),
        command("imports 1", shows=["book.csv"], hides=["face.csv"]),
        command("imports 2 --json", facts="id file who"),
        command("imports 999", expect=2),
        command("held", shows=["9.O"]),
        command("changes", shows=["dust on the prism"]),
        command("readings ZK1+000 --json"),
        command("readings 1100 --drive YK", shows=["messung-1.csv"]),
        command("readings ZK9+999", expect=2),
        command("user list", shows=["engineer", "viewer", "station", "logger"]),
    ]


def analysing():
    """Return the calls that analyse."""
    return [
        command("run --as-of '2024-04-12 11:00'"),
        command("run --as-of 2024-03-01", expect=2),
        command("run", files={"inbox/new.csv": NEW_ROW}, changes=READINGS, writes="inbox/imported/**/*new*"),
        command("status --json", facts=POINT_FACTS),
        command("forecast ZK1+000", shows=["crown", "upper"]),
        command(
            "forecast 1000 --drive ZK --advance 0.5 --json", facts="point value_mm allowable_mm advance_m_d"
        ),
        command("forecast ZK1+000 --advance 900", expect=2),
        command("backtest --days 7 --json", facts="section point day time value_mm"),
        command("replay --json"),
    ]


def _import_with(options, name, text, **more):
    return command(f"import {name} {options}".strip(), files={name: text}, changes=READINGS, **more)


def importing():
    """Return imports in which each option decides what is stored."""
    calls = [
        _import_with("--strict", "bad.csv", BAD_ROW, expect=2, idle=True),
        _import_with("--dry-run", "bad.csv", BAD_ROW, idle=True, shows=["ZK1+076"]),
        _import_with("--dry-run --json", "bad.csv", BAD_ROW, idle=True, facts="file_name import_id added"),
        _import_with("--json --by engineer", "bad.csv", BAD_ROW, facts="file_name added repeated newly_held")
        | {"changes": ["export", "imports"]},
        _import_with("--json --strict", "bad.csv", BAD_ROW.replace("1O", "16.0").replace("19.6", "19.7")),
        command("import missing.csv", expect=2),
        _import_with("--profile german", "other.csv", german_file({42: 0.06}), encoding="cp1252"),
        _import_with(
            "--time '2024-04-12 10:00' --encoding gb18030",
            "untimed.csv",
            "section,point,kind,value_mm\nZK1+084,拱顶,crown,0\n",
            encoding="gb18030",
        ),
        command(
            "import logs 'more-*.csv' --json",
            files={
                "logs/events.csv": EVENT_FILE,
                "more-1.csv": "time,face_chainage\n2024-04-12 08:00,ZK1+086\n",
            },
            facts="file_name events face_positions",
        ),
    ]
    choices = [
        ("crown", "mm", "positive", "dmy", "point", "03/04/24;0.0\n04/04/24;1.250\n05/04/24;2.125\n"),
        ("settlement", "cm", "negative", "mdy", "comma", "04/03/24;0,0\n04/04/24;-0,125\n04/05/24;-0,210\n"),
        ("convergence", "m", "negative", "ymd", "point", "24/04/03;0.0\n24/04/04;-0.001\n24/04/05;-0.002\n"),
    ]
    for number, (kind, unit, sign, order, decimal, rows) in enumerate(choices):
        options = f"--kind {kind} --unit {unit} --sign {sign} --date-order {order} --decimal {decimal}"
        place = f"--section K1+15{number} --drive YK"
        calls.append(_import_with(f"{place} {options}", f"bare-{number}.csv", "date;value\n" + rows))
    for number, (unit, per_m) in enumerate((("m", 1), ("cm", 100), ("mm", 1000))):
        rows = (
            f"2024-04-0{day} 08:00,ZK1+04{number},crown,{height_m * per_m:.4f}\n"
            for day, height_m in ((3, 52.3), (4, 52.2988), (5, 52.2979))
        )
        text = "time,section,point,elevation\n" + "".join(rows)
        calls.append(_import_with(f"--raw-unit {unit}", f"levels-{number}.csv", text))
    for number, (sign, other, mark) in enumerate((("positive", "negative", 1), ("negative", "positive", -1))):
        rows = (f"2024-04-0{3 + day},{1.2 * day * mark},{-0.8 * day * mark}\n" for day in range(3))
        text = "date,crown settlement (mm),convergence (mm)\n" + "".join(rows)
        options = f"--section ZK1+05{number} --sign {sign} --convergence-sign {other}"
        calls.append(_import_with(options, f"signs-{number}.csv", text))
    return [
        *calls,
        command("export"),
        command("export --json"),
        command("readings K1+150 --drive YK --json", facts="drive"),
    ]


def editing(interface, alerts):
    """Return the calls that correct the data and answer alerts."""
    signed, at_ten = "--why 'checked on site' --by engineer", "--time '2024-04-12 10:00'"
    alarm, warning = alert_id(alerts, "ZK1+080", "alarm"), alert_id(alerts, "ZK1+076", "warning")
    events = interface["commands"]["event"]["argument 2"]["choices"]
    return [
        command(f"silence {warning} --until 2024-04-15 {signed}", changes=ALERTS),
        command(f"ack {alarm} --note 'face sealed' --by engineer", changes=ALERTS),
        command("alerts --history", shows=["face sealed"]),
        command("ack 999", expect=2),
        command(
            f"add 1076 crown 19.9 --drive ZK --face-distance 10 {at_ten} {signed}", changes=READINGS + LOG
        ),
        *(
            command(f"add ZK1+084 {kind} -0.5 --kind {kind}", changes=READINGS)
            for kind in interface["commands"]["add"]["--kind"]["choices"]
        ),
        command(f"exclude 5 6 {signed}", changes=READINGS + LOG),
        command(f"exclude 7 --restore {signed}", changes=READINGS),
        command("exclude 8", expect=2),
        command(f"rezero 1070 crown --drive ZK --time '2024-04-06 12:00' {signed}", changes=READINGS + LOG),
        *(command(f"event 1080 {kind} --drive ZK {at_ten} {signed}", changes=LOG) for kind in events),
        command(f"held --dismiss 1 {signed}", changes=["held", "changes"]),
        command(f"undo 8 {signed}", changes=READINGS + LOG),
        command("user add deputy --by engineer", stdin=f"{PASSWORDS['viewer']}\n" * 2, changes=LOG),
        *(command(f"user add new-{role} --role {role} --token") for role in ("viewer", "engineer", "logger")),
        command("user remove station --by engineer", changes=LOG),
        command("user list", shows=["deputy", "new-viewer", "new-engineer", "new-logger"], hides=["station"]),
    ]


def reporting():
    """Return the calls that write each kind and format of report. Drive YK is the quickest to draw."""
    period = "--from 2024-04-08 --to 2024-04-10"
    return [
        command(
            f"report daily --drive YK {period} --language en",
            writes="reports/*.html",
            shows=["YK1+100", "2024-04-08", "2024-04-10"],
            hides=["ZK1+076"],
        ),
        command("report weekly --drive YK --language zh --output a.html", writes="a.html", shows=["周报"]),
        command("report monthly --drive YK --output a.docx", writes="a.docx"),
        command("report final --drive YK --output a.pdf", writes="a.pdf"),
        command("report daily --drive YK --output a.xlsx", writes="a.xlsx"),
        command("report daily --output a.txt", expect=2),
    ]


def operating():
    """Return the calls that keep a project healthy."""
    dead_channel = '\n[[recipients]]\nname = "Broken"\nurl = "json://127.0.0.1:{receiver_port}/broken/x"\n'
    return [
        command("notify test", shows=["Shift engineer", "Site manager"]),
        command("run"),
        command("backup", writes="copies/backup-*.zip"),
        command("backup --output kept/a.zip", writes="kept/a.zip"),
        command("check"),
        _import_with("", "new.csv", NEW_ROW),
        command("restore kept/a.zip --by engineer", changes=READINGS + LOG),
        command("restore missing.zip", expect=2),
        command("copy-to-postgresql", expect=2),
        command("notify test", append={"site.toml": dead_channel}, expect=1),
    ]


def moving_to_postgresql():
    """Return the calls that move the project to a server."""
    return [
        command("copy-to-postgresql", append={"site.toml": '\n[database]\nurl = "{database}"\n'}),
        _import_with("", "new.csv", NEW_ROW),
        command("imports --json", facts="id file who"),
    ]


def calculating(examples):
    """Return each calculation, on the release's own example cases."""
    calls = []
    for name, example in examples.items():
        calls += [
            command(f"calc {name}", shows=["_m"]),
            command(f"calc {name} {name}.toml --json", files={f"{name}.toml": example}),
        ]
    return [
        *calls,
        *(command(f"calc {name} b.toml --json", files={"b.toml": case}) for name, case in CASES.items()),
        command("calc allowable allowable.toml", shows=["allowable_mm"]),
        command("calc lining lining.toml --sweep at_radius_m=2:5:3 --json", facts="sweep"),
        *(
            command(f"calc seepage seepage.toml --plot a.{suffix}", writes=f"a.{suffix}")
            for suffix in ("png", "svg", "pdf")
        ),
        command("calc creep allowable.toml", expect=2),
    ]


def starting():
    """Return the calls that make a project."""
    return [
        command(
            "init a --timezone Asia/Shanghai --language zh",
            writes="a/site.toml",
            shows=['language = "zh"', "Asia/Shanghai"],
        ),
        command("init b --language en", writes="b/site.toml", shows=['language = "en"']),
        command("init a", expect=2),
        command("--project a import new.csv", files={"new.csv": NEW_ROW}, at="2024-04-13 12:00"),
        command("--project a export --json", facts="time section point kind value_mm face_distance_m"),
        python("create", "c", kwargs={"timezone": "Asia/Tokyo"}, writes="c/site.toml", shows=["Asia/Tokyo"]),
        python("__init__", kwargs={"folder": "c"}),
        python("__init__", "nowhere", expect="InputError"),
        *(python(name, project="c") for name in ("status", "alerts", "readings", "parameters")),
    ]


def demonstrating():
    """Return the call of the demo."""
    return [command("demo sample", writes="sample/reports/*.html")]


def serving():
    """Return the calls that run until they are stopped."""
    return [
        command("watch", files={"site.toml": QUIET_SITE}, until="logs/monitor.log", heartbeat=True),
        command("serve --host 127.0.0.1 --port {port}", until="logs/monitor.log", heartbeat=True),
    ]


def using_python(alerts):
    """Return the calls of the Python API."""
    return [
        python("status", facts="section point value_mm"),
        python("alerts", facts="id section rule level acknowledged_by"),
        python(
            "acknowledge",
            alert_id(alerts, "ZK1+080", "alarm"),
            kwargs={"by": "engineer", "note": "sealed"},
            changes=ALERTS,
        ),
        python("acknowledge", 999, kwargs={"by": "engineer"}, expect="InputError"),
        python(
            "import_file", "bad.csv", kwargs={"strict": True}, files={"bad.csv": BAD_ROW}, expect="InputError"
        ),
        python("import_file", "bad.csv", changes=READINGS, shows=["bad.csv"]),
        python(
            "import_file",
            "other.csv",
            kwargs={"profile": "german", "strict": True},
            files={"other.csv": german_file({42: 0.06})},
            encoding="cp1252",
            changes=READINGS,
        ),
        python("run", kwargs={"as_of": "2024-04-12 11:00"}, facts="section point time value_mm"),
        python("run", facts="section point value_mm"),
        python("parameters"),
        python("readings"),
        python("report", "daily", "a.html", kwargs={"language": "zh"}, writes="a.html", shows=["日报"]),
    ]


def later_commands():
    """Return the calls of the commands and options that came after 0.1.0."""
    signed, names = "--why 'checked on site' --by engineer", ["renamings"]
    slipped = HEADER + "".join(
        f"2024-04-{day:02} 08:00,ZK1+076,crown,crown,{value_mm},\n"
        for day, value_mm in ((8, 0), (9, 55), (10, 106), (11, 153))
    )
    days = "day,crown settlement (mm)\n0,0\n1,1.2\n2,2.1\n3,2.6\n4,2.9\n6,3\n9,3\n12,3\n"
    return [
        _import_with("", "slip.csv", slipped, idle=True),
        _import_with("--accept", "slip.csv", slipped),
        command(f"add ZK1+070 crown -999 --accept {signed}", changes=READINGS),
        command("add YK1+100 crown 0.6 --zero new --time '2024-04-12 08:00'", changes=READINGS),
        command("add YK1+100 crown 3.3 --zero first", changes=READINGS),
        _import_with("--section ZK1+040 --start '2024-03-10 08:00'", "days.csv", days),
        _import_with("--ask", "ask.csv", NEW_ROW.replace("19.6", "196"), stdin="done\n"),
        command(f"undo 4 --restore {signed}", changes=READINGS),
        command(f"held --restore 2 {signed}", changes=["held"]),
        command("rename ZK1+076 ZK1+077 --dry-run", changes=names, idle=True),
        command(f"rename 1076 K1+076 --drive ZK --to-drive YK {signed}", changes=names),
        command("rename ZK1+000 ZK1+000 --point upper --to-point chord", changes=names),
        command(f"renamings --undo 3 --release 2 {signed}", changes=names),
        command("renamings --json"),
        command(f"close 1100 --drive YK {signed}", changes=LOG),
        command("close YK1+100 --reopen", changes=LOG),
        command("run"),
        command("close --stale", changes=LOG),
    ]


def issuing():
    """Return the calls that issue reports, and fetch and revise the saved one."""
    return [
        command(
            "report daily --drive YK --issue --by engineer --output a.pdf",
            changes=["reports"],
            writes="a.pdf",
        ),
        command("report daily --revise GT-D-001 --why 'a later reading'", changes=["reports"]),
        command("reports GT-D-001 --revision 0 --output a.html", writes="a.html", exact=True),
        command("reports --json"),
    ]
