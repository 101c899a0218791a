"""DXF against ezdxf, and SVG against librsvg."""

import io
import json
import re
import subprocess

import ezdxf
import numpy as np
from PIL import Image
from scipy.ndimage import distance_transform_edt

import drawings
import peers
from harness import DATA, EXAMPLES, INSOLE, ROOT, Case, needs_data, table


class Dxf(Case):
    def agrees(self, path, expected):
        """Every point of ezdxf's is on ours, and ours has nothing more."""
        size = np.linalg.norm(np.ptp(expected, axis=0))
        document = json.loads(self.batten("convert", path).stdout)
        nearest = np.full(len(expected), np.inf)
        lows, highs = np.array([[(b[end] + [0])[:3] for b in
                                 (s["bounds"] for s in self.inspect(path))]
                                for end in ("min", "max")])
        for shape, low, high in zip(document["shapes"], lows, highs):
            near = np.all((expected > low - 1e-3 * size) & (expected < high + 1e-3 * size), axis=1)
            self.write("p.csv", "x,y,z\n" + table(expected[near]))
            found = self.evaluate("-", "distance", "--project", "p.csv",
                                  stdin=json.dumps({"shapes": [shape]}))[:, 0]
            self.assertGreater(np.sum(found < 1e-6 * size), 3, shape["name"])
            nearest[near] = np.minimum(nearest[near], found)
        self.assertLess(nearest.max(), 1e-6 * size)

    def round_trip(self, path):
        self.agrees(path, peers.dxf_points(path))
        self.batten("convert", path, "-o", "again.dxf")
        self.assertEqual(ezdxf.readfile(self.folder / "again.dxf").audit().errors, [])
        self.agrees(path, peers.dxf_points(self.folder / "again.dxf"))
        lengths = [sum(s["curve"]["length"] for s in self.inspect(p)) for p in (path, "again.dxf")]
        self.close(lengths[1], lengths[0], 1e-9 * lengths[0])
        self.close(peers.dxf_length(path), lengths[0], 2e-3 * lengths[0])

    def test_every_entity_in_old_and_new_files(self):
        for version in ("R12", "R2018"):
            with self.subTest(version):
                drawing = drawings.everything(version)
                drawing.saveas(self.folder / "a.dxf")
                self.round_trip(self.folder / "a.dxf")
                text = self.batten("convert", "a.dxf")
                self.assertIn("skipped 1 TEXT", text.stderr)
                self.assertIn("Blöcke", text.stdout)
                drawing.saveas(self.folder / "a.dxf", fmt="bin")
                self.assertEqual(self.batten("convert", "a.dxf").stdout, text.stdout)

    @needs_data
    def test_real_files(self):
        for path in DATA.glob("dxf/*"):
            with self.subTest(path.name):
                self.round_trip(path)

    def test_loose_lines_and_arcs_are_chained(self):
        drawings.everything().saveas(self.folder / "a.dxf")
        areas = [s["curve"]["area"] for s in self.inspect("a.dxf") if s["curve"]["spans"] == 4
                 and s["type"] == "profile"]
        self.close(areas, [60 + 4.5 * np.pi], 1e-12)

    def test_code_pages_and_units(self):
        drawing = ezdxf.new("R2000", units=1)
        drawing.encoding = "cp1251"
        drawing.modelspace().add_line((0, 0), (1, 1), dxfattribs={"layer": "Слой 層"})
        drawing.saveas(self.folder / "a.dxf")
        self.batten("convert", "a.dxf", "-o", "b.dxf")
        for name in ("a.dxf", "b.dxf"):
            document = json.loads(self.batten("convert", name).stdout)
            self.assertEqual((document["unit"], document["shapes"][0]["layer"]),
                             ("UNIT_INCH", "Слой 層"))

    def test_blocks_without_bound_and_cut_files_are_refused(self):
        drawing = ezdxf.new()
        for level in range(12):
            block = drawing.blocks.new(f"b{level}")
            block.add_blockref(f"b{level + 1}", (0, 0)).grid((10, 10), (1, 1))
        last = drawing.blocks.new("b12")
        drawing.modelspace().add_blockref("b0", (0, 0))
        drawing.saveas(self.folder / "a.dxf")
        self.refuses(4, "--max-points", "convert", "a.dxf")
        self.refuses(4, "--max-depth", "convert", "a.dxf", "--max-depth", 5)
        last.add_blockref("b3", (0, 0))
        drawing.saveas(self.folder / "a.dxf")
        self.refuses(2, "copy of itself", "convert", "a.dxf")
        whole = self.batten("convert", EXAMPLES / "plate.csv", "--format", "dxf").stdout
        self.refuses(2, "cut short", "convert", "-", stdin=whole[:whole.rindex("  0\nLWPOLY")])


