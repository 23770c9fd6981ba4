"""The web page's overview at 2,000 points, over HTTP, against the same server's smallest page.

Usage: python benchmarks/overview.py [SECTIONS]
"""

import statistics
import sys
import urllib.request

from harness import load, monitor, project, seconds, tunnel

from monitor.project.workspace import open_workspace
from monitor.web.app import create_app, serve_in_background


def times_ms(url: str) -> list[float]:
    """Return how long each of 21 requests for a page takes."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    return [1000 * seconds(lambda: opener.open(url).read()) for _ in range(21)]


if __name__ == "__main__":
    sections = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    with project() as folder:
        load(folder, tunnel(sections))
        monitor(folder, "run")
        workspace = open_workspace(folder)
        with serve_in_background(create_app(lambda: workspace), "127.0.0.1", 0) as address:
            smallest_ms = statistics.median(times_ms(address + "sign-in"))
            first_ms, *later_ms = times_ms(address)
    usual_ms = statistics.median(later_ms)
    print(
        f"{4 * sections} points: overview {usual_ms:.0f} ms (first "
        f"{first_ms:.0f}, slowest {max(later_ms):.0f})"
    )
    print(f"over the sign-in page ({smallest_ms:.1f} ms): {usual_ms / smallest_ms:.0f}")
