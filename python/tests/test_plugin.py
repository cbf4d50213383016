"""Runs small suites, each in a pytest process of its own."""

import subprocess
import sys
import time
from collections.abc import Callable

import psutil
import pytest

ANSI_OFF = "spark.sql.ansi.enabled=false"
FIXTURE = """
import pytest
from pyspark.sql import SparkSession

@pytest.fixture
def spark():
    session = SparkSession.builder.master("local[2]").appName("suite").getOrCreate()
    yield session
    session.stop()
"""


@pytest.fixture
def suite(pytester: pytest.Pytester, monkeypatch: pytest.MonkeyPatch) -> pytest.Pytester:
    monkeypatch.delenv("SPARK_CONNECT_MODE_ENABLED", raising=False)
    pytester.makeconftest(FIXTURE)
    return pytester


def test_does_nothing_without_the_flag(pytester: pytest.Pytester) -> None:
    pytester.makepyfile("""
        import os, sys, psutil
        def test_untouched():
            assert "pyspark" not in sys.modules and "SPARK_REMOTE" not in os.environ
            assert psutil.Process().children() == []
    """)
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_classic_habits_work(suite: pytest.Pytester) -> None:
    suite.makeini("[pytest]\nemberline = true")
    suite.makefile(".csv", people="name\nann")
    suite.makeconftest(FIXTURE + "import os; os.environ['SET_IN_CONFTEST'] = 'yes'")
    suite.makepyfile("""
        import os, pytest
        from pyspark import SparkConf, SparkContext
        from pyspark.errors import AnalysisException
        from pyspark.sql import SparkSession, functions as F

        def test_relative_path(spark):
            assert spark.read.csv("people.csv", header=True).collect() == [("ann",)]

        def test_functions_see_the_environment_and_import_path(spark, tmp_path, monkeypatch):
            (tmp_path / "late.py").write_text("import os\\ndef read(): return os.environ['SET_IN_CONFTEST']")
            monkeypatch.syspath_prepend(tmp_path)
            assert spark.range(1).select(F.udf(__import__("late").read)()).collect() == [("yes",)]

        def test_session_from_a_context():
            conf = SparkConf().setMaster("local[3]").set("spark.sql.session.timeZone", "Asia/Tokyo")
            with SparkContext(conf=conf) as context:
                spark, names = SparkSession(context), context.broadcast({0: "zero"})
                assert (context.defaultParallelism, spark.conf.get("spark.sql.session.timeZone")) == (3, "Asia/Tokyo")
                assert spark.range(1).select(F.udf(lambda n: names.value[n])("id")).collect() == [("zero",)]

        @pytest.mark.parametrize("repeat", range(2))
        def test_catalog_ends_with_the_session(spark, repeat):
            spark.sql("CREATE DATABASE shop")
            spark.range(1).write.saveAsTable("numbers")
            spark.range(1).createGlobalTempView("shared")
            assert spark.newSession().table("numbers").count() == 1

        def test_the_plugins_own_address_is_no_wish_for_connect():
            spark = SparkSession.builder.remote(os.environ["SPARK_REMOTE"]).create()
            pytest.raises(AnalysisException, spark.range(1).select, "x")

        def test_the_jvm_is_refused_with_the_reason(spark):
            pytest.raises(AttributeError, getattr, spark.range(1)._jdf, "toJSON").match("sql.Dataset.toJSON")
            pytest.raises(AttributeError, getattr, spark._jvm.com.shop.Udfs, "add").match("com.shop.Udfs.add")
            hadoop = spark._jvm.org.apache.hadoop.fs
            with pytest.raises(NotImplementedError, match="FileSystem for hdfs: paths"):
                hadoop.Path("hdfs:///data").getFileSystem(spark._jsc.hadoopConfiguration())
            assert not hasattr(SparkSession.builder.remote("sc://elsewhere.invalid").create(), "_jvm")

        def test_log4j_writes_to_logging(spark, caplog):
            log4j = spark._jvm.org.apache.log4j
            logger = log4j.LogManager.getLogger("job")
            logger.info("unheard")
            logger.warn("100% done")
            logger.setLevel(log4j.Level.INFO)
            logger.info("heard")
            assert caplog.record_tuples == [("job", 30, "100% done"), ("job", 20, "heard")]

        def test_analysis_is_lazy_for_connect():
            frame = SparkSession.builder.remote("sc://elsewhere.invalid").create().range(1).select("x")
            pytest.raises(AnalysisException, frame.collect)
    """)
    suite.runpytest_subprocess().assert_outcomes(passed=9)


