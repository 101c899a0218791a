"""Grading by steps and from two sizes, measured from dense samples."""

import csv
import io
import json
import re

import ezdxf
import numpy as np

from harness import INSOLE, Case, table

EU = ("--system", "eu", "--base", 42)


class Grading(Case):
    def grade(self, *args, source=(INSOLE, "--closed")):
        self.batten("grade", *source, *args, "-o", "run.json")

    def points(self, name, path="run.json"):
        return self.evaluate(path, "x y", "--shape", name, "--samples", 20001)

    def extent(self, name, path="run.json"):
        return np.ptp(self.points(name, path), axis=0)

    def base(self):
        self.batten("fit", INSOLE, "--closed", "-o", "base.json")
        return self.extent("insole", "base.json")

    def with_hole(self):
        self.base()
        document = json.loads(self.read("base.json"))
        document["shapes"].append({"name": "hole", "profile": {
            "coordinates": [195, 0, 205, 0], "bulges": [1, 1], "closed": True}})
        return [self.write("holed.json", json.dumps(document))]


class Steps(Grading):
    def test_every_eu_size_is_on_target_and_fair(self):
        base = self.base()
        self.grade(*EU, "--sizes", "35-48", "--table", "sizes.csv")
        rows = list(csv.DictReader(io.StringIO(self.read("sizes.csv"))))
        for size, row in zip(range(35, 49), rows, strict=True):
            points = self.points(f"insole_{size}")
            extent = np.ptp(points, axis=0)
            self.close(extent, base + (size - 42) * np.array([20, 5]) / 3, 1e-4)
            self.close([float(row["length"]), float(row["width"])], extent, 1e-4)
            x, y = points.T
            self.close(float(row["area"]), abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2, 0.01)
            self.close(float(row["perimeter"]), np.hypot(np.diff(x), np.diff(y)).sum(), 1e-3)
        self.assertGreaterEqual(json.dumps(self.inspect("run.json")).count("SMOOTHNESS_G2"), 14)
        self.assertNotRegex(json.dumps(self.inspect("run.json")), "SMOOTHNESS_G[01]")
        self.assertEqual(json.loads(self.read("run.json"))["shapes"][7]["fair_curve"],
                         json.loads(self.read("base.json"))["shapes"][0]["fair_curve"])

    def test_systems_kinds_fittings_and_groups(self):
        base = self.base()
        eu = np.array([20, 5]) / 3
        for args, name, wanted in [
            ("--system uk --base 8 --sizes 7-9:0.5", "8.5", base + [25.4 / 6, 6.35 / 6]),
            ("--system mondopoint --base 270 --sizes 260-280", "275", base + [5, 1.25]),
            ("--base 1 --sizes 3 --length-step 6 --width-step 0", "3", base + [12, 0]),
            ("--system eu --base 42 --sizes 45 --kind geometric", "45",
             base * (1 + eu / base) ** 3),
            ("--base 42 --sizes 40 --kind geometric --length-percent 3 --width-percent 2", "40",
             base / [1.03 ** 2, 1.02 ** 2]),
            ("--system eu --base 42 --sizes 45 --kind proportional", "45",
             base * (1 + 20 / base[0])),
            ("--system eu --base 42 --sizes 43 --fittings E=0,G=2", "43G",
             base + eu + [0, 12.7 / 3]),
            ("--system eu --base 42 --sizes 42-45 --group 44,45", "45", base + 2 * eu),
            ("--system eu --base 42 --sizes 43 --length-axis 0,1", "43", base + eu[::-1]),
        ]:
            with self.subTest(args):
                self.grade(*args.split())
                self.close(self.extent("insole_" + name), wanted, 1e-4)

    def test_the_heel_has_its_own_step_and_a_zone_can_stay_rigid(self):
        def heel(points):
            x = points[:, 0] - points[:, 0].min() - np.ptp(points[:, 0]) / 6
            return np.ptp([np.interp(0, *zip(*sorted(zip(x[i:i + 2], points[i:i + 2, 1]))))
                           for i in np.flatnonzero(x[:-1] * x[1:] < 0)])

        self.grade(*EU, "--sizes", "42,46", "--heel-step", 0.5)
        self.close(heel(self.points("insole_46")) - heel(self.points("insole_42")), 2, 1e-4)
        self.grade(*EU, "--sizes", "42,46", "--zone", "0,0.3,0")
        was, now = (np.array(shape["fair_curve"]["knots"]["coordinates"][::2])
                    for shape in json.loads(self.read("run.json"))["shapes"])
        self.close(now[was < 80], was[was < 80], 1e-9)
        self.close(self.extent("insole_46") - self.extent("insole_42"), [80 / 3, 20 / 3], 1e-4)

    def test_a_turned_insole_grades_along_its_own_length(self):
        self.base()
        self.batten("transform", "base.json", "--rotate", 220, "-o", "turned.json")
        self.grade(*EU, "--sizes", "42,45", source=["turned.json"])
        small, large = self.points("insole_42"), self.points("insole_45")
        self.close(small[0], large[0], 0.5)
        self.close(np.hypot(*large.T).max() - np.hypot(*small.T).max(), 20, 0.5)

    def test_other_kinds_of_curve_hit_their_targets_and_stay_smooth(self):
        for method, kind in [("bspline", "bspline"), ("aesthetic", "aesthetic_curve"),
                             ("arc-spline", "profile")]:
            with self.subTest(method):
                self.batten("fit", INSOLE, "--closed", "--method", method, "-o", "in.json")
                self.grade(*EU, "--sizes", "36,42", source=["in.json"])
                self.assertIn(kind, json.loads(self.read("run.json"))["shapes"][0])
                self.close(self.extent("insole_42") - self.extent("insole_36"), [40, 10], 1e-4)
                self.assertNotIn("SMOOTHNESS_G0", json.dumps(self.inspect("run.json")))

    def test_straight_edges_stay_straight_under_zones(self):
        self.write("tab.csv", "x,y,corner\n0,0,1\n60,6,\n120,12,\n200,20,1\n230,50,\n"
                   "200,80,1\n0,60,1\n")
        self.grade(*EU, "--sizes", 47, "--zone", "0,0.4,0", source=["tab.csv", "--closed"])
        shape = json.loads(self.read("run.json"))["shapes"][0]["fair_curve"]["knots"]
        edge = np.reshape(shape["coordinates"], (-1, 2))[:4]
        self.close(np.cross(edge - edge[0], edge[3] - edge[0]), 0, 1e-8)
        self.assertEqual([mark.get("knot", 0) for mark in shape["marks"]], [0, 3, 5, 6])

    def test_holes_follow_or_keep_their_diameter(self):
        source = self.with_hole()
        ratio = 1 + np.array([80, 20]) / 3 / self.base()
        self.grade(*EU, "--sizes", 46, source=source)
        self.close(self.extent("hole_46"), 10 * ratio, 0.01)
        self.grade(*EU, "--sizes", 46, "--keep-holes", source=source)
        self.close(self.extent("hole_46"), [10, 10], 1e-5)
        self.close(self.points("hole_46")[:, 0].mean(), 200 * ratio[0], 0.05)

    def test_allowance_arcs_and_the_other_foot(self):
        wanted = self.base() + [20, 5]
        self.grade(*EU, "--sizes", 45, "--allowance", 2, source=self.with_hole())
        self.close(self.extent("insole_45"), wanted + 4, 0.02)
        self.assertLess(self.extent("hole_45").max(), 7)
        self.grade(*EU, "--sizes", 45, "--arcs", "--pair", "right")
        self.assertIn("profile", json.loads(self.read("run.json"))["shapes"][1])
        left, right = self.points("insole_left_45"), self.points("insole_right_45")
        self.close(np.ptp(left, axis=0), wanted, 0.02)
        self.close(left[:, 1].mean() - left[:, 1].min(),
                   right[:, 1].max() - right[:, 1].mean(), 0.02)
        self.assertGreater(left[:, 1].min(), right[:, 1].max())

    def test_files_have_a_colour_a_layer_or_a_file_for_each_size(self):
        self.grade(*EU, "--sizes", "35-48", "-o", "run.svg", "-o", "run.dxf", "-o", "{size}.dxf")
        sizes = [str(size) for size in range(35, 49)]
        self.assertEqual(len(set(re.findall(r'stroke="(#\w+)" data-name', self.read("run.svg")))),
                         14)
        self.assertEqual(re.findall(r">(\d+)</text>", self.read("run.svg")), sizes)
        for name, layers in [("run.dxf", sizes), ("40.dxf", ["40"])]:
            drawing = ezdxf.readfile(self.folder / name)
            self.assertEqual([entity.dxf.layer for entity in drawing.modelspace()], layers)

    def test_errors_name_the_cause(self):
        for code, words, args in [
            (3, 'size "1": the outline turns inside out', "--system eu --base 42 --sizes 1"),
            (3, "from the heel", "--system eu --base 42 --sizes 36 --zone 0.4,0.5,1"),
            (2, "--base", "--system eu --sizes 40"),
            (2, "--system", "--base 42 --sizes 40"),
            (2, "not a number", "--system eu --base 42 --sizes M"),
            (2, "must rise", "--system eu --base 42 --sizes 47-36"),
            (2, "listed twice", "--system eu --base 42 --sizes 40-42,41"),
            (2, "overlap", "--system eu --base 42 --sizes 40 --zone 0,.5,.1 --zone .4,.6,.1"),
        ]:
            self.refuses(code, words, "grade", INSOLE, "--closed", *args.split())


