"""Scripts that use every route, with every field that it reads. `driver.py` explains a call."""

import tomllib

from tests.compatibility.driver import FROM_PAGE
from tests.compatibility.recording.command_calls import ALERTS, BAD_ROW, LOG, NEW_ROW, POINT_FACTS, READINGS
from tests.compatibility.recording.project import HEADER, PASSWORDS, alert_id, german_file, logo

SIGNED = {"who": "engineer", "why": "checked on site"}
UPLOAD = {"ticket": FROM_PAGE, "name": FROM_PAGE}


def get(path, **more):
    """Return the call of a GET request."""
    return {"route": f"GET {path}", **more}


def post(path, form=None, **more):
    """Return the call of a POST request."""
    return {"route": f"POST {path}", **({"form": form} if form else {}), **more}


def api(alerts, examples):
    """Return the calls of the HTTP API, made with tokens where the page needs sign-in."""
    row = {"time": "2024-04-12T10:00:00+09:00", "section": "1076", "point": "crown", "kind": "crown"}
    row |= {"value_mm": 20.1, "face_distance_m": 10, "drive": "ZK"}
    script, logger = {"token": "script"}, {"token": "station", "facts": "added repeated"}
    return [
        get("/api/status", host="0.0.0.0", expect=401),
        get("/health", at="2024-04-12 09:05", facts="ok last_run"),
        get("/health", at="2024-04-12 12:00", facts="ok last_run", expect=503),
        get("/api/status", **script, facts=POINT_FACTS),
        get("/api/alerts", **script, facts="id section rule level"),
        get("/api/due", **script),
        get("/api/export", **script),
        get("/api/replay", **script),
        get("/api/backtest?days=10", **script, facts="section point day"),
        get("/api/backtest?days=soon", **script, expect=400),
        get("/api/status", token="station", expect=403),
        *(post(f"/api/calc/{name}", json=tomllib.loads(text), **script) for name, text in examples.items()),
        post("/api/calc/nothing", json={}, **script, expect=404),
        post("/api/readings", csv=BAD_ROW, **logger, changes=READINGS),
        post("/api/readings", csv=NEW_ROW, **logger),
        post("/api/readings", json=[row], **logger, changes=READINGS),
        post("/api/readings", json=[row | {"value_mm": 20.2}], **logger, changes=READINGS),
        post("/api/readings", json=[{"tme": 1}], token="station", expect=400),
        post(
            f"/api/alerts/{alert_id(alerts, 'ZK1+080', 'alarm')}/ack",
            json={"note": "face sealed", "by": "engineer"},
            host="127.0.0.1",
            facts="id open",
            changes=ALERTS,
        ),
    ]


def sending_nothing():
    """Return the calls of a logger that has no new readings. They are no fault, and raise no alert."""
    return [
        {"command": "init . --timezone UTC"},
        post("/api/readings", json=[], facts="added repeated"),
        post("/api/readings", csv=HEADER, facts="added repeated"),
        {"command": "import a.csv --json", "files": {"a.csv": HEADER}, "facts": "added"},
        {"command": "alerts --json", "facts": "rule level"},
    ]


def pages(alerts):
    """Return the requests for pages and files."""
    query = "kind=weekly&format=html&from=2024-04-08&to=2024-04-10&drive=YK&language=zh"
    return [
        get("/", host="0.0.0.0"),
        get("/sign-in"),
        post("/sign-in", {"name": "viewer", "password": "not the password"}, expect=401),
        post("/sign-in", {"name": "viewer", "password": PASSWORDS["viewer"]}),
        get("/?all", shows=["ZK1+080", "Generated tunnel"]),
        get("/sections/4?all", shows=["YK1+100", "messung-1.csv"]),
        get("/sections/999", expect=404),
        get(f"/alerts/{alert_id(alerts, 'ZK1+070', 'alarm')}", shows=["heading cleared"]),
        get("/data?all", shows=["book.csv", "9.O"]),
        get("/reports"),
        get(f"/reports/download?{query}", shows=["周报", "YK1+100"], hides=["ZK1+076"]),
        get("/style.css"),
        get("/chinese.otf"),
        post("/events", {"section": "ZK1+000", "kind": "note"} | SIGNED, expect=403),
        post("/sign-out"),
        get("/data"),
    ]


