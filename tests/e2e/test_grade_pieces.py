"""A grade keeps a curve's count of pieces and its smoothness, and steps its depth."""

import csv
import io

import numpy as np

import fitpack
from harness import EXAMPLES, INSOLE, Case, table

RUN = ("--system", "eu", "--base", 42, "--sizes", "36-47")


class GradePieces(Case):
    def run_of(self, *flags, source=INSOLE):
        """Fits and grades. Returns what inspect says of the base, and of each size."""
        self.batten("fit", source, "--closed", *flags, "-o", "base.json")
        self.batten("grade", "base.json", *RUN, "-o", "run.json")
        base = self.inspect("base.json")[0]
        sizes = self.inspect("run.json")
        self.assertEqual(len(sizes), 12)
        for size, shape in zip(range(36, 48), sizes):
            points = self.evaluate("run.json", "x y", "--shape", shape["shape"], "--samples", 9001)
            extent = np.subtract(base["bounds"]["max"], base["bounds"]["min"])
            self.close(np.ptp(points, axis=0), extent + (size - 42) * np.array([20, 5]) / 3, 1e-3)
        return base["curve"], [shape["curve"] for shape in sizes]

    def test_smooth_arcs_keep_their_count_and_follow_the_stretch(self):
        self.batten("fit", INSOLE, "--closed", "-o", "fair.json")
        for flags in (("--method", "arc-spline"),
                      ("--method", "arcs", "--smooth", "--tolerance", 0.1)):
            base, sizes = self.run_of(*flags, source="fair.json")
            for curve in sizes:
                self.assertEqual(curve["spans"], base["spans"])
                self.assertEqual(curve["continuity"]["smoothness"], "SMOOTHNESS_G1")
            before = self.evaluate("base.json", "x y", "--samples", 4001)
            after = self.evaluate("run.json", "x y", "--shape", "insole_47", "--samples", 4001)
            stretched = (before - before.min(0)) * np.ptp(after, 0) / np.ptp(before, 0)
            self.assertLess(fitpack.distances(after - after.min(0), stretched).max(), 0.1)

    def test_a_circle_that_becomes_an_oval_gains_the_arcs_that_it_needs(self):
        self.write("disc.csv", "x,y,bulge\n0,0,1\n100,0,1\n")
        for width, is_kept in ((10, True), (0, False)):
            self.batten("fit", "disc.csv", "--closed", "--method", "profile", "-o", "disc.json")
            self.batten("grade", "disc.json", "--base", 1, "--sizes", 3, "--length-step", 10,
                        "--width-step", width, "--length-axis", "1,0", "-o", "out.json")
            self.assertEqual(self.inspect("out.json")[0]["curve"]["spans"] == 2, is_kept)

    def test_aesthetic_chains_keep_their_count_and_their_g2(self):
        for source, flags in (
            (INSOLE, ()),
            (INSOLE, ("--continuity", "g2")),
            (INSOLE, ("--continuity", "g2", "--alpha", 1)),
            (EXAMPLES / "traced.csv", ("--approximate", "--tolerance", 0.1)),
        ):
            base, sizes = self.run_of("--method", "aesthetic", *flags, source=source)
            for curve in sizes:
                self.assertEqual(curve["spans"], base["spans"], flags)
                self.assertEqual(
                    curve["continuity"]["smoothness"], base["continuity"]["smoothness"], flags)

    def test_a_space_curve_is_stepped_in_depth(self):
        knots = np.loadtxt(INSOLE, delimiter=",", skiprows=1)
        self.write("edge.csv", table(np.c_[knots, 5 + (knots[:, 0] - 170) ** 2 / 900]))
        done = self.batten("grade", "edge.csv", "--closed", *RUN, "--depth-step", 1.5,
                           "--table", "-", "-o", "run.json")
        rows = list(csv.DictReader(io.StringIO(done.stdout)))
        self.assertEqual(list(rows[0]), "size shape length width perimeter area depth".split())
        depths = [
            np.ptp(self.evaluate("run.json", "z", "--shape", row["shape"], "--samples", 9001))
            for row in rows]
        self.close(np.diff(depths), [1.5] * 11, 1e-4)
        self.close([float(row["depth"]) for row in rows], depths, 1e-4)
        self.refuses(2, "is level", "grade", INSOLE, "--closed", *RUN, "--depth-step", 1)
