"""SciPy's FITPACK as a peer for B-splines with few control points, and the inputs to compare on."""

import itertools
import json
import subprocess
import time
import warnings

import numpy as np
from scipy.interpolate import BSpline, splev, splprep
from scipy.spatial import cKDTree

from harness import BIN, DATA, EXAMPLES, INSOLE

FITS = 12


def distances(points, dense):
    """From each point to the polyline through `dense`."""
    _, near = cKDTree(dense).query(points, 2)
    least = np.full(len(points), np.inf)
    for nearest, step in itertools.product(near.T, (-1, 1)):
        start, end = dense[nearest], dense[np.clip(nearest + step, 0, len(dense) - 1)]
        along = end - start
        share = ((points - start) * along).sum(1) / np.maximum((along**2).sum(1), 1e-300)
        foot = start + np.clip(share, 0, 1)[:, None] * along
        least = np.minimum(least, np.linalg.norm(points - foot, axis=1))
    return least


def between(knots, steps):
    breaks = np.unique(knots)
    return np.interp(np.arange(steps * (len(breaks) - 1) + 1) / steps, range(len(breaks)), breaks)


def search(points, closed, tolerance):
    """Bisects the smoothing. Returns the fewest control points that held the tolerance, the
    seconds in FITPACK's own fits, and the seconds with the measuring of each."""
    listed = np.vstack([points, points[:1]]) if closed else points
    listed = listed[np.append(True, np.diff(listed, axis=0).any(axis=1))]
    low, high = np.log(len(points) * tolerance**2 * np.array([1e-3, 1]))
    fewest, fitting, start = len(points) + (0 if closed else 2), 0.0, time.perf_counter()
    for _ in range(FITS):
        before = time.perf_counter()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            spline, _ = splprep(listed.T, s=np.exp((low + high) / 2), per=closed, quiet=2)
        fitting += time.perf_counter() - before
        dense = np.array(splev(between(spline[0][3:-3], 64), spline)).T
        if distances(points, dense).max() <= tolerance:
            low = (low + high) / 2
            fewest = min(fewest, len(spline[0]) - (7 if closed else 4))
        else:
            high = (low + high) / 2
    return fewest, fitting, time.perf_counter() - start


def spline_of(shape):
    """A document's B-spline with no weights, as SciPy's, and the ends of its spans."""
    data = shape["bspline"]
    degree, knots = data["degree"], np.array(data["knot_vector"])
    points = np.reshape(data["control_points"], (-1, data.get("dimension", 2)))
    if data.get("periodic"):
        count, period = len(points), knots[-1] - knots[0]
        index = np.arange(-degree, count + degree + 1)
        knots = knots[index % count] + period * (index // count)
        points = points[np.arange(count + degree) % count]
    return BSpline(knots, points, degree), np.unique(knots[degree:-degree])


def noisy(points, deviation, seed=1):
    return points + np.random.default_rng(seed).normal(0, deviation, points.shape)


def outline(count):
    """Points on the insole's fair curve, evenly spaced in its parameter."""
    fair = subprocess.check_output([BIN / "batten", "fit", INSOLE, "--closed", "--quiet"])
    table = subprocess.check_output(
        [BIN / "batten", "evaluate", "-", "--samples", str(count + 1), "--quiet"], input=fair)
    return np.loadtxt(table.decode().splitlines()[1:-1], delimiter=",", usecols=(2, 3))


def noisy_inputs():
    """Each is a name, points, whether they are closed, and a tolerance."""
    angle = np.linspace(0, 2 * np.pi, 3000, False)
    flower = (60 + 12 * np.cos(5 * angle))[:, None] * np.c_[np.cos(angle), np.sin(angle)]
    return [
        ("traced.csv", np.loadtxt(EXAMPLES / "traced.csv", delimiter=",", skiprows=1), True, 0.1),
        ("The insole, noise 0.02", noisy(outline(5000), 0.02), True, 0.1),
        ("Five lobes, noise 0.02", noisy(flower, 0.02), True, 0.1),
    ]


def read(path):
    """A file's points, and whether they are closed."""
    document = json.loads(subprocess.check_output(
        [BIN / "batten", "convert", path, "--format", "json"], stderr=subprocess.DEVNULL))
    knots = document["shapes"][0]["knots"]
    return np.reshape(knots["coordinates"], (-1, knots["dimension"])), knots.get("closed", False)


def real_inputs():
    """The same for the real files. Airfoils are given a chord of 1,000."""
    track = np.loadtxt(DATA / "points/Monza.csv", delimiter=",")[:, :2]
    inputs = [("Monza.csv", track, True, 0.5)]
    inputs.append(("ps_1.txt", *read(DATA / "points/ps_1.txt"), 0.1))
    for path in sorted(DATA.glob("airfoils/*.dat")):
        points, closed = read(path)
        # A sharp trailing edge is a corner, which FITPACK can have only as two ends.
        points = np.vstack([points, points[:1]]) if closed else points
        inputs.append((path.name, 1000 * points / np.ptp(points[:, 0]), False, 0.1))
    return inputs
