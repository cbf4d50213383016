"""The fixtures of the plugin pytest-spark, in a run of their own, since they stop the session."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SUITE = """
def test_fixtures(spark_context, spark_session):
    assert (spark_context.appName, spark_context.parallelize([1, 2]).sum()) == ("pytest-spark", 3)
    assert spark_session.conf.get("spark.sql.session.timeZone") == "Asia/Tokyo"
    assert spark_session.conf.get("spark.sql.catalogImplementation") == "hive"
"""


def test_the_fixtures_are_classic(tmp_path: Path, pytestconfig: pytest.Config) -> None:
    pytest.importorskip("pytest_spark")
    (tmp_path / "pytest.ini").write_text("[pytest]\nspark_options =\n  spark.sql.session.timeZone: Asia/Tokyo")
    (tmp_path / "test_suite.py").write_text(SUITE)
    flags = ["--emberline"] if pytestconfig.getoption("emberline") else []
    environment = {name: value for name, value in os.environ.items() if name != "SPARK_REMOTE"}
    ended = subprocess.run([sys.executable, "-m", "pytest", *flags], cwd=tmp_path, env=environment, capture_output=True)
    assert b"1 passed" in ended.stdout, ended.stdout.decode()
