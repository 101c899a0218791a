"""Lofts with tips and caps, fills of holes, and bridges."""

import json

import numpy as np
import shapely.geometry

import hulls
import meshes
from harness import CASES, DATA, Case, needs_data


def curves(lists, corners=False):
    return "shape,x,y,z,corner\n" + "".join(
        f"c{k},{x!r},{y!r},{z!r},{'1' * corners}\n"
        for k, points in enumerate(lists) for x, y, z in np.round(points, 9).tolist())


def ring(x, y, z, turn=0.0, way=1):
    t = way * np.linspace(0, 2 * np.pi, 13) + turn
    return np.c_[x * np.cos(t), y * np.sin(t), z + 0 * t]


def edge_of(document, edge, along):
    """The point and unit normal at a parameter of a sheet's edge, from the saved nets."""
    side = edge["side"]
    uv = {"SIDE_U0": (0, along), "SIDE_U1": (1, along), "SIDE_V0": (along, 0),
          "SIDE_V1": (along, 1)}[side]
    for patch in document["sheets"][edge.get("sheet", 0)]["patches"]:
        spans = [patch.get(name, [0, 1]) for name in "uv"]
        s, t = [(at - low) / (high - low) for at, (low, high) in zip(uv, spans)]
        if 0 <= s <= 1 and 0 <= t <= 1:
            net = np.reshape(patch["coordinates"], (5, 5, 3))
            cubic = [[1, 3, 3, 1] * r ** np.arange(4) * (1 - r) ** np.arange(3, -1, -1)
                     for r in (float(s), float(t))]
            a, b = hulls.bernstein(s), hulls.bernstein(t)
            normal = np.cross(np.einsum("i,j,ijk", cubic[0], b, np.diff(net, axis=0)),
                              np.einsum("i,j,ijk", a, cubic[1], np.diff(net, axis=1)))
            return np.einsum("i,j,ijk", a, b, net), normal / np.linalg.norm(normal)
    raise AssertionError(edge)


class BlendCase(Case):
    def assert_smooth(self, path, count, size=100):
        """Measures each smooth join from the saved nets."""
        document = json.loads(self.read(path))["shapes"][0]["patch_surface"]
        joins = [j for j in document["joins"] if j["kind"] == "JOIN_KIND_SMOOTH"]
        self.assertEqual(len(joins), count)
        for join in joins:
            for share in np.linspace(0.003, 0.997, 37):
                (p, m), (q, n) = [
                    edge_of(document, edge, np.interp(share, [0, 1], edge.get("range", [0, 1])))
                    for edge in (join["first"], join["second"])]
                self.close(p, q, 1e-12 * size)
                self.close(np.cross(m, n), 0, 1e-8)

    def solid(self, *args):
        self.said = self.batten("fit", *args, "--method=patches", "--caps", "-o", "s.json").stderr
        self.batten("convert", "s.json", "--tolerance", 0.02, "-o", "s.stl")
        triangles = meshes.read_stl((self.folder / "s.stl").read_bytes())
        self.assertEqual(meshes.open_sides(triangles), 0)
        return triangles

    def assert_capped(self, triangles, z, area):
        """A cap that overlapped itself would have more area than it encloses."""
        cap = triangles[np.all(np.abs(triangles[..., 2] - z) < 1e-9, axis=1)]
        areas = np.cross(cap[:, 1] - cap[:, 0], cap[:, 2] - cap[:, 0])[:, 2] / 2
        self.close([np.abs(areas).sum() / area, abs(areas.sum()) / area], 1, 2e-3)


