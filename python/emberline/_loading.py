"""The first import of PySpark's Connect client."""

import importlib
import importlib.util
import os
import sys


def load_pyspark() -> None:
    if "pyspark" not in sys.modules and not importlib.util.find_spec("pyspark"):
        raise ModuleNotFoundError("Emberline needs PySpark 3.5 or later: pip install pyspark-client")
    # Where the program has no file, as in an xdist worker, PySpark takes it for its own doctests. It then looks for
    # a whole Spark distribution, and exits if there is only the client.
    program = vars(sys.modules["__main__"])
    has_file = "__file__" in program
    program.setdefault("__file__", "<program>")
    try:
        importlib.import_module("pyspark.sql.connect.session")
    finally:
        if not has_file:
            del program["__file__"]
    _name_spark_home()


def _name_spark_home() -> None:
    """`assertDataFrameEqual` looks for Spark's folder too, never uses it, and exits if there is only the client."""
    folder = sys.modules["pyspark"].__path__[0]
    if not os.path.isdir(os.path.join(folder, "jars")):
        os.environ.setdefault("SPARK_HOME", folder)
