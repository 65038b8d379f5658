"""Flows without spheres, against exact solutions and SciPy's."""

import unittest
from itertools import product

import numpy as np
from scipy.integrate import solve_ivp

from paraview_files import read_fields
from running import EMPTY_BOX, STRESSES, ProgramTest, columns

# The defaults: a viscosity of 1, of which the solvent has an eighth.
SOLVENT, POLYMER = 1 / 8, 7 / 8
ALPHA, EXTENSIBILITY, EPSILON = 0.2, 100, 0.1
MODELS = ["Oldroyd-B", "Giesekus", "FENE-P", "PTT"]


def start_up(t):
    """The shear stress and N1 of Oldroyd-B at Wi = 1."""
    e = np.exp(-t)
    return SOLVENT + POLYMER * (1 - e), 2 * POLYMER * (1 - e - t * e)


def stress_and_relaxation(model, C):
    X = C - np.eye(3)
    if model == "FENE-P":
        X = (EXTENSIBILITY - 3) / (EXTENSIBILITY - np.trace(C)) * C - np.eye(3)
    if model == "Giesekus":
        return X, X + ALPHA * X @ X
    return X, X * (np.exp(EPSILON * np.trace(X)) if model == "PTT" else 1)


def integrate(model, wi, times):
    """The shear stress, N1 and N2 at shear rate 1, from rest."""
    gradient = np.outer([1, 0, 0], [0, 0, 1])

    def change(_, values):
        C = values.reshape(3, 3)
        R = stress_and_relaxation(model, C)[1]
        return (gradient @ C + C @ gradient.T - R / wi).ravel()

    path = solve_ivp(change, (0, times[-1]), np.eye(3).ravel(), "DOP853",
                     times, rtol=1e-10, atol=1e-12).y.T.reshape(-1, 3, 3)
    tau = POLYMER / wi * np.array(
        [stress_and_relaxation(model, C)[0] for C in path])
    return (SOLVENT + tau[:, 0, 2], tau[:, 0, 0] - tau[:, 2, 2],
            tau[:, 2, 2] - tau[:, 1, 1])


