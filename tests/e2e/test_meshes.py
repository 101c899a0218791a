"""Meshes with their faces, judged by closed forms and by NumPy."""

import json
import struct

import numpy as np

from harness import DATA, Case, needs_data, table

CUBE = np.array([[x, y, z] for x in (0, 10) for y in (0, 20) for z in (0, 30)], float)
QUADS = [[0, 1, 3, 2], [4, 6, 7, 5], [0, 4, 5, 1], [2, 3, 7, 6], [0, 2, 6, 4], [1, 5, 7, 3]]
BOX = [t for a, b, c, d in QUADS for t in ([a, b, c], [a, c, d])]


def obj(vertices, faces):
    return "".join("v %r %r %r\n" % tuple(map(float, v)) for v in vertices) + "".join(
        "f " + " ".join(str(i + 1) for i in face) + "\n" for face in faces)


def ply(vertices, faces, order=None):
    name = {None: "ascii", "<": "binary_little_endian", ">": "binary_big_endian"}[order]
    head = (f"ply\nformat {name} 1.0\nelement vertex {len(vertices)}\nproperty float x\n"
            f"property float y\nproperty float z\nelement face {len(faces)}\n"
            "property list uchar int vertex_indices\nproperty uchar red\nend_header\n").encode()
    if order is None:
        rows = [*vertices, *([len(face), *face, 7] for face in faces)]
        return head + "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()
    return head + b"".join(struct.pack(order + "3f", *v) for v in vertices) + b"".join(
        struct.pack(f"{order}B{len(face)}iB", len(face), *face, 7) for face in faces)


def stl(vertices, faces):
    return "solid s\n" + "".join(
        "facet normal 0 0 0\nouter loop\n"
        + "".join("vertex %r %r %r\n" % tuple(map(float, vertices[i])) for i in face)
        + "endloop\nendfacet\n" for face in faces) + "endsolid s\n"


def torus(around=48, across=24):
    u, v = np.meshgrid(np.arange(around) * 2 * np.pi / around,
                       np.arange(across) * 2 * np.pi / across, indexing="ij")
    ring = 30 + 10 * np.cos(v)
    vertices = np.stack([ring * np.cos(u), ring * np.sin(u), 10 * np.sin(v)], -1).reshape(-1, 3)
    return vertices, [
        [(i + a) % around * across + (j + b) % across for a, b in ((0, 0), (1, 0), (1, 1), (0, 1))]
        for i in range(around) for j in range(across)]


def nearest(point, corners):
    """The distance from a point to triangles: to their planes, or else to their sides."""
    a, b, c = corners.transpose(1, 0, 2)
    normal = np.cross(b - a, c - a)
    inside = np.linalg.norm(normal, axis=1) > 0
    least = np.inf
    for start, end in ((a, b), (b, c), (c, a)):
        side = end - start
        inside &= (np.cross(side, point - start) * normal).sum(1) >= 0
        share = np.clip(((point - start) * side).sum(1) / (side**2).sum(1), 0, 1)
        least = min(least, np.linalg.norm(start + share[:, None] * side - point, axis=1).min())
    heights = ((point - a) * normal).sum(1)[inside] / np.linalg.norm(normal[inside], axis=1)
    return min(least, np.abs(heights).min(initial=np.inf))


