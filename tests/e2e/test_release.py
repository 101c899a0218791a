"""What is shipped: the package, the manifests, the reference and saved documents."""

import configparser
import gzip
import json
import re
import subprocess

import yaml

from harness import BIN, ENVIRONMENT, ROOT, Case, Server


class Release(Case):
    def run_text(self, *command, **options):
        return subprocess.check_output(
            command, cwd=self.folder, text=True, **{"env": ENVIRONMENT, **options}
        )

    def test_the_package_grades_the_insole_outside_the_checkout(self):
        self.run_text("cpack", "--config", BIN.parent / "CPackConfig.cmake")
        [package] = self.folder.glob("batten_*.deb")
        self.assertIn("libgrpc++", self.run_text("dpkg-deb", "--field", package, "Depends"))
        self.run_text("dpkg-deb", "--extract", package, ".")
        usr = self.folder / "usr"
        path = {"PATH": f"{usr}/bin:/usr/bin:/bin"}
        drawing = self.run_text(
            "batten",
            "grade",
            "usr/share/doc/batten/examples/insole.csv",
            "--closed",
            "--system",
            "eu",
            "--base",
            "42",
            "--sizes",
            "36-47",
            "--format",
            "svg",
            env=path,
        )
        self.assertEqual(drawing.count("data-size"), 12)
        self.assertNotIn("libocct", self.run_text("dpkg-deb", "--field", package, "Depends"))
        [reader] = self.folder.glob("batten-cad_*.deb")
        self.assertIn("libocct", self.run_text("dpkg-deb", "--field", reader, "Depends"))
        self.run_text("dpkg-deb", "--extract", reader, ".")
        plate = ROOT / "tests/fuzz/corpus/step/plate.step"
        self.assertIn("nurbs_surface", self.run_text("batten", "convert", plate, env=path))
        self.run_text("protoc", "-Iusr/include", "-o/dev/null", "batten/v1/service.proto")
        self.assertIn(
            rb"\-\-min\-radius", gzip.decompress((usr / "share/man/man1/batten.1.gz").read_bytes())
        )
        for words, expected in [
            ("batten gr", "grade"),
            ("batten check --min", "--min-radius"),
            ("batten-server --tls-k", "--tls-key"),
        ]:
            script = (
                f"source usr/share/bash-completion/completions/batten; COMP_WORDS=({words}); "
                f"COMP_CWORD={words.count(' ')}; _batten {words}; echo ${{COMPREPLY[*]}}"
            )
            self.assertEqual(self.run_text("bash", "-c", script, env=path).strip(), expected)
        unit = configparser.ConfigParser()
        unit.read(usr / "lib/systemd/system/batten-server.service")
        self.assertTrue((usr / "bin" / unit["Service"]["ExecStart"]).exists())

    def test_the_manifests_parse_and_set_only_real_flags(self):
        objects = {
            o["kind"]: o
            for o in yaml.safe_load_all((ROOT / "deploy/kubernetes/batten.yaml").read_text())
        }
        self.assertCountEqual(
            objects, ["Deployment", "Service", "HorizontalPodAutoscaler", "PodDisruptionBudget"]
        )
        compose = yaml.safe_load((ROOT / "deploy/compose/compose.yaml").read_text())
        names = [
            entry["name"]
            for entry in objects["Deployment"]["spec"]["template"]["spec"]["containers"][0]["env"]
        ]
        flags = re.findall(r"^  (--[-a-z]+)", self.run_text(BIN / "batten-server", "--help"), re.M)
        for name in [*names, *compose["services"]["batten"]["environment"]]:
            self.assertIn("--" + name.removeprefix("BATTEN_").lower().replace("_", "-"), flags)
        server = Server(self, env=compose["services"]["batten"]["environment"])
        self.assertEqual(json.loads(server.log.read_text())["level"], "info")

    def test_the_api_reference_is_that_of_the_protos(self):
        self.assertTrue(
            self.run_text(ROOT / "deploy/api_reference.py") == (ROOT / "docs/api.md").read_text(),
            "run deploy/api_reference.py > docs/api.md",
        )

    def assert_holds(self, now, saved):
        if isinstance(saved, dict):
            for key, value in saved.items():
                self.assert_holds(now[key], value)
        elif isinstance(saved, list):
            self.assertEqual(len(now), len(saved))
            for pair in zip(now, saved):
                self.assert_holds(*pair)
        else:
            self.assertEqual(now, saved)

    def test_saved_documents_open_whole_and_keep_their_shapes(self):
        kinds = set()
        for path in ROOT.glob("tests/saved/*/*.json"):
            saved = json.loads(path.read_text())
            self.assert_holds(json.loads(self.batten("convert", path).stdout), saved)
            kinds.update(key for shape in saved.get("shapes", []) for key in shape)
            samples = path.with_suffix(".csv")
            for row in samples.read_text().splitlines()[1:] if samples.exists() else []:
                name, at, *point = row.split(";")
                self.close(
                    self.evaluate(path, "x y z", "--shape", name, "--at", at),
                    [[*map(float, point)]],
                    1e-12,
                )
        geometry = (ROOT / "proto/batten/v1/document.proto").read_text().split("oneof geometry")[1]
        geometry = geometry[:geometry.index("\n  }")]
        self.assertLessEqual(set(re.findall(r"(\w+) = \d+;", geometry)), kinds)
