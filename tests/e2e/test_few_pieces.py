"""Curves of few pieces near noisy points, judged by SciPy and by dense samples."""

import json

import numpy as np

import fitpack
from harness import DATA, EXAMPLES, INSOLE, Case, needs_data, table

SPLINE = ("--method", "bspline")
FAIR = ("--approximate",)
CLOTHOIDS = ("--method", "aesthetic", "--approximate")
KINDS = (SPLINE, FAIR, CLOTHOIDS)


def changes(values, noise):
    """How often a ring of values changes sign, ignoring those within the noise."""
    signs = np.sign(values[np.abs(values) > noise])
    return int((signs != np.roll(signs, 1)).sum())


def along(corners, spacing):
    """Points evenly spaced round a polygon. They step over its corners."""
    ring = np.vstack([corners, corners[:1]])
    sites = np.append(0, np.cumsum(np.linalg.norm(np.diff(ring, axis=0), axis=1)))
    at = np.arange(0.37 * spacing, sites[-1], spacing)
    return np.column_stack([np.interp(at, sites, axis) for axis in ring.T])


class FewPieces(Case):
    def fit(self, points, tolerance, *flags):
        """Fits into out.json, checks it both ways, and returns what inspect says of it."""
        self.write("in.csv", table(points))
        self.said = self.batten(
            "fit", "in.csv", "--tolerance", tolerance, *flags, "-o", "out.json").stderr
        [shape] = self.inspect("out.json")
        axes = "x y z"[:2 * points.shape[1] - 1]
        dense = self.evaluate("out.json", axes, "--samples", 400 * shape["curve"]["spans"] + 1)
        self.assertLessEqual(fitpack.distances(points, dense).max(), 1.001 * tolerance)
        ring = np.vstack([points, points[:1]]) if shape.get("closed") else points
        gap = np.linalg.norm(np.diff(ring, axis=0), axis=1).max()
        self.assertLessEqual(fitpack.distances(dense, ring).max(), tolerance + 0.55 * gap)
        self.assertEqual(shape["curve"]["continuity"]["between_corners"], "SMOOTHNESS_G2")
        self.assertEqual(shape["curve"]["crossings"], [])
        return shape

    def wiggles(self, path):
        """The inflections and curvature extrema of a loop, from dense samples."""
        [curvature] = self.evaluate(path, "curvature", "--samples", 20001, "--with", "curvature").T
        counted = changes(curvature[:-1], 1e-12), changes(np.diff(curvature), 1e-13)
        curve = self.inspect(path)[0]["curve"]
        self.assertEqual(
            counted, (len(curve.get("inflections", [])), len(curve["curvature_extrema"])))
        return counted

    def corners(self, shape):
        return np.array([c["point"] for c in shape["curve"]["continuity"].get("corners", [])])

    def test_the_noisy_insole_gets_its_shape_back_in_few_pieces(self):
        self.batten("fit", INSOLE, "--closed", "-o", "clean.json")
        inflections, extrema = self.wiggles("clean.json")
        self.assertEqual(inflections, 4)
        clean = fitpack.outline(5000)
        for seed in range(4):
            points = fitpack.noisy(clean, 0.02, seed)
            self.assertLessEqual(self.fit(points, 0.1, "--closed", *SPLINE)["control_points"], 12)
            self.assertEqual(self.wiggles("out.json")[0], 4)
            self.assertLessEqual(self.fit(points, 0.1, "--closed", *FAIR)["knots"], 14)
            self.assertEqual(self.wiggles("out.json")[0], 4)
            for kind in KINDS:
                self.fit(points, 0.1, "--closed", "--fairest", *kind)
                self.assertNotIn("warning", self.said)
                self.assertLessEqual(self.wiggles("out.json")[1], extrema)

    def test_fairest_leaves_out_a_ripple_that_the_tolerance_covers(self):
        angle = np.linspace(0, 2 * np.pi, 600, False)
        oval = np.c_[80 * np.cos(angle), 30 * np.sin(angle)]
        points = oval * (1 + 0.0005 * np.sin(11 * angle))[:, None]
        for kind in KINDS:
            self.fit(points, 0.06, "--closed", "--fairest", *kind)
            self.assertEqual(self.wiggles("out.json"), (0, 4), kind)

    def against_fitpack(self, inputs):
        for name, points, closed, tolerance in inputs:
            shape = self.fit(points, tolerance, "--closed" if closed else "--open", *SPLINE)
            spline, breaks = fitpack.spline_of(json.loads(self.read("out.json"))["shapes"][0])
            dense = spline(fitpack.between(breaks, 400))
            self.assertLessEqual(fitpack.distances(points, dense).max(), 1.001 * tolerance, name)
            most = (0.55 if closed else 1) * fitpack.search(points, closed, tolerance)[0]
            self.assertLessEqual(shape["control_points"], most, name)

    def test_noisy_outlines_take_about_half_of_fitpacks_control_points(self):
        self.against_fitpack(fitpack.noisy_inputs())

    @needs_data
    def test_real_files_take_no_more_than_fitpacks(self):
        self.against_fitpack(fitpack.real_inputs())

    @needs_data
    def test_a_race_track_takes_about_as_many_clothoids_as_arcs(self):
        track = np.loadtxt(DATA / "points/Monza.csv", delimiter=",")[:, :2]
        clothoids = self.fit(track, 0.5, "--closed", *CLOTHOIDS)["curve"]
        self.assertLess(clothoids["continuity"]["relative_curvature_jump"], 1e-8)
        self.batten("fit", "in.csv", "--closed", "--method", "arcs", "--smooth",
                    "--tolerance", 0.5, "-o", "arcs.json")
        self.assertLessEqual(
            clothoids["spans"], 1.25 * self.inspect("arcs.json")[0]["curve"]["spans"])

    def test_true_corners_are_found_between_the_points(self):
        house = np.array([[0, 0], [100, 0], [100, 60], [50, 85], [0, 60.0]])
        for kind in KINDS:
            for spacing, noise in ((0.2, 0.02), (2.1, 0.02), (2.1, 0)):
                with self.subTest(kind=kind, spacing=spacing, noise=noise):
                    points = fitpack.noisy(along(house, spacing), noise)
                    shape = self.fit(points, 0.1, "--closed", *kind)
                    found = self.corners(shape)
                    self.assertEqual(len(found), 5)
                    apart = np.linalg.norm(found[:, None] - house, axis=2).min(axis=0)
                    self.assertLess(apart.max(), 0.15)
                    self.assertLessEqual(shape["curve"]["spans"], 12)

    def test_a_straight_edge_with_no_points_on_it_stays_straight(self):
        angle = np.linspace(-np.pi / 2, np.pi / 2, 25)
        for height, radius in ((0, 10), (30, 5)):
            end = np.c_[50 + radius * np.cos(angle), radius * np.sin(angle)]
            end = np.vstack([end[:13] - [0, height], end[12 + (height == 0):] + [0, height]])
            for kind in KINDS:
                self.fit(np.vstack([end, -end]), 0.05, "--closed", *kind)
                points = self.evaluate("out.json", "x y", "--spacing", 0.5)
                beyond = np.maximum(np.abs(points) - [50, height], 0)
                self.close(np.linalg.norm(beyond, axis=1), radius, 0.1)

    def test_an_outlier_and_an_overlap_do_no_harm_elsewhere(self):
        angle = np.arange(306) * 2 * np.pi / 300
        trace = fitpack.noisy(np.c_[60 * np.cos(angle), 25 * np.sin(angle)], 0.02)
        slipped = trace[:300] + 3 * (np.arange(300) == 100)[:, None]
        for kind in KINDS:
            curve = self.fit(trace, 0.1, "--closed", *kind)["curve"]
            self.assertEqual((curve["inflections"], curve["continuity"]["corners"]), ([], []))
            self.assertLessEqual(self.fit(slipped, 0.1, "--closed", *kind)["curve"]["spans"], 16)
            self.assertIn("1 lone point that may be a slip, first at knot 100", self.said)

    def test_fitting_a_fit_again_changes_nothing_that_it_cannot_better(self):
        self.batten("fit", EXAMPLES / "traced.csv", "--closed", *FAIR, "--tolerance", 0.1,
                    "-o", "once.json")
        for flag in ("--approximate", "--fairest"):
            again = self.batten("fit", "once.json", flag, "--tolerance", 0.001).stdout
            self.assertEqual(json.loads(again), json.loads(self.read("once.json")))

    def test_a_circle_of_three_spans_can_be_dragged_and_graded(self):
        angle = np.linspace(0, 2 * np.pi, 200, False)
        for kind in (FAIR, CLOTHOIDS):
            self.fit(50 * np.c_[np.cos(angle), np.sin(angle)], 0.1, "--closed", *kind)
            for t in (0, 1, 2, 2.5):
                self.batten("drag", "out.json", "--at", t, "--by", "2,1", "--refit")
            self.batten("grade", "out.json", "--system", "eu", "--base", 42, "--sizes", 45,
                        "--length-axis", "1,0", "-o", "graded.json")
            points = self.evaluate("graded.json", "x y", "--samples", 2001)
            self.close(np.ptp(points, axis=0), [120, 105], 0.2)

    def test_a_tight_fillet_is_no_corner_and_g2_forbids_new_ones(self):
        angle = np.linspace(0, np.pi / 2, 12)
        points = np.vstack([
            np.c_[np.arange(-30, 0, 0.2), np.zeros(150)],
            1.5 * np.c_[np.sin(angle), 1 - np.cos(angle)],
            np.c_[np.full(150, 1.5), np.arange(1.7, 31.6, 0.2)]])
        square = along(np.array([[0, 0], [50, 0], [50, 50], [0, 50.0]]), 0.5)
        for kind in KINDS:
            self.assertEqual(len(self.corners(self.fit(points, 0.05, *kind))), 0)
            shape = self.fit(square, 0.2, "--closed", "--continuity", "g2", *kind)
            self.assertEqual(len(self.corners(shape)), 0)

    def test_open_ends_and_given_tangents_are_kept_at_every_degree(self):
        x = np.linspace(0, 100, 400)
        points = fitpack.noisy(np.c_[x, 10 * np.sin(x / 12)], 0.01)
        for kind in (*KINDS, (*SPLINE, "--degree", 4), (*SPLINE, "--degree", 7)):
            shape = self.fit(points, 0.08, "--start-tangent", "4,3", *kind)
            ends = self.evaluate("out.json", "x y tx ty", "--samples", 2, "--with", "tangent")
            self.close(ends[:, :2], points[[0, -1]], 1e-12)
            self.close(ends[0, 2:], [0.8, 0.6], 1e-9)
            self.assertLessEqual(shape["curve"]["spans"], 14)

    def test_space_curves_and_tilted_planes_far_away(self):
        t = np.linspace(0, 9, 900)
        helix = fitpack.noisy(np.c_[30 * np.cos(t), 20 * np.sin(t), 4 * t], 0.01)
        for kind in (SPLINE, FAIR):
            self.assertLessEqual(self.fit(helix, 0.1, *kind)["curve"]["spans"], 16)
        self.refuses(2, "not in one plane", "fit", "in.csv", *CLOTHOIDS, "--tolerance", 0.1)
        flat = fitpack.noisy(fitpack.outline(500), 0.01)
        tilted = flat @ np.array([[0.6, 0, 0.8], [0, 1, 0]]) + [4e4, -3e4, 1e4]
        for kind in KINDS:
            self.assertLessEqual(self.fit(tilted, 0.1, "--closed", *kind)["curve"]["spans"], 16)

    def test_another_alpha_holds_the_tolerance_and_names_its_clothoids(self):
        points = np.loadtxt(EXAMPLES / "traced.csv", delimiter=",", skiprows=1)
        self.fit(points, 0.1, "--closed", *CLOTHOIDS, "--alpha", 1)
        segments = json.loads(self.read("out.json"))["shapes"][0]["aesthetic_curve"]["segments"]
        clothoids = sum(segment["alpha"] == -1 for segment in segments)
        self.assertIn(f"clothoids were used for {clothoids} spans", self.said)
        self.assertLess(2 * clothoids, len(segments))

    def test_a_label_passes_to_a_knot_by_its_point(self):
        points = fitpack.noisy(fitpack.outline(400), 0.01)
        rows = [f"{x},{y},{'ball' if i == 130 else ''}\n" for i, (x, y) in enumerate(points)]
        self.write("in.csv", "x,y,label\n" + "".join(rows))
        done = self.batten("fit", "in.csv", "--closed", *FAIR, "--tolerance", 0.1)
        knots = json.loads(done.stdout)["shapes"][0]["fair_curve"]["knots"]
        [mark] = knots["marks"]
        self.assertEqual(mark["label"], "ball")
        place = np.reshape(knots["coordinates"], (-1, 2))[mark.get("knot", 0)]
        self.assertLessEqual(np.linalg.norm(place - points[130]), 0.1)

    def test_a_drawn_curve_never_gains_spans(self):
        self.write("drawn.svg", (
            '<svg xmlns="http://www.w3.org/2000/svg" width="100mm" height="100mm" '
            'viewBox="0 0 100 100"><path d="M10 50C10 20 30 10 50 10S95 30 90 55 '
            '60 95 45 90 10 80 10 50Z"/></svg>'))
        for tolerance in (1, 0.1, 1e-3, 1e-6):
            said = self.batten(
                "fit", "drawn.svg", *SPLINE, "--tolerance", tolerance, "-o", "out.json").stderr
            self.assertLessEqual(self.inspect("out.json")[0]["curve"]["spans"], 4)
            self.batten("check", "out.json", "--against", "drawn.svg", "--tolerance", tolerance)
        self.assertIn("exact copy, and only G1", said)
        for kind in KINDS:
            self.batten("fit", "drawn.svg", *kind, "--tolerance", 0.01, "--continuity", "g2",
                        "-o", "out.json")
            self.batten("check", "out.json", "--against", "drawn.svg", "--tolerance", 0.01,
                        "--continuity", "g2")

    def test_arcs_do_not_gain_spans_either(self):
        self.write("slot.csv", "x,y,bulge\n0,0,0\n40,0,1\n40,10,0\n0,10,1.2\n")
        self.batten("fit", "slot.csv", "--closed", "--method", "profile", "-o", "slot.json")
        self.batten("fit", "slot.json", *SPLINE, "--tolerance", 1e-4, "-o", "out.json")
        self.assertEqual(self.inspect("out.json")[0]["curve"]["spans"], 4)
        points = self.evaluate("out.json", "x y", "--at", "1.1,1.5,1.8")
        self.close(np.linalg.norm(points - [40, 5], axis=1), [5] * 3, 1e-12)

    def test_noise_is_named_with_its_size_and_sparse_points_are_not_noisy(self):
        self.write("in.csv", table(fitpack.noisy(fitpack.outline(1000), 0.05)))
        for method in ("fair", "aesthetic", "bspline"):
            self.assertRegex(self.batten("fit", "in.csv", "--closed", "--method", method).stderr,
                             r"noisy, by about 0\.0[45].*--approximate")
        for kind in (*KINDS, ("--method", "arcs")):
            said = self.batten("fit", "in.csv", "--closed", *kind, "--tolerance", 0.03).stderr
            self.assertRegex(said, r"noise is about 0\.0[45]")
        x = np.arange(60.0)
        for clean in (fitpack.outline(40), fitpack.outline(3000).round(6), np.c_[x, np.sin(x)]):
            self.write("in.csv", table(clean))
            self.assertNotIn("nois", self.batten("fit", "in.csv").stderr)

    def test_flags_that_do_not_apply_are_refused(self):
        for words, flags in [
            ("--approximate needs a --tolerance", FAIR),
            ("--fairest needs a --tolerance", ("--fairest",)),
            ("applies to fair", ("--method", "arcs", "--fairest", "--tolerance", 1)),
            ("does not go with guides", (*CLOTHOIDS, "--guides", "--tolerance", 1)),
            ("needs 3 or more", (*SPLINE, "--degree", 2, "--continuity", "g2")),
            ("goes with --method lattice", ("--continuity", "c2")),
        ]:
            self.refuses(2, words, "fit", INSOLE, *flags)
