"""Whole hulls from offsets, and how they float."""

import json

import numpy as np

import hulls
import meshes
from harness import CASES, DATA, EXAMPLES, Case, needs_data, table

SURFACE = CASES / "surface"
LAUNCH = EXAMPLES / "launch.csv"


class HullCase(Case):
    def fit(self, source, *flags):
        """Leaves the hull in hull.json, and returns what was said of it."""
        if "\n" in str(source):
            source = self.write("offsets.csv", source)
        return self.batten("fit", source, "--method", "hull", *flags, "-o", "hull.json").stderr

    def side(self):
        return hulls.nets(self.read("hull.json"), 0)

    def solid(self, path="hull.json", tolerance=0.001):
        """The hull's triangles, which must be watertight and symmetric."""
        self.batten("convert", path, "--tolerance", tolerance, "-o", "hull.stl")
        triangles = meshes.read_stl((self.folder / "hull.stl").read_bytes())
        self.assertEqual(meshes.open_sides(triangles), 0)
        sides = np.c_[triangles, np.roll(triangles, 1, 1)].reshape(-1, 6)
        self.assertEqual(len(np.unique(sides + 0.0, axis=0)), len(sides))
        volumes = np.linalg.det(triangles)
        self.close(volumes @ triangles[..., 1].sum(1) / 4 / volumes.sum(), 0, tolerance / 4)
        return triangles

    def afloat(self, *flags, path="hull.json"):
        done = self.batten("inspect", path, *flags, "--format", "json")
        self.said = done.stderr
        return json.loads(done.stdout)["inspections"][0]["hydrostatics"]


class Cases(HullCase):
    def test_a_raked_stem_is_found_whether_the_cells_past_it_are_empty_or_zero(self):
        blank = (SURFACE / "raked-stem-blank.csv").read_text()
        zeros = blank.replace(",,", ",0,").replace(",,", ",0,")
        for text in blank, zeros, zeros + "12,0,0,0,0,0\n":
            self.fit(text)
            v = np.linspace(0, 1, 21)
            x, y, z = self.evaluate("hull.json", "x y z", *(f"--at=1,{t}" for t in v)).T
            self.close([z[0], z[-1]], [0, 2], 1e-12)
            self.close(y, 0, 0)
            self.close(x, 8.3 + 1.8 * z, 0.02)
            self.solid()
        self.fit(blank, "--blunt")
        self.assertEqual(self.solid()[..., 0].max(), 11)

    def test_a_flat_bottom_closes_a_parallel_body(self):
        self.fit(SURFACE / "flat-bottom.csv")
        triangles = self.solid()
        bottom = triangles[np.all(triangles[..., 2] == 0, axis=1)]
        self.close([bottom[..., 1].min(), bottom[..., 1].max()], [-1.5, 1.5], 0.005)
        # The bounds are those of straight lines, and of a box.
        self.assertTrue(2 * 3.75 * 15 < meshes.volume(triangles) < 2 * 4 * 20 * 0.9)

    def test_the_greatest_beam_may_lie_between_stations(self):
        self.fit(SURFACE / "wigley-10x5.csv")
        self.close(self.inspect("hull.json")[0]["bounds"]["max"], [50, 5, 6.25], 1e-4)

    def test_a_convex_waterline_gains_no_hollow(self):
        self.assertNotIn("warning", self.fit(SURFACE / "convex-waterline.csv"))
        for z in 0.01, 0.5, 0.99:
            x, y, _ = hulls.waterline(self.side(), z).T
            self.assertLess(hulls.curvatures(x, y).max(), 1e-5)
            self.assertLessEqual(y.max(), 5 + 1e-12)
            self.close(np.interp([10, 20, 30], x, y), [2.5, 4.9, 5], 0.005)

    def test_a_hard_chine_is_a_crease(self):
        for flags in [], ["--chines", 0.3]:
            said = self.fit(SURFACE / "hard-chine.csv", *flags)
            self.assertEqual("a chine was found" in said, not flags)
            self.close(meshes.volume(self.solid()), 4 * (0.3 + 2.1 * 0.6), 1e-5)
        self.fit(SURFACE / "hard-chine.csv", "--round-bilge")
        self.assertNotIn("creases", json.loads(self.read("hull.json"))["shapes"][0][
            "patch_surface"]["sheets"][0])

    def test_each_station_may_have_its_own_heights(self):
        self.fit(SURFACE / "table-by-station.csv", "--units", "m")
        self.solid()
        distances = self.evaluate(
            "hull.json", "distance", "--project", SURFACE / "table-by-station.csv")
        self.assertEqual(len(distances), 10)
        self.assertLess(distances.max(), 0.001)


