"""Six generated weeks of a site, done through the commands so that the product fills every table itself."""

import io
import math
import random
from datetime import datetime, timedelta
from pathlib import Path

import tomlkit
from PIL import Image

HEADER = "time,section,point,kind,value_mm,face_distance_m\n"
PASSWORDS = {"engineer": "generated engineer password", "viewer": "generated viewer password"}
ADVANCE_M_D = 2.0
# The keys that came after 0.1.0. Each is set where the version knows it.
LATER_SETTINGS = {
    "defaults.limit_range_percent": [0.4, 1.3],
    "support_classes.S4.reserved_deformation_mm": 120.0,
    "zones.2.support_class": "S4",
    "thresholds.not_slowing_mm": 13.0,
    "thresholds.stale_d": 15.0,
    "profiles.station.timezone": "Asia/Tokyo",
    "profiles.station.headings": ["Target", "Northing", "Easting", "Height"],
    "report.contract": "Lot 1",
    "report.number_prefix": "GT",
    "report.sign": "positive",
    **{f"report.{party}": f"The {party}" for party in ("client", "designer", "contractor", "supervisor")},
    "report.monitor": "The survey team",
    **{f"report.{task}_by": "surveyor" for task in ("measured", "written", "checked")},
}


def site_toml(interface):
    """Return the text of site.toml, with the later keys that this version knows."""
    document = tomlkit.parse(Path(__file__).with_name("site.toml").read_text(encoding="utf-8"))
    known = {(key.split(".")[0], key.split(".")[-1]) for key in interface["settings"]}
    for path, value in LATER_SETTINGS.items():
        *tables, key = path.split(".")
        if (tables[0], key) in known:
            table = document
            for name in tables:
                table = table[int(name)] if name.isdigit() else table.setdefault(name, {})
            table[key] = value
    return tomlkit.dumps(document)


def on_day(day):
    """Return the time of a day's survey. Day 42 is 2024-04-12."""
    return datetime(2024, 3, 1, 8) + timedelta(days=day)


def _series(section, point, days, values_mm):
    kind = "crown" if point == "crown" else "convergence"
    return "".join(
        f"{on_day(day):%Y-%m-%d %H:%M},{section},{point},{kind},{value_mm:.1f},"
        f"{2 + ADVANCE_M_D * (day - days[0]):g}\n"
        for day, value_mm in zip(days, values_mm, strict=True)
    )


def _settling(section, point, days, final_mm):
    noise = random.Random(section + point)
    values_mm = [final_mm * (1 - math.exp((days[0] - day) / 6)) + noise.uniform(-0.1, 0.1) for day in days]
    return _series(section, point, days, [0, *values_mm[1:]])


def german_file(values_cm):
    """Return a file that only the profile "german" explains. `values_cm` is by day."""
    rows = (
        f"{on_day(day):%d.%m.%Y %H:%M};" + f"{-value_cm:.2f};7\n".replace(".", ",")
        for day, value_cm in values_cm.items()
    )
    return "Röhre Süd\nTag;Firste;Nr\n" + "".join(rows)


def build_project(driver, interface):
    """Work in the driver's folder, which has its site.toml, and return the tokens of the accounts."""
    _import_files(driver)
    _correct_readings(driver)
    tokens = _add_accounts(driver)
    if "rename" in interface["commands"]:
        _rename_places(driver)
    _answer_alerts(driver)
    _leave_messages_waiting(driver)
    if "--issue" in interface["commands"]["report"]:
        _issue_report(driver)
    return tokens


