"""The command's results against values from a separate implementation."""

import json

import numpy as np

from harness import Case, reference, table


class Reference(Case):
    def test_fair_curves(self):
        for case in reference("fair.json")["cases"]:
            with self.subTest(case["name"]):
                knots = np.array(case["knots"])
                size = np.linalg.norm(np.ptp(knots, axis=0))
                axes = "x y z"[:2 * knots.shape[1]]
                flags = ["--closed" if case["closed"] else "--open"]
                for flag, tangent in zip(("--start-tangent", "--end-tangent"),
                                         case.get("end_tangents", [])):
                    flags += [flag, table([tangent]).strip()]
                fitted = self.batten("fit", "-", *flags, stdin=table(knots)).stdout
                curve = json.loads(fitted)["shapes"][0]["fair_curve"]
                slopes = np.reshape(curve["span_derivatives"], (-1, 2, knots.shape[1]))
                speeds = np.linalg.norm(slopes, axis=2)
                self.close(speeds[:, 0], case["span_start_magnitudes"], 1e-9 * size)
                self.close(speeds[:, 1], case["span_end_magnitudes"], 1e-9 * size)
                halves = ["--samples", 2 * len(slopes) + 1, "--with", "tangent"]
                points = self.evaluate("-", axes, *halves, stdin=fitted)
                self.close(points[1::2], case["span_midpoints"], 1e-9 * size)
                names = " ".join("t" + axis for axis in axes.split())
                tangents = self.evaluate("-", names, *halves, stdin=fitted)
                self.close(tangents[::2][:len(knots)], case["unit_tangents"], 1e-9)
                length = self.inspect("-", fitted)[0]["curve"]["length"]
                self.close(length, case["length"], 1e-7 * length)

    def test_aesthetic_segments_mirrored_and_reversed_too(self):
        values = reference("aesthetic.json")
        for case in values["segments"]:
            for flip, order in ((1, 1), (-1, 1), (1, -1), (-1, -1)):
                with self.subTest(alpha=case["alpha"], flip=flip, order=order):
                    points = (np.array(values["control_points"]) * [1, flip])[::order]
                    fitted = self.batten("fit", "-", "--method", "aesthetic",
                                         "--alpha", case["alpha"], stdin=table(points)).stdout
                    ends = self.evaluate("-", "curvature arc_length", "--at", "0,1",
                                         "--with", "curvature,arc-length", stdin=fitted)
                    radii = [case["start_radius"], case["end_radius"]][::order]
                    np.testing.assert_allclose(flip * order / ends[:, 0], radii, 1e-9)
                    np.testing.assert_allclose(ends[1, 1], case["length"], 1e-9)
                    half = flip * np.degrees(np.arctan2(4, 3)) / 2 + (180 if order < 0 else 0)
                    self.close(self.evaluate("-", "x y", "--direction", half, stdin=fitted),
                               [np.array(case["point_at_half_turn"]) * [1, flip]], 1e-9)
                    graph = self.inspect("-", fitted)[0]["curve"]["log_curvature_graph"]
                    self.close(graph["alpha"], case["alpha"], 1e-3)

    def test_aesthetic_limits(self):
        values = reference("aesthetic.json")
        for alpha, ratio in values["largest_leg_ratio_for_this_turn"].items():
            for factor, code in ((1 - 1e-6, 0), (1 + 1e-6, 3)):
                points = [(-1, 0), (0, 0), np.array([0.6, 0.8]) * ratio * factor]
                self.batten("fit", "-", "--method", "aesthetic", "--alpha", alpha,
                            stdin=table(points), code=code)
        case = values["no_solution"]
        line = ["fit", "-", "--method", "aesthetic", "--alpha", case["alpha"]]
        points = table(case["control_points"])
        self.refuses(3, "would work", *line, stdin=points)
        self.assertIn("nearest", self.batten(*line, "--nearest", stdin=points).stderr)

    def test_arc_spline(self):
        values = reference("arc-spline.json")
        fitted = self.batten("fit", "-", "--closed", "--method", "arc-spline",
                             stdin=table(values["points"])).stdout
        profile = json.loads(fitted)["shapes"][0]["profile"]
        self.close(np.roll(np.reshape(profile["coordinates"], (-1, 2)), -1, axis=0),
                   values["change_points"], 1e-9)
        self.write("points.csv", table(values["points"]))
        rows = self.evaluate("-", "curvature distance", "--project", "points.csv",
                             "--with", "curvature", stdin=fitted)
        self.close(1 / rows[:, 0], values["radius_at_each_point"], 1e-9)
        self.close(rows[:, 1], 0, 1e-9)