class Forms(HullCase):
    def test_series_60_has_fewer_inflections_than_its_offsets(self):
        given = fitted = 0
        for x, z, y, block in hulls.series_60():
            self.assertNotIn("misprint", self.fit(
                hulls.offsets_table(x, z, y), "--tolerance", x[-1] / 6000))
            side = self.side()
            self.assertGreaterEqual(side[..., 1].min(), 0)
            self.assertLessEqual(side[..., 1].max(), y.max() + 1e-12)
            for j in range(1, 8):
                line = hulls.waterline(side, z[j] - 1e-9)
                self.close(np.interp(x[1:-1], line[:, 0], line[:, 1]), y[1:-1, j], 0.022)
                given += hulls.inflections(hulls.curvatures(x, y[:, j]), 1e-4)
                fitted += hulls.inflections(hulls.curvatures(*line[:, :2].T), 1e-4)
            volume = self.afloat("--waterline", z[5])["volume"]
            self.close(volume / (x[-1] * 2 * y.max() * z[5]), block, 0.004)
        print(f"Series 60 has {fitted} inflections, and its offsets {given}")
        self.assertEqual(given, 56)
        self.assertTrue(20 < fitted <= 1.15 * given, fitted)

    def test_a_misprint_is_named(self):
        x, z, y, _ = list(hulls.series_60())[2]
        y[6, 3] += 0.3
        said = self.fit(hulls.offsets_table(x, z, y), "--tolerance", 0.02)
        self.assertEqual(said.count("misprint"), 1)
        self.assertIn(f"x = {x[6]}, z = {z[3]} looks like a misprint", said)

    def test_a_rocker_and_a_sheer_are_found_between_the_waterlines(self):
        def breadth(x, z):
            keel = 0.5 * (x / 5) ** 2
            return 1.5 * (1 - (x / 5.5) ** 2) * np.tanh(2 * (z - keel))

        x, z = np.meshgrid(np.linspace(-5, 5, 21), np.linspace(0, 1.6, 17), indexing="ij")
        y = np.where((breadth(x, z) >= 0) & (z <= 1.1 + 0.02 * x**2), breadth(x, z), np.nan)
        self.fit(hulls.offsets_table(x[:, 0], z[0], y.round(4)))
        self.solid()
        x, y, z = self.evaluate("hull.json", "sheet v x y z", "--samples", 40)[:1600, 2:].T
        self.close(y, breadth(x, z), 0.03)
        self.close(z[::40], 0.5 * (x[::40] / 5) ** 2, 0.012)
        self.close(z[39::40], 1.1 + 0.02 * x[39::40] ** 2, 0.06)

    def test_a_keel_is_found_below_the_lowest_waterline(self):
        x, z = np.meshgrid(np.linspace(-2.5, 2.5, 11), np.linspace(0.05, 0.35, 7), indexing="ij")
        y = 0.45 * (1 - (x / 2.5) ** 2) * np.sqrt(1 - (1 - z / 0.35) ** 2)
        said = self.fit(hulls.offsets_table(x[:, 0], z[0], y.round(4)))
        self.assertIn("the keel is found below them", said)
        self.close(meshes.volume(self.solid(tolerance=1e-4)) / (np.pi * 0.45 * 0.35 * 5 / 3), 1,
                   0.01)

    def test_an_empty_cell_inside_the_hull_is_no_dent(self):
        x, z = np.meshgrid(np.linspace(-5, 5, 11), np.linspace(0, 1, 6), indexing="ij")
        y = (1 - (x / 5) ** 2) * (1 - (1 - z) ** 2)
        y[4, 2:4] = np.nan
        self.assertIn("faired across 2 empty cells",
                      self.fit(hulls.offsets_table(x[:, 0], z[0], y.round(4))))
        x, y, z = self.evaluate("hull.json", "x y z", "--samples", 40)[:1600].T
        self.close(y, (1 - (x / 5) ** 2) * (1 - (1 - z) ** 2), 0.012)

    def test_stations_may_run_level_along_a_flat_bottom_and_a_deck(self):
        for section in [(0, 0), (2, 0), (2, 2)], [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (0, 2)]:
            self.fit("".join(f"{x},{y},{z}\n" for x in (0, 4, 10) for y, z in section))
            self.close(meshes.volume(self.solid()), 80, 0.05)

    def test_a_marked_chine_may_rise_to_a_pointed_bow(self):
        rows = ["x,y,z,corner"]
        for x in range(0, 8):
            full = 1 - (x / 8) ** 2
            keel, chine = 0.9 * (x / 8) ** 4, 0.2 + 0.7 * (x / 8) ** 2
            rows += [f"{x},0,{keel},", f"{x},{full},{chine},1", f"{x},{1.2 * full},0.9,"]
        self.fit("\n".join([*rows, "8,0,0.9,\n"]), "--units", "m")
        x = np.linspace(0, 8, 4001)
        full, keel, chine = 1 - (x / 8) ** 2, 0.9 * (x / 8) ** 4, 0.2 + 0.7 * (x / 8) ** 2
        volume = np.trapz(full * (chine - keel) + 2.2 * full * (0.9 - chine), x)
        self.close(meshes.volume(self.solid(tolerance=0.0002)) / volume, 1, 0.002)

    def test_the_hull_does_not_depend_on_its_place_its_unit_or_its_heading(self):
        self.fit(LAUNCH)
        volume = self.inspect("hull.json")[0]["surface"]["volume"]
        points = np.reshape(self.document(LAUNCH)["shapes"][0]["knots"]["coordinates"], (-1, 3))
        for scale in 1e-3, 1e3:
            self.fit(table((points * [-1, -1, 1] + [700, 0, -30]) * scale))
            self.close(self.inspect("hull.json")[0]["surface"]["volume"] / scale**3, volume, 0.005)

    def test_one_side_is_half_of_the_whole(self):
        self.fit(LAUNCH)
        whole = self.afloat("--waterline", 0.6)
        self.fit(LAUNCH, "--half")
        [half] = self.inspect("hull.json")
        self.assertEqual((half["closed"], half["bounds"]["min"][1]), (False, 0))
        both = self.afloat("--waterline", 0.6)
        self.assertNotIn("warning", self.said)
        for figure in "volume", "wetted_area", "waterplane_area", "transverse_bm":
            self.close(both[figure] / whole[figure], 1, 1e-4)

    @needs_data
    def test_the_gunnerus_is_watertight_with_its_bulb_and_its_forecastle(self):
        source = DATA / "hulls/gunnerus-offsets.csv"
        self.assertIn("the deck breaks", self.fit(source, "--units", "m", "--tolerance", 0.02))
        triangles = self.solid(tolerance=0.005)
        self.close([triangles.min((0, 1)), triangles.max((0, 1))],
                   [[0, -4.805, 0], [36.25, 4.805, 7.5]], 0.01)
        x, z = self.evaluate("hull.json", "x z", "--sheet", 1,
                             *(f"--at=1,{v}" for v in np.linspace(0, 1, 100))).T
        self.assertGreater(np.interp(2, z, x), np.interp(3.5, z, x) + 1.5)
        self.batten("convert", "hull.json", "-o", "hull.step")
        self.assertLessEqual(self.read("hull.step").count("ADVANCED_FACE"), 16)

    def test_what_is_no_hull_is_refused(self):
        for words, text in [
            ("need x, y and z", "0,0\n1,1\n2,0\n"),
            ("two stations", "0,0,0\n0,1,1\n0,2,2\n"),
            ("others are positive", "0,1,0\n0,-2,1\n1,1,0\n1,2,1\n"),
            ("tunnel", "0,0,0.5\n0,1,0\n0,2,1\n1,0,0.6\n1,1,0.1\n1,2,1.1\n"),
            ("has no breadth", "x,0,1\n0,1,1\n1,0,0\n2,1,1.5\n"),
        ]:
            self.refuses(2, words, "fit", "-", "--method", "hull", stdin=text)
        self.refuses(2, "no offset is at that z", "fit", LAUNCH, "--method=hull", "--chines=0.3")
        self.refuses(4, "--max-patches", "fit", LAUNCH, "--method=hull", "--max-patches=20")


