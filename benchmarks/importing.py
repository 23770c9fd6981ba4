"""`monitor import` of a million plain rows, against pandas' read_csv and to_sql.

Usage: python benchmarks/importing.py [ROWS]
"""

import sqlite3
import sys
from contextlib import closing

import pandas as pd
from harness import POINTS, READINGS, load, monitor, project, seconds, tunnel

if __name__ == "__main__":
    rows = int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000
    with project() as folder, closing(sqlite3.connect(folder / "plain.db")) as plain:
        import_s, peak = load(folder, tunnel(rows // (len(POINTS) * READINGS) + 1).head(rows))
        again_s, peak_again = monitor(folder, "import", folder / "readings.csv")
        plain_s = seconds(lambda: pd.read_csv(folder / "readings.csv").to_sql("readings", plain))
    print(f"pandas {plain_s:.1f} s; import {import_s:.1f} s ({peak}), ratio {import_s / plain_s:.1f}")
    print(f"the same file again {again_s:.1f} s ({peak_again}), ratio {again_s / plain_s:.1f}")
