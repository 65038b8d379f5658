"""The source obeys doc/architecture.md, and the pages point to real code."""

import re
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TREES = ROOT / "include/oldroyd_spheres", ROOT / "source"


def allowed_includes():
    """The page's table of parts, in its order."""
    page = (ROOT / "doc/architecture.md").read_text()
    section = page.split("## The parts")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \|[^|]*\|([^|]*)\|$", section, re.M)
    return {part: re.findall("`(.*?)`", cell) for part, cell in rows}


def includes_of(part):
    for tree in TREES:
        for file in sorted((tree / part).rglob("*")):
            if file.suffix in (".h", ".cc"):
                for header in re.findall(r'^\s*#\s*include\s*([<"].*?)[>"]',
                                         file.read_text(), re.M):
                    yield str(file.relative_to(ROOT)), header


class Architecture(unittest.TestCase):
    def test_table_has_every_folder(self):
        folders = {path.name for tree in TREES for path in tree.iterdir()
                   if path.is_dir()}
        self.assertEqual(set(allowed_includes()), folders)

    def test_table_has_no_cycle(self):
        above = {"extensions.h"}
        for part, allowed in allowed_includes().items():
            self.assertLessEqual({a.split("/")[0] for a in allowed}, above)
            above.add(part)

    def test_includes_follow_the_table(self):
        for part, allowed in allowed_includes().items():
            for file, header in includes_of(part):
                # A relative path would get past the rule below.
                self.assertEqual(header[0], "<", file)
                library, _, name = header[1:].partition("/")
                if library == "oldroyd_spheres":
                    self.assertTrue(
                        {name, name.split("/")[0]} & {part, *allowed},
                        f"{file} may not include {name}")

    def test_some_parts_know_no_mesh(self):
        for part in "base", "parameters", "spheres":
            for file, header in includes_of(part):
                self.assertNotRegex(
                    header, r"deal\.II/(grid|distributed|dofs|fe|particles)/",
                    file)

    def test_links_to_code_name_what_is_there(self):
        for page in (ROOT / "doc").rglob("*.md"):
            for name, target in re.findall(
                    r"\[([^]]*)\]\(([^):]*\.(?:h|cc))\)", page.read_text()):
                with self.subTest(page=page.name, link=name):
                    code = (page.parent / target).read_text()
                    if re.fullmatch(r"[\w:]+", name):
                        self.assertTrue(re.search(rf"\b{name}\b", code))


if __name__ == "__main__":
    unittest.main()
