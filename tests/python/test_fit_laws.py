"""contrib/fit on flow curves of known laws: the choice, constants and bars."""

import re
import unittest

import numpy as np
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

from oldroyd_tools.fitting import laws
from oldroyd_tools.fitting.measurements import FlowCurve
from oldroyd_tools.fitting.regression import rank_laws
from oldroyd_tools.launch import UserError
from test_fit import HEADER, FitTest, noisy, settings

RATES = np.geomspace(0.01, 1000, 26)
FLOW_HEADER = "Shear rate [1/s];Shear stress [Pa]\n"


def carreau(viscosity, time, index, infinite=0, yasuda=2):
    """The settings, and the stress as a function of the rate."""
    return ({"Model": "Carreau", "Viscosity": viscosity,
             "Infinite-shear viscosity": infinite, "Time constant": time,
             "Power-law index": index, "Yasuda exponent": yasuda},
            lambda rate: rate * (infinite + (viscosity - infinite) / (
                1 + (time * rate)**yasuda)**((1 - index) / yasuda)))


def plastic(yield_stress, consistency, index):
    return ({"Model": "Herschel-Bulkley", "Yield stress": yield_stress,
             "Consistency": consistency, "Power-law index": index},
            lambda rate: yield_stress + consistency * rate**index)


FLUIDS = [
    ("Newtonian", {"Model": "Newtonian", "Viscosity": 0.3}, lambda x: 0.3 * x),
    ("power law", *plastic(0, 4, 0.45)),
    ("power law", *plastic(0, 0.02, 1.4)),
    ("Bingham", *plastic(12, 0.25, 1)),
    ("Herschel-Bulkley", *plastic(20, 6, 0.4)),
    ("Carreau", *carreau(30, 2, 0.35)),
    ("Carreau", *carreau(0.056, 3.3, 0.36, infinite=0.0035)),
    ("Carreau-Yasuda", *carreau(2000, 0.5, 0.3, yasuda=0.8))]

# Saramito's fluid: a modulus of 40 Pa, which a stress of 20 Pa strains by half.
GEL = {"Yield stress": 20, "Viscosity": 2.6, "Solvent viscosity": 0.6,
       "Relaxation time": 0.05}
GEL_RATES = np.geomspace(0.1, 300, 12)


def gel_in_shear(rate):
    """The shear stress and N1, from the differential equation."""
    yield_stress, viscosity, solvent, time = GEL.values()
    gradient = np.outer([rate, 0, 0], [0, 0, 1])

    def change(_, entries):
        tau = entries.reshape(3, 3)
        size = np.linalg.norm(tau - tau.trace() / 3 * np.eye(3)) / 2**0.5
        relaxing = 1 - yield_stress / max(size, yield_stress)
        return (gradient @ tau + tau @ gradient.T + (
            (viscosity - solvent) * (gradient + gradient.T) - relaxing * tau
        ) / time).ravel()

    tau = solve_ivp(change, (0, 20 / rate + 30 * time), np.zeros(9), "LSODA",
                    rtol=1e-7).y[:, -1].reshape(3, 3)
    return tau[0, 2] + solvent * rate, tau[0, 0] - tau[2, 2]


def standard_errors(text):
    return {key: float(error) for key, error
            in re.findall(r"#   (\D+?)  +\S+ \+- (\S+)", text)}


class LawTest(FitTest):
    def fit_flow(self, stress, *options, rates=RATES):
        table = self.table(FLOW_HEADER, rates, stress, name="flow.csv")
        return self.fit("--flow-curve", table, *options)

    def assert_constants(self, text, expected, rtol):
        found = settings(text)
        for key in expected.keys() - {"Model"}:
            assert_allclose(found[key], expected[key], rtol, err_msg=key)