def _import_files(driver):
    early_days = [0, 1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 25, 30, 36, 41]
    book = (
        HEADER
        + _settling("ZK1+000", "crown", early_days, 16)
        + _settling("ZK1+000", "upper", early_days, 11)
        + _series("ZK1+070", "crown", range(35, 42), [0, 2, 3.6, 4.8, 5.8, 16, 28])
        + _series("ZK1+076", "crown", range(38, 42), [0, 5.5, 10.6, 15.3])
        + "2024-03-06 08:00,ZK1+000,crown,crown,9.O,12\n"
        + "2024-03-08 08:00,ZK1+000,upper,convergence,about 8,16\n"
    )
    faces = "time,stage,face_chainage\n" + "".join(
        f"{on_day(day):%Y-%m-%d %H:%M},{stage},ZK1+{2 + ADVANCE_M_D * day - lag_m:03g}\n"
        for stage, lag_m, days in (("top", 0, (0, 10, 20, 30, 41)), ("bench", 24, (12, 41)))
        for day in days
    )
    events = "time,section,event,note\n2024-03-03 14:00,ZK1+000,support_added,补打锚杆\n"
    german = german_file({34: 0, 35: 0.12, 36: 0.2, 37: 0.26, 39: 0, 40: 0.03, 41: 0.05})
    stray = HEADER + "2024-04-09 08:00,ZK1+000,upper,convergence,11.4,80\n"
    driver.set_clock("2024-04-11 09:00")
    for name, text in {"book.csv": book, "face.csv": faces, "events.csv": events, "stray.csv": stray}.items():
        driver.run(f"import {name}", files={name: text})
    first = german.partition("09.04.2024")[0]
    driver.run("import messung-1.csv", files={"messung-1.csv": first}, encoding="cp1252")
    driver.run("rezero YK1+100 crown --time '2024-04-08 12:00' --why 'hit by the loader'")
    driver.run("import messung-1.csv", files={"messung-1.csv": german}, encoding="cp1252")


def _correct_readings(driver):
    driver.set_clock("2024-04-11 09:30")
    driver.run('undo 4 --why "another tunnel\'s file" --by engineer')
    driver.run("exclude 7 --why 'dust on the prism'")
    driver.run("add ZK1+000 upper 8.8 --time '2024-03-11 08:00' --face-distance 22 --why 'misread tape'")
    driver.run("held --dismiss 2 --why 'not in the field book'")
    driver.run("event ZK1+000 ring_closed --time '2024-03-16 10:00' --why 'invert sprayed'")
    driver.run("event ZK1+000 lining_cast --time '2024-04-07 10:00' --why 'block 1'")


def _add_accounts(driver):
    for role, password in PASSWORDS.items():
        driver.run(f"user add {role} --role {role}", stdin=f"{password}\n{password}\n")
    commands = {
        "script": "user add script --role engineer --token",
        "station": "user add station --role logger",
    }
    return {name: driver.run(command).strip() for name, command in commands.items()}


def _rename_places(driver):
    driver.run("add YK1+010 crown 2.9 --kind crown --time '2024-04-08 08:00' --why 'typed at the face'")
    driver.run("rename YK1+010 YK1+100 --why 'a slip in the chainage'")
    driver.run("renamings --undo 1 --why 'it is a section of its own'")
    driver.run("rename YK1+010 YK1+110 --why 'surveyed again'")
    driver.run("close YK1+110 --why 'target covered'")


def alert_id(alerts, section, level):
    """Return the id of a section's first open alert at this level."""
    return next(row["id"] for row in alerts if (row["section"], row["level"]) == (section, level))


def _answer_alerts(driver):
    driver.run("run", at="2024-04-11 10:00", files={"inbox/notes.csv": "remarks\nnothing was read\n"})
    driver.set_clock("2024-04-11 10:10")
    alerts = driver.rows("alerts")
    for alarm in (row for row in alerts if row["level"] == "alarm"):
        if not next(row for row in driver.rows("alerts") if row["id"] == alarm["id"])["acknowledged_by"]:
            driver.run(f"ack {alarm['id']} --note 'heading cleared' --by engineer")
    warning = alert_id(alerts, "ZK1+076", "warning")
    driver.run(f"silence {warning} --until '2024-04-14 08:00' --why 'bolts are going in' --by engineer")


def logo():
    """Return a small PNG picture, as the Latin-1 text of its bytes."""
    Image.new("RGB", (40, 20), "navy").save(content := io.BytesIO(), "PNG")
    return content.getvalue().decode("latin-1")


def _issue_report(driver):
    call = {"route": "POST /reports/stationery/logo", "form": {"who": "engineer"}, "encoding": "latin-1"}
    assert driver.call(call | {"upload": ["logo.png", logo()]})["status"] == 302
    driver.run("report daily --drive YK --from 2024-04-10 --to 2024-04-10 --issue --by engineer")


def _leave_messages_waiting(driver):
    """Raise an alarm that nobody acknowledges, and run the service while every channel is down."""
    driver.receiver.mended = {"/ok/shift": "broken", "/ok/manager": "broken"}
    driver.set_clock("2024-04-12 09:00")
    today = HEADER + _series("ZK1+080", "crown", [40, 41, 42], [0, 10.5, 23])
    driver.run("import today.csv", files={"today.csv": today})
    driver.run("watch", until="reports/*.xlsx")
    driver.receiver.mended = {}
