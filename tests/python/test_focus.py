"""contrib/focus: its maps against drifts with known paths, and the command."""

import json
import subprocess
import sys
import unittest

import numpy as np

from oldroyd_tools.channel import Channel
from oldroyd_tools.focus.paths import DriftMap, Focusing
from oldroyd_tools.focus.symmetry import find_symmetry
from oldroyd_tools.results import read_table
from running import ENVIRONMENT, PROGRAM, ROOT, ProgramTest

TRIANGLE = "-0.5773503, -0.5; 0.5773503, -0.5; 0, 0.5"


def channel_of(section, width=1):
    return Channel.of({"Domain/Size": f"1, {width}, 1",
                       "Domain/Cross-section": section})


def focusing_in(channel, velocity, reach=0.1, within=0.02):
    symmetry = find_symmetry(channel, np.zeros(2), False)
    points = symmetry.samples(reach, 6)
    return Focusing(DriftMap(channel, symmetry, reach, points,
                             np.transpose(velocity(*points.T))), within)


class MapTest(unittest.TestCase):
    def test_symmetries(self):
        for section, width, weight, name in [
                ("rectangle", 1, [0, 0], "8-fold"),
                ("rectangle", 2, [0, 0], "4-fold"),
                ("rectangle", 1, [0, -1], "2-fold"),
                ("rectangle", 1, [1, 2], "none"),
                ("ellipse", 2, [0, 0], "4-fold"),
                ("ellipse", 1, [0, 0], "a pipe's"),
                ("ellipse", 1, [0, 1], "2-fold"),
                (TRIANGLE, 1.2, [0, 0], "6-fold")]:
            channel = channel_of(section, width)
            symmetry = find_symmetry(channel, np.array(weight, float), False)
            self.assertEqual(symmetry.name, name, section)
            room = channel.clearance(symmetry.samples(0.1, 4))
            self.assertAlmostEqual(room.min(), 0.1, 4)

    def test_the_length_in_a_pipe(self):
        """In plug flow, r = r0 exp(-x / 50), and a share f starts within
        sqrt(f) of the room's radius."""
        focusing = focusing_in(channel_of("ellipse"),
                               lambda y, z: (1 + 0 * y, -y / 50, -z / 50))
        place, = focusing.places
        np.testing.assert_allclose(place.point, 0, atol=1e-3)
        for share in 0.5, 0.9:
            np.testing.assert_allclose(
                focusing.length_for(share),
                50 * np.log(np.sqrt(share) * 0.4 / 0.02), rtol=0.02)

    def test_the_basins_in_a_square(self):
        """Each coordinate goes to 0 from below 0.3, and else to the wall."""
        focusing = focusing_in(
            channel_of("rectangle"),
            lambda y, z: (1 + 0 * y, y * (y * y - 0.09), z * (z * z - 0.09)))
        found = [(*place.point, place.share, place.is_at_wall)
                 for place in focusing.places]
        np.testing.assert_allclose(
            found,
            [(0, 0, 9 / 16, 0), (0, 0.4, 6 / 16, 1), (0.4, 0.4, 1 / 16, 1)],
            atol=0.015)

    def test_fast_bodies_count_more(self):
        """With u = 1 - 4 z^2, those below 0.2 bring 0.602 of the flux."""
        focusing = focusing_in(
            channel_of("slit"),
            lambda y, z: (1 - 4 * z * z, 0 * y, z * (z * z - 0.04)))
        self.assertAlmostEqual(focusing.places[0].share, 0.602, delta=0.01)

    def test_volumes(self):
        heights = np.linspace(-0.5, 0.5, 401)
        slit = Channel.of({"Domain/Size": "2, 3, 1",
                           "Domain/Cylinders": "0, 0.1, 0.3"})
        for channel, volume in [(channel_of("ellipse", 2), np.pi / 2),
                                (channel_of(TRIANGLE, 1.2), 3**-0.5),
                                (slit, 6 - 0.27 * np.pi)]:
            np.testing.assert_allclose(
                [channel.volume, channel.volumes_between(heights).sum()],
                volume,
                rtol=1e-3)


class CommandTest(ProgramTest):
    CASE = {"Domain/Cross-section": "ellipse", "Fluid/Density": 0,
            "Fluid/Relaxation time": 0.1, "Fluid/Retardation time": 0.05,
            "Flow/Flow rate": 0.4, "Spheres/Centers": "0, 0, 0.15"}

    def focus(self, settings, *options, status=0):
        done = subprocess.run(
            [sys.executable, ROOT / "contrib/focus",
             self.write(settings, "run"),
             "--points", "2", "--jobs", "1", *options],
            cwd=self.scratch, capture_output=True, text=True,
            env=ENVIRONMENT | {"OLDROYD_SPHERES": PROGRAM})
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def test_it_gives_a_free_body_s_drift(self):
        self.assertIn("core minutes", self.focus(self.CASE, "--cost"))
        output = self.scratch / "output/run-focus"
        self.assertFalse(output.exists())

        self.focus(self.CASE)
        result = json.loads((output / "focus.json").read_text())
        self.assertEqual((result["places"][0]["y"], result["places"][0]["z"]),
                         (0, 0))
        self.assertTrue((output / "focus.png").is_file())

        table = read_table(output / "drift.csv")
        free = self.simulate(self.CASE | {
            "Spheres/Centers": f"0, 0, {table['z'][1]}", "Time/End time": 1.2})
        self.assert_close("drift", table["vz"][1],
                          free.spheres["vz"][free.time > 0.7].mean(), 0.1)

        # Nothing is run again.
        tables = sorted(output.glob("*/flow.csv"))
        times = [file.stat().st_mtime_ns for file in tables]
        self.assertIn("50% come within",
                      self.focus(self.CASE, "--share", "0.5"))
        self.assertEqual([file.stat().st_mtime_ns for file in tables], times)

    def test_refusals(self):
        for changes, words in [
                ({"Fluid/Model": "Newtonian"}, "does not drift"),
                ({"Flow/Flow rate": "t"}, "needs a steady flow"),
                ({"Flow/Flow rate": 0}, "Nothing drives"),
                ({"Spheres/Centers": "0, 0, 0; 0.5, 0, 0"}, "one body"),
                ({"Domain/Cross-section": "slit",
                  "Domain/Cylinders": "0.5, 0, 0.2"},
                 "Remove Domain/Cylinders")]:
            self.assertIn(words, self.focus(self.CASE | changes, status=2))
