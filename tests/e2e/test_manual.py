"""The manual is true: its commands run, its links lead somewhere, its lists are whole."""

import re
import shutil
import subprocess

from harness import BIN, ENVIRONMENT, EXAMPLES, ROOT, Case, Server

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


class Manual(Case):
    def test_every_command_runs(self):
        modules = BIN.parent / "tools/node_modules"
        path = {"PATH": f"{BIN}:{modules}/.bin:{ENVIRONMENT['PATH']}", "NODE_PATH": str(modules),
                "no_proxy": "127.0.0.1"}
        address = Server(self).address
        for page in PAGES:
            folder = shutil.copytree(EXAMPLES, self.folder / page.stem)
            for block in re.findall(r"```sh\n(.*?)```", page.read_text(), re.S):
                script = block.replace("deploy/run", "batten").replace("deploy/test", "")
                script = script.replace("127.0.0.1:50051", address)
                script = script.replace("../../proto", str(ROOT / "proto"))
                done = subprocess.run(
                    ["bash", "-eo", "pipefail", "-c", script.replace("docs/examples/", "")],
                    cwd=folder, env={**ENVIRONMENT, **path}, capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, f"{page.name}:\n{block}{done.stderr}")

    def test_every_link_leads_somewhere(self):
        for page in PAGES:
            for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
                linked = page.parent / target if target else page
                self.assertTrue(linked.exists(), f"{page.name}: {target}")
                if anchor:
                    titles = re.findall(r"^#+ (.*)", linked.read_text().lower(), re.M)
                    anchors = [title.replace(" ", "-").replace(".", "") for title in titles]
                    self.assertIn(anchor, anchors)

    def test_every_error_reason_is_listed(self):
        reasons = re.findall(r'"([A-Z_]+)"', (ROOT / "core/base/error.h").read_text())
        listed = re.findall(r"\| `([A-Z_]+)` \|", (ROOT / "docs/errors.md").read_text())
        self.assertCountEqual(reasons, listed)
