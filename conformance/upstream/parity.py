"""PySpark's own unit tests of Spark Connect, from the installed package. A module is a group, and a test is a case."""

import importlib
import json
import os
import subprocess
import sys
import tempfile
import unittest
import zipfile
from collections.abc import Iterator
from pathlib import Path

import pyspark
from outcome import Outcome, time_limit
from pyspark.sql.connect.client.retries import Retrying
from servers import Server

PYSPARK = Path(pyspark.__file__).parent
SECONDS_PER_TEST = 120

#: What runs unless the whole suite is asked for: the modules that cover the most in the least time.
QUICK_GROUPS = (
    "catalog",
    "column",
    "dataframe",
    "functions",
    "readwriter",
    "subquery",
    "types",
    "udf",
    "arrow.arrow",
    "arrow.arrow_map",
    "pandas.pandas_grouped_map",
    "pandas.pandas_udf_scalar",
)


def install() -> None:
    """Unpacks the tests into the package, where the server's Python workers can import them too."""
    marker = PYSPARK / "sql/tests/installed"
    if marker.exists():
        return
    with zipfile.ZipFile(PYSPARK / "python/lib/pyspark.zip") as archive:
        archive.extractall(PYSPARK.parent, filter(lambda name: "tests" in Path(name).parts, archive.namelist()))
    marker.touch()


def run(group: str, server: Server, wanted: set[str]) -> Iterator[Outcome]:
    """Each module gets a process, because these tests leave the client's global state changed."""
    env = {**os.environ, "SPARK_CONNECT_TESTING_REMOTE": server.url, "SPARK_HOME": str(PYSPARK), "SPARK_TESTING": "1"}
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "outcomes.jsonl")
        report.touch()
        command = [sys.executable, "-W", "ignore", __file__, group, str(report), *wanted]
        log = subprocess.run(command, env=env, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=False).stderr
        outcomes = [Outcome(*json.loads(line)) for line in report.read_text().splitlines()]
    yield from outcomes
    for case in sorted(wanted - {outcome.case for outcome in outcomes}):
        yield Outcome(case, "failed", f"The test did not run.\n{log.decode(errors='replace')[-1500:]}")


def case_name(test: unittest.TestCase) -> str:
    return f"{type(test).__name__}.{test.id().rpartition('.')[2]}"


class Report(unittest.TestResult):
    """Writes each outcome at once, so that a test that ends the process loses no others."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.path = path

    def startTest(self, test: unittest.TestCase) -> None:
        self.limit = time_limit(SECONDS_PER_TEST)
        self.limit.__enter__()

    def stopTest(self, test: unittest.TestCase) -> None:
        self.limit.__exit__(None, None, None)
        # A sub-test stands for the test that it is part of, except when it is skipped.
        faults = [text for each, text in self.errors + self.failures if getattr(each, "test_case", each) is test]
        faults += [f"Skipped: {reason}" for each, reason in self.skipped if each is test]
        detail = "\n".join(fault.split("JVM stacktrace")[0][-1500:] for fault in faults[:3])
        with self.path.open("a") as out:
            print(json.dumps(Outcome(case_name(test), "failed" if faults else "pass", detail)), file=out)


def run_module(group: str, path: Path, wanted: list[str]) -> None:
    pyspark.util._is_remote_only = True  # Or the tests would reach for a JVM in this process.
    start_retrying = Retrying.__init__
    # The tests open their own sessions. With no policies, a dead server fails each at once.
    Retrying.__init__ = lambda self, _, *args, **named: start_retrying(self, [], *args, **named)
    *folders, name = group.split(".")
    module = importlib.import_module(".".join(["pyspark.sql.tests.connect", *folders, f"test_parity_{name}"]))
    report = Report(path)
    unittest.defaultTestLoader.loadTestsFromNames(sorted(wanted), module).run(report)
    for holder, text in report.errors:
        if not isinstance(holder, unittest.TestCase):  # A class that could not be set up.
            print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    run_module(sys.argv[1], Path(sys.argv[2]), sys.argv[3:])
    os._exit(0)  # A normal exit would wait for the threads of sessions that tests have left open.
