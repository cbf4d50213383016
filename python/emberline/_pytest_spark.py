"""The fixtures of the plugin pytest-spark, which would take our SPARK_REMOTE as a wish for Spark Connect."""

import os
import sys
from typing import Any
from unittest import mock

from ._patching import replace, require


def install() -> None:
    plugin = sys.modules["pytest_spark"]
    require(plugin, "SparkConfigBuilder")
    initialize = plugin.SparkConfigBuilder.initialize

    def without_remote(*args: Any, **kwargs: Any) -> Any:
        with mock.patch.dict(os.environ):
            os.environ.pop("SPARK_REMOTE", None)
            return initialize(*args, **kwargs)

    replace(plugin.SparkConfigBuilder, initialize=staticmethod(without_remote))
    # PySpark is already imported, so there is no Spark folder to look for.
    replace(plugin, findspark=mock.Mock())