class RheometryTest(ProgramTest):
    def flow(self, settings):
        return self.simulate(EMPTY_BOX | settings).flow

    def assert_follows(self, what, value, exact, bound, size=None):
        """Relative at each time, save while `size` is still close to zero."""
        size = np.abs(exact if size is None else size)
        self.assert_close(
            what, value, exact, bound, np.maximum(size, np.max(size) / 10))

    def assert_stresses(self, what, flow, shear, n1, n2):
        for name in ("shear_stress", "wall_stress"):
            self.assert_follows(f"{what} {name}", flow[name], shear, 0.005)
        self.assert_follows(f"{what} n1", flow["n1"], n1, 0.005)
        self.assert_follows(f"{what} n2", flow["n2"], n2, 0.002, size=n1)

    def test_start_up_of_oldroyd_b(self):
        for scheme in ("second order", "Lie"):
            with self.subTest(scheme):
                flow = self.flow({"Time/End time": 5, "Time/Scheme": scheme})
                shear, n1 = start_up(flow["time"])
                self.assert_follows("shear", flow["shear_stress"], shear, 0.01)
                self.assert_follows("n1", flow["n1"], n1, 0.01)
                self.assert_close("strain", flow["strain"], flow["time"], 1e-10)

    def test_order_in_time_of_the_published_stencils(self):
        for scheme, order in (("second order", 2), ("Lie", 1)):
            errors = []
            for step in (0.04, 0.02):
                flow = self.flow({"Time/Step": step, "Time/Scheme": scheme,
                                  "Method/Stencils": "published"})
                errors.append(np.linalg.norm(np.subtract(
                    [flow["shear_stress"][-1], flow["n1"][-1]], start_up(1))))
            self.assert_close(
                scheme, np.log2(errors[0] / errors[1]), order, 0.1, scale=1)

    def test_shear_is_exact_at_any_step(self):
        for model, (wi, step) in product(
                MODELS, [(1, 0.03), (2, 1.5), (0.5, 7), (1e-3, 0.5)]):
            with self.subTest(model=model, wi=wi):
                flow = self.flow({
                    "Fluid/Model": model, "Fluid/Relaxation time": wi,
                    "Time/Step": step, "Time/End time": 5 * step})
                if model == "Oldroyd-B":
                    shear, n1 = start_up(flow["time"] / wi)
                    n1, n2 = wi * n1, 0 * n1
                else:
                    shear, n1, n2 = integrate(model, wi, flow["time"])
                bound = 1e-7 if model == "Oldroyd-B" else 1e-5
                self.assert_close("shear", flow["shear_stress"], shear, bound)
                self.assert_close("normal", [flow["n1"], flow["n2"]], [n1, n2],
                                  bound + 1e-6 / wi * (model != "Oldroyd-B"))

    def test_start_up_of_each_model(self):
        for model in MODELS:
            for wi in (0.1, 1, 10):
                with self.subTest(model=model, wi=wi):
                    flow = self.flow({
                        "Fluid/Model": model, "Fluid/Relaxation time": wi,
                        "Time/End time": 8 * wi})
                    self.assert_stresses(f"{model} {wi}", flow,
                                         *integrate(model, wi, flow["time"]))

    def test_steady_start_of_each_model(self):
        for model in MODELS:
            with self.subTest(model):
                flow = self.flow({
                    "Fluid/Model": model, "Fluid/Relaxation time": 3,
                    "Fluid/Initial conformation": "steady"})
                self.assert_stresses(model, flow, *(
                    value[0] for value in integrate(model, 3, [120])))

    def test_each_model_tends_to_oldroyd_b(self):
        case = {"Time/Step": 0.05, "Time/End time": 3}
        oldroyd_b = columns(self.flow(case), STRESSES)
        for model, key, value in (("Giesekus", "Mobility factor", 1e-9),
                                  ("FENE-P", "Extensibility", 1e9),
                                  ("PTT", "PTT epsilon", 1e-9)):
            flow = self.flow(
                case | {"Fluid/Model": model, f"Fluid/{key}": value})
            self.assert_close(model, columns(flow, STRESSES), oldroyd_b, 1e-7)

    def test_oscillatory_shear(self):
        for w in (0.3, 5):
            flow = self.flow({"Flow/Shear rate": f"0.1 * {w} * cos({w} * t)",
                              "Time/End time": 10 + 2 * np.pi / w})
            late = flow["time"] > 10
            phase = w * flow["time"][late]
            moduli = np.linalg.lstsq(
                0.1 * np.column_stack([np.sin(phase), np.cos(phase)]),
                flow["shear_stress"][late], rcond=None)[0]
            exact = np.array([0, SOLVENT * w]) + (
                POLYMER * np.array([w * w, w]) / (1 + w * w))
            self.assert_close(f"moduli at {w}", moduli, exact, 0.01, exact)

    def test_cessation(self):
        flow = self.flow({"Flow/Shear rate": "if(t < 1, 1, 0)",
                          "Time/End time": 3})
        late = flow["time"] > 1
        exact = (start_up(1)[0] - SOLVENT) * np.exp(1 - flow["time"][late])
        self.assert_follows("shear", flow["shear_stress"][late], exact, 0.005)

    def test_poiseuille_flow(self):
        for model in ("Newtonian", "Oldroyd-B"):
            with self.subTest(model):
                run = self.simulate({
                    "Domain/Size": "0.25, 0.5, 1", "Fluid/Model": model,
                    "Fluid/Viscosity": 2, "Fluid/Relaxation time": 0.5,
                    "Flow/Shear rate": 0, "Flow/Pressure gradient": -4,
                    "Time/End time": 4, "Output/Field interval": 0})
                fields = read_fields(run)
                z = fields["points"][:, 2]
                self.assert_close("profile", fields["velocity"],
                                  np.outer(1 / 4 - z * z, [1, 0, 0]), 0.01)
                self.assert_close(
                    "flow rate", run.flow["flow_rate"][-1], 0.5 / 6, 0.01)


if __name__ == "__main__":
    unittest.main()
