"""Kill the product at random moments of its work. `python -m tests.support.killing 100` is the long form."""

import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import monitor
from tests.support.readings import plain_text, series
from tests.support.receivers import receiving

# It says when its libraries are loaded, so that the kills fall in the work and not in the start-up.
WORKER = """
import sys, lmfit, monitor.cli, monitor.notify.channel as channel, monitor.project.importing.files
import monitor.service.delivery, monitor.project.cycle.run, monitor.project.importing.inbox as inbox, os
os.environ["MONITOR_ONE_CORE"] = "1"
inbox.STILL_S = 0
channel.apprise.Apprise().add("json://127.0.0.1")
print(flush=True)
monitor.cli.main(["--project", sys.argv[1], "run"])
"""


def work(folder, kill_after_s=None):
    """Returns how long it worked, and whether the kill came before the end."""
    with subprocess.Popen(
        [sys.executable, "-c", WORKER, folder], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as worker:
        worker.stdout.readline()
        start = time.monotonic()
        try:
            assert worker.wait(kill_after_s) == 0
            return time.monotonic() - start, False
        except subprocess.TimeoutExpired:
            worker.kill()
            return kill_after_s, True


def survive(folder, kills, seed=0):
    """Each round drops in a section that alarms. Returns how many messages were repeated."""
    chance, rounds, killed = random.Random(seed), 0, 0
    with receiving() as receiver:
        settings = 'name = "Kill"\ntimezone = "UTC"\n[schedule]\nrepeat_minutes = 1440\n'
        (folder / "site.toml").write_text(settings + receiver.recipient("a", more='level = "alarm"'))
        project, usual_s = monitor.Project(folder), None
        while killed < kills:
            rounds += 1
            (folder / "inbox" / f"{rounds}.csv").write_text(
                plain_text(series([0, 1, 14, 28], section=f"K{rounds}+000"))
            )
            if usual_s and work(folder, chance.uniform(0, usual_s))[1]:
                killed += 1
                work(folder)
            usual_s = usual_s or work(folder)[0]
            told = Counter(re.search(r"K\d+\+000", message["title"])[0] for message in receiver.to("a"))
            assert len(project.readings()) == 4 * rounds
            assert project.alerts().query("rule == 'rate' and level == 'alarm'").section.nunique() == rounds
            assert len(told) == rounds
            assert max(told.values()) <= 2
    return sum(told.values()) - rounds


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        print(
            f"Nothing was lost; {survive(Path(scratch), int(sys.argv[1]))} messages in flight were repeated."
        )
