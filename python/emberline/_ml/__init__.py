"""The plain transformers of `pyspark.ml.feature`, as DataFrame operations. `patches` connects them to PySpark.

PySpark's own classes keep the parameters. This module only waits for `pyspark.ml`, which few programs import.
"""

import sys
from collections.abc import Callable

from .._launch import _AroundImport
from .._patching import install_subject


def install() -> None:
    if "pyspark.ml" in sys.modules:
        install_subject("_ml.patches")
    else:
        sys.meta_path.insert(0, _AroundImport("pyspark.ml", _load_and_patch))


def _load_and_patch(load: Callable[[], None]) -> None:
    load()
    install_subject("_ml.patches")
