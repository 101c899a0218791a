"""Fits of scans, judged on their exported meshes by the distances of scans.py."""

import json

import numpy as np

import scans
from harness import DATA, EXAMPLES, Case, needs_data
from meshes import open_sides, volume
from test_meshes import BOX, CUBE, obj


class Scans(Case):
    def fit(self, path, *args):
        """Fits fit.json, and returns its surface's fields."""
        done = self.batten("fit", path, "--method", "subdivision", *args, "-o", "fit.json")
        self.assertNotRegex(done.stderr, "crosses|folds")
        return json.loads(self.read("fit.json"))["shapes"][0]["subdivision_surface"]

    def meshed(self, tolerance, path="fit.json", *args):
        self.batten("convert", path, *args, "--tolerance", tolerance, "-o", "out.stl")
        return scans.read(self.folder / "out.stl")

    def holds(self, path, share):
        """The fit and its mesh together are within a share of the diagonal, and sound."""
        scan = scans.read(path)
        limit = share * scans.diagonal(scan)
        self.fit(path, "--tolerance", 0.9 * limit)
        made = self.meshed(0.1 * limit)
        self.assertEqual(scans.topology(made), scans.topology(scan))
        self.assertLessEqual(scans.both_ways(scan, made), limit)
        self.batten("check", "out.stl", "--no-self-crossing")


@needs_data
class RealScans(Scans):
    def test_each_fits_within_two_thousandths_and_keeps_its_topology(self):
        for name in ("insole-basic_sole.stl", "insole-scan.obj", "spot.obj", "torus.obj",
                     "boot.obj"):
            with self.subTest(name):
                self.holds(DATA / "meshes" / name, 0.002)

    def test_the_error_is_at_most_half_that_of_a_flat_mesh(self):
        for name, count in (("insole-scan", 323), ("torus", 100), ("spot", 300)):
            with self.subTest(name):
                path = DATA / "meshes" / f"{name}.obj"
                scan = scans.read(path)
                self.assertEqual(len(self.fit(path, "--control-points", count)["coordinates"]),
                                 3 * count)
                ours = scans.both_ways(scan, self.meshed(1e-4 * scans.diagonal(scan)))
                self.assertLessEqual(ours, scans.both_ways(scan, scans.simplified(scan, count)) / 2)


class MadeScans(Scans):
    def test_a_noisy_last_fits_at_any_scale_and_place(self):
        vertices, faces = scans.last(1500, 0.03)
        self.holds(self.folder / self.write("far.obj", obj(vertices / 1000 + [3, -2, 1], faces)),
                   0.003)

    def test_a_hollow_box_keeps_its_edges_and_its_cavity(self):
        faces = BOX + [[8 + a, 8 + c, 8 + b] for a, b, c in BOX]
        self.write("hollow.obj", obj([*CUBE, *(CUBE / 2 + 2)], faces))
        surface = self.fit("hollow.obj", "--tolerance", 0.05)
        self.assertEqual((len(surface["coordinates"]), len(surface["creases"])), (3 * 16, 2 * 24))
        self.close(volume(self.meshed(0.01)), 6000 - 750, 1)
        self.close(self.inspect("fit.json")[0]["surface"]["volume"], 6000 - 750, 1)
        self.refuses(2, "cavity", "convert", "fit.json", "-o", "x.step")

    def test_a_concave_corner_does_not_fold(self):
        plan = [(0, 0), (30, 0), (30, 10), (10, 10), (10, 30), (0, 30)]
        faces = [[5, 4, 3, 2, 1, 0], [6, 7, 8, 9, 10, 11]]
        faces += [[k, (k + 1) % 6, (k + 1) % 6 + 6, k + 6] for k in range(6)]
        self.write("l.obj", obj([(x, y, z) for z in (0, 8) for x, y in plan], faces))
        self.batten("convert", "l.obj", "-o", "l.stl")
        self.holds(self.folder / "l.stl", 0.002)
        made = self.meshed(0.01)
        area = np.linalg.norm(np.cross(made[:, 1] - made[:, 0], made[:, 2] - made[:, 0]), axis=1)
        self.close(area.sum() / 2, 2 * 500 + 120 * 8, 4)

    def test_a_thin_plate_keeps_its_edges_at_any_tolerance_or_count(self):
        self.write("plate.obj", obj(CUBE * [10, 3, 0.01], BOX))
        for args in ((0.1,), (0.5,), (0.5, "--control-points", 8)):
            self.assertGreaterEqual(len(self.fit("plate.obj", "--tolerance", *args)["creases"]), 16)
            self.assertLessEqual(
                scans.both_ways(scans.read(self.folder / "plate.obj"), self.meshed(0.01)),
                args[0] + 0.01)

    def test_a_sharp_rim_is_meshed_and_written_within_the_tolerance(self):
        points, faces = scans.ball(400)
        self.fit(self.write("lens.obj", obj(points * [30, 30, 0.3], faces)), "--tolerance", 0.3)
        self.assertLessEqual(scans.both_ways(self.meshed(0.05), self.meshed(0.01)), 0.06)
        self.batten("convert", "fit.json", "-o", "x.step")

    def test_a_cage_goes_out_and_comes_back(self):
        self.write("box.obj", obj(CUBE, BOX))
        surface = self.fit("box.obj", "--guides")
        self.batten("convert", "fit.json", "--cage", "-o", "cage.obj")
        self.assertEqual(self.fit("cage.obj", "--guides"), surface)
        self.assertEqual(open_sides(self.meshed(0.05)), 0)
        self.batten("check", "fit.json", "--continuity", "g1")
        self.batten("check", "fit.json", "--continuity", "g2", code=1)
        self.fit("box.obj", "--guides", "--crease-angle", 60)
        self.close(volume(self.meshed(0.05)), 6000, 1e-3)

    def test_the_picture_is_coloured_by_the_true_deviation(self):
        self.write("box.obj", obj(CUBE, BOX))
        self.write("small.obj", obj(CUBE * 0.9 + [0.5, 1, 1.5], BOX))
        self.fit("box.obj", "--guides", "--crease-angle", 60)
        self.batten("convert", "fit.json", "--colouring", "deviation", "--against", "small.obj",
                    "-o", "x.svg")
        # The corners are 1.87 out, so the key runs to 2.
        self.assertRegex(self.read("x.svg"), r"(?s)>-2<.*>2<.*>deviation, mm<")
        self.refuses(2, "--against", "convert", "fit.json", "--colouring", "deviation",
                     "-o", "x.svg")

    def test_what_cannot_be_fitted_is_named(self):
        fit = ("fit", "--method", "subdivision", "--tolerance")
        self.write("fin.obj", obj([*CUBE, (-5, -5, 15)], BOX + [[0, 1, 8]]))
        self.refuses(2, "three or more triangles meet at 1 edge, such as at (0, 0, 15)",
                     *fit, 1, "fin.obj")
        self.write("bad.obj", obj(CUBE, BOX + [[0, 1, 20]]))
        self.refuses(2, "line 21", *fit, 1, "bad.obj")
        self.write("noisy.obj", obj(*scans.last(20000, 0.1)))
        self.refuses(3, "below the scan's noise", *fit, 0.1, "noisy.obj")
        self.refuses(2, "needs a mesh", *fit, 1, EXAMPLES / "pebble.xyz")
        self.refuses(3, "needs a mesh, and --method subdivision",
                     "fit", EXAMPLES / "last.obj", "--method", "sphere", "--tolerance", 0.5)
        self.refuses(2, "--control-points", "fit", "noisy.obj", "--method", "subdivision")
