"""Optional dependencies."""

import importlib
from types import ModuleType

from graphs.runtime.errors import InputError


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a module that comes with an extra, or say what to install."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f'this needs {module}; in a clone of deltasum, run: pip install ".[{extra}]"'
        ) from error