def forms(alerts):
    """Return the forms that change things."""
    alarm, warning = alert_id(alerts, "ZK1+080", "alarm"), alert_id(alerts, "ZK1+076", "warning")
    place = {"drive": "YK", "section": "1100", "time": "2024-04-12T10:00"}
    reading = {"point": "left", "kind": "settlement", "value_mm": "0.4", "face_distance_m": "9"}
    choices = {"section": "K1+150", "drive": "YK", "kind": "settlement", "time": "2024-04-12T09:00"}
    choices |= {"unit": "cm", "raw_unit": "m", "sign": "negative", "convergence_sign": "positive"}
    choices |= {"date_order": "dmy", "decimal": "comma", "encoding": "gb18030"}
    event = {"point": "crown", "kind": "target_replaced", "time": "2024-04-10T12:00"}
    return [
        post(f"/alerts/{warning}/silence", {"until": "2024-04-15T08:00"} | SIGNED, changes=ALERTS),
        post(f"/alerts/{alarm}/acknowledge", {"who": "engineer", "note": "face sealed"}, changes=ALERTS),
        post("/readings", place | reading | {"who": "engineer"}, changes=READINGS + LOG),
        post("/readings", place | reading | {"who": "engineer", "value_mm": "x"}, expect=400),
        post("/sections/4/exclude", {"reading": ["5", "6"]} | SIGNED, changes=READINGS + LOG),
        post("/sections/1/exclude", {"reading": "7", "restore": "1"} | SIGNED, changes=READINGS),
        post("/events", place | event | SIGNED, changes=READINGS + LOG),
        post("/uploads", upload=["notes.csv", "remarks\nnothing was read\n"], expect=422),
        post(
            "/uploads",
            {"profile": "german"},
            upload=["other.csv", german_file({42: 0.06})],
            encoding="cp1252",
        ),
        post("/uploads/confirm", UPLOAD | {"profile": "german", "who": "engineer"}, changes=READINGS),
        post("/uploads", choices, upload=["bare.csv", "point;value\n左墙;-0,125\n"], encoding="gb18030"),
        post("/uploads", UPLOAD | choices, shows=["左墙"]),
        post("/uploads/confirm", UPLOAD | choices | {"who": "engineer"}, changes=[*READINGS, "imports"]),
    ]


def later_forms():
    """Return the requests to the routes and fields that came after 0.1.0."""
    confirmed, names = SIGNED | {"confirmed": "1"}, ["renamings"]
    sheet = {"time": "2024-04-12T10:00", "section": "3", "point-3": "-40", "point-3-mode": "total"}
    sheet |= {"new-0": "0.2", "new-0-drive": "ZK", "new-0-section": "ZK1+084", "new-0-point": "crown"}
    sheet |= {"new-0-kind": "crown", "new-0-mode": "total", "who": "engineer"}
    sheet |= {"face-top-zk": "ZK1+086"}
    columns = {"heading-0": ["n", "x"], "role-0-A": "day_number", "role-0-B": "total", "kind-0-B": "crown"}
    columns |= {"point-0-B": "crown", "section": "ZK1+040", "start": "2024-03-10T08:00", "unit": "mm"}
    columns |= {"sign": "positive", "accept": "1", "who": "engineer"}
    days = "n,x\n0,0\n1,1.2\n2,2.1\n3,2.6\n4,2.9\n6,3\n9,3\n12,3\n"
    new_zero = {"section": "YK1+100", "point": "crown", "who": "engineer", "time": "2024-04-12T08:00"}
    replaced = {"section": "ZK1+070", "point": "crown", "kind": "target_replaced", "page": "/sections/2"}
    return [
        *map(get, ("/alerts", "/changes?all", "/page.js", "/sections/1?point=4")),
        get("/day?section=3&time=2024-04-12T10:00&all", shows=["ZK1+076", "2024-04-12T10:00"]),
        post("/day", {"time": sheet["time"], "all": "1"}, shows=["ZK1+000"]),
        post("/day", sheet),
        post("/day", sheet | {"store": "1", "checked": FROM_PAGE, "confirmed": FROM_PAGE}, changes=READINGS),
        post(
            "/readings",
            new_zero | {"value_mm": "0.6", "zero": "new", "page": "/sections/4"},
            changes=READINGS,
        ),
        post("/events", replaced | {"time": "2024-04-06T12:00"} | confirmed, changes=READINGS),
        post("/uploads", columns | {"remember": "1", "remember_shown": "1"}, upload=["days.csv", days]),
        post(
            "/uploads/confirm", UPLOAD | columns | {"previewed": FROM_PAGE, "remember": "1"}, changes=READINGS
        ),
        post("/sections/close", {"section_id": "9", "who": "engineer"}, changes=LOG),
        post("/imports/1/again", {"who": "engineer"}, shows=["book.csv"]),
        post("/uploads", UPLOAD | {"saved_s": FROM_PAGE}),
        post("/uploads/confirm", UPLOAD | {"saved_s": FROM_PAGE, "who": "engineer"}),
        post("/imports/4/undo", confirmed | {"restore": "1"}, changes=READINGS),
        post("/held/dismiss", {"held": "1"} | SIGNED, changes=["held"]),
        post("/held/restore", {"held": "1"} | SIGNED, changes=["held"]),
        post("/sections/4/close", SIGNED, changes=LOG),
        post("/sections/4/close", SIGNED | {"reopen": "1"}, changes=LOG),
        post(
            "/sections/3/rename",
            {"new_section": "K1+076", "new_drive": "YK", "point": "", "new_point": ""} | confirmed,
            changes=names,
        ),
        post(
            "/sections/1/rename-point",
            {"point": "upper", "new_point": "chord", "new_section": "ZK1+000", "new_drive": ""} | confirmed,
            changes=names,
        ),
        post("/renamings/3", SIGNED, changes=names),
        post("/renamings/2", SIGNED | {"release": "1"}, changes=names),
        get("/language/zh"),
        get("/data", shows=["数据"]),
    ]