class Lofts(BlendCase):
    def test_a_loft_ends_in_a_point(self):
        source = CASES / "surface/loft-to-point.csv"
        said = self.batten("fit", source, "--method", "patches", "--loft", "-o", "nose.json").stderr
        self.assertNotIn("warning", said)
        x, y, z = self.evaluate("nose.json", "x y z", "--samples", 21).reshape(21, 21, 3).T
        self.close([x[:, 0], y[:, 0], z[:, 0]], 0, 1e-12)
        self.close(np.hypot(y, z), x * (11 / 12 - x / 240), 1)
        self.assertEqual(self.inspect("nose.json")[0]["closed"], False)
        self.assertGreater(meshes.volume(self.solid(source)), np.pi * 50**2 * 100 / 3)

    def test_a_spindle_has_two_tips_and_needs_no_cap(self):
        self.write("spindle.csv", curves([[[0, 0, -30]], ring(10, 10, 0), [[0, 0, 30]]]))
        triangles = self.solid("spindle.csv", "--interpolation", "ruled")
        self.close(meshes.volume(triangles) / (np.pi * 100 * 20), 1, 0.005)

    def test_any_simple_section_is_capped_flat(self):
        for outline in [
            [(0, 0), (9, 0), (9, 2), (2, 2), (2, 7), (0, 7)],
            [(0, 0), (9, 0), (9, 7), (7, 7), (7, 2), (2, 2), (2, 7), (0, 7)],
            [(0, 0), (9, 0), (9, 1), (5, 1), (5, 8), (9, 8), (9, 9), (0, 9), (0, 8), (4, 8),
             (4, 1), (0, 1)],
        ]:
            for name, z in ("root.csv", 0), ("tip.csv", 20):
                self.write(name, curves([[(x, y, z) for x, y in outline + outline[:1]]], True))
            triangles = self.solid("root.csv", "tip.csv")
            area = shapely.geometry.Polygon(outline).area
            self.close(meshes.volume(triangles), 20 * area, 1e-3)
            for z in 0, 20:
                self.assert_capped(triangles, z, area)

    def test_an_open_section_is_closed_with_a_warning(self):
        self.write("arches.csv", curves([ring(10, 10, z)[:7] for z in (0, 5)]))
        triangles = self.solid("arches.csv")
        self.assertIn("closed 2 open sections", self.said)
        self.close(meshes.volume(triangles) / (250 * np.pi), 1, 0.01)

    @needs_data
    def test_real_airfoils_make_solid_wings(self):
        for name in "s1223", "clarky", "hm50":
            foil = self.batten("fit", DATA / f"airfoils/{name}.dat").stdout
            self.batten("transform", "-", "--scale", 1000, "-o", "root.json", stdin=foil)
            self.batten("transform", "root.json", "--move", "0,0,50", "-o", "tip.json")
            outline = self.evaluate("root.json", "x y", "--samples", 5000)
            area = abs(np.cross(outline, np.roll(outline, 1, 0)).sum()) / 2
            self.assert_capped(self.solid("root.json", "tip.json"), 50, area)

    def test_what_cannot_be_capped_is_refused(self):
        eight = [(0, 0), (4, 3), (4, 0), (0, 2), (0, 0)]
        self.write("eight.csv", curves([[(x, y, z) for x, y in eight] for z in (0, 5)], True))
        self.refuses(3, "cannot be capped", "fit", "eight.csv", "--method", "patches", "--caps")
        self.refuses(2, "applies to a loft", "fit", "eight.csv", "--method=patches", "--coons",
                     "--caps")

    def test_a_solid_that_turns_back_or_encloses_nothing_is_refused(self):
        square = np.array([[0, 0, 0], [4, 0, 0], [4, 4, 0], [0, 4, 0], [0, 0, 0]])
        for moves in [[0, 0, 0], [0, 0, 9], [0, 0, 5]], [[0, 0, 0], [9, 0, 0]]:
            self.refuses(3, "turns back", "fit", "-", "--method", "patches", "--caps",
                         stdin=curves([square + move for move in moves]))

    def test_several_inputs_must_share_a_unit(self):
        self.write("a.csv", "x (mm),y (mm)\n0,0\n1,1\n")
        self.write("b.csv", "x (in),y (in)\n0,0\n1,1\n")
        self.assertEqual(len(self.document("a.csv", "a.csv", "a.csv")["shapes"]), 3)
        self.refuses(2, "they are in mm and in", "inspect", "a.csv", "b.csv")

    def test_no_program_stands_for_several_inputs(self):
        program = self.write("a.nc", "G21\nG0 X0 Y0 Z0\nG1 X5 F100\n")
        self.assertNotIn("program", self.document(program, program))
        self.assertIn("only the paths are kept", self.warnings)


