"""Oldroyd-B fluid in the thin film between two spheres, at a fixed gap.

This is the lubrication limit, with a flow that responds to the polymer. It
shares no code with the program. Lengths along the film are in l = sqrt(2 R gap)
with 1/R = 1/a1 + 1/a2, those across it in the gap, and speeds in some U. Then
De = lambda U / l, and the film's thickness is H = 1 + X^2 + Y^2. The coordinate
c = Z / H is -1/2 on one surface and 1/2 on the other.
"""

from .start_up import Forces, NotConverged, parting_force

__all__ = ["Forces", "NotConverged", "parting_force"]
