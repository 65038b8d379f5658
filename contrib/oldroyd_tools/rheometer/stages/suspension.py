"""The runs of doc/cookbook/suspension.md, as changes to prm/suspension.prm."""

from dataclasses import dataclass, replace

FRACTIONS = (0.0, 0.1, 0.2, 0.3)
WEISSENBERG_NUMBERS = (0.0, 0.5, 1.0, 2.0)
SOLVENT_SHARE = 0.25
QUICK = {"Domain/Size": "0.75, 0.75, 1", "Spheres/Radii": "0.16",
         "Domain/Cells across the gap": "16", "Time/End time": "1"}


@dataclass(frozen=True)
class Sample:
    """A point of the curves, perhaps with a change that should not matter."""

    phi: float
    wi: float
    check: str = ""

    @property
    def name(self) -> str:
        words = [f"phi{self.phi:g}", f"Wi{self.wi:g}", *self.check.split()]
        return "-".join(words)

    def settings(self) -> dict[str, str]:
        fluid = ({"Fluid/Relaxation time": f"{self.wi:g}",
                  "Fluid/Retardation time": f"{SOLVENT_SHARE * self.wi:g}"}
                 if self.wi else {"Fluid/Model": "Newtonian"})
        return {"Spheres/Random volume fraction": f"{self.phi:g}",
                "Output/Field interval": "none",
                **fluid, **CHECKS.get(self.check, {})}


CHECKED = Sample(0.2, 1.0)
CHECKS = {"finer grid": {"Domain/Cells across the gap": "48"},
          "shorter step": {"Time/Step": "0.0125"},
          "moving frame": {"Flow/Mean velocity": "0.5"},
          "another seed": {"Spheres/Random seed": "2"}}


def curves() -> list[Sample]:
    """each volume fraction in each fluid"""
    return [Sample(phi, wi) for phi in FRACTIONS for wi in WEISSENBERG_NUMBERS]


def checks() -> list[Sample]:
    """one point again: finer grid, shorter step, moving frame, another seed"""
    return [replace(CHECKED, check=check) for check in CHECKS]
