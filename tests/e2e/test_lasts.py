"""Lasts graded by girth, and surfaces made solid, measured on their exported meshes."""

import csv
import io
import json

import numpy as np
from google.protobuf import json_format

import scans
from harness import Case, table
from meshes import open_sides, volume
from rpc import Service, api
from test_meshes import obj


def perimeter(triangles, normal, offset):
    """The length of a mesh's section by a plane."""
    heights = triangles @ normal - offset
    cut = (heights.min(1) < 0) & (heights.max(1) >= 0)
    length = 0
    for corners, own in zip(triangles[cut], heights[cut]):
        a, b = [corners[k] + (corners[k - 1] - corners[k]) * own[k] / (own[k] - own[k - 1])
                for k in range(3) if (own[k] < 0) != (own[k - 1] < 0)]
        length += np.linalg.norm(a - b)
    return length


class Lasts(Service):
    STEPS = ("--system", "eu", "--base", 42, "--girth-step", 5)

    def setUp(self):
        super().setUp()
        self.write("cage.obj", obj(*scans.last(150)))
        self.batten("fit", "cage.obj", "--method", "subdivision", "--guides", "-o", "last.json")

    def graded(self, path, **steps):
        """Each of three sizes, as its row of the reply and its mesh."""
        request = json_format.ParseDict(
            {"document": json.loads(self.read(path)), "base": "42", "sizes": ["36", "42", "47"],
             "steps": {"system": "SIZE_SYSTEM_EU", "girth_step": 5, **steps}},
            api("grade").GradeRequest())
        reply = self.connect().Grade(request)
        self.write("run.json", json_format.MessageToJson(reply.document))
        self.batten("convert", "run.json", "-o", "{size}.stl")
        return [(row, scans.read(self.folder / f"{row.size}.stl")) for row in reply.sizes]

    def test_length_and_girth_are_on_target(self):
        self.batten("transform", "last.json", "--rotate", 180, "-o", "turned.json")
        zones = [{"start": 0.5, "end": 0.8, "share": 0.6}]
        for path, steps in (("last.json", {}), ("turned.json", {}), ("last.json", {"zones": zones}),
                            ("last.json", {"width_step": 1.5})):
            with self.subTest(f"{path} {steps}"):
                run = self.graded(path, **steps)
                girths = [perimeter(mesh, row.ball.normal, row.ball.offset) for row, mesh in run]
                extents = np.array([np.ptp(mesh.reshape(-1, 3), axis=0) for _, mesh in run])
                sizes = np.array([-6, 0, 5])
                self.close(girths, run[1][0].girth + 5 * sizes, 0.05)
                self.close(extents[:, 0], run[1][0].length + 20 / 3 * sizes, 0.05)
                # The last is widest about 0.65 of the way from its heel.
                self.close(abs(run[1][0].ball.offset), 0.65 * 280, 12)
                if "width_step" in steps:
                    self.close(extents[:, 1], extents[1, 1] + 1.5 * sizes, 0.05)
                else:
                    self.close(extents[:, 1] / extents[1, 1], extents[:, 2] / extents[1, 2], 1e-3)

    def test_the_heel_and_the_toe_spring_follow_the_depth(self):
        rises = []
        for _, mesh in self.graded("last.json"):
            points = mesh.reshape(-1, 3)
            x, z = ((points[:, k] - points[:, k].min()) / np.ptp(points[:, k]) for k in (0, 2))
            rises.append([z[x < 0.1].min(), z[x > 0.95].min()])
        self.assertGreater(np.min(rises), 0.05)
        self.close(rises, [rises[1]] * 3, 0.005)

    def test_zones_count_from_the_heel_whichever_way_it_points(self):
        self.batten("transform", "last.json", "--rotate", 180, "-o", "turned.json")
        cages = []
        for path in ("last.json", "turned.json"):
            done = self.batten("grade", path, *self.STEPS, "--sizes", 46, "--zone", "0,0.5,0.9",
                               "--ball", "x=170" if path == "last.json" else "x=-170")
            surface = json.loads(done.stdout)["shapes"][0]["subdivision_surface"]
            cages.append(np.reshape(surface["coordinates"], (-1, 3)))
        self.close(cages[1], cages[0] * [-1, -1, 1], 1e-4)

    def test_a_depth_step_of_zero_holds_the_depth(self):
        done = self.batten("grade", "last.json", *self.STEPS, "--sizes", "42,46", "--depth-step", 0,
                           "--table", "-")
        base, large = csv.DictReader(io.StringIO(done.stdout))
        self.close([float(large[k]) - float(base[k]) for k in ("depth", "girth")], [0, 20], 1e-2)

    def test_the_table_gains_the_girth_at_a_given_ball(self):
        done = self.batten("grade", "last.json", *self.STEPS, "--sizes", "42,44", "--ball", "x=170",
                           "--table", "-")
        girths = [float(row["girth"]) for row in csv.DictReader(io.StringIO(done.stdout))]
        self.batten("convert", "last.json", "-o", "last.stl")
        base = perimeter(scans.read(self.folder / "last.stl"), [1, 0, 0], 170)
        self.close(girths, [base, base + 10], 0.05)

    def test_what_is_no_last_is_refused(self):
        grade = ("grade", *self.STEPS, "--sizes", 43)
        self.refuses(3, "does not cut it", *grade, "last.json", "--ball", "x=900")
        for axis, words in (("0,0,1", "length is along x"), ("1,0,0", "which a last is not")):
            self.batten("transform", "last.json", "--rotate", 90, "--rotate-axis", axis,
                        "-o", "x.json")
            self.refuses(3, words, *grade, "x.json")
        self.refuses(2, "to be free", *grade, "last.json", "--width-step", 1, "--depth-step", 1)


