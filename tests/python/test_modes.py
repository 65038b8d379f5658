"""Several relaxation modes, against sums of single ones and closed forms."""

import unittest

import numpy as np

from oldroyd_tools.rheology import oscillatory_moduli
from paraview_files import read_fields
from running import (EMPTY_BOX, PAIR, STRESSES, TIGHT, VECTORS, ProgramTest,
                     columns)

TIMES = np.array([10, 1, 0.1, 0.01, 0.001])
VISCOSITIES = np.array([0.1, 0.25, 0.25, 0.2, 0.15])
SOLVENT = 0.05

# The gap is under a cell, and so has a film.
CLOSE_PAIR = {"Spheres/Centers": "-0.15, 0.02, 0.08; 0.15, -0.01, -0.08"}
STEADY = {"Fluid/Initial conformation": "steady"}


def spectrum(times, viscosities):
    return {"Fluid/Relaxation time": ", ".join(map(str, times)),
            "Fluid/Polymer viscosities": ", ".join(map(str, viscosities))}


FIVE = spectrum(TIMES, VISCOSITIES)


class UniformFlowTest(ProgramTest):
    def test_start_up_of_five_modes(self):
        run = self.simulate(EMPTY_BOX | FIVE | {
            "Time/End time": 5, "Output/Field interval": 0})
        flow = run.flow
        x = flow["time"][1:, None] / TIMES
        growth = 1 - np.exp(-x) * (1 + x)
        shear = SOLVENT - np.expm1(-x) @ VISCOSITIES
        for name, exact in [("shear_stress", shear), ("wall_stress", shear),
                            ("n1", 2 * growth @ (VISCOSITIES * TIMES)),
                            ("max_trace", 3 + 2 * growth[:, 0] * 100)]:
            self.assert_close(name, flow[name][1:], exact, 1e-6, exact)
        self.assertLess(len(x), 200)

        fields = read_fields(run)
        self.assert_close("stress", fields["polymer_stress"][:, 2],
                          shear[-1] - SOLVENT, 1e-6)
        for mode, name in enumerate(["conformation", "conformation_1",
                                     "conformation_2"]):
            self.assert_close(name, fields[name][:, 2],
                              -TIMES[mode] * np.expm1(-x[-1, mode]), 1e-6)

    def test_moduli_of_five_modes(self):
        w = 3
        moduli = oscillatory_moduli(self.simulate(EMPTY_BOX | FIVE | {
            "Flow/Shear rate": f"cos({w} * t)", "Time/End time": 13}).flow)
        exact = 1j * w * (SOLVENT + (VISCOSITIES / (1 + 1j * w * TIMES)).sum())
        self.assert_close("G'", moduli.storage, exact.real, 0.005)
        self.assert_close("G''", moduli.loss, exact.imag, 0.005)

    def test_each_mode_has_its_own_constant(self):
        times, viscosities = [2, 0.3], [0.3, 0.5]
        for model, key, values in [("Giesekus", "Mobility factor", [0.1, 0.4]),
                                   ("FENE-P", "Extensibility", [50, 8])]:
            def stresses(modes):
                return columns(self.simulate(EMPTY_BOX | TIGHT | STEADY | {
                    "Fluid/Model": model, "Fluid/" + key: ", ".join(
                        map(str, values[modes]))}
                    | spectrum(times[modes], viscosities[modes])).flow,
                    STRESSES) - [1, 1, 0, 0]

            self.assert_close(model, stresses(slice(2)),
                              stresses(slice(1)) + stresses(slice(1, 2)), 1e-9)

    def test_a_steady_channel_stays_steady(self):
        flow = self.simulate(spectrum([1, 0.1], [0.5, 0.3]) | STEADY | {
            "Domain/Size": "0.125, 0.125, 1", "Domain/Cells across the gap": 32,
            "Fluid/Model": "PTT", "Fluid/PTT epsilon": "0.2, 1",
            "Flow/Shear rate": 0, "Flow/Pressure gradient": -6}).flow
        self.assertGreater(flow["flow_rate"][0], 1.1 * 6 / 12 / 8)
        self.assert_close("flow rate", flow["flow_rate"], flow["flow_rate"][0],
                          0.005)


class SpheresTest(ProgramTest):
    def test_a_split_mode_changes_nothing(self):
        common = CLOSE_PAIR | STEADY | {
            "Fluid/Model": "Giesekus", "Time/End time": 0.2,
            "Method/Tolerance": 1e-12}
        for method in ({}, {"Method/Coupling": "published"},
                       {"Time/Scheme": "Lie", "Time/End time": 0.005}):
            with self.subTest(method):
                self.assert_same(
                    self.simulate(common | method
                                  | spectrum([1, 1], [0.5, 0.375]), ranks=2),
                    self.simulate(common | method), 1e-7)

    def test_a_fast_mode_acts_as_solvent(self):
        common = PAIR | {"Time/End time": 1}
        plain = self.simulate(common | spectrum([1], [0.4]))
        fast = self.simulate(common | spectrum([1, 1e-6], [0.4, 0.55]))
        self.assertLessEqual(fast.summary["steps"], plain.summary["steps"])
        self.assert_close("stresses", columns(fast.flow, STRESSES)[-1],
                          columns(plain.flow, STRESSES)[-1], 5e-4)
        for names in VECTORS:
            self.assert_close(names[0], columns(fast.spheres, names)[-1],
                              columns(plain.spheres, names)[-1], 5e-4)

    def test_resuming_on_other_ranks(self):
        settings = CLOSE_PAIR | TIGHT | spectrum([1, 0.2, 0.003], [0.3])
        self.simulate(settings | {"Time/End time": 0.1}, name="a", ranks=3)
        self.assert_same(self.simulate(settings, "--resume", name="a"),
                         self.simulate(settings), 1e-8)

        refused = self.simulate(settings | spectrum([1, 0.2], [0.3]),
                                "--resume", name="a", status=2)
        self.assert_said_once(refused, "cannot change its number of modes")
        refused = self.simulate(settings | spectrum([0.2, 1, 0.003], [0.3]),
                                "--resume", name="a", status=2)
        self.assert_said_once(refused, "cannot change its order of modes")


class InputTest(ProgramTest):
    def test_refusals(self):
        two = spectrum([1, 2], [0.2, 0.3])
        for settings, message in [
                ({"Fluid/Relaxation time": "1, 2"}, "auto needs a single mode"),
                (spectrum([1, 2], [0.1] * 3), "3 values for 2 mode(s)"),
                (spectrum(range(1, 18), [0.01]), "beyond the limit of 16"),
                (spectrum([1, 2, 3], [0.7, 0.2, 0.1]), "leave nothing"),
                (two | {"Fluid/Retardation time": 0.1}, "Remove one"),
                (two | {"Fluid/Model": "PTT", "Fluid/PTT epsilon": "1, 2, 3"},
                 "PTT epsilon: there are 3 values")]:
            with self.subTest(message):
                run = self.simulate(settings, "--check", status=2)
                self.assertEqual(len(run.stderr.splitlines()), 1, run.stderr)
                self.assertRegex(run.stderr, r"\.prm:\d*:? ?Fluid/")
                self.assertIn(message, run.stderr)


if __name__ == "__main__":
    unittest.main()
