"""Classic programs under `emberline submit`, `emberline run` and `emberline.activate()`."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

EMBERLINE = [sys.executable, "-m", "emberline"]
#: Nothing listens there, so a client that took the proxy would fail.
PROXY = "http://127.0.0.1:9"
IMPORTS = """
import logging, os, sys
from pyspark import SparkConf
from pyspark.errors import AnalysisException
from pyspark.sql import SparkSession, functions as F

def is_eager(spark):
    logging.disable()  # PySpark logs each error that has a query context.
    try:
        return not spark.range(1).select("absent")
    except AnalysisException:
        return True
"""


@pytest.fixture(autouse=True)
def _surroundings(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("https_proxy", PROXY)
    for name in ("SPARK_CONNECT_MODE_ENABLED", "no_proxy", "PYSPARK_PYTHON"):
        monkeypatch.delenv(name, raising=False)


def ran(program: str, *command: str, status: int = 0) -> tuple[list[str], str]:
    """Writes `job.py`, and gives the lines of the command's output and the text of its errors."""
    Path("job.py").write_text(IMPORTS + program)
    ended = subprocess.run(command, capture_output=True, text=True, timeout=90)
    assert ended.returncode == status, ended.stderr
    return ended.stdout.splitlines(), ended.stderr


def test_submit_takes_spark_submits_command_line() -> None:
    os.mkdir("lib")
    Path("lib/single.py").write_text("def twice(n): return 2 * n")
    with zipfile.ZipFile("lib/packages.zip", "w") as archive:
        archive.writestr("packed/__init__.py", "OFFSET = 1")
    Path("lib/config.json").write_text("{}")
    Path("job.conf").write_text("# Settings\nspark.shop.city  oslo\nspark.shop.stage=file\n")
    program = """
import packed, single
print(SparkConf().get("spark.shop.stage"), sys.argv[1:])
spark = SparkSession.builder.master("local[*]").getOrCreate()
context = spark.sparkContext
print(context.appName, context.master, spark.conf.get("spark.shop.city"), context.getConf().get("spark.driver.memory"))
print(is_eager(spark), spark.range(3, 4).select(F.udf(lambda n: single.twice(n) + packed.OFFSET)("id")).first()[0])
print(sorted(map(os.path.basename, context.listFiles)))
spark._jvm.org.apache.log4j.LogManager.getLogger("job").info("finished")
spark.range(1).write.saveAsTable("totals")
sys.exit(3)
"""
    flags = ["--master", "yarn", "--driver-memory=2g", "--jars", "", "--properties-file", "job.conf", "-v"]
    flags += ["--conf", "spark.shop.stage=flag", "--files", "lib/config.json"]
    flags += ["--py-files", "lib/single.py,lib/packages.zip"]
    lines, errors = ran(program, *EMBERLINE, "submit", *flags, "job.py", "--conf", "its own", status=3)
    assert lines == [
        "flag ['--conf', 'its own']",
        "job.py local[*] oslo 2g",
        "True 7",
        "['config.json', 'packages.zip', 'single.py']",
    ]
    logged, warning = errors.splitlines()
    assert logged.endswith("INFO job: finished") and "totals. To keep them, add --warehouse" in warning


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name the script"),
        (["absent.py"], "there is no file absent.py"),
        (["--py-files", "s3://bucket/a.zip", "job.py"], "is not a local file"),
        (["--class", "Main", "app.jar"], "only Python scripts"),
        (["--mster", "local", "job.py"], "unknown flag --mster"),
    ],
)
def test_submit_names_a_mistake(arguments: list[str], message: str) -> None:
    assert message in ran("", *EMBERLINE, "submit", *arguments, status=2)[1]


