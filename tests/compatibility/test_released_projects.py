"""The full project of each release opens whole, on SQLite and on PostgreSQL, and work on it goes on."""

import re
import shutil

import pytest
import sqlalchemy as sa

from tests.compatibility.driver import driving
from tests.compatibility.releases import RELEASES

# Columns whose content a migration has moved to another table. A test below follows it there.
MOVED_COLUMNS = {"outbox": {"attempts", "next_attempt_s", "last_error"}}
PAGE_TEXTS = {
    "/?all": ["Generated tunnel", "ZK1+070", "ZK1+080", "YK1+100", "Leave the heading."],
    "/sections/1?all": ["book.csv", "dust on the prism", "invert sprayed", "补打锚杆"],
    "/sections/4?all": ["messung-1.csv", "hit by the loader"],
    "/data?all": ["book.csv", "face.csv", "stray.csv", "9.O"],
    "/changes?all": ["another tunnel's file", "misread tape", "not in the field book"],
    "/day?all": ["ZK1+076"],
    "/alerts": [],
    "/reports": [],
    "/settings/zones": ["Slate", "板岩"],
    "/settings/profiles": ["german", "logger", "station"],
    "/settings/recipients": ["Shift engineer", "Site manager"],
}


@pytest.fixture(params=RELEASES, ids=str)
def release(request):
    return request.param


@pytest.fixture(params=["sqlite", "postgresql"])
def server_url(request):
    return request.getfixturevalue("postgresql") if request.param == "postgresql" else None


@pytest.fixture
def driver(release, server_url, receiver, tmp_path):
    """A user of the release's project, which today's product has not yet opened."""
    tokens = release.answers["tokens"]["postgresql" if server_url else "sqlite"]
    with driving(tmp_path / "site", receiver, tokens) as driver:
        release.unpack(driver.folder, server_url)
        yield driver


@pytest.fixture
def database(driver, server_url):
    """The project's database, reached without the product."""
    url = (
        server_url.replace("://", "+psycopg://", 1) if server_url else f"sqlite:///{driver.folder}/monitor.db"
    )
    return sa.create_engine(url, poolclass=sa.NullPool)


def stored_rows(database):
    """Return the rows of each table, by their ids."""
    with database.connect() as connection:
        names = set(sa.inspect(connection).get_table_names()) - {"alembic_version"}
        tables = {name: connection.exec_driver_sql(f"SELECT * FROM {name}").mappings() for name in names}
        return {name: {row["id"]: dict(row) for row in rows} for name, rows in tables.items()}


def assert_listed_as_before(driver, release):
    for listing, rows in release.answers["listings"].items():
        assert sorted(driver.facts(listing), key=str) == sorted(rows, key=str), listing


def test_the_releases_are_found():
    assert {"0.1.0", "0.3.0"} <= set(map(str, RELEASES))


def test_every_row_is_kept_and_listed(driver, release, database):
    before = stored_rows(database)
    assert [name for name, rows in before.items() if not rows] == []
    assert_listed_as_before(driver, release)
    after = stored_rows(database)
    for table, rows in before.items():
        for row_id, row in rows.items():
            kept = {name: value for name, value in row.items() if name not in MOVED_COLUMNS.get(table, ())}
            assert kept.items() <= after[table][row_id].items(), (table, row_id)
    deliveries = {row["message_id"]: row for row in after["deliveries"].values()}
    for message_id, message in before["outbox"].items():
        if message.get("attempts"):
            assert all(deliveries[message_id][name] == message[name] for name in MOVED_COLUMNS["outbox"])


def test_the_pages_show_the_project_before_any_run(driver):
    acknowledged = next(alert for alert in driver.rows("alerts") if alert["acknowledged_by"])
    pages = PAGE_TEXTS | {f"/alerts/{acknowledged['id']}": ["heading cleared", "engineer"]}
    outcomes = {path: driver.call({"route": f"GET {path}", "shows": texts}) for path, texts in pages.items()}
    assert {path: (outcome["status"], outcome["shows"]) for path, outcome in outcomes.items()} == {
        path: (200, texts) for path, texts in pages.items()
    }


def test_the_saved_results_and_sentences_are_reported_in_chinese_before_any_run(release, receiver, tmp_path):
    with driving(tmp_path / "site", receiver) as driver:
        release.unpack(driver.folder)
        chinese = release.text("site.toml").replace('language = "en"', 'language = "zh"')
        driver.run("forecast ZK1+000", files={"site.toml": chinese})
        for alert in driver.rows("alerts"):
            assert re.search("[一-鿿]", alert["reason"]), alert
        driver.run("report final --output final.html")
        report = (driver.folder / "final.html").read_text(encoding="utf-8")
    assert all(text in report for text in ("ZK1+080", "heading cleared", "dust on the prism"))


