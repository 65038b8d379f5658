"""What the checks need to know of a run: its scales, and its real jumps."""

from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ..launch import UserError
from ..results import Array, Results
from .gaps import all_gaps

STRESSES = ["wall_stress", "shear_stress", "n1", "n2"]

# The automatic step follows any smooth shear rate far more closely than this
# share of its peak.
FORCING_JUMP = 0.2
# Backward differences of second order feel a jump for three steps.
JUMP_STEPS = 3
# With the fluid's inertia, the loads ring for about this many: doc/fluids.md.
RINGING_STEPS = 20
# A gap that loses this share of its clearance in one step is an impact.
# Lubrication alone takes at most 1 - exp(-0.2) of any but the narrowest.
IMPACT_SHARE = 0.5
# A median over this many steps ignores a spike, and follows a crowd's stress.
TYPICAL_STEPS = 21


def windows(values: Array, before: int, after: int = 0) -> Array:
    """Each row with its neighbors, along a new last axis."""
    padding = [(before, after)] + (values.ndim - 1) * [(0, 0)]
    return sliding_window_view(np.pad(values, padding, "edge"),
                               before + after + 1, axis=0)


class History:
    """Arrays are by row of flow.csv, unless they say "by step"."""

    def __init__(self, results: Results) -> None:
        self.results = results
        rows = len(results.flow["time"])
        if results.sphere_count == 0 or len(results.time) != rows:
            raise UserError(f"The checks need bodies, and each step in both "
                            f"tables of {results.directory}.")
        self.time = results.time
        self.step = results.flow["step_size"][1:]
        self.radius = float(results.semi_axes.min())
        self.volume = float(results.size.prod())
        self.viscosity = self.number("Fluid/Viscosity", 1)
        self.roughness = self.number("Spheres/Roughness")
        self.fluid_density = self.number("Fluid/Density", 1)
        self.has_fluid_inertia = results.settings.get("Fluid/Inertia") == "true"

        volumes = 4 / 3 * np.pi * results.semi_axes.prod(1)
        densities = results.settings.get("Spheres/Densities", "auto")
        self.masses = volumes * np.resize(
            [self.fluid_density if word == "auto" else float(word)
             for word in densities.replace(",", " ").split()], len(volumes))
        gravity = (results.numbers("Flow/Gravity")
                   if "Flow/Gravity" in results.settings else np.zeros(3))
        self.weights = np.outer(self.masses - self.fluid_density * volumes,
                                gravity)

    def number(self, key: str, default: float = 0.0) -> float:
        """A setting that must be constant."""
        try:
            return float(self.results.settings.get(key, default))
        except ValueError:
            raise UserError(f"The checks need a number for {key}, not "
                            f"{self.results.settings[key]}.") from None

    @cached_property
    def shear_rate(self) -> float:
        """The peak of the undisturbed flow's."""
        channel = (abs(self.number("Flow/Pressure gradient"))
                   * self.results.size[2] / (2 * self.viscosity))
        if "pressure_gradient" in self.results.flow:
            channel = (abs(self.results.flow["flow_rate"]).max()
                       * self.results.channel.shear_rate_per_flow_rate)
        return abs(self.results.flow["shear_rate"]).max() + channel

    @cached_property
    def speed(self) -> float:
        """That of shear over a radius, or of settling, from the input alone."""
        weights = np.linalg.norm(self.weights, axis=1)
        stokes = weights / (6 * np.pi * self.viscosity * self.results.radii)
        with np.errstate(divide="ignore", invalid="ignore"):
            fall = np.sqrt(2 * weights * self.results.size[2] / self.masses)
        speed = max(self.shear_rate * self.radius, np.fmin(stokes, fall).max())
        if speed == 0:
            raise UserError("The checks need a flow or a weight as a scale.")
        return speed

    @property
    def rate(self) -> float:
        """What turns a time into a strain, or into radii of settling."""
        return self.speed / self.radius

    @cached_property
    def stresses(self) -> Array:
        return np.stack([self.results.flow[name] for name in STRESSES], 1)

    @cached_property
    def stress_scale(self) -> Array:
        """The recent size of the stresses, or the fluid's own if larger."""
        return self._recent(abs(self.stresses).max(1),
                            self.viscosity * self.rate)

    @cached_property
    def velocities(self) -> Array:
        """v and then w times the least semi-axis, by [row, body, 6]."""
        arms = self.results.semi_axes.min(1, keepdims=True)
        return np.concatenate([self.results.vectors("v"),
                               arms * self.results.vectors("w")], axis=2)

    @cached_property
    def velocity_scale(self) -> Array:
        """Likewise, as a crowd's bodies dodge each other faster than `speed`.

        It leaves out vx, which is mostly the undisturbed flow.
        """
        return self._recent(abs(self.velocities[..., 1:]).max((1, 2)),
                            self.speed)

    @cached_property
    def jumps(self) -> NDArray[np.bool_]:
        """By step: the first, and those over a jump of the forcing."""
        rate = self.results.flow["shear_rate"]
        jumps = abs(np.diff(rate)) > FORCING_JUMP * abs(rate).max()
        if self.results.settings.get("Fluid/Model") == "Herschel-Bulkley":
            jumps |= rate[1:] * rate[:-1] <= 0  # Its yield stress flips.
        jumps[0] = True
        for change in self.results.changes:
            jumps |= self.time[:-1] == change.time
        return jumps

    @cached_property
    def after_jumps(self) -> NDArray[np.bool_]:
        """By step: those that feel such a jump."""
        steps = RINGING_STEPS if self.has_fluid_inertia else JUMP_STEPS
        return windows(1.0 * self.jumps, steps).any(-1)

    @cached_property
    def gaps(self) -> tuple[Array, list[tuple[int, ...]]]:
        return all_gaps(self.results)

    @cached_property
    def impact_speeds(self) -> Array:
        """By [step, contact]: how fast it closed, in the steps of an impact."""
        clearance = np.maximum(self.gaps[0] - self.roughness, 0)
        closed = -np.diff(clearance, axis=0)
        # The step of an impact may close only what little is left.
        speeds = windows(closed / self.step[:, np.newaxis], 1).max(-1)
        hits = closed > IMPACT_SHARE * clearance[:-1]
        return windows(speeds * hits, JUMP_STEPS, 1).max(-1)

    @cached_property
    def impact_velocity(self) -> Array:
        """By step: the jump in any velocity that impacts can explain.

        A chain of contacts passes it on, so it holds for all bodies.
        """
        return self.impact_speeds.max(1)

    @cached_property
    def impact_stress(self) -> Array:
        """By step: the stress that has changed the bodies' momentum.

        A collision's impulse is a real spike, whether a rough contact or the
        lubrication of a smooth one bears it, and it acts over a diameter.
        """
        semi_axes = self.results.semi_axes
        masses = self.masses + (self.has_fluid_inertia * self.fluid_density
                                * 4 / 3 * np.pi * semi_axes.prod(1))
        changes = np.linalg.norm(np.diff(self.velocities, axis=0), axis=2)
        moments = changes @ (2 * semi_axes.max(1) * masses) / self.step
        return windows(moments, 1).max(-1) / self.volume

    @staticmethod
    def _recent(sizes: Array, least: float) -> Array:
        return np.maximum(np.median(windows(sizes, TYPICAL_STEPS - 1), -1),
                          least)
