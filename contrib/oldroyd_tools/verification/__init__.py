"""The studies of contrib/verify.

Lengths are in radii, times in inverse shear rates, and the viscosity is 1.
"""
