"""Whatever a function does, it harms nothing else."""

import os
import re
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import emberline
import psutil
import pytest
from pyspark import cloudpickle
from pyspark.errors import PySparkException, PythonException
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

cloudpickle.register_pickle_by_value(sys.modules[__name__])


def call(spark: SparkSession, function: Callable[[], object], data_type: str = "long") -> Any:
    return spark.range(1).select(F.udf(function, data_type)()).collect()[0][0]


def test_an_exception_has_the_users_traceback_and_keeps_the_worker(spark: SparkSession) -> None:
    def divide() -> float:
        return 1 / 0

    before = call(spark, os.getpid)
    with pytest.raises(PythonException, match=r"(?s)test_workers.py.*in divide.*1 / 0.*ZeroDivisionError") as raised:
        call(spark, divide)
    assert "emberline_worker" not in str(raised.value) and "pyarrow" not in str(raised.value)
    assert call(spark, os.getpid) == before


def test_printing_and_reading_do_not_touch_the_data(spark: SparkSession) -> None:
    def noisy() -> int:
        print("text")
        os.write(1, b"\xff" * 100)
        return len(sys.stdin.read())

    assert call(spark, noisy) == 0


@pytest.mark.parametrize(
    ("end", "how"), [(lambda: os._exit(3), "status 3"), (lambda: os.kill(os.getpid(), 9), "SIGKILL")]
)
def test_a_crash_fails_only_its_query(spark: SparkSession, end: Callable[[], None], how: str) -> None:
    with pytest.raises(PySparkException, match=f"exited unexpectedly.*{how}"):
        call(spark, end)
    assert call(spark, lambda: 7) == 7


def test_a_hung_function_blocks_nobody_and_can_be_interrupted(
    spark: SparkSession, tmp_path: Path, assert_all_end: Callable[[list[psutil.Process]], None]
) -> None:
    def hang() -> None:
        child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
        (tmp_path / f"{os.getpid()} {child.pid}").touch()
        re.match("(a+)+b", "a" * 100)  # Not even a signal handler runs during this.

    with ThreadPoolExecutor() as threads:
        query = threads.submit(call, spark, hang)
        while not (started := os.listdir(tmp_path)) and not query.done():
            time.sleep(0.02)
        worker_and_child = [psutil.Process(int(pid)) for pid in started[0].split()]
        assert call(spark, lambda: 7) == 7
        spark.interruptAll()
        with pytest.raises(PySparkException, match="OPERATION_CANCELED"):
            query.result()
    assert_all_end(worker_and_child)


def test_a_version_mismatch_is_named(spark: SparkSession, monkeypatch: pytest.MonkeyPatch) -> None:
    column: Any = F.udf(lambda: 1, "long")()
    monkeypatch.setattr(column._expr._function, "_python_ver", "3.2")
    with pytest.raises(PythonException, match=r"PYTHON_VERSION_MISMATCH.*Python 3\.2, .*--python"):
        spark.range(1).select(column).collect()


def test_rows_keep_their_order_across_workers(spark: SparkSession) -> None:
    doubled = spark.range(200_000).select("id", F.udf(lambda n: 2 * n, "long")("id").alias("twice")).toArrow()
    assert doubled["twice"].to_pylist() == list(range(0, 400_000, 2))


def test_a_function_that_stops_reading_holds_back_an_endless_input(spark: SparkSession) -> None:
    def first(batches: Iterable[Any]) -> Iterator[Any]:
        yield next(iter(batches)).slice(0, 2)

    assert spark.range(10**15).mapInArrow(first, "id long").collect() == [(0,), (1,)]


def test_a_failing_input_fails_the_query_with_its_own_error(spark: SparkSession) -> None:
    late = spark.range(500_000).select((1 / (F.col("id") - 400_000)).alias("x"))
    with pytest.raises(PySparkException, match="DIVIDE_BY_ZERO"):
        late.mapInArrow(lambda batches: batches, "x double").collect()


def test_batches_have_at_most_the_set_size(spark: SparkSession) -> None:
    spark.conf.set("spark.sql.execution.arrow.maxRecordsPerBatch", "4")

    def sizes(frames: Iterable[Any]) -> Iterator[Any]:
        return (frame.count().to_frame() for frame in frames)

    assert spark.range(10).mapInPandas(sizes, "size long").collect() == [(4,), (4,), (2,)]


def test_artifacts_reach_only_their_own_session(spark: SparkSession, tmp_path: Path) -> None:
    (tmp_path / "package").mkdir()
    for name, text in {"uploaded.py": "A = 'a'", "package/zipped.py": "B = 'b'", "note.txt": "c"}.items():
        (tmp_path / name).write_text(text)
    archive = shutil.make_archive(str(tmp_path / "package"), "zip", tmp_path / "package")
    spark.addArtifacts(str(tmp_path / "uploaded.py"), archive, pyfile=True)
    spark.addArtifacts(str(tmp_path / "note.txt"), file=True)
    spark.addArtifacts(f"{archive}#unpacked", archive=True)

    def use() -> str:
        modules = __import__("uploaded").A + __import__("zipped").B
        return f"{modules}{Path('note.txt').read_text()} {os.listdir('unpacked')}"

    assert call(spark, use, "string") == "abc ['zipped.py']"
    spark.stop()
    with pytest.raises(PythonException, match="No module named 'uploaded'"):
        call(emberline.session(), use, "string")
