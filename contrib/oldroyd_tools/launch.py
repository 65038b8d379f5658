"""Start a command under a Python that has its libraries.

This module needs the standard library alone.
"""

import importlib
import importlib.util
import os
import sys

DEBIAN_PYTHON = "/usr/bin/python3"
PACKAGES = {
    "numpy": "python3-numpy",
    "matplotlib": "python3-matplotlib",
    "scipy": "python3-scipy",
    "vtkmodules": "python3-vtk9",
}


class UserError(Exception):
    """A problem that the user can mend. It is shown without a traceback."""


def require(*modules: str) -> None:
    """Start over under Debian's Python if this one lacks a module."""
    missing = [name for name in modules if not importlib.util.find_spec(name)]
    if not missing:
        return
    if sys.executable != DEBIAN_PYTHON and os.path.exists(DEBIAN_PYTHON):
        os.execv(DEBIAN_PYTHON, [DEBIAN_PYTHON, *sys.argv])
    raise UserError(
        f"Python lacks {', '.join(missing)}. On Debian: apt-get install "
        + " ".join(PACKAGES[name] for name in missing))


def launch(command: str) -> None:
    """Run the main() of the module `command` and exit with its status."""
    try:
        require("numpy", "matplotlib")
        sys.exit(importlib.import_module(f"{__package__}.{command}").main())
    except (UserError, OSError) as error:
        print(f"{os.path.basename(sys.argv[0])}: {error}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
