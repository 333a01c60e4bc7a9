"""Conditional selection from Z-scores and a correlation matrix, with family-wise error control.

Start with `select` for Z-scores, `from_data` for a data set, or `run` for GWAS files. The modules are internal."""

import sys
from importlib import metadata
from importlib.machinery import ModuleSpec

import lazy_loader

# The public names are listed in __init__.pyi. Each is imported on first use, which keeps start-up quick.
_public, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __getattr__(name: str) -> object:
    return metadata.version(__name__) if name == "__version__" else _public(name)


class _ReleasedPaths:
    "Serves the import paths of earlier releases. Python asks it only about modules that it cannot find."

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if not name.startswith(f"{__name__}.") or name.startswith(f"{__name__}.released"):
            return None
        from ghostfwer_nb.released.paths import moved_module

        return moved_module(name)


sys.meta_path.append(_ReleasedPaths())