class Meshes(Case):
    def measure(self, path, *flags):
        done = self.batten("inspect", path, "--faces", "--format", "json", *flags)
        self.said = done.stderr
        [shape] = json.loads(done.stdout)["inspections"]
        return {"closed": shape["closed"], **shape["mesh"]}

    def triangles(self, path):
        mesh = self.document(path, "--faces")["shapes"][0]["mesh"]
        return np.reshape(mesh["coordinates"], (-1, 3))[np.reshape(mesh["triangles"], (-1, 3))]

    def assert_is_the_box(self, path):
        mesh = self.measure(path)
        self.assertEqual([mesh[k] for k in ("closed", "vertices", "triangles", "parts", "genus")],
                         [True, 8, 12, 1, 0])
        self.close([mesh["area"], mesh["volume"], *mesh["centroid"]], [2200, 6000, 5, 10, 15], 1e-9)
        self.assertGreater(np.linalg.det(self.triangles(path) - [5, 10, 15]).min(), 0)

    def test_every_format_gives_the_same_box_and_points_by_default(self):
        backward = obj(CUBE, []) + "".join(
            "f " + " ".join(f"{i - 8}/1/1" for i in face) + "\n" for face in BOX)
        for name, content in [
            ("a.obj", obj(CUBE, QUADS)), ("b.obj", backward), ("a.stl", stl(CUBE, BOX)),
            *((f"{k}.ply", ply(CUBE, QUADS, order)) for k, order in enumerate((None, "<", ">"))),
        ]:
            self.assert_is_the_box(self.write(name, content))
            self.assertIn("knots", self.document(name)["shapes"][0])
            self.assertIn("--faces reads those", self.warnings)
        for name in ("out.stl", "out.obj", "out.json"):
            self.batten("convert", "a.obj", "-o", name, "-o", "also.glb")
            self.assert_is_the_box(name)
            self.assertNotIn("warning", self.said)
        self.assertEqual(json.loads(self.read("out.json"))["format_version"], 2)

    def test_a_damaged_scan_is_mended_and_each_repair_is_told(self):
        vertices = np.vstack([CUBE, CUBE[:1], [[99, 99, 99]]])
        faces = [[8, *BOX[0][1:]], BOX[1][::-1], *BOX[2:], BOX[5], [1, 1, 2]]
        self.assert_is_the_box(self.write("a.obj", obj(vertices, faces)))
        for words in ("vertices merged: 1", "different vertices: 1", "repeated faces dropped: 1",
                      "unused vertices dropped: 1", "their neighbours: 1"):
            self.assertIn(words, self.said)
        self.assert_is_the_box(self.write("a.obj", obj(CUBE, [face[::-1] for face in BOX])))
        self.assertIn("inside out", self.said)

    def test_holes_cavities_and_branches_are_kept_and_named(self):
        mesh = self.measure(self.write("open.obj", obj(CUBE, BOX[2:])), "--waterline", 5)
        self.assertEqual((mesh["closed"], mesh["boundaries"], mesh["genus"]), (False, 1, 0))
        self.assertNotIn("volume", mesh)
        self.assertIn("has no volume", self.said)
        hollow = obj([*CUBE, *(CUBE / 2 + 1)], [*BOX, *(np.fliplr(BOX) + 8)])
        self.close(self.measure(self.write("hollow.obj", hollow))["volume"], 6000 - 750, 1e-9)
        self.assertIn("2 separate parts", self.said)
        for shift, key in (([10, 20, 0], "branching_edges"), ([10, 20, 30], "pinched_vertices")):
            pair = stl([*CUBE, *(CUBE + shift)], [*BOX, *np.add(BOX, 8)])
            mesh = self.measure(self.write("pair.stl", pair))
            self.assertEqual((mesh[key], mesh["closed"], "genus" in mesh), (1, True, False))
            self.close(mesh["volume"], 12000, 1e-9)
            self.assertIn("not a manifold, first at (10, 20, ", self.said)

    def test_stl_tells_of_a_triangle_that_its_rounding_collapses(self):
        self.write("a.obj", obj([*CUBE, CUBE[7] + 1e-9], [*BOX, [7, 8, 0]]))
        self.assertIn("left out 1 triangle", self.batten("convert", "a.obj", "-o", "a.stl").stderr)
        self.assert_is_the_box("a.stl")

    def test_a_concave_polygon_keeps_its_area(self):
        comb = [[0, 0], [5, 0], [5, 3], [4, 3], [4, 1], [3, 1], [3, 3], [2, 3], [2, 1], [0, 1]]
        for start in range(10):
            self.write("a.obj", obj([[x, 0, y] for x, y in comb], [np.roll(range(10), start)]))
            self.close(self.measure("a.obj")["area"], 9, 1e-12)

    def test_a_face_with_a_bad_index_is_refused_with_its_place(self):
        for name, content, words in [
            ("a.obj", obj(CUBE, [[0, 1, 8]]), 'line 9: a face has the vertex "9"'),
            ("b.obj", obj(CUBE, [[0, 1, -1]]), 'the vertex "0"'),
            ("a.ply", ply(CUBE, [BOX[0], [0, 1, 8]]), '"face" 2: it has the vertex 8'),
            ("a.stl", stl(CUBE, QUADS), "a facet has 4 vertices"),
            ("a.json", '{"shapes": [{"mesh": {"coordinates": [0,0,0], "triangles": [0,1,2]}}]}',
             "triangle 0 has vertex 1"),
        ]:
            self.refuses(2, words, "inspect", self.write(name, content), "--faces")

    def test_a_torus_has_its_genus_volume_and_sections(self):
        self.write("torus.obj", obj(*torus()))
        # Its rings are regular polygons.
        volume = 48 * np.sin(2 * np.pi / 48) * 30 * 12 * 100 * np.sin(2 * np.pi / 24)
        self.assertEqual(self.measure("torus.obj")["genus"], 1)
        for level, share in ((99, 1), (0, 0.5), (-99, 0)):
            self.close(
                self.measure("torus.obj", "--waterline", level)["volume"], share * volume, 1e-7)
        for plane, lengths in (("z=0", 96 * np.sin(np.pi / 48) * np.array([20, 40])),
                               ("y=0", [480 * np.sin(np.pi / 24)] * 2)):
            self.batten("evaluate", "torus.obj", "--section", plane, "-o", "cut.json")
            loops = self.inspect("cut.json")
            self.assertEqual([loop["closed"] for loop in loops], [True, True])
            self.close(sorted(loop["curve"]["length"] for loop in loops), lengths, 1e-9)

    def test_a_section_at_a_flat_base_or_top_is_its_edge_anticlockwise(self):
        self.write("box.obj", obj(CUBE, BOX))
        for height in (0, 7, 30):
            self.batten("evaluate", "box.obj", "--section", f"z={height}", "-o", "cut.json")
            spans = self.inspect("cut.json")[0]["curve"]["spans"]
            x, y, z = self.evaluate("cut.json", "x y z", "--samples", spans + 1).T
            self.close(z, height, 1e-12)
            self.close((x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2, 200, 1e-9)
        self.refuses(3, "no plane cuts", "evaluate", "box.obj", "--section", "z=31")

    def check_nearest(self, path):
        corners = self.triangles(path)
        low, high = corners.min((0, 1)), corners.max((0, 1))
        points = low + (high - low) * np.random.default_rng(1).uniform(-0.2, 1.2, (25, 3))
        self.write("points.csv", table(points))
        rows = self.evaluate(path, "sheet u v x y z distance", "--project", "points.csv")
        slack = 1e-12 * np.abs(corners).max()
        self.close(rows[:, 6], [nearest(point, corners) for point in points], slack)
        a, b, c = corners[rows[:, 0].astype(int)].transpose(1, 0, 2)
        self.close(rows[:, 3:6], a + rows[:, 1:2] * (b - a) + rows[:, 2:3] * (c - a), slack)
        self.close(np.linalg.norm(rows[:, 3:6] - points, axis=1), rows[:, 6], slack)

    def test_nearest_points_agree_with_brute_force(self):
        self.check_nearest(self.write("torus.obj", obj(*torus())))

    @needs_data
    def test_real_meshes_keep_their_triangles_through_a_mirror(self):
        paths = sorted(path for path in DATA.glob("meshes/*") if path.suffix != ".txt")
        self.assertEqual(len(paths), 6)
        for path in paths:
            self.check_nearest(path)
            self.batten("transform", path, "--mirror", "x", "-o", "out.obj")
            mirrored = self.triangles(path)[:, [0, 2, 1]] * [-1, 1, 1]
            self.close(self.triangles("out.obj"), mirrored, 0)
        self.assertEqual(self.measure(DATA / "meshes/spot.obj")["genus"], 0)
        self.assertEqual(self.measure(DATA / "meshes/torus.obj")["genus"], 1)

    def test_check_measures_inside_the_triangles_and_both_ways(self):
        self.write("box.obj", obj(CUBE, BOX))
        self.write("open.obj", obj(CUBE, BOX[2:]))
        self.batten("check", "box.obj", "--against", self.write("box.stl", stl(CUBE, BOX)),
                    "--tolerance", 1e-9, "--closed", "--no-self-crossing")
        # They have the same vertices. The middle of the missing side is 10 from the rest.
        for first, second in (("box.obj", "open.obj"), ("open.obj", "box.obj")):
            done = self.batten("check", first, "--against", second, "--tolerance", 1,
                               "--format", "json", code=1)
            values = [verdict["value"] for verdict in json.loads(done.stdout)["verdicts"]]
            self.close(sorted(values), [0, 10], 1e-6)
        self.refuses(1, "free or twisted edge", "check", "open.obj", "--closed", "-o", "out.svg")
        self.write("two.obj", obj([*CUBE, *(CUBE + 3)], [*BOX, *np.add(BOX, 8)]))
        self.refuses(1, "crosses itself", "check", "two.obj", "--no-self-crossing")

    def test_what_a_mesh_cannot_do_is_refused(self):
        self.write("box.obj", obj(CUBE, BOX))
        for verb, *flags in (
            ("evaluate",), ("evaluate", "--u", 0.5), ("check", "--continuity", "g1"), ("fit",),
            ("evaluate", "--near", "0,0,0", "--with", "curvature"), ("split", "--at", 1),
            ("drag", "--near", "0,0,0", "--by", "1,0,0"), ("offset", "--distance", 1), ("combine",),
            ("grade", "--system", "eu", "--base", 42, "--sizes", 43), ("layout", "--width", 99),
            ("cut", "--machine", "laser", "--kerf", 0.1), ("join",),
            *(("convert", "--format", name) for name in ("dxf", "step", "csv", "gcode", "pdf")),
        ):
            self.refuses(2, "error", verb, "box.obj", "--faces", *flags)
