"""Reference solutions without a grid, which share no code with the program.

The shear rate, the radius and the total viscosity are 1, and m is the polymer's
share of the viscosity. doc/reference.md explains the method.
"""

from .convergence import with_error
from .lone import Dilute, dilute_coefficients, dilute_stresses, spin_change
from .pairs import pair_force, pair_forces, pair_mobility
from .wall import (drag_toward_wall, free_near_wall, wall_drift, wall_drift_at,
                   wall_lift)

__all__ = ["Dilute", "dilute_coefficients", "dilute_stresses",
           "drag_toward_wall", "free_near_wall", "pair_force", "pair_forces",
           "pair_mobility", "spin_change", "wall_drift", "wall_drift_at",
           "wall_lift", "with_error"]
