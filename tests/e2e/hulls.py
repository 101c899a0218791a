"""Makes tables of offsets, and measures hulls, with no code of Batten's."""

import json

import numpy as np

from harness import reference


def offsets_table(stations, waterlines, breadths):
    """A CSV table in metres. A NaN is an empty cell."""
    rows = [["station (m)", *map(float, waterlines)]]
    rows += [[float(x), *("" if np.isnan(y) else float(y) for y in row)]
             for x, row in zip(stations, breadths)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def series_60(length=121.92):
    """The stations, waterlines, half-breadths and block coefficient of each parent form."""
    data = reference("series60.json")
    for hull in data["hulls"]:
        beam = length / hull["beams_in_length"]
        yield (np.array(data["stations"]) * length / 20, np.array(data["waterlines"]) * beam / 2.5,
               np.array(hull["offsets"]) * hull["greatest"] * beam / 2e6, hull["block"])


def inflections(curvatures, least):
    signs = np.sign(curvatures[np.abs(curvatures) > least])
    return int(np.sum(signs[1:] != signs[:-1]))


def curvatures(x, y):
    """Of the circle through each point of a line and its two neighbours."""
    steps = np.diff(np.c_[x, y], axis=0)
    lengths = np.hypot(*steps.T)
    turns = steps[:-1, 0] * steps[1:, 1] - steps[:-1, 1] * steps[1:, 0]
    return 2 * turns / (lengths[:-1] * lengths[1:] * np.hypot(*(steps[:-1] + steps[1:]).T))


def bernstein(t):
    t = np.asarray(t, float)[..., None]
    return [1, 4, 6, 4, 1] * t ** np.arange(5) * (1 - t) ** np.arange(4, -1, -1)


def nets(document, sheet):
    sheets = json.loads(document)["shapes"][0]["patch_surface"]["sheets"]
    return np.array([patch["coordinates"] for patch in sheets[sheet]["patches"]]).reshape(
        -1, 5, 5, 3)


def waterline(side, z, steps=12):
    """The exact points at a height of a side's patches, in order along x."""
    near = side[(side[..., 2].min((1, 2)) <= z) & (side[..., 2].max((1, 2)) >= z)]
    lines = np.einsum("si,nijk->nsjk", bernstein((np.arange(steps) + 0.5) / steps), near)
    lines = lines.reshape(-1, 5, 3)
    lines = lines[(lines[:, 0, 2] <= z) & (lines[:, -1, 2] >= z)]
    low, high = np.zeros(len(lines)), np.ones(len(lines))
    for _ in range(52):
        middle = (low + high) / 2
        below = np.sum(bernstein(middle) * lines[..., 2], axis=1) < z
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    points = np.einsum("nj,njk->nk", bernstein(low), lines)
    points = points[np.argsort(points[:, 0])]
    return points[np.r_[True, np.diff(points[:, 0]) > 1e-4 * np.ptp(points[:, 0])]]


def wigley_afloat(heel, level, steps=1200):
    """The volume and its centre (y, z), by direct integration. The hull is 100 by 10 by 6.25."""
    x = (np.arange(steps)[:, None] + 0.5) / steps * 100 - 50
    z = (np.arange(steps) + 0.5) / steps * 6.25
    half = 5 * (1 - (x / 50) ** 2) * (1 - (1 - z / 6.25) ** 2)
    edge = np.clip((level - z * np.cos(heel)) / np.sin(heel), -half, half)
    wet = (edge + half) * 100 * 6.25 / steps**2
    return wet.sum(), (wet * (edge - half) / 2).sum() / wet.sum(), (wet * z).sum() / wet.sum()
