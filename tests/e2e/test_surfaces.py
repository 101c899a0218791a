"""Patch surfaces at the command line."""

import csv
import json
import subprocess

import ezdxf
import numpy as np

import meshes
from harness import DATA, EXAMPLES, ROOT, Case, needs_data, table

BPT = ROOT / "tests/fuzz/corpus/bpt/two.bpt"


def grid(formula, rows, columns):
    return table(formula(u, v) for u in np.linspace(0, 1, rows) for v in np.linspace(0, 1, columns))


def wigley(u, v):
    return 100 * (u - 0.5), 5 * (1 - (2 * u - 1) ** 2) * (1 - (1 - v) ** 2), 6.25 * (v - 1)


def torus(u, v):
    ring = 30 + 10 * np.cos(2 * np.pi * v)
    return ring * np.cos(2 * np.pi * u), ring * np.sin(2 * np.pi * u), 10 * np.sin(2 * np.pi * v)


class Surfaces(Case):
    def hull(self):
        self.batten(
            "fit",
            "-",
            "--method",
            "patches",
            "--grid",
            "21x9",
            "--units",
            "m",
            "-o",
            "hull.json",
            stdin=grid(wigley, 21, 9),
        )
        return "hull.json"

    def test_a_wigley_hull_through_every_verb(self):
        hull = self.hull()
        text = self.batten("evaluate", hull, "--samples", 50, "--with", "normal").stdout
        self.assertTrue(text.startswith("shape,sheet,u,v,x,y,z,nx,ny,nz\n"))
        self.assertEqual(text.count("\n"), 2501)
        self.batten("evaluate", hull, "--section", "z=-2.5", "-o", "waterline.dxf")
        [spline] = ezdxf.readfile(self.folder / "waterline.dxf").modelspace()
        x, y, z = np.array(list(spline.construction_tool().approximate(200))).T
        self.close(y, wigley(x / 100 + 0.5, 0.6)[1], 0.005)
        self.close([z.min(), z.max(), x.min(), x.max()], [-2.5, -2.5, -50, 50], 1e-9)
        before = self.evaluate(hull, "x y z", "--at", "0.3,0.7")
        split = self.batten("split", hull, "--u", 0.3, "--patch-at", "0.3,0.7").stdout
        self.assertEqual(self.inspect("-", split)[0]["surface"]["faces"], 161)
        dragged = self.batten(
            "drag",
            "-",
            "--at",
            "0.3,0.7",
            "--by",
            "0,0.2,1",
            "--reach",
            1.5,
            "--view",
            "0,0,1",
            stdin=split,
        ).stdout
        after = self.evaluate("-", "x y z", "--at", "0.3,0.7", stdin=dragged)
        self.close(after - before, [[0, 0.2, 0]], 1e-12)
        run = self.batten(
            "grade",
            "-",
            "--base",
            1,
            "--sizes",
            3,
            "--length-step",
            5,
            "--depth-step",
            0.5,
            "--zone",
            "0.4,0.6,1",
            stdin=dragged,
        ).stdout
        [longer] = self.inspect("-", run)
        self.close([longer["bounds"]["max"][k] for k in (0, 2)], [60, 1], 1e-7)
        self.assertLess(longer["surface"]["seams"]["kink"], 1e-8)

    @needs_data
    def test_the_gunnerus_holds_its_offsets_and_invents_nothing(self):
        path = DATA / "hulls/gunnerus-offsets.csv"
        head, *rows = csv.reader(path.read_text().splitlines())
        offsets = np.array(
            [(row[0], y, z) for row in rows for z, y in zip(head[1:], row[1:]) if y], float
        )
        self.batten("fit", path, "--method", "patches", "--units", "m", "-o", "hull.json")
        self.write("offsets.csv", table(offsets))
        self.close(self.evaluate("hull.json", "distance", "--project", "offsets.csv"), 0, 1e-12)
        x, y, z = self.evaluate("hull.json", "x y z", "--samples", 150).T
        self.assertLessEqual(y.max(), offsets[:, 1].max() + 1e-12)
        self.assertGreaterEqual(y.min(), -1e-12)
        self.assertFalse(np.any((x < 16.8) & (z > 4 + 1e-9)) or np.any((x < 11.5) & (z < 0.49)))
        self.batten("convert", "hull.json", "--lines-plan", "-o", "lines.svg")
        subprocess.run(
            ["rsvg-convert", "-o", "lines.png", "lines.svg"], cwd=self.folder, check=True
        )

    def test_a_closed_surface_is_watertight_in_every_format(self):
        ring = self.batten(
            "fit", "-", "--method", "patches", "--grid", "17x13", stdin=grid(torus, 17, 13)
        ).stdout
        ring = self.batten(
            "drag", "-", "--at", "0.02,0.01", "--by", "2,0,0", "--reach", 7, stdin=ring
        ).stdout
        exact = self.inspect("-", ring)[0]["surface"]["volume"]
        self.close(exact, 2 * np.pi**2 * 30 * 100, 300)
        for name, read, scale in [
            ("obj", meshes.read_obj, 1),
            ("stl", meshes.read_stl, 1),
            ("gltf", meshes.read_gltf, 1e9),
            ("glb", meshes.read_gltf, 1e9),
        ]:
            self.batten("convert", "-", "--tolerance", 0.1, "-o", "ring." + name, stdin=ring)
            triangles = read((self.folder / ("ring." + name)).read_bytes())
            self.assertEqual(meshes.open_sides(triangles), 0)
            self.close(meshes.volume(triangles) * scale / exact, 1, 0.01)

    def test_a_bpt_file_is_joined_where_its_edges_meet(self):
        [shape] = self.inspect(BPT)
        self.assertEqual(
            (shape["surface"]["sheets"], shape["surface"]["seams"]["creases"]), (2, 1)
        )
        self.close(
            self.evaluate(BPT, "x y z", "--sheet", 1, "--at", "0.5,0.5"), [[1.5, 1, 1]], 1e-15
        )

    def test_a_crease_join_keeps_the_first_and_closes_the_gap(self):
        self.batten(
            "fit", "-", "--method", "patches", "-o", "a.json", stdin="0,2,1\n9,2,1\n9,3,3\n0,3,3\n"
        )
        self.batten(
            "fit",
            "-",
            "--method",
            "patches",
            "-o",
            "b.json",
            stdin="0,0,0\n9,0,0\n9,1.9,1\n0,2,.9\n",
        )
        joined = self.batten("join", "a.json", "b.json", "--crease").stdout
        first = json.loads(self.read("a.json"))["shapes"][0]["patch_surface"]["sheets"][0]
        self.assertEqual(json.loads(joined)["shapes"][0]["patch_surface"]["sheets"][0], first)
        self.close(
            self.evaluate("-", "x y z", "--sheet", 1, "--at", "0.5,1", stdin=joined),
            [[4.5, 2, 1]],
            1e-14,
        )

    def test_bad_input_is_named(self):
        hull = self.hull()
        self.refuses(2, "on an edge", "split", hull, "--u", 1)
        self.refuses(2, "outside the sheet", "split", hull, "--v", 1.5)
        self.refuses(2, "holds no surface", "convert", hull, "-o", "hull.dxf")
        self.refuses(3, "no plane cuts", "evaluate", hull, "--section", "z=5")
        self.refuses(4, "--max-points", "convert", hull, "--tolerance", "1e-11", "-o", "hull.obj")
        self.refuses(
            2,
            "RAGGED_GRID",
            "fit",
            "-",
            "--method",
            "patches",
            "--grid",
            "21x8",
            stdin=grid(wigley, 21, 9),
        )
        short = (EXAMPLES / "launch.csv").read_text().replace(",1.512", "")
        self.refuses(2, "line 2: the row has 7 offsets", "convert", "-", stdin=short)
        lines = "shape,x,y\na,0,0\na,1,0\nb,1,0\nb,1,1\nc,1,1\nc,0,1\nd,0,1\nd,0,0.25\n"
        self.refuses(2, "is 0.25 from the next", "fit", "-", "--method", "patches", stdin=lines)
        document = json.loads(self.read(hull))
        del document["shapes"][0]["patch_surface"]["sheets"][0]["patches"][17]
        self.refuses(2, "PATCHES_DO_NOT_TILE", "inspect", "-", stdin=json.dumps(document))