def issuing():
    """Return the requests that draft and issue a report."""
    report = {"kind": "daily", "from": "2024-04-11", "to": "2024-04-11", "drive": "YK", "language": "en"}
    opinion = {"conclusions": "The ground is settling.", "recommendations": "Go on reading."}
    query = "&".join(f"{name}={value}" for name, value in report.items())
    issue = report | opinion | {"fingerprint": FROM_PAGE, "who": "engineer", "revises": "", "reason": ""}
    return [
        post("/reports/stationery/logo/remove", {"who": "engineer"}, changes=LOG),
        post(
            "/reports/stationery/logo",
            {"who": "engineer"},
            upload=["a.png", logo()],
            encoding="latin-1",
            changes=LOG,
        ),
        get("/reports/template.docx"),
        post(
            "/reports/draft", report | opinion | {"format": "html", "revises": ""}, shows=["Go on reading."]
        ),
        get(f"/reports/draft?{query}"),
        post("/reports/issue", issue, changes=["reports"]),
        get("/reports/draft?revises=1"),
        get("/reports/issued/1.html", exact=True),
        get("/reports/issued/2.html", shows=["Go on reading."]),
        get(f"/reports?all&format=html&{query}", shows=["GT-D-002"]),
    ]


def settings():
    """Return the requests that set up a new project, and then change its settings."""
    saving = {"version": FROM_PAGE, "who": "engineer"}
    first = {"name": "Generated tunnel", "language": "en", "timezone": "Asia/Tokyo"}
    first |= {"span_m": "12", "height_m": "8", "allowable_mm": "60"}
    recipient = {"name": "Shift engineer", "level": "alarm", "way": "other", "after_minutes": "5"}
    recipient |= {"daily_message": "", "drives": "", "reports": "weekly"}
    recipient |= {"other_url": "json://127.0.0.1:{receiver_port}/ok/shift"}
    recipient |= {"mail_server": "127.0.0.1", "mail_port": "{receiver_port}", "mail_to": "shift@example.com"}
    recipient |= {"mail_user": "surveyor", "mail_password": "generated", "mail_plain": "1"}
    saved = {"writes": "site.toml"}
    return [
        {"command": "serve --port {port}", "until": "logs/monitor.log"},
        get("/start/site"),
        post("/start/site", saving | first, **saved, shows=["Asia/Tokyo", "span_m = 12"]),
        post("/start/leave"),
        get("/settings"),
        get("/settings/recipients"),
        post("/settings/recipients", {"back": "1"}),
        post("/settings/recipients", saving | recipient | {"way": "email"}, **saved, shows=["mailto://"]),
        get("/settings/recipients/1"),
        post("/settings/recipients/1", {"back": "1"}),
        post(
            "/settings/recipients/1",
            saving | recipient | {"level": "watch"},
            **saved,
            shows=['"watch"', "/ok/shift"],
        ),
        get("/settings/recipients/1"),
        post("/settings/recipients/1/test", saving),
        get("/settings/recipients/1"),
        post("/settings/recipients/1/remove", saving, **saved, hides=["/ok/shift"]),
    ]
