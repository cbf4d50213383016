"""The examples in PySpark's own docstrings, read from the installed package. One docstring is one case."""

import contextlib
import doctest
import importlib
import io
from collections.abc import Iterator

import pyspark.sql
from outcome import Outcome, time_limit
from servers import Server

MODULES = {
    "functions": "connect.functions.builtin",
    "dataframe": "dataframe",
    "column": "column",
    "group": "connect.group",
    "window": "window",
    "readwriter": "connect.readwriter",
    "catalog": "connect.catalog",
    "session": "connect.session",
    "conf": "connect.conf",
    "observation": "connect.observation",
    "tvf": "connect.tvf",
    "udf": "udf",
    "pandas-group": "pandas.group_ops",
}
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE | doctest.IGNORE_EXCEPTION_DETAIL


def run(group: str, server: Server, wanted: set[str]) -> Iterator[Outcome]:
    module = importlib.import_module(f"pyspark.sql.{MODULES[group]}")
    for test in doctest.DocTestFinder().find(module, globs={**vars(module), "SparkSession": pyspark.sql.SparkSession}):
        case = test.name.removeprefix(module.__name__ + ".")
        if case not in wanted:
            continue
        test.globs["spark"] = server.session()
        report = io.StringIO()
        with contextlib.suppress(TimeoutError), contextlib.redirect_stderr(io.StringIO()), time_limit():
            doctest.DocTestRunner(optionflags=FLAGS | doctest.FAIL_FAST).run(test, out=report.write)
        text = report.getvalue().split("JVM stacktrace")[0]
        raised = "Exception raised:" in text or "Traceback" in text.partition("Got:")[2]
        yield Outcome(
            case, "pass" if not text else "failed" if raised else "wrong", text[:500] + "\n...\n" + text[-700:]
        )