class Svg(Case):
    def ink(self, svg):
        """Where the outlines are, cropped to them and 600 pixels across."""
        png = subprocess.run(["rsvg-convert", "-w", "2400", "-b", "white"], input=svg.encode(),
                             capture_output=True, check=True).stdout
        points = np.argwhere(np.array(Image.open(io.BytesIO(png)).convert("L")) < 235)
        points = points - points.min(axis=0)
        picture = np.zeros((602, 602), bool)
        picture[tuple(np.rint(points * 600 / points.max()).astype(int).T)] = True
        return picture

    def renders_alike(self, path):
        outline = ("<style>*{fill:none!important;stroke:#000!important;"
                   "stroke-width:%g!important}</style>")
        text = path.read_text()
        width = float(re.search(r'viewBox="\S+ \S+ (\S+)', text)[1])
        text = text[:text.rindex("</svg>")] + outline % (width / 2000) + "</svg>"
        before = self.ink(text)
        after = self.ink(self.batten("convert", path, "--format", "svg").stdout)
        for one, other in ((before, after), (after, before)):
            self.assertLess(distance_transform_edt(~one)[other].max(), 3.5)

    def test_every_element_renders_the_same(self):
        self.renders_alike(ROOT / "tests/fuzz/corpus/svg/everything.svg")

    @needs_data
    def test_real_files(self):
        for path in DATA.glob("svg/*"):
            with self.subTest(path.name):
                self.renders_alike(path)

    def test_units_and_the_direction_of_y(self):
        svg = '<svg width="2in" height="1in" viewBox="0 0 20 10"><path d="M0 0L20 10"/></svg>'
        self.close(self.evaluate("-", "x y", "--samples", 2, stdin=svg), [[0, 25.4], [50.8, 0]],
                   1e-13)

    def test_our_own_reads_back_without_its_decorations(self):
        helix = self.write("h.csv", table((np.cos(a), np.sin(a), a / 9) for a in range(1, 7)))
        for line in (["fit", INSOLE, "--closed", "--units", "in"], ["fit", helix],
                     ["convert", EXAMPLES / "plate.csv"]):
            self.batten(*line, "--comb", "--knots", "--labels", "--plots", "-o", "a.svg",
                        "-o", "a.json")
            documents = [json.loads(self.batten("convert", n).stdout) for n in ("a.svg", "a.json")]
            self.assertEqual(*[(d["unit"], [s["name"] for s in d["shapes"]]) for d in documents])
            self.close(*[self.evaluate(n, "t x y z") for n in ("a.svg", "a.json")], 1e-11)

    def test_references_without_bound_or_outside_the_file(self):
        levels = "".join(f'<g id="a{i}">' + f'<use href="#a{i + 1}"/>' * 10 + "</g>"
                         for i in range(12))
        bomb = f'<svg><defs>{levels}<path id="a12" d="M0 0h1"/></defs><use href="#a0"/></svg>'
        self.refuses(4, "--max-points", "convert", "-", stdin=bomb)
        self.refuses(2, "copy of itself", "convert", "-",
                     stdin='<svg><g id="a"><use href="#a"/></g></svg>')
        self.write("other.svg", '<svg><path id="p" d="M0 0h1"/></svg>')
        self.refuses(2, "another file", "convert", "-",
                     stdin='<svg><use href="other.svg#p"/></svg>')
        self.refuses(2, "line 2: <path>", "convert", "-", stdin='<svg>\n<path d="M0 0L1 x"/></svg>')


class Resaved(Case):
    def test_each_kind_of_file_reads_the_same_however_it_was_saved(self):
        for extension in ("csv", "json", "svg", "dxf", "nc"):
            self.batten("convert", EXAMPLES / "plate.csv", "-o", "a." + extension)
            text = self.read("a." + extension)
            clean = self.evaluate("a." + extension, "x y")
            for saved in (text.encode("utf-8-sig"), text.encode("utf-16"), text.encode("utf-16-be"),
                          text.replace("\n", "\r\n").encode(), text.replace("\n", "\r").encode()):
                with self.subTest(extension, start=saved[:8]):
                    self.close(self.evaluate(self.write("b", saved), "x y"), clean, 0)
