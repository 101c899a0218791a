"""Prints the table of B-splines against FITPACK, for `deploy/bench fitpack`."""

import pathlib
import sys
import time

import numpy as np

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1] / "e2e"))

import fitpack  # noqa: E402
import rpc  # noqa: E402
from harness import DATA  # noqa: E402

ROUNDS = 7


def row(stub, name, points, closed, tolerance):
    knots = {"dimension": points.shape[1], "coordinates": points.ravel(), "closed": closed}
    request = rpc.api("fit").FitRequest(
        document={"shapes": [{"knots": knots}]}, tolerance=tolerance, bspline={})
    rounds = []
    for _ in range(ROUNDS):
        start = time.perf_counter()
        ours = stub.Fit(request).reports[0].control_points
        rounds.append((time.perf_counter() - start, *fitpack.search(points, closed, tolerance)))
    seconds, theirs, fitting, searching = np.median(rounds, axis=0)
    return (f"| {name} | {len(points):,} | {tolerance} | {ours} | {theirs:.0f} | "
            f"{ours / theirs:.2f} | {1e3 * seconds:.0f} ms | {seconds / searching:.2f} | "
            f"{seconds / fitting:.2f} |")


def main():
    service = rpc.Service()
    service.setUp()
    try:
        stub = service.connect("--threads", "1")
        print("\n| Input | Points | Tolerance | Control points | FITPACK's | Ratio | Time "
              "| Of its search | Of its fits alone |\n" + "|---" * 9 + "|")
        for each in fitpack.noisy_inputs() + (fitpack.real_inputs() if DATA.is_dir() else []):
            print(row(stub, *each), flush=True)
    finally:
        service.doCleanups()


if __name__ == "__main__":
    main()