@pytest.mark.parametrize("flags", [[], ["-n", "2"]])
def test_summary_names_refusals_and_warnings(suite: pytest.Pytester, flags: list[str]) -> None:
    suite.makefile(".csv", semicolons="a;b;c\n1;2;3\n4;5;6")
    suite.makepyfile(
        test_suite="""
        from pyspark.sql import functions as F
        def test_rdd(spark): spark.range(1).rdd
        def test_reflect(spark): spark.sql("SELECT reflect('java.lang.Math', 'abs', 1)")
        def test_training(spark):
            from pyspark.ml.clustering import KMeans
            KMeans().fit(spark.range(1))
        def test_file(spark): assert spark.read.csv("semicolons.csv", header=True).count() == 2
        def test_print(spark): assert not spark.range(1).select(F.udf(lambda: print("from a", "worker"))()).collect()
        def test_probe(spark): assert not hasattr(spark._jsc, "statusTracker")
        """
    )
    result = suite.runpytest_subprocess("--emberline", *flags)
    result.assert_outcomes(passed=2, failed=4)
    result.stdout.fnmatch_lines(["E*DataFrame.rdd with pyspark-client alone. *pip install pyspark"])
    result.stdout.fnmatch_lines(["*_ test_print _*", "*Captured stderr call*", "from a worker", "*= emberline =*"])
    for finding, test in [
        ("Not supported: *rdd with*", "rdd"),
        ("Not supported: pyspark.ml.clustering.KMeans", "training"),
        ("Not supported: *reflect*", "reflect"),
        ("Warning: *semicolons.csv*", "file"),
    ]:
        result.stdout.fnmatch_lines([finding, f"    test_suite.py::test_{test}"], consecutive=True)
    result.stdout.no_fnmatch_line("*test_probe")


def test_verifying_lists_each_difference_with_its_test(suite: pytest.Pytester) -> None:
    suite.makepyfile(
        test_suite="""
        def test_same(spark): assert spark.sql("SELECT 1 + 1").collect() == [(2,)]
        def test_differs(spark): assert spark.sql("SELECT size(CAST(NULL AS ARRAY<INT>))").collect() == [(None,)]
        """
    )
    serve = [sys.executable, "-m", "emberline", "serve", "--port=0", "--stop-with-stdin", "-c", ANSI_OFF]
    with subprocess.Popen(serve, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        assert other.stdout
        url = other.stdout.readline().split()[-1]
        result = suite.runpytest_subprocess("--emberline", f"--verify-against={url}")
    result.assert_outcomes(passed=2)
    result.stdout.fnmatch_lines(["Different on the other server: *size(*", "    test_suite.py::test_differs"])
    result.stdout.no_fnmatch_line("*test_same")
    assert result.ret == pytest.ExitCode.TESTS_FAILED


def test_nothing_outlives_a_killed_pytest(
    suite: pytest.Pytester, assert_all_end: Callable[[list[psutil.Process]], None]
) -> None:
    suite.makepyfile("""
        import re
        from pyspark.sql import functions as F
        def test_hangs_holding_the_interpreter(spark):
            hang = F.udf(lambda: open("started", "w").close() or re.match("(a+)+b", "a" * 100))
            spark.range(1).select(hang()).collect()
    """)
    with subprocess.Popen([sys.executable, "-m", "pytest", "--emberline"], stdout=subprocess.DEVNULL) as run:
        while not (suite.path / "started").exists() and run.poll() is None:
            time.sleep(0.02)
        server, worker = psutil.Process(run.pid).children(recursive=True)
        run.kill()
    assert_all_end([server, worker])
