"""`batten check`, on shapes whose faults are known."""

import json
import shlex
import subprocess
import xml.etree.ElementTree as ElementTree

import numpy as np
import yaml

from harness import EXAMPLES, Case, table

INSOLE = EXAMPLES / "insole.json"


class Check(Case):
    def verdicts(self, *args, code, stdin=""):
        done = self.batten("check", *args, "--format", "json", code=code, stdin=stdin)
        return {
            v["criterion"].removeprefix("CRITERION_"): v
            for v in json.loads(done.stdout)["verdicts"]
        }

    def sheet(self, name, formula, rows=13, columns=5):
        points = table(
            formula(u, v) for u in np.linspace(0, 1, rows) for v in np.linspace(0, 1, columns)
        )
        self.batten(
            "fit",
            "-",
            "--method",
            "patches",
            "--grid",
            f"{rows}x{columns}",
            "-o",
            name,
            stdin=points,
        )
        return name

    def test_scattered_points_are_measured_to_a_surface_and_not_joined(self):
        trough = self.sheet("trough.json", lambda u, v: (2 * u - 1, v, (2 * u - 1) ** 2), rows=3)
        line = ["-", "--against", trough, "--tolerance", 0.1]
        scan = "-1,0,1\n1,1,1\n0,0.5,-0.05\n"
        self.assertFalse(self.verdicts(*line, code=1, stdin=scan)["DEVIATION"]["passed"])
        [found] = self.verdicts(*line, "--scattered", code=0, stdin=scan).values()
        self.close([found["value"], *found["location"]["point"]], [0.05, 0, 0.5, -0.05], 1e-12)
        self.verdicts(*line, "--scattered", code=0, stdin="x,y,z\n0,0.5,-0.05\n")

    def test_deviation_is_measured_both_ways(self):
        self.write("whole.csv", "0,0\n10,0\n10,10\n")
        found = self.verdicts(
            "-", "--against", "whole.csv", "--tolerance", 0.1, code=1, stdin="10,7\n10,0\n0,0\n"
        )
        self.assertEqual((found["DEVIATION"]["passed"], found["COVERAGE"]["passed"]), (True, False))
        self.close(
            [found["COVERAGE"]["value"], *found["COVERAGE"]["location"]["point"]], [3, 10, 10], 1e-9
        )
        self.batten("transform", INSOLE, "--to-units", "in", "--reverse", "-o", "inches.json")
        self.batten(
            "check", INSOLE, "--against", "inches.json", "--tolerance", 1e-9, "--continuity", "g2"
        )

    def test_the_pipeline_examples_report_a_changed_part(self):
        self.batten("convert", INSOLE, "-o", "approved.dxf")
        self.batten("offset", INSOLE, "--distance", 0.2, "--tolerance", 0.001, "-o", "new.dxf")
        github = yaml.safe_load((EXAMPLES / "github-actions.yml").read_text())["jobs"]["check"][
            "steps"
        ][1]["run"]
        gitlab = yaml.safe_load((EXAMPLES / "gitlab-ci.yml").read_text())["geometry"]["script"][0]
        for command in (github, gitlab):
            self.assertRegex(
                self.batten(*shlex.split(command)[1:], code=1).stderr,
                r"the worst is .* 0\.20\d* mm .* at \(",
            )
        suite = ElementTree.parse(self.folder / "report.xml").find("testsuite")
        self.assertEqual((suite.get("failures"), len(suite.findall("testcase/failure"))), ("2", 2))
        subprocess.run(
            ["rsvg-convert", "-o", "d.png", "difference.svg"], cwd=self.folder, check=True
        )

    def test_faults_of_a_curve(self):
        found = self.verdicts(
            "-",
            "--continuity",
            "g1",
            "--closed",
            "--no-self-crossing",
            code=1,
            stdin="0,0\n4,4\n4,0\n0,4\n",
        )
        self.close(found["CONTINUITY"]["value"], 0.75 * np.pi, 1e-12)
        self.close(found["CLOSED"]["value"], 4, 1e-12)
        self.close(found["SELF_CROSSING"]["location"]["point"], [2, 2], 1e-8)
        slot = "x,y,bulge\n0,0,0\n9,0,1\n9,4,0\n0,4,1\n"
        self.verdicts("-", "--continuity", "g1", "--min-radius", 2, "--closed", code=0, stdin=slot)
        found = self.verdicts("-", "--continuity", "g2", "--min-radius", 2.1, code=1, stdin=slot)
        self.assertFalse(found["CONTINUITY"]["passed"] or found["MIN_RADIUS"]["passed"])
        self.refuses(2, "nothing to check", "check", INSOLE)

    def test_faults_of_a_surface(self):
        trough = self.sheet("trough.json", lambda u, v: (2 * u - 1, v, (2 * u - 1) ** 2), rows=3)
        self.batten(
            "drag",
            trough,
            "--at",
            "0.5,0.4",
            "--by",
            "0,0,-0.01",
            "--reach",
            0.3,
            "-o",
            "dented.json",
        )
        found = self.verdicts(
            trough,
            "--min-radius",
            0.6,
            "--closed",
            "--continuity",
            "g2",
            "--no-self-crossing",
            code=1,
        )
        self.close(found["MIN_RADIUS"]["value"], 0.5, 1e-9)
        self.assertEqual(
            [found[k]["passed"] for k in ("CLOSED", "CONTINUITY", "SELF_CROSSING")],
            [False, True, True],
        )
        found = self.verdicts(
            "dented.json", "--against", trough, "--tolerance", 0.005, "--continuity", "g2", code=1
        )
        self.close(
            [found["DEVIATION"]["value"], *found["DEVIATION"]["location"]["parameters"]],
            [0.01, 0.5, 0.4],
            1e-4,
        )
        self.assertFalse(found["CONTINUITY"]["passed"])
        curl = self.sheet(
            "curl.json", lambda u, v: ((4 * u - 2) ** 3 - (4 * u - 2), v, (4 * u - 2) ** 2), rows=41
        )
        x, _, z = self.verdicts(curl, "--no-self-crossing", code=1)["SELF_CROSSING"]["location"][
            "point"
        ]
        self.close([x, z], [0, 1], 0.02)
