"""A generated tunnel of any length, and a stopwatch round the `monitor` command."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pandas as pd

POINTS = {"crown": "crown", "upper": "convergence", "lower": "convergence", "diagonal": "convergence"}
READINGS = 60
# Runs the command, then prints its peak memory in MB where the system tells.
_MEASURED = """
import subprocess, sys
subprocess.run([sys.executable, "-m", "monitor", *sys.argv[1:]], check=True, capture_output=True)
if sys.platform == "linux":
    import resource
    print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss // 1024)
"""


def tunnel(sections: int) -> pd.DataFrame:
    """Return generated readings: a section every two days, each with four points read daily for 60 days."""
    random = np.random.default_rng(7)
    section, point, day = np.indices((sections, len(POINTS), READINGS)).reshape(3, -1)
    size_mm, time_d = random.lognormal([[[2.8]], [[1.6]]], 0.3, (2, sections, len(POINTS)))[:, section, point]
    value_mm = size_mm * (0.7 * -np.expm1(-day / time_d) + 0.3 * day / (day + 15))
    names = np.array([f"K{metres // 1000}+{metres % 1000:03d}" for metres in range(0, 5 * sections, 5)])
    return pd.DataFrame({
        "time": pd.Timestamp("1990-01-01 09:00") + pd.to_timedelta(2 * section + day, unit="D"),
        "section": names[section],
        "point": np.array(list(POINTS))[point],
        "kind": np.array(list(POINTS.values()))[point],
        "value_mm": np.round(value_mm + random.normal(0, 0.3, len(day)) * (day > 0), 2),
        "face_distance_m": 1.5 + 2.5 * day,
    })  # fmt: skip


@contextmanager
def project() -> Iterator[Path]:
    """Yield the folder of a new, temporary project."""
    with tempfile.TemporaryDirectory() as folder:
        settings = 'name = "Benchmark"\ntimezone = "UTC"\n[defaults]\nspan_m = 12\nallowable_mm = 200\n'
        Path(folder, "site.toml").write_text(settings)
        yield Path(folder)


def seconds(work: Callable[[], object]) -> float:
    """Return how long a call takes."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def monitor(folder: Path, *arguments: object) -> tuple[float, str]:
    """Run a command. Return the seconds taken, and the peak memory of the largest process."""
    start, command = time.perf_counter(), [sys.executable, "-c", _MEASURED, "--project", str(folder)]
    peak = subprocess.run([*command, *map(str, arguments)], check=True, capture_output=True, text=True).stdout
    return time.perf_counter() - start, f"{peak.strip() or '?'} MB"


def load(folder: Path, readings: pd.DataFrame) -> tuple[float, str]:
    """Import readings, and return what `monitor` does."""
    readings.to_csv(folder / "readings.csv", index=False)
    return monitor(folder, "import", folder / "readings.csv")