class TwoBases(Grading):
    def test_shapes_pair_off_by_name_and_each_is_measured(self):
        def loop(name, x, size):
            return "".join(f"{name},{x + size * u},{size * v},1\n"
                           for u, v in [(0, 0), (2, 0), (2, 1), (0, 1)])

        self.write("a.csv", "shape,x,y,corner\n" + loop("front", 0, 10) + loop("back", 50, 20))
        self.write("b.csv", "shape,x,y,corner\n" + loop("back", 50, 24) + loop("front", 0, 12))
        done = self.batten("grade", "a.csv", "--closed", "--base", 1, "--second-base", "b.csv",
                           "--second-size", 3, "--sizes", 2, "--table", "-")
        self.assertEqual(done.stdout.split()[1:],
                         ["2,front_2,22,11,66,242", "2,back_2,44,22,132,968"])

    def test_sizes_between_and_beyond(self):
        small = np.array([[0, 0], [100, -20], [200, 0], [100, 40]])
        large = np.array([[0, 0], [112, -22], [220, 2], [108, 46]])
        self.write("large.csv", table(large))
        self.grade("--base", "S", "--second-base", "large.csv", "--second-size", "L", "--sizes",
                   "XS,S,M,L,XL", source=[self.write("small.csv", table(small)), "--closed"])
        for place, shape in enumerate(json.loads(self.read("run.json"))["shapes"], -1):
            self.close(shape["fair_curve"]["knots"]["coordinates"],
                       (small + place / 2 * (large - small)).ravel(), 1e-9)
        self.write("large.csv", table(large[:3]))
        self.refuses(2, "SIZES_DO_NOT_CORRESPOND", "grade", "small.csv", "--base", 1,
                     "--second-base", "large.csv", "--second-size", 2, "--sizes", 3)