class Solids(Case):
    def trough(self):
        """A third of a cylinder of radius 20 and length 50, whose normals face its axis."""
        angles = np.linspace(-np.pi / 3, np.pi / 3, 25)
        points = [(20 * np.sin(a), y, -20 * np.cos(a)) for a in angles for y in (0, 25, 50)]
        self.batten("fit", "-", "--method", "patches", "--grid", "25x3", "-o", "trough.json",
                    stdin=table(points))

    def test_a_trough_gets_its_thickness_on_either_side(self):
        self.trough()
        for thickness in (3, -3):
            done = self.batten("offset", "trough.json", "--thickness", thickness, "-o", "x.stl")
            self.assertNotIn("warning", done.stderr)
            solid = scans.read(self.folder / "x.stl")
            self.assertEqual(open_sides(solid), 0)
            radii = np.hypot(solid[..., 0], solid[..., 2])
            self.close(np.minimum(abs(radii - 20), abs(radii - 20 - thickness)), 0, 2e-3)
            self.close(volume(solid) / (abs((20 + thickness) ** 2 - 400) * np.pi / 3 * 50), 1, 1e-3)

    def test_a_bend_that_is_too_tight_is_named(self):
        points = [(x, y, x * x / 10) for x in range(-10, 11) for y in (0, 10, 20)]
        self.batten("fit", "-", "--method", "patches", "--grid", "21x3", "-o", "v.json",
                    stdin=table(points))
        # The radius at the bottom is 5.
        for thickness, warns in ((-4, False), (-6, True), (6, False)):
            done = self.batten("offset", "v.json", "--thickness", thickness, "-o", "x.stl")
            self.assertEqual("bends too tightly" in done.stderr, warns, thickness)

    def test_a_crease_is_mitred_and_a_solid_is_refused(self):
        roof = [(x, y, -abs(x)) for x in (-10, 0, 10) for y in (0, 30)]
        self.write("roof.obj", obj(roof, [[0, 2, 3, 1], [2, 4, 5, 3]]))
        guides = ("--method", "subdivision", "--guides", "--crease-angle", 30)
        self.batten("fit", "roof.obj", *guides, "-o", "roof.json")
        self.batten("offset", "roof.json", "--thickness", -1, "-o", "x.stl")
        self.close(volume(scans.read(self.folder / "x.stl")), (20 * 2**0.5 + 1) * 30, 1e-2)
        self.batten("fit", "x.stl", *guides, "-o", "solid.json")
        self.refuses(2, "solid already", "offset", "solid.json", "--thickness", 1)