def test_the_old_passwords_and_tokens_sign_in_with_their_roles(driver, release):
    def status(route, **more):
        return driver.call({"route": route, **more})["status"]

    driver.open_page("0.0.0.0")
    assert status("GET /api/due") == 401
    assert status("GET /api/due", token="script") == 200
    assert status("GET /api/due", token="station") == 403
    reading = {"time": "2024-04-12 08:00", "section": "ZK1+076", "point": "crown", "kind": "crown"}
    assert status("POST /api/readings", token="station", json=[reading | {"value_mm": 19.6}]) == 200
    assert driver.rows("imports")[-1]["who"] == "station"
    for name, settings_status in (("viewer", 403), ("engineer", 200)):
        password = release.answers["passwords"][name]
        assert status("POST /sign-in", form={"name": name, "password": password}) == 302
        assert (status("GET /api/due"), status("GET /settings")) == (200, settings_status)


def test_work_goes_on_and_what_people_decided_stands(driver, release, receiver):
    alerts, readings, held = driver.rows("alerts"), driver.facts("export"), driver.facts("held")
    book = next(row["original"] for row in driver.rows("imports") if row["file"] == "book.csv")
    # The growing book comes again, with the values that were excluded, corrected and dismissed by hand.
    files = {
        "book.csv": (driver.folder / book).read_text() + "2024-04-12 08:00,ZK1+076,crown,crown,19.6,10\n",
        "messung-2.csv": release.answers["file_for_the_profile"],
    }
    driver.run("import book.csv messung-2.csv", files=files, encoding="cp1252")
    driver.run("run")
    new_readings = [
        ["2024-04-12T08:00:00+09:00", "ZK1+076", "crown", "crown", 19.6, 10.0],
        ["2024-04-12T08:00:00+09:00", "YK1+100", "crown", "crown", 3.3, None],  # 2.6 mm on the first target
    ]
    assert sorted(driver.facts("export"), key=str) == sorted(readings + new_readings, key=str)
    assert [row[1:] for row in driver.facts("held")] == [row[1:] for row in held]

    present = {alert["id"]: alert for alert in driver.rows("alerts")}
    answered = [
        row for row in alerts if row["acknowledged_by"] or row["silenced_until"] or row["level"] == "alarm"
    ]
    for alert in answered:
        # The other rules may judge the same readings better in a later version.
        for key in ("raised", "acknowledged_by", "silenced_until", *["level"] * (alert["rule"] == "rate")):
            assert present[alert["id"]][key] == alert[key], (alert, key)
    titles = [message["title"] for message in receiver.to("shift")]
    assert any(title.startswith("ALARM") and "ZK1+080" in title for title in titles), "it was waiting"
    assert not any("ZK1+070" in title for title in titles), "it was acknowledged"
    assert receiver.to("manager"), "nobody has acknowledged ZK1+080"
    driver.run("check")


def test_what_the_release_did_can_be_taken_back(driver):
    def values_mm(section):
        return {(row[0][:10], row[2]): row[4] for row in driver.facts("export") if row[1] == section}

    before = values_mm("ZK1+000")
    for command in ("undo 4 --restore", "undo 8", "exclude 7 --restore", "undo 6", "held --restore 2"):
        driver.run(f"{command} --why 'a test'")
    changed = dict(values_mm("ZK1+000").items() - before.items())
    assert sorted(changed) == [("2024-03-09", "crown"), ("2024-03-11", "upper"), ("2024-04-09", "upper")]
    assert values_mm("YK1+100")["2024-04-11", "crown"] == 0.5
    assert {1, 2} <= {row["id"] for row in driver.rows("held")}


def test_a_backup_of_the_release_is_restored(release, server_url, receiver, tmp_path):
    shutil.copytree(release.folder, tmp_path / "disk")
    with driving(tmp_path / "site", receiver) as driver:
        if server_url:
            settings = f'{release.text("site.toml")}\n[database]\nurl_env = "MONITOR_TEST_DATABASE"\n'
            (driver.folder / "site.toml").write_text(settings, encoding="utf-8")
        with pytest.MonkeyPatch.context() as environment:
            environment.setenv("MONITOR_TEST_DATABASE", server_url or "")
            driver.run("restore ../disk/backup.zip")
            for listing, rows in release.answers["listings"].items():
                restored = [row for row in driver.facts(listing) if listing != "changes" or row in rows]
                assert sorted(restored, key=str) == sorted(rows, key=str), listing
            driver.run("add ZK1+076 crown 19.6")
            assert all(
                (driver.folder / row["original"]).is_file()
                for row in driver.rows("imports")
                if row["original"]
            )