class Edits(HullCase):
    def test_splits_drags_and_grades_keep_it_closed_and_symmetric(self):
        self.fit(LAUNCH)
        random = np.random.default_rng(21)
        for _ in range(12):
            u, v = random.uniform(0.02, 0.98, 2)
            sheet = random.integers(4)
            self.batten("split", "hull.json", "--sheet", sheet, "--u", u, "--v", v,
                        "--patch-at", f"{u},{v}", "-o", "hull.json")
            place = ["--sheet", sheet % 2, "--at", f"{v * 0.8},{0.2 + u * 0.8}"]
            before = self.evaluate("hull.json", "x y z", *place)
            move = random.uniform(-0.02, 0.02, 3)
            self.batten("drag", "hull.json", *place, "--by", table([move]).strip(), "--reach",
                        0.5, "-o", "hull.json")
            self.close(self.evaluate("hull.json", "x y z", *place), before + move, 1e-12)
        self.batten("drag", "hull.json", "--near", "5,0,-1", "--by", "0,0,-0.1", "-o", "hull.json")
        self.batten("grade", "hull.json", "--base", 12, "--sizes", 13, "--length-step", 1,
                    "--zone", "0.3,0.45,1", "-o", "hull.json")
        self.assertGreater(meshes.volume(self.solid()), 50)
        points = self.evaluate("hull.json", "x y z", "--samples", 41).reshape(4, 41, 41, 3)
        self.close(points[0], points[1] * [1, -1, 1], 1e-12)
        self.close(points[2:], points[2:, :, ::-1] * [1, -1, 1], 1e-12)
        self.assertLess(self.inspect("hull.json")[0]["surface"]["seams"]["kink"], 1e-9)

    def test_a_drag_that_cannot_be_mirrored_is_refused(self):
        self.fit(LAUNCH)
        self.refuses(3, "too near the centreplane", "drag", "hull.json", "--near", "5,0,-1",
                     "--by", "0,0.1,0")
        self.refuses(3, "pass through each other", "drag", "hull.json", "--near", "10.5,0.4,0.8",
                     "--by", "0,-0.6,0", "--reach", 0.3)
        self.refuses(3, "pass through itself", "drag", "hull.json", "--near", "5,0,-1",
                     "--by", "0,0,3", "--reach", 1)
        self.assertIn("no longer symmetric",
                      self.batten("transform", "hull.json", "--move", "0,1,0").stderr)
        moved = self.batten("transform", "hull.json", "--move", "1,0,1", "--mirror", "x").stdout
        self.assertIn("mirror_sheets", moved)
        false = json.loads(moved)
        false["shapes"][0]["patch_surface"]["mirror_sheets"] = [0, 1, 2, 3]
        self.refuses(2, "not the mirror image", "inspect", "-", stdin=json.dumps(false))