class Fills(BlendCase):
    @staticmethod
    def hole(count, random):
        t = 2 * np.pi * np.arange(count) / count
        corners = np.c_[50 * np.cos(t), 40 * np.sin(t), random.uniform(-10, 10, count)]
        share = np.linspace(0, 1, 4)[:, None]
        bulge = np.sin(np.pi * share) * min(1, (5 / count) ** 2)  # The corners stay convex.
        sides = [a + share * (b - a) + bulge * (0.04 * (a + b) + [0, 0, 5])
                 for a, b in zip(corners, np.roll(corners, -1, 0))]
        return [sides[k][::random.choice([-1, 1])] for k in random.permutation(count)]

    def test_holes_of_many_sides_are_filled_smoothly(self):
        random = np.random.default_rng(5)
        for count in 3, 4, 5, 6, 9:
            self.write("hole.csv", curves(self.hole(count, random)))
            flags = ["--fill"] * (count == 4)
            self.batten("fit", "hole.csv", "--method", "patches", *flags, "-o", "fill.json")
            self.assert_smooth("fill.json", count)
            self.batten("fit", "hole.csv", "-o", "sides.json")
            self.batten("evaluate", "sides.json", "--samples", 30, "-o", "rim.csv")
            gaps = self.evaluate("fill.json", "distance", "--project", "rim.csv")
            self.assertEqual(len(gaps), 30 * count)
            self.close(gaps, 0, 1e-9)
            heights = self.evaluate("fill.json", "nz", "--samples", 12, "--with", "normal")
            self.assertGreater(np.min(heights * heights[0]), 0.05)

    def test_three_arcs_give_nearly_an_eighth_of_a_ball(self):
        t = np.linspace(0, np.pi / 2, 9)
        arc = 100 * np.c_[np.cos(t), np.sin(t), 0 * t]
        self.write("ball.csv", curves([np.roll(arc, k, 1) for k in range(3)]))
        self.batten("fit", "ball.csv", "--method", "patches", "-o", "fill.json")
        self.close(np.linalg.norm(self.evaluate("fill.json", "x y z", "--samples", 9), axis=1),
                   100, 1)

    def test_a_drag_leaves_a_fill_smooth(self):
        self.write("hole.csv", curves(self.hole(5, np.random.default_rng(1))))
        self.batten("fit", "hole.csv", "--method", "patches", "-o", "fill.json")
        self.batten("drag", "fill.json", "--at", "0.8,0.7", "--by", "0,0,3", "--reach", 30,
                    "-o", "fill.json")
        self.assert_smooth("fill.json", 5)

    def test_a_hole_that_cannot_be_filled_is_refused(self):
        sides = self.hole(5, np.random.default_rng(2))
        self.assertIn("meet end to end", self.batten(
            "fit", "-", "--method=patches", "--loft", "--interpolation=ruled",
            stdin=curves(sides)).stderr)
        sides[0] = sides[0] + 0.1
        self.refuses(2, "do not meet", "fit", "-", "--method=patches", stdin=curves(sides))
        dart = np.array([(0, 0, 0), (9, 0, 0), (9, 9, 0), (8, 1, 0), (0, 9, 0), (0, 0, 0)], float)
        self.refuses(3, "", "fit", "-", "--method=patches",
                     stdin=curves([dart[k:][:2] for k in range(5)]))


class Bridges(BlendCase):
    def loft(self, name, sections):
        self.batten("fit", "-", "--method=patches", "--loft", "-o", name, stdin=curves(sections))
        return self.evaluate(name, "x y z", "--samples", 9)

    def test_a_fillet_shares_the_slopes_of_both_and_moves_neither(self):
        pipe = self.loft("pipe.json", [ring(20, 12, 15), ring(18, 12, 60)])
        plate = self.loft("plate.json", [ring(r, 0.8 * r, 0, 1, -1) for r in (38, 70)])
        self.batten("join", "pipe.json", "plate.json", "--bridge", "-o", "whole.json")
        self.assert_smooth("whole.json", 6)
        points = self.evaluate("whole.json", "x y z", "--samples", 9).reshape(3, 81, 3)
        self.close(points[:2], [pipe, plate], 0)
        self.assertTrue(np.all((points[2, :, 2] > -1e-9) & (points[2, :, 2] < 15 + 1e-9)))
        self.batten("drag", "whole.json", "--near", "25,0,8", "--by", "1,0,1", "--reach", 20,
                    "-o", "whole.json")
        self.assert_smooth("whole.json", 6)

    def test_open_edges_are_bridged_by_nearly_an_arc(self):
        self.loft("floor.json", [[(x, 0, 0), (x, 50, 0)] for x in (-40, 0)])
        self.loft("wall.json", [[(10, 50, z), (10, 0, z)] for z in (10, 40)])
        self.batten("join", "floor.json", "wall.json", "--bridge", "--separate", "-o", "all.json")
        x, z = self.evaluate("all.json", "x z", "--shape", "bridge", "--samples", 9).T
        self.close(np.hypot(x, z - 10), 10, 0.005)
        self.batten("join", "floor.json", "wall.json", "--bridge", "--crease", "-o", "all.json")
        x, z = self.evaluate("all.json", "x z", "--samples", 9)[162:].T
        self.close(x, z, 1e-12)

    def test_edges_that_cannot_be_bridged_are_refused(self):
        self.loft("floor.json", [[(x, 0, 0), (x, 50, 0)] for x in (-40, 0)])
        self.loft("wall.json", [[(0, 50, z), (0, 0, z)] for z in (0, 40)])
        self.loft("pipe.json", [ring(20, 12, 15), ring(18, 12, 60)])
        self.refuses(3, "no gap to bridge", "join", "floor.json", "wall.json", "--bridge")
        self.refuses(3, "both open or both loops", "join", "floor.json", "pipe.json", "--bridge")
