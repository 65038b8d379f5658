"""The reciprocal theorem, which gives the effect of a small elastic stress.

Let the bodies move with U' in an auxiliary Stokes flow u', under loads F'. If
the stress tau adds the fluid's forces F and the velocities U, then

    sum of (F.U' + F'.U) = -integral over the fluid of tau : grad(u'),

and torques and spins count alike. A choice of u' leaves one term on the left.
"""

from collections.abc import Callable

import numpy as np

from ...results import Array
from .flows import Flow, SimpleShear
from .quadrature import Quadrature

Stress = Callable[[Flow, Array], Array]


def far_stress(stress: Stress) -> Array:
    """The uniform stress of the flow without spheres."""
    return stress(SimpleShear(), np.zeros((1, 3)))[0]


def disturbance(stress: Stress, flow: Flow, fluid: Quadrature) -> Array:
    """The stress less its uniform part, which exerts no force or torque and
    would keep the integral from converging."""
    return stress(flow, fluid.points) - far_stress(stress)


def response(tau: Array, auxiliary_gradient: Array, fluid: Quadrature) -> float:
    """The theorem's right side."""
    return -float(fluid.integrate(
        np.einsum("nij,nij->n", tau, auxiliary_gradient)))
