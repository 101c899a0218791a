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