def test_a_warehouse_outlasts_each_way_in() -> None:
    program = """
if sys.argv[1:]:
    import emberline
    emberline.activate(warehouse="kept", memory_limit="1GB")
    emberline.activate(warehouse="kept", memory_limit="1GB")
spark = SparkSession.builder.master("local").getOrCreate()
spark.range(1).write.mode("append").saveAsTable("runs")
print(spark.table("runs").count())
spark.stop()
"""
    assert ran(program, *EMBERLINE, "submit", "--warehouse", "kept", "job.py") == (["1"], "")
    assert ran(program, *EMBERLINE, "run", "--warehouse", "kept", "--", sys.executable, "job.py") == (["2"], "")
    assert ran(program, sys.executable, "job.py", "activate") == (["3"], "")


def test_activating_again_with_other_limits_needs_a_stop() -> None:
    program = """
import emberline, pytest
pytest.raises(RuntimeError, emberline.activate, memory_limit="lots")
emberline.activate()
spark = SparkSession.builder.getOrCreate()
pytest.raises(RuntimeError, emberline.activate, memory_limit="1GB").match("spark.stop")
spark.stop()
emberline.activate(memory_limit="1GB")
spark = SparkSession.builder.getOrCreate()
print(is_eager(spark), spark.sparkContext.master)
"""
    lines, errors = ran(program, sys.executable, "job.py")
    assert lines == ["True local[*]"] and "takes a size" in errors


def test_run_gives_unittest_a_classic_session(monkeypatch: pytest.MonkeyPatch) -> None:
    os.mkdir("site")
    Path("site/sitecustomize.py").write_text("print('customised')")
    monkeypatch.setenv("PYTHONPATH", "site")
    program = """
import unittest
def twice(n): return 2 * n

class Job(unittest.TestCase):
    def test_job(self):
        spark = SparkSession.builder.master("local[*]").getOrCreate()
        print(is_eager(spark), spark.conf.get("spark.sql.ansi.enabled"), spark.range(2, 3).select(F.udf(twice)("id")).first()[0])
        spark.sql("SELECT reflect('java.lang.Math', 'abs', 1)")
"""  # noqa: E501
    command = ["run", "-c", "spark.sql.ansi.enabled=false", "--", sys.executable, "-m", "unittest", "job"]
    lines, errors = ran(program, *EMBERLINE, *command, status=1)
    assert lines[-2:] == ["customised", "True false 4"]
    assert "Write the function in Python" in errors


@pytest.mark.parametrize(("flags", "is_classic"), [([], False), (["--classic"], True)])
def test_run_leaves_a_builder_with_no_master_to_spark_connect(flags: list[str], is_classic: bool) -> None:
    program = """
spark = SparkSession.builder.enableHiveSupport().config("spark.driver.memory", "1g").getOrCreate()
print(is_eager(spark), hasattr(spark, "_jvm"), SparkSession.builder.getOrCreate() is spark)
"""
    lines, errors = ran(program, *EMBERLINE, "run", *flags, "--", sys.executable, "job.py")
    assert (lines, errors) == ([f"{is_classic} {is_classic} True"], "")


def test_run_gives_a_spark_context_a_classic_session() -> None:
    program = "from pyspark import SparkContext\nprint(is_eager(SparkSession(SparkContext.getOrCreate())))"
    assert ran(program, *EMBERLINE, "run", "--", sys.executable, "job.py") == (["True"], "")


def test_run_still_reaches_another_server_and_only_warns_of_a_bad_setting() -> None:
    program = """
own = SparkSession.builder.config("spark.sql.ansi.enabled", "perhaps").getOrCreate()
other = SparkSession.builder.remote(sys.argv[1]).create()
print(own.conf.get("spark.shop.city", "none"), other.conf.get("spark.shop.city"))
"""
    serve = [*EMBERLINE, "serve", "--port=0", "--stop-with-stdin", "-c", "spark.shop.city=rome"]
    with subprocess.Popen(serve, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        assert other.stdout
        url = other.stdout.readline().split()[-1]
        lines, errors = ran(program, *EMBERLINE, "run", "--", sys.executable, "job.py", url)
    assert lines == ["none rome"] and "spark.sql.ansi.enabled was not set" in errors
