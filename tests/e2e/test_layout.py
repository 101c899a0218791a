"""The rules of the source tree that no compiler checks."""

import re
import unittest

from harness import ROOT

# Each folder's namespace has the folder's name, apart from these.
NAMESPACES = {"grpc": "rpc", "base": "inline base", "math": "inline math"}


def sources(*tops):
    files = [f for top in tops for f in (ROOT / top).rglob("*") if f.suffix in (".h", ".cc")]
    assert files
    return files


def folder_of(path):
    return path.relative_to(ROOT).parts[1]


def libraries():
    """Each library, with all that it may use."""
    text = "".join((ROOT / top / "CMakeLists.txt").read_text() for top in ("core", "server"))
    uses = {}
    for name, rest in re.findall(r"^batten_library\((\w+)([^)]*)\)", text, re.M):
        named = set(re.findall(r"batten_(\w+)", rest)) - {"proto"}
        uses[name] = {name}.union(*(uses[other] for other in named))
    return uses


def messages(path):
    """The string literals of a source file, with adjacent ones joined."""
    literal = r'"(?:[^"\\\n]|\\.)*"'
    code = re.sub(r"^\s*//.*", "", path.read_text(), flags=re.M).replace("'\"'", "")
    return [
        "".join(part[1:-1] for part in re.findall(literal, run))
        for run in re.findall(rf"{literal}(?:\s*{literal})*", code)
    ]


class Layout(unittest.TestCase):
    def test_a_folder_includes_only_what_its_library_links(self):
        uses = libraries()
        self.assertNotIn("grade", uses["formats"])
        for path in sources("core", "server"):
            if folder_of(path) not in ("program", "cad"):
                included = re.findall(r'#include "(?:core|server|client)/(\w+)', path.read_text())
                self.assertLessEqual(set(included), uses[folder_of(path)], path)

    def test_the_core_knows_nothing_of_the_api(self):
        for path in sources("core"):
            self.assertNotRegex(path.read_text(), r'#include [<"](batten/|grpc|google/)', path)

    def test_each_folder_has_its_own_namespace(self):
        for path in sources("core", "server", "client"):
            if not path.name.endswith("-inl.h"):
                name = NAMESPACES.get(folder_of(path), folder_of(path))
                self.assertIn(f"namespace batten::{name} {{", path.read_text(), path)

    def test_the_core_names_no_flag(self):
        for path in sources("core"):
            for message in messages(path):
                self.assertNotRegex(message, r"(^|[ (])--[a-z]", path)

    def test_every_field_that_a_message_names_has_a_flag(self):
        tables = (ROOT / "client/cli/flag_names.cc").read_text()
        tables += (ROOT / "server/common/limits.cc").read_text()
        flags = dict(re.findall(r'\{"([\w.]+)", "(--[\w-]+)', tables))
        named = {
            field
            for path in sources("core", "server")
            for message in messages(path)
            for field in re.findall(r"`([\w.]+)`", message)
        }
        self.assertEqual(named, set(flags))
        protos = "".join(f.read_text() for f in (ROOT / "proto").rglob("*.proto"))
        for field in named:
            if not field.startswith("max_"):
                for word in field.split("."):
                    self.assertRegex(protos, rf" {word} = \d+;|oneof {word} ")

    def test_few_thresholds_in_the_core_have_no_name(self):
        bare = []
        for path in sources("core"):
            code = re.sub(r'"(?:[^"\\\n]|\\.)*"|//.*', "", path.read_text())
            code = re.sub(r"constexpr [\w:<>, ]+ k\w+ =[^;]*;", "", code)
            bare += [f"{path.name}: {x.strip()}" for x in re.findall(r".*\de-\d.*", code)]
        self.assertLessEqual(len(bare), 40, "\n".join(bare))
