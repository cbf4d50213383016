"""The plain transformers of `pyspark.ml.feature`, as DataFrame operations. `patches` connects them to PySpark.

PySpark's own classes keep the parameters. This module only waits for `pyspark.ml`, which few programs import.
"""

import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

from .._patching import install_subject

PACKAGE = "pyspark.ml"


class _AfterImport:
    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == PACKAGE else None
        if spec and spec.loader:
            spec.loader = _PatchingLoader(spec.loader)  # type: ignore[assignment]
        return spec


class _PatchingLoader:
    def __init__(self, loader: Any) -> None:
        self._loader = loader

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        install_subject("_ml.patches")

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)


def install() -> None:
    if PACKAGE in sys.modules:
        install_subject("_ml.patches")
    else:
        sys.meta_path.insert(0, _AfterImport())
