"""The runs of doc/results/rheometer.md, as changes to prm/crowd.prm."""

from dataclasses import dataclass

QUICK = {"Domain/Size": "2, 2, 6", "Domain/Cells across the gap": "24",
         "Time/End strain": "1"}
CELLS = 6  # To a diameter.
FRICTION = 0.5


@dataclass(frozen=True)
class Crowd:
    phi: float
    seed: int = 1
    gap: int = 10  # In diameters.
    friction: float = 0
    strain: int = 50
    cells: int = CELLS

    @property
    def name(self) -> str:
        return (f"phi{self.phi:g}-gap{self.gap}"
                f"-friction{self.friction:g}-seed{self.seed}"
                + f"-cells{self.cells}" * (self.cells != CELLS))

    def settings(self) -> dict[str, str]:
        return {"Domain/Size": f"6, 4, {self.gap}",
                "Domain/Cells across the gap": str(self.cells * self.gap),
                "Time/End strain": str(self.strain),
                "Spheres/Random volume fraction": f"{self.phi:g}",
                "Spheres/Random seed": str(self.seed),
                "Output/Field interval": "none",
                "Output/Table interval": "0.25",
                "Output/Profile interval": "0.1",
                "Spheres/Friction": f"{self.friction:g}"}


def seeds() -> list[Crowd]:
    """a Newtonian crowd with ten seeds, to test the bars"""
    return [Crowd(0.2, seed) for seed in range(1, 11)]


def walls() -> list[Crowd]:
    """that crowd between walls 15 diameters apart, in place of 10"""
    return [Crowd(0.2, seed, gap=15) for seed in range(1, 4)]


def newtonian() -> list[Crowd]:
    """Newtonian crowds up to a volume fraction of 0.4"""
    # The core is the denser part: it has 0.3 where the cell has 0.26.
    return [Crowd(0.1), Crowd(0.2), Crowd(0.3), Crowd(0.4, strain=30),
            *(Crowd(phi, strain=30, cells=8) for phi in (0.26, 0.3))]


def friction() -> list[Crowd]:
    """those crowds with friction"""
    return [Crowd(phi, friction=FRICTION, strain=strain)
            for phi, strain in ((0.2, 30), (0.3, 30), (0.4, 20))]
