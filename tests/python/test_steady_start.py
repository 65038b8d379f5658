"""`Initial conformation = steady` in a channel, against exact flow curves."""

import unittest

import numpy as np
from scipy.integrate import cumulative_trapezoid, trapezoid
from scipy.optimize import brentq

from running import ProgramTest

CHANNEL = {"Domain/Size": "0.125, 0.125, 1", "Domain/Cells across the gap": 32,
           "Fluid/Initial conformation": "steady",
           "Flow/Pressure gradient": -8, "Time/End time": 0.5}
WIDTH, GRADIENT, SOLVENT = 0.125, -8, 1 / 8
TAU = np.linspace(-12, 12, 20001)  # The polymer's shear stress, in moduli.


def with_faster_relaxation(f):
    """Shear rates and TAU if R = f (C - I), with f a function of tr C - 3."""
    return TAU * f(2 * TAU**2), TAU


def fene_p(extensibility=100):
    # With f C - I as the stress, f tr C = 3 + 2 tau^2.
    return TAU * (1 + 2 * TAU**2 / extensibility), TAU


def giesekus(alpha=0.2):
    # By g = -N2, from the xz and zz components of the equation for C.
    g = np.linspace(0, 1, 20001)[:-1]**2
    tau = np.sqrt(g * (1 - alpha * g) / alpha)
    rate = tau * (1 + (1 - 2 * alpha) * g) / (1 - g)**2
    return np.r_[-rate[:0:-1], rate], np.r_[-tau[:0:-1], tau]


def flow_rate(curve, shear_rate):
    """The stress is linear across the gap. The relaxation time is 1."""
    rate, tau = curve
    z = np.linspace(-0.5, 0.5, 2001)

    def rates(middle):
        return np.interp(middle + GRADIENT * z,
                         SOLVENT * rate + (1 - SOLVENT) * tau, rate)

    middle = brentq(lambda s: trapezoid(rates(s), z) - shear_rate, -5, 5)
    u = cumulative_trapezoid(rates(middle), z, initial=0) - shear_rate / 2
    return WIDTH * trapezoid(u, z)


class ChannelTest(ProgramTest):
    def assert_steady(self, settings, curve, shear_rate):
        run = self.simulate(
            CHANNEL | settings | {"Flow/Shear rate": shear_rate})
        self.assert_close(str(settings), run.flow["flow_rate"],
                          flow_rate(curve, shear_rate), 0.005)


class SteadyStartTest(ChannelTest):
    def test_each_model(self):
        for model, curve, shear_rate in [
            ("Oldroyd-B", (TAU, TAU), 3), ("FENE-P", fene_p(), 0),
            ("Giesekus", giesekus(), 3),
            ("PTT", with_faster_relaxation(lambda x: np.exp(0.1 * x)), -1),
        ]:
            with self.subTest(model):
                self.assert_steady({"Fluid/Model": model}, curve, shear_rate)


if __name__ == "__main__":
    unittest.main()