class Hydrostatics(HullCase):
    def setUp(self):
        super().setUp()
        self.fit(SURFACE / "wigley-5x3.csv")

    def test_wigley_upright_has_its_closed_forms(self):
        made = self.afloat("--waterline", 6.25)
        x, z = np.meshgrid((np.arange(500) + 0.5) / 250 - 1, (np.arange(500) + 0.5) / 500)
        stretch = np.sqrt(1 + (0.2 * x * (1 - z**2)) ** 2 + (1.6 * z * (1 - x**2)) ** 2)
        worst = 0
        for name, value in {
            "volume": 4 / 9 * 6250, "waterplane_area": 2000 / 3, "draught": 6.25,
            "wetted_area": 1250 * stretch.mean(), "transverse_bm": 3 / 35 * 100 / 6.25,
            "longitudinal_bm": 3 / 40 * 1e4 / 6.25, "block_coefficient": 4 / 9,
            "prismatic_coefficient": 2 / 3, "midship_coefficient": 2 / 3,
            "waterplane_coefficient": 2 / 3,
        }.items():
            self.close(made[name] / value, 1, 1e-3)
            worst = max(worst, abs(made[name] / value - 1))
        print(f"upright, Wigley is within {worst:.2g}")
        self.close(made["centre_of_buoyancy"], [0, 0, 6.25 * 5 / 8], 1e-4)
        self.close(made["centre_of_flotation"], [0, 0, 6.25], 1e-4)
        self.close(self.afloat("--volume", 2000)["volume"], 2000, 1e-3)

    def test_wigley_heeled_agrees_with_direct_integration(self):
        worst = 0
        for degrees, volume in (10, None), (30, 1470.9), (45, 1520.2), (60, 1518.9):
            heel = np.radians(degrees)
            made = self.afloat("--waterline", 4, "--heel", degrees, "--gravity-height", 2)
            whole, y, z = hulls.wigley_afloat(heel, 4 * np.cos(heel))
            self.close(made["volume"], volume or whole, 0.1)
            pairs = [(made["volume"], whole),
                     (made["righting_arm"], (z - 2) * np.sin(heel) - y * np.cos(heel))]
            level = 4 * np.cos(heel)
            for _ in range(12):
                whole, y, z = hulls.wigley_afloat(heel, level, 600)
                level += (1000 - whole) / 650
            made = self.afloat("--volume", 1000, "--heel", -degrees)
            pairs += [(made["righting_arm"], z * np.sin(heel) - y * np.cos(heel))]
            for actual, expected in pairs:
                self.close(actual / expected, 1, 1e-3)
                worst = max(worst, abs(actual / expected - 1))
        print(f"heeled, Wigley is within {worst:.2g}")

    def test_an_opening_under_water_is_a_warning(self):
        self.batten("fit", SURFACE / "wigley-5x3.csv", "--method", "patches", "-o", "open.json")
        self.afloat("--waterline", 4, "--heel", 10, path="open.json")
        self.assertNotIn("warning", self.said)
        self.afloat("--waterline", 4, "--heel", 45, path="open.json")
        self.assertIn("open under water", self.said)

    def test_a_closed_mesh_floats_too(self):
        self.solid()
        self.close(self.afloat("--waterline", 4, "--heel", 30, path="hull.stl")["volume"], 1471, 1)

    def test_what_cannot_float_is_refused(self):
        self.refuses(3, "cannot displace", "inspect", "hull.json", "--volume", 3000)
        self.refuses(2, "not both", "inspect", "hull.json", "--volume", 1, "--waterline", 1)
        self.refuses(2, "-180 to 180", "inspect", "hull.json", "--heel", 200)
        self.afloat("--heel", 20)
        self.assertIn("half its depth", self.said)
