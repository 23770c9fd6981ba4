"""The time of a final PDF, beside that of another release.

    python benchmarks/report.py RELEASE [READINGS.csv SITE.toml]

RELEASE is a checkout of the other release. Without a file of readings, the project is the demo.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median


def monitor(checkout: Path, folder: Path, *arguments: object) -> tuple[float, float]:
    """Run a checkout's command on a project. Return its seconds of CPU time, and those on the clock."""
    before, start = os.times(), time.perf_counter()
    command = [sys.executable, "-m", "monitor", *map(str, arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
    after, clock_s = os.times(), time.perf_counter() - start
    cpu_s = after.children_user + after.children_system - before.children_user - before.children_system
    return cpu_s or clock_s, clock_s  # Windows does not count the time of child processes


def prepare(checkout: Path, folder: Path, files: list[Path]) -> None:
    """Each release makes and analyses a project of its own."""
    folder.mkdir()
    if files:
        shutil.copyfile(files[1], folder / "site.toml")
        monitor(checkout, folder, "import", files[0].resolve())
        monitor(checkout, folder, "run")
    else:
        monitor(checkout, folder.parent, "demo", folder)


def main() -> None:
    """Time the report in both checkouts, and print the ratio."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("release", type=Path)
    parser.add_argument("files", type=Path, nargs="*")
    parser.add_argument("--rounds", type=int, default=3)
    given = parser.parse_args()
    if not (given.release / "monitor").is_dir() or len(given.files) not in (0, 2) or given.rounds < 1:
        parser.error("give a checkout, both files or neither, and at least one round")
    checkouts = {"release": given.release.resolve(), "this": Path(__file__).resolve().parent.parent}
    times: dict[str, list[tuple[float, float]]] = {name: [] for name in checkouts}
    with tempfile.TemporaryDirectory() as scratch:
        for name, checkout in checkouts.items():
            prepare(checkout, Path(scratch, name), given.files)
        for _ in range(given.rounds):  # in turns, so that both meet the same load
            for name, checkout in checkouts.items():
                times[name].append(
                    monitor(checkout, Path(scratch, name), "report", "final", "--output", "a.pdf")
                )
    for index, title in enumerate(("CPU time", "Clock time")):
        old_s, new_s = (median(one[index] for one in times[name]) for name in checkouts)
        print(f"{title}: release {old_s:.1f} s, this {new_s:.1f} s, ratio {new_s / old_s:.2f}")


if __name__ == "__main__":
    main()