class Choice(LawTest):
    def test_each_law_is_told_from_the_others(self):
        for name, expected, stress in FLUIDS:
            with self.subTest(name=name, fluid=expected):
                text = self.fit_flow(noisy(stress(RATES), 0.01))
                self.assertIn(f"Chosen: {name},", text)
                found, errors = settings(text), standard_errors(text)
                self.assertEqual(found.keys(), expected.keys())
                self.assertEqual(found.pop("Model"), expected["Model"])
                self.assert_constants(text, expected, 0.05)
                for key, value in found.items():
                    self.assertLessEqual(abs(value - expected[key]),
                                         4 * errors.get(key, 0), key)
                self.assertEqual(self.warnings, "")

    def test_exact_data_come_back(self):
        expected, stress = carreau(5, 1.5, 0.25, infinite=0.04, yasuda=1.3)
        self.assert_constants(self.fit_flow(stress(RATES)), expected, 1e-4)

    def test_the_law_and_the_solvent_can_be_given(self):
        stress = noisy(plastic(20, 6, 0.4)[1](RATES))
        for name in "Power-Law", "powerlaw":
            found = settings(self.fit_flow(stress, "--model", name))
            # A power law is a straight line in the logarithms.
            index, offset = np.polyfit(np.log(RATES), np.log(stress), 1)
            assert_allclose([found["Power-law index"], found["Consistency"]],
                            [[index], [np.exp(offset)]], 1e-4)
            self.assertIn("Power law misses the flow curve", self.warnings)
        expected, stress = carreau(1, 2, 0.5, infinite=0.001)
        self.assert_constants(self.fit_flow(
            stress(RATES), "--model", "carreau", "--solvent-viscosity", 0.001),
            expected, 1e-4)

    def test_doubts_are_told(self):
        thickening = RATES * (1 + RATES**-0.5 + (RATES / 100)**0.8
                              * np.exp(-RATES / 300) * 5)
        for stress, options, warning in [
                (thickening, [], "No law fits"),
                (4 * RATES**0.5, ["--model", "Herschel-Bulkley"],
                 "not determine Yield stress"),
                (4 * RATES**0.5, ["--model", "Carreau"],
                 "not determine Viscosity or Time constant"),
                (carreau(30, 150, 0.3)[1](RATES), [], "not reach the plateau"),
                (0.2 + 4 * RATES**0.5, [], "Yield stress is an extrapolation")]:
            with self.subTest(warning=warning):
                self.fit_flow(noisy(stress, 0.005), *options)
                self.assertIn(warning, self.warnings)
        rates = np.geomspace(10, 25, 8)
        self.fit_flow(noisy(4 * rates**0.5), rates=rates)
        self.assertRegex(self.warnings, "hardly tell.*Bingham")

    def test_impossible_requests_are_refused(self):
        moduli = self.write(HEADER)
        for options, message in [
                (["--model", "Giesekus"], "Give a table of moduli too"),
                ([moduli, "--model", "Carreau"], "--flow-curve alone"),
                (["--modes", 2], "--modes is for Oldroyd-B"),
                (["--relaxation-time", 2], "is for Saramito"),
                (["--solvent-viscosity", 3], "thins to 2 Pa s"),
                (["--model", "Carreau", "--rate-range", 0, 0.03], "too few")]:
            with self.assertRaisesRegex(UserError, message):
                self.fit_flow(2 * RATES, *options)
        with self.assertRaisesRegex(UserError, "moduli, a --flow-curve, or"):
            self.fit()


class ErrorBars(unittest.TestCase):
    def assert_bars_match(self, law, stress, noises):
        fits = [rank_laws([law], FlowCurve(
            "", [], RATES, stress(RATES) / RATES * np.exp(0.03 * noise),
            np.nan * RATES))[0] for noise in noises]
        for key in law.free:
            scatter = np.std([fit.constants[key] for fit in fits], ddof=1)
            stated = np.mean([fit.errors[key] for fit in fits])
            # The scatter of 60 values is itself uncertain by 9%.
            self.assertLess(abs(np.log(stated / scatter)), np.log(1.3), key)

    def test_they_match_the_scatter_over_seeds(self):
        noises = np.random.default_rng(1).standard_normal((60, RATES.size))
        self.assert_bars_match(laws.HERSCHEL_BULKLEY, FLUIDS[4][2], noises)
        self.assert_bars_match(
            laws.CARREAU_YASUDA.freeing(laws.INFINITE_SHEAR),
            carreau(5, 1.5, 0.4, infinite=0.1, yasuda=1.3)[1], noises)

    def test_they_allow_for_a_drift(self):
        noises = np.random.default_rng(1).standard_normal((60, RATES.size))
        for i in range(1, RATES.size):
            noises[:, i] = 0.6 * noises[:, i - 1] + 0.8 * noises[:, i]
        self.assert_bars_match(laws.NEWTONIAN, FLUIDS[0][2], noises)


class Saramito(LawTest):
    @classmethod
    def setUpClass(cls):
        cls.stress, cls.n1 = noisy(
            np.transpose([gel_in_shear(rate) for rate in GEL_RATES]), 0.005)

    def fit_gel(self, *options):
        return self.fit_flow(self.stress, "--model", "Saramito", *options,
                             rates=GEL_RATES)

    def test_the_shear_stress_gives_no_relaxation_time(self):
        with self.assertRaisesRegex(UserError, "moduli, .*N1 or --relaxation"):
            self.fit_gel()

    def test_from_a_given_time(self):
        self.assert_constants(self.fit_gel(
            "--relaxation-time", 0.05, "--solvent-viscosity", 0.6), GEL, 0.01)
        self.assertEqual(self.warnings, "")
        self.fit_gel("--relaxation-time", 0.05)
        self.assertIn("It is taken as 1/8", self.warnings)

    def test_from_n1(self):
        table = self.table(FLOW_HEADER.replace("\n", ";N1 [Pa]\n"), GEL_RATES,
                           self.stress, self.n1)
        self.assert_constants(
            self.fit("--flow-curve", table, "--model", "Saramito"), GEL, 0.03)
        self.assertEqual(self.warnings, "")
        self.fit("--flow-curve", table, "--model", "Bingham")
        self.assertIn("N1 is left out", self.warnings)

    def test_from_moduli(self):
        w = np.geomspace(0.1, 100, 10)
        storage = noisy(40 + 0 * w, 0.005)
        self.assert_constants(
            self.fit_gel(self.table(HEADER, w, storage, 0.6 * w)), GEL, 0.02)
        self.assertEqual(self.warnings, "")
        flat = self.table(HEADER, w, storage, 4 + 0 * w)
        found = settings(self.fit_gel(flat))
        self.assertIn("G'' is left out", self.warnings)
        assert_allclose((found["Viscosity"] - found["Solvent viscosity"])
                        / found["Relaxation time"], 40, 0.01)


if __name__ == "__main__":
    unittest.main()
