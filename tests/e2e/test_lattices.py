"""Triangles and lattices at the command line."""

import json

import numpy as np

import meshes
from harness import EXAMPLES, ROOT, Case, reference, table

CORPUS = ROOT / "tests/fuzz/corpus"
SOLIDS = {"tetrahedron": 4, "octahedron": 8, "icosahedron": 20}


class Lattices(Case):
    def sphere(self, solid, points, *more):
        return self.batten(
            "fit",
            "-",
            "--method",
            "sphere",
            "--solid",
            solid,
            "--guides",
            *more,
            stdin=table(points),
        ).stdout

    def nets(self, document):
        done = self.batten("fit", "-", "--method", "triangles", stdin=document)
        triangles = json.loads(done.stdout)["shapes"][0]["triangle_surface"]["triangles"]
        return np.array([np.reshape(triangle["coordinates"], (-1, 3)) for triangle in triangles])

    def test_sphere_bases_match_the_reference(self):
        signs = [(a, b) for a in (1, -1) for b in (1, -1)]
        phi = (1 + 5**0.5) / 2
        corners = {
            "tetrahedron": [(a, b, a * b) for a, b in signs],
            "octahedron": [a * row for a in (1, -1) for row in np.eye(3)],
            "icosahedron": [np.roll((0, a, b * phi), k) for a, b in signs for k in range(3)],
        }
        for solid, count in SOLIDS.items():
            expected = reference("sphere-bases.json")[solid]
            nets = self.nets(self.sphere(solid, np.outer(np.eye(count)[0], [1, 0, 0])))[:, :, 0]
            kinds = {"own": 1, "shares_edge": 3, "shares_vertex": {4: 0, 8: 3, 20: 6}[count]}
            for kind, faces in kinds.items():
                wanted = np.sort(np.concatenate(expected.get(kind, expected["own"])))
                misses = np.abs(np.sort(nets) * expected["divide_by"] - wanted).max(axis=1)
                self.assertEqual(np.sum(misses < 1e-10), faces or 1, (solid, kind))
            vertices = sorted(map(tuple, corners[solid]), key=lambda p: p[::-1], reverse=True)
            centres = self.nets(self.sphere(solid, vertices, "--faceted")).mean(axis=1)
            ball = self.sphere(solid, centres / np.linalg.norm(centres, axis=1)[:, None])
            points = self.evaluate("-", "x y z", "--at", f"0,0,0.5,0,{1 / 3},{1 / 3}", stdin=ball)
            self.close(np.linalg.norm(points, axis=1), expected["radii"], 1e-11)

    def test_a_scanned_footbed_through_every_verb(self):
        scan = EXAMPLES / "footbed.csv"
        self.batten(
            "fit",
            scan,
            "--method",
            "lattice",
            "--tolerance",
            0.15,
            "-o",
            "bed.json",
            "-o",
            "bed.step",
        )
        self.assertLess(self.evaluate("bed.json", "distance", "--project", scan).max(), 0.15)
        self.batten("split", "bed.json", "--refine", "-o", "finer.json")
        self.close(
            self.evaluate("finer.json", "x y z", "--samples", 9),
            self.evaluate("bed.json", "x y z", "--samples", 9),
            1e-11,
        )
        section = self.batten("evaluate", "bed.json", "--section", "x=100", "--u", 0.5).stdout
        self.write("on.csv", table(self.evaluate("-", "x y z", stdin=section)))
        self.assertLess(self.evaluate("bed.json", "distance", "--project", "on.csv").max(), 3e-4)
        run = self.batten(
            "grade",
            "bed.json",
            "--system",
            "eu",
            "--base",
            42,
            "--sizes",
            "39,42",
            "--zone",
            "0,0.3,0.1",
        ).stdout
        small, base = (
            np.subtract(s["bounds"]["max"], s["bounds"]["min"]) for s in self.inspect("-", run)
        )
        self.close(base - small, [20, 5, 0], 1e-6)
        self.refuses(
            3, "best deviation reached", "fit", scan, "--method", "lattice", "--tolerance", 1e-4
        )

    def test_a_cloud_gives_a_watertight_mesh_whose_vertices_read_back(self):
        self.batten(
            "fit",
            EXAMPLES / "pebble.xyz",
            "--method",
            "sphere",
            "-o",
            "pebble.json",
            "-o",
            "pebble.stl",
            "-o",
            "pebble.obj",
        )
        misses = self.evaluate("pebble.json", "distance", "--project", EXAMPLES / "pebble.xyz")
        self.assertLess(misses.max(), 0.3)
        triangles = meshes.read_stl((self.folder / "pebble.stl").read_bytes())
        self.assertEqual(meshes.open_sides(triangles), 0)
        self.assertGreater(meshes.volume(triangles), 0)
        for name in ("pebble.stl", "pebble.obj"):
            self.assertEqual(self.inspect(name)[0]["knots"], len(triangles) / 2 + 2)

    def test_text_and_binary_meshes_give_their_vertices(self):
        expected = {"ply": [0, 0, -1, 1.5, 0, 2, 0, 1, 3], "stl": [0, 0, 0, 1.5, 0, 0, 0, 1, 2]}
        for kind, coordinates in expected.items():
            for form in ("text", "binary"):
                content = (CORPUS / kind / f"{form}.{kind}").read_bytes()
                done = self.batten("convert", self.write("nameless", content))
                self.assertEqual(
                    json.loads(done.stdout)["shapes"][0]["knots"]["coordinates"], coordinates
                )
                self.refuses(
                    2, "MALFORMED_FILE", "convert", self.write("cut." + kind, content[:-19])
                )

    def test_a_wrong_count_says_what_would_be_right(self):
        self.refuses(
            2,
            "2 a side takes 9, and 3 a side takes 16",
            "fit",
            "-",
            "--method",
            "lattice",
            "--guides",
            stdin=table(np.random.default_rng(1).random((11, 3))),
        )
        self.refuses(
            2, "one line", "fit", "-", "--method", "lattice", stdin="0,0,1\n1,1,2\n2,2,0\n3,3,1\n"
        )
