"""STEP and IGES files, the program that reads them, and NURBS surfaces."""

import json
import re
import shutil
import subprocess
import time

import numpy as np
from scipy.interpolate import BSpline

import meshes
from harness import BIN, CASES, DATA, EXAMPLES, ROOT, Case, Server, needs_data

CORPUS = ROOT / "tests/fuzz/corpus"
PLATE = CORPUS / "step/plate.step"
BARREL = ROOT / "tests/saved/2/nurbs.json"


def points_of(sheet, count=23):
    """A grid of a saved sheet's points, by SciPy."""
    t = np.linspace(0, 1, count)
    u, v = (BSpline.design_matrix(t, sheet[f"knots_{n}"], sheet[f"degree_{n}"]).toarray()
            for n in "uv")
    points = np.reshape(sheet["coordinates"], (u.shape[1], v.shape[1], 3))
    weights = np.reshape(sheet.get("weights", np.ones(points.size // 3)), (*points.shape[:2], 1))
    return (np.einsum("ai,bj,ijk->abk", u, v, points * weights)
            / np.einsum("ai,bj,ijk->abk", u, v, weights))


class CadCase(Case):
    def sheets(self, path):
        return self.document(path)["shapes"][0]["nurbs_surface"]["sheets"]

    def grids(self, path):
        return np.array([points_of(sheet) for sheet in self.sheets(path)])


class Reading(CadCase):
    def test_a_line_in_iges(self):
        [shape] = self.document(CASES / "surface/line.igs")["shapes"]
        self.assertEqual((shape["bspline"]["degree"], self.warnings), (1, ""))
        self.close(shape["bspline"]["control_points"], [0, 0, 10, 5], 0)

    def test_curves_surfaces_names_and_units_come_back(self):
        self.batten("fit", EXAMPLES / "insole.csv", "--closed", "-o", "insole.json")
        for unit in "mm", "cm", "m", "in", "ft":
            for name in "both.step", "both.igs":
                self.batten("convert", BARREL, "insole.json", "-o", "both.json")
                self.batten("convert", "both.json", "--units", unit, "-o", name)
                shapes = {shape["shape"]: shape for shape in self.inspect(name)}
                self.assertEqual(self.document(name)["unit"],
                                 self.document(BARREL, "--units", unit)["unit"])
                self.close(shapes["insole"]["curve"]["length"],
                           self.inspect("insole.json")[0]["curve"]["length"], 1e-9)
                self.close(shapes["barrel"]["surface"]["area"],
                           self.inspect(BARREL)[0]["surface"]["area"], 1e-9)

    def test_a_trimmed_face_is_a_mesh_within_the_tolerance(self):
        for tolerance in 0.1, 0.002:
            surface, mesh = self.document(PLATE, "--tolerance", tolerance)["shapes"]
            self.assertIn("2 faces came as a mesh", self.warnings)
            self.assertEqual([surface["name"], mesh["name"]], ["plate", "plate-trimmed"])
            self.assertEqual(len(surface["nurbs_surface"]["sheets"]), 5)
            points = np.reshape(mesh["mesh"]["coordinates"], (-1, 3))
            triangles = points[np.reshape(mesh["mesh"]["triangles"], (-1, 3))]
            middles = (triangles + np.roll(triangles, 1, 1)) / 2
            radii = np.hypot(middles[..., 0] - 20, middles[..., 1] - 15)
            self.assertTrue(6 - tolerance < radii.min() < 6, radii.min())
        self.batten("convert", PLATE, "--tolerance", 0.002, "-o", "plate.stl")
        triangles = meshes.read_stl((self.folder / "plate.stl").read_bytes())
        self.assertEqual(meshes.open_sides(triangles), 0)
        self.close(meshes.volume(triangles), 5 * (1200 - 36 * np.pi), 0.5)

    def test_a_drag_keeps_off_the_edge_of_a_trimmed_face(self):
        self.batten("drag", PLATE, "--near", "20,0,2.5", "--by", "0,-1,0", "--reach", 10,
                    "-o", "dragged.json")
        moved = np.abs(self.grids("dragged.json") - self.grids(PLATE)).max(-1)
        self.close(moved.max(), 1, 1e-9)
        self.close([moved[:, [0, -1]].max(), moved[:, :, [0, -1]].max()], 0, 1e-12)
        self.refuses(3, "pinned edge", "drag", PLATE, "--near", "20,0,5", "--by", "0,-1,0")
        self.assertIn("not graded with it", self.batten(
            "grade", PLATE, "--base", 1, "--sizes", 2, "--length-step", 4).stderr)

    def test_a_damaged_file_is_one_clear_error_and_the_next_call_works(self):
        remote = ["--server", Server(self).address]
        step, iges = PLATE.read_text(), (CORPUS / "iges/barrel.igs").read_text()
        point = re.search(r"#\d+ = CARTESIAN_POINT\('',\(40.,30.,5.\)\);\n", step)[0]
        lines = iges.splitlines(keepends=True)
        for words, text in [
            ("cut short", step[:len(step) // 2]),
            ("damaged", step.replace(point, "")),
            ("damaged", step.replace("(40.,30.,5.)", "(40.,3o.,5.)")),
            ("damaged", step.replace("ADVANCED_FACE", "ADVANCED_FAZE", 1)),
            ("a second STEP file", step + step),
            ("is no number", re.sub(r"(?m)^(128,.*?),0\.", r"\1,X.", iges, count=1)),
            ("cut short", iges[:len(iges) // 2]),
            ("its last line says", "".join(lines[:-4] + lines[-3:])),
            ("damaged", iges.replace("128,", "128;", 1)),
        ]:
            self.refuses(2, words, "convert", "-", *remote, stdin=text)
            self.batten("convert", PLATE, *remote)

    def test_no_reference_to_another_file_is_followed(self):
        shutil.copy(PLATE, self.folder / "other.step")
        text = PLATE.read_text().replace("ENDSEC;\nEND-ISO", (
            "#9001 = DOCUMENT_TYPE('');\n#9002 = DOCUMENT_FILE('other.step','','',#9001,'','');\n"
            "#9003 = APPLIED_DOCUMENT_REFERENCE(#9002,'',(#5));\nENDSEC;\nEND-ISO"))
        self.assertEqual(self.document(self.write("top.step", text)), self.document(PLATE))
        self.assertIn("other files", self.batten("convert", "top.step").stderr)


class Helper(Case):
    """These run a copy of batten, beside a stand-in for batten-cad."""

    def convert(self, script, *flags):
        if not (self.folder / "batten").exists():
            shutil.copy(BIN / "batten", self.folder)
        if script:
            (self.folder / self.write("batten-cad", "#!/bin/sh\n" + script)).chmod(0o755)
        done = subprocess.run([self.folder / "batten", "convert", PLATE, *flags], env={},
                              capture_output=True, text=True, timeout=60)
        return done.returncode, done.stderr

    def assert_fails(self, code, words, *args):
        actual, said = self.convert(*args)
        self.assertEqual(actual, code, said)
        self.assertIn(words, said)

    def test_without_it_the_error_says_what_to_install(self):
        self.assert_fails(2, "install the package batten-cad", None)

    def test_its_crash_or_its_nonsense_is_one_error(self):
        self.assert_fails(2, "with signal 11", "kill -SEGV $$")
        self.assert_fails(2, "makes no sense", "echo hello")

    def test_it_is_ended_at_the_deadline_and_at_each_limit(self):
        wait = f"echo $$ >{self.folder}/pid; exec /bin/sleep 50"
        for words, flag in ("DEADLINE", "--timeout=1"), ("took over", "--max-cad-seconds=1"):
            self.assert_fails(4, words, wait, flag)
            time.sleep(0.2)
            pid = self.read("pid").strip()
            state = subprocess.run(["cat", f"/proc/{pid}/stat"], capture_output=True, text=True)
            self.assertRegex(state.stdout, r"^$|\) Z ")
        self.assert_fails(4, "--max-points", "exec /usr/bin/yes", "--max-points=100")
        self.refuses(4, "--max-cad-mib", "convert", PLATE, "--max-cad-mib", 1)


class Nurbs(CadCase):
    def test_every_verb_is_exact_on_a_rational_surface(self):
        before = self.grids(BARREL)
        self.close(self.evaluate(BARREL, "x y z", "--samples", 23).reshape(before.shape), before,
                   1e-13)
        self.batten("split", BARREL, "--u", 0.3, "--v", 0.7, "-o", "split.json")
        self.batten("split", "split.json", "--refine", "-o", "split.json")
        self.assertEqual(self.inspect("split.json")[0]["surface"]["faces"], 56)
        self.close(self.grids("split.json"), before, 1e-13)
        self.batten("transform", BARREL, "--scale", "2,3,4", "-o", "big.json")
        self.close(self.grids("big.json"), before * [2, 3, 4], 1e-13)
        self.batten("grade", BARREL, "--base", 1, "--sizes", 2, "--length-step", 4, "-o", "g.json")
        self.close(self.grids("g.json"), before * [2, 1, 1] + [2, 0, 0], 1e-8)
        circle = self.batten("evaluate", BARREL, "--v", 0.5).stdout
        self.close(self.inspect("-", circle)[0]["curve"]["length"], 4 * np.pi, 1e-12)
        self.close(self.inspect(BARREL)[0]["surface"]["area"], 4 * np.pi * 3 + 8 * np.pi, 1e-8)
        self.batten("check", BARREL, "--continuity", "g1")

    def test_a_bridge_is_tangent_to_rational_sheets(self):
        self.batten("transform", BARREL, "--scale", "1.5,1,-1", "--move", "0,0,-2", "-o", "b.json")
        self.batten("join", BARREL, "b.json", "--bridge", "-o", "all.json")
        x, y, z, nz = self.evaluate("all.json", "x y z nz", "--shape", "bridge", "--samples", 50,
                                    "--with", "normal").reshape(50, 50, 4)[[0, -1]].T
        self.close(np.hypot(x / [1, 1.5], y), 2, 5e-9)
        self.close(z - [0, -2], 0, 1e-12)
        self.close(nz, 0, 1e-5)

    def test_a_sheet_that_makes_no_surface_is_refused(self):
        for words, field, value in [
            ("from 1 to 25", "degree_u", 26), ("never fall", "knots_v", [0, 1, 0, 1]),
            ("must be positive", "weights", [-1, 1] * 9), ("need 9 rows of 2", "weights", [1, 2]),
            ("a join is open", "knots_u", [0, 0, 0, 1, 1, 2, 2, 3, 3, 5, 5, 5]),
        ]:
            document = json.loads(BARREL.read_text())
            document["shapes"][0]["nurbs_surface"]["sheets"][0][field] = value
            self.refuses(2, words, "inspect", "-", stdin=json.dumps(document))

    @needs_data
    def test_real_files_are_dragged_across_their_joins_and_written(self):
        for name, near, reach in [("nacelle.stp", "0,0,600", 300),
                                  ("D150_wing.igs", "14000,6300,-900", 1500)]:
            source = DATA / "cad" / name
            said = self.batten("drag", source, "--near", near, "--by", "0,0,20", "--reach", reach,
                               "-o", "out.step", "-o", "out.igs").stderr
            held = np.array(re.search(r"\(([^()]*)\) went to", said)[1].split(","), float)
            before, after = self.grids(source), self.grids("out.step")
            size = np.linalg.norm(np.ptp(before.reshape(-1, 3), axis=0))
            far = np.linalg.norm(before - held, axis=-1) > reach
            self.close(after[far], before[far], 1e-12 * size)
            self.assertGreater(np.sum(np.abs(after - before).max((1, 2, 3)) > 1), 1)
            old = self.inspect(source)[0]["surface"]
            for written in "out.step", "out.igs":
                new = self.inspect(written)[0]["surface"]
                self.assertEqual(new["sheets"], 6)
                self.assertLess(new["seams"]["gap"], 1e-9 * size)
                self.assertLess(new["seams"]["kink"], 1e-4)
                self.close(new["seams"]["crease_angle"], old["seams"]["crease_angle"], 0.05)
            joins = [[join["kind"] for join in
                      self.document(path)["shapes"][0]["nurbs_surface"]["joins"]]
                     for path in (source, "out.step")]
            self.assertCountEqual(*joins)
