"""The solver runs what contrib/fit prints, and gives the measured stress."""

import unittest

import numpy as np

from running import ProgramTest
from test_fit import HEADER, moduli, steady_mode
from test_fit_laws import (FLOW_HEADER, FLUIDS, GEL_RATES, RATES, LawTest,
                           gel_in_shear)

SHEAR_CELL = """include fluid.prm
set Domain/Size = 1, 1, 1
set Domain/Cells across the gap = 4
set Fluid/Density = 0
set Flow/Shear rate = {rate}
set Time/End time = {end}
set Output/Field interval = none
"""


class PrintedFluids(LawTest, ProgramTest):
    def shear(self, fluid, rate, end):
        self.write(fluid, name="fluid.prm")
        file = self.write(SHEAR_CELL.format(rate=rate, end=end), name="run.prm")
        run = self.launch(file, directory=self.scratch / "output/run").wait()
        self.assertNotIn("no effect", run.log)
        return run

    def test_inelastic_laws(self):
        rate = RATES[12]
        for name, stress in {name: law for name, _, law in FLUIDS}.items():
            with self.subTest(name=name):
                fluid = self.fit_flow(stress(RATES), "--model", name)
                run = self.shear(fluid, rate, 0.01)
                self.assert_close(name, run.flow["shear_stress"][-1],
                                  stress(rate), 1e-3)

    def test_saramito(self):
        data = np.transpose([gel_in_shear(rate) for rate in GEL_RATES])
        table = self.table(FLOW_HEADER.replace("\n", ";N1 [Pa]\n"), GEL_RATES,
                           *data)
        fluid = self.fit("--flow-curve", table, "--model", "Saramito")
        run = self.shear(fluid, GEL_RATES[6], 1)
        for name, measured in zip(["shear_stress", "n1"], data[:, 6]):
            self.assert_close(name, run.flow[name][-1], measured, 5e-3)

    def test_fene_p_at_the_end_of_its_range(self):
        w, rates = np.geomspace(0.05, 200, 12), np.geomspace(0.02, 100, 10)
        sweep = self.table(HEADER, w, *moduli(([2, 0.1], [6, 3], 0.2), w))
        fluid = self.fit_flow(9.2 * rates / (1 + rates), sweep, "--model",
                              "FENE-P", rates=rates)
        self.assertIn("Extensibility = 3.01\n", fluid)
        expected = 0.1 + sum(
            modulus * steady_mode("FENE-P", 3.01, wi)[0]
            for modulus, wi in [(3, 1), (30, 0.05)])
        run = self.shear(fluid, 0.5, 20)
        self.assert_close("stress", run.flow["shear_stress"][-1], expected,
                          1e-3)

    def test_a_solvent_below_the_round_off_of_the_viscosity(self):
        w = np.geomspace(1e-7, 1e5, 25)
        melt = [1e6, 0.1, 1e-4], [2e11, 1e4, 10], 0
        for options in [], ["--solvent-viscosity", 1e-3]:
            fluid = self.fit(self.table(HEADER, w, *moduli(melt, w)), *options)
            self.assertIn("solvent is raised", self.warnings)
        run = self.shear(fluid, 1e-7, 1e6)
        self.assert_close("stress", run.flow["shear_stress"][-1],
                          2e4 * (1 - np.exp(-1)), 5e-3)


if __name__ == "__main__":
    unittest.main()
