"""`monitor run` against one plain lmfit fit a point, and at ten times the size.

Usage: python benchmarks/cycle.py [SECTIONS]
"""

import sys

import lmfit
import numpy as np
import pandas as pd
from harness import load, monitor, project, seconds, tunnel


def plain_fits(readings: pd.DataFrame) -> None:
    """Fit two exponentials to each point, as an engineer's own script would."""
    model = lmfit.Model(lambda day, a, b, c, d: -a * np.expm1(-day / b) - c * np.expm1(-day / d))
    for _, point in readings.groupby(["section", "point"]):
        if len(point) > 4:
            start = {
                name: {"value": value, "min": 0.01}
                for name, value in zip("abcd", (10, 3, 5, 20), strict=True)
            }
            model.fit(point.value_mm.to_numpy(), model.make_params(**start), day=np.arange(len(point)))


def cycles(sections: int) -> tuple[float, float]:
    """Return the seconds that the first run takes, and the next day's."""
    readings = tunnel(sections)
    today = readings.time.max() - pd.Timedelta(days=58)
    with project() as folder:
        load(folder, readings[readings.time < today])
        first_s, peak = monitor(folder, "run", "--as-of", today - pd.Timedelta(days=1))
        load(folder, readings[readings.time == today])
        next_s, _ = monitor(folder, "run", "--as-of", today)
    print(f"{4 * sections} points: first run {first_s:.1f} s ({peak}), next day {next_s:.1f} s")
    return first_s, next_s


if __name__ == "__main__":
    size = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    first_s, next_s = cycles(size)
    plain_s = seconds(lambda: plain_fits(tunnel(size)))
    print(f"over lmfit ({plain_s:.1f} s): first {first_s / plain_s:.2f}, next day {next_s / plain_s:.2f}")
    print(f"ten times the size takes {cycles(10 * size)[0] / first_s:.1f} times as long")
