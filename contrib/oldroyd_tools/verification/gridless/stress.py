"""The elastic stress of Oldroyd-B fluid in a given steady flow, per m.

It is what the polymer adds to a Newtonian fluid of the same total viscosity:
tau = (C - I) / Wi - A, with A = L + L^T.
"""

import math

import numpy as np

from ...results import Array
from .flows import Flow

INSTANT = 1e-4  # The time over which a rate along a path is differenced.


def series_term(flow: Flow, x: Array, order: int) -> Array:
    """The coefficient of Wi^order in (C - I) / Wi. The first is A, and

    tau[k + 1] = L tau[k] + tau[k] L^T - u.grad(tau[k]).
    """
    if order == 0:
        return plus_transpose(flow.gradient(x))
    shift = INSTANT * flow.velocity(x)
    ahead = series_term(flow, x + shift, order - 1)
    behind = series_term(flow, x - shift, order - 1)
    return (plus_transpose(flow.gradient(x) @ (ahead + behind) / 2)
            - (ahead - behind) / (2 * INSTANT))


def along_paths(flow: Flow, x: Array, wi: float, resolution: float) -> Array:
    """tau at any Wi, from the fluid's history:

    tau = integral over s > 0 of exp(-s / Wi) (F A(s) F^T - A(0)) ds / Wi,

    where F deforms the fluid from a time s ago until now. The memory fades by
    itself, so a closed streamline needs no inflow and is simply followed around
    as often as it takes.
    """
    if not 0 < wi < np.inf:
        raise ValueError(f"Wi must be positive and finite, not {wi}.")
    present = plus_transpose(flow.gradient(x))

    def rates(s: float, state: list[Array]) -> list[Array]:
        """dx/ds = -u, dF/ds = F L, and the integrand."""
        position, f, _ = state
        fl = f @ flow.gradient(position)
        faf = plus_transpose(fl @ f.swapaxes(1, 2).copy())
        return [-flow.velocity(position), fl,
                math.exp(-s / wi) / wi * (faf - present)]

    def moved(state: list[Array], h: float, by: list[Array]) -> list[Array]:
        return [value + h * rate for value, rate in zip(state, by)]

    # A step resolves both the relaxation and the flow, whose rates are about 1.
    memory = 16 * resolution * wi
    steps = math.ceil(memory * resolution * 2.5 * math.hypot(1 / wi, 1))
    h = memory / steps
    state = [x, np.tile(np.eye(3), (len(x), 1, 1)), np.zeros_like(present)]
    for s in h * np.arange(steps):  # The classical Runge-Kutta method.
        k1 = rates(s, state)
        k2 = rates(s + h / 2, moved(state, h / 2, k1))
        k3 = rates(s + h / 2, moved(state, h / 2, k2))
        k4 = rates(s + h, moved(state, h, k3))
        state = moved(state, h / 6, [a + 2 * (b + c) + d for a, b, c, d
                                     in zip(k1, k2, k3, k4)])
    return state[2]


def plus_transpose(tensors: Array) -> Array:
    return tensors + tensors.swapaxes(-1, -2)
