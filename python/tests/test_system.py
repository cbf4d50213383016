"""What differs between operating systems: paths, open files and the ends of processes. It runs on each of them."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from pyspark.errors import IllegalArgumentException
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

EMBERLINE = [sys.executable, "-m", "emberline"]
on_windows = pytest.mark.skipif(sys.platform != "win32", reason="Only Windows has this.")


def test_each_way_to_write_a_path(spark: SparkSession, tmp_path: Path) -> None:
    file = tmp_path / "my dätä" / "a.csv"
    file.parent.mkdir()
    file.write_text("1\n")
    file.with_suffix(".txt").write_text("2\n")
    uri = "file:///" + file.as_posix().lstrip("/")
    for path in [str(file), file.as_posix(), uri, f"file://{file}", str(file.with_name("*.csv"))]:
        frame = spark.read.csv(path)
        assert frame.select("_c0", F.input_file_name()).collect() == [("1", uri.replace(" ", "%20"))]
        assert frame.inputFiles() == [file.as_uri()]


@pytest.mark.parametrize("kind", ["parquet", "csv", "delta"])
def test_awkward_partitions_survive_an_overwrite(spark: SparkSession, tmp_path: Path, kind: str) -> None:
    path = str(tmp_path / "[t]")
    values = sorted(["a<b>|", "Inc.", "a ", "New York", 'a:"\\*?', "NUL", "é", "long" * 40])
    for n in range(2):
        frame = spark.createDataFrame([(n, value) for value in values], "n int, k string")
        frame.write.format(kind).partitionBy("k").mode("overwrite").save(path)
        reader = spark.read.format(kind) if kind == "delta" else spark.read.format(kind).schema("n int, k string")
        found = reader.load(path if kind == "delta" else path.replace("[t]", "?t?")).collect()
        assert sorted(found) == [(n, value) for value in values]


@pytest.mark.parametrize("kind", ["parquet", "csv"])
def test_a_finished_query_holds_no_file_open(spark: SparkSession, tmp_path: Path, kind: str) -> None:
    path = str(tmp_path / "t")
    for _ in range(2):
        spark.range(300_000).write.format(kind).mode("overwrite").save(path)
        frame = spark.read.format(kind).schema("id long").load(path)
        assert frame.groupBy().max().head() == (299_999,)
        assert len(frame.head(3)) == 3
    os.rename(path, tmp_path / "moved")


@pytest.mark.parametrize("kind", ["parquet", "json", "delta"])
def test_more_files_than_macos_lets_a_process_open(spark: SparkSession, tmp_path: Path, kind: str) -> None:
    spark.range(3000).withColumn("k", F.col("id") % 300).write.format(kind).partitionBy("k").save(str(tmp_path / "t"))
    frame = spark.read.format(kind).load(str(tmp_path / "t"))
    assert frame.agg(F.sum("id"), F.count_distinct("k")).head() == (4498500, 300)


def test_a_table_at_a_location_and_its_clone(spark: SparkSession, tmp_path: Path) -> None:
    spark.range(3).write.format("delta").option("path", str(tmp_path / "t")).saveAsTable("located")
    try:
        location = spark.sql("DESCRIBE DETAIL located").collect()[0].location
        assert location == "file:/" + (tmp_path / "t").as_posix().lstrip("/")
        spark.sql(f"CREATE TABLE delta.`{tmp_path / 'c'}` SHALLOW CLONE located")
        spark.sql(f"DELETE FROM delta.`{tmp_path / 'c'}` WHERE id = 1")
        assert sorted(spark.read.format("delta").load(str(tmp_path / "c")).collect()) == [(0,), (2,)]
    finally:
        spark.sql("DROP TABLE located")


@on_windows
def test_an_impossible_name_is_refused(spark: SparkSession, tmp_path: Path) -> None:
    with pytest.raises(IllegalArgumentException, match="Windows cannot make"):
        spark.range(1).write.csv(str(tmp_path / "10:30"))
    assert not list(tmp_path.iterdir())


def test_submit(tmp_path: Path) -> None:
    (tmp_path / "helper.py").write_text("def double(n): return 2 * n")
    (tmp_path / "job.py").write_text("""
from helper import double
from pyspark.sql import SparkSession, functions as F
print(SparkSession.builder.getOrCreate().range(21, 22).select(F.udf(double)("id")).first()[0])
exit(7)
""")
    command = [*EMBERLINE, "submit", "--py-files", (tmp_path / "helper.py").as_uri(), str(tmp_path / "job.py")]
    ended = subprocess.run(command, stdout=subprocess.PIPE, text=True, timeout=300)
    assert (ended.returncode, ended.stdout.strip()) == (7, "42")


def wait_until_closed(port: int) -> None:
    for _ in range(300):
        with socket.socket() as probe:
            if probe.connect_ex(("127.0.0.1", port)):
                return
        time.sleep(0.1)
    pytest.fail("The server is still running.")


def test_the_server_ends_with_a_killed_command() -> None:
    with subprocess.Popen([*EMBERLINE, "serve", "--port=0"], stdout=subprocess.PIPE, text=True) as command:
        assert command.stdout
        port = int(command.stdout.readline().rpartition(":")[2])
        command.kill()
    wait_until_closed(port)


def test_the_server_ends_with_a_killed_program() -> None:
    program = "from emberline._server import shared_server; print(shared_server().url(), flush=True); input()"
    with subprocess.Popen([sys.executable, "-c", program], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        assert child.stdout
        port = int(child.stdout.readline().split(b":")[2].partition(b"/")[0])
        child.kill()
    wait_until_closed(port)


#: Sends Ctrl-C as a terminal does, to itself and to every process that it has started.
INTERRUPTED = """
import os, signal, subprocess, sys
from emberline._server import shared_server
if sys.platform == "win32":
    import ctypes
    ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
signal.signal(signal.SIGINT, lambda *_: None)
own = shared_server()
own.url()
command = subprocess.Popen([sys.executable, "-m", "emberline", "serve", "--port=0", *sys.argv[1:]], stdout=-1)
command.stdout.readline()
os.kill(0, getattr(signal, "CTRL_C_EVENT", signal.SIGINT))
print(command.wait(60), own._process.poll())
"""


def test_ctrl_c_stops_a_command_cleanly_and_spares_a_programs_own_server(tmp_path: Path) -> None:
    ended = subprocess.run(
        [sys.executable, "-c", INTERRUPTED, f"--warehouse={tmp_path}"],
        capture_output=True,
        text=True,
        timeout=200,
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    assert (ended.stdout.strip(), ended.stderr) == ("0 None", "")
    assert not (tmp_path / "_catalog.lock").exists()
