"""Tools that start oldroyd_spheres and read its output. They simulate nothing.

The commands are the modules plot, sweep, reproduce, verification.command and
benchmark.command.
"""
