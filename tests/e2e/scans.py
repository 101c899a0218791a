"""Makes scans, and measures meshes against them, with no code of Batten's."""

import ctypes
import ctypes.util

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import ConvexHull, cKDTree

from meshes import read_obj, read_stl


def read(path):
    """A file's triangles, as an array of their corners."""
    return (read_stl if path.suffix == ".stl" else read_obj)(path.read_bytes())


def indexed(triangles):
    vertices, faces = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    return vertices, faces.reshape(-1, 3)


def diagonal(triangles):
    return np.linalg.norm(np.ptp(triangles.reshape(-1, 3), axis=0))


def topology(triangles):
    """The counts of parts and rims, and the genus, by Euler's formula."""
    vertices, faces = indexed(triangles)
    sides = np.sort(np.stack([faces, np.roll(faces, 1, 1)], -1).reshape(-1, 2), 1)
    edges, uses = np.unique(sides, axis=0, return_counts=True)
    assert uses.max() <= 2

    def groups(pairs):
        graph = coo_matrix((np.ones(len(pairs)), pairs.T), (len(vertices),) * 2)
        return len(np.unique(connected_components(graph, directed=False)[1][pairs]))

    parts, rims = groups(edges), groups(edges[uses == 1])
    return parts, rims, (2 * parts - rims - len(vertices) + len(edges) - len(faces)) // 2


def divided(triangles, longest):
    """The same surface, with each side halved until it is at most `longest`."""
    done = []
    while len(triangles):
        lengths = np.linalg.norm(np.roll(triangles, -1, 1) - triangles, axis=2)
        long = lengths.max(1) > longest
        done.append(triangles[~long])
        order = (lengths[long].argmax(1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[long], order[..., None], 1).transpose(1, 0, 2)
        middle = (a + b) / 2
        triangles = np.concatenate([np.stack([a, middle, c], 1), np.stack([middle, b, c], 1)])
    return np.concatenate(done)


def to_triangles(points, corners):
    """The distance from each point to its own triangle: to its plane, or else its sides."""
    a, b, c = np.moveaxis(corners, -2, 0)
    normal = np.cross(b - a, c - a)
    area = np.linalg.norm(normal, axis=-1)
    inside, least = area > 0, np.inf
    for start, end in ((a, b), (b, c), (c, a)):
        side, way = end - start, points - start
        inside &= (np.cross(side, way) * normal).sum(-1) >= 0
        share = np.clip((way * side).sum(-1) / np.maximum((side**2).sum(-1), 1e-300), 0, 1)
        least = np.minimum(least, np.linalg.norm(share[..., None] * side - way, axis=-1))
    height = np.abs(((points - a) * normal).sum(-1)) / np.maximum(area, 1e-300)
    return np.where(inside, np.minimum(height, least), least)


def farthest(points, triangles):
    """The greatest distance from a point to the triangles, which must be small.

    A point's distance to the triangle with the nearest centre is an upper bound. Points
    are then measured against every triangle that could be nearer, from the greatest down.
    """
    centres = triangles.mean(1)
    radius = np.linalg.norm(triangles - centres[:, None], axis=2).max()
    tree = cKDTree(centres)
    bounds = np.min([to_triangles(points, triangles[near])
                     for near in tree.query(points, 3)[1].T], axis=0)
    assert np.isfinite(bounds).all()
    worst = 0
    for k in np.argsort(-bounds):
        if bounds[k] <= worst:
            break
        near = tree.query_ball_point(points[k], bounds[k] + 1.001 * radius)
        worst = max(worst, to_triangles(points[k], triangles[near]).min())
    return worst


def both_ways(first, second):
    """The greatest distance between two meshes, sampled every 0.7% of the first's diagonal."""
    fine = [divided(mesh, 0.007 * diagonal(first)) for mesh in (first, second)]
    samples = [np.concatenate([indexed(mesh)[0], mesh.mean(1)]) for mesh in fine]
    return max(farthest(samples[0], fine[1]), farthest(samples[1], fine[0]))


def simplified(triangles, count):
    """meshoptimizer's flat mesh with the fewest vertices that are at least `count`."""
    library = ctypes.CDLL(ctypes.util.find_library("meshoptimizer"))
    size, pointer = ctypes.c_size_t, ctypes.c_void_p
    library.meshopt_simplify.restype = size
    library.meshopt_simplify.argtypes = [pointer, pointer, size, pointer, size, size, size,
                                         ctypes.c_float, ctypes.c_uint, pointer]
    vertices, faces = indexed(triangles)
    floats, indices = vertices.astype("f4"), faces.astype("u4")
    out = np.empty(indices.size, "u4")
    for target in range(3 * count, indices.size, 3):
        made = library.meshopt_simplify(out.ctypes.data, indices.ctypes.data, indices.size,
                                        floats.ctypes.data, len(floats), 12, target, 1, 0, None)
        if len(np.unique(out[:made])) >= count:
            return vertices[out[:made].reshape(-1, 3)]
    raise ValueError("the mesh has too few vertices")


def ball(count):
    """Even points on the unit sphere, and their triangles, facing outward."""
    k = np.arange(count)
    z, angle = 1 - (2 * k + 1) / count, k * np.pi * (3 - 5**0.5)
    radius = np.sqrt(1 - z * z)
    points = np.stack([radius * np.cos(angle), radius * np.sin(angle), z], 1)
    faces = ConvexHull(points).simplices
    inward = np.linalg.det(points[faces]) < 0
    faces[inward] = faces[inward, ::-1]
    return points, faces


def last(count, noise=0.0):
    """A made-up shoe last, 280 mm along x with its heel at 0, as vertices and faces."""
    points, faces = ball(count)
    along = (points[:, 0] + 1) / 2
    angle = np.arctan2(points[:, 2], points[:, 1])

    def profile(*values):
        return CubicSpline(np.linspace(0, 1, len(values)), values)(along)

    bottom, top = profile(20, 18, 9, 1, 2, 14), profile(84, 90, 80, 48, 33, 32)
    half, middle = profile(31, 32, 37, 46, 42, 27), profile(0, 0, -2, 0, 4, 6)
    # The ends are blunter than a ball's, the sole is flat, and the cone is narrow.
    fullness = (1 - np.abs(points[:, 0]) ** 5) ** 0.5
    rise = np.sin(angle) * (1 + 0.18 * np.cos(angle) ** 2)
    vertices = np.stack([
        280 * along,
        middle + half * fullness * np.cos(angle) * (1 - 0.3 * np.sin(angle)),
        (top + bottom) / 2 + (top - bottom) / 2 * fullness * rise], 1)
    return vertices + np.random.default_rng(1).normal(0, noise, vertices.shape), faces
