"""The measurements of the manual, which run in a source tree."""

from .command import STAGES, main

__all__ = ["STAGES", "main"]
