"""RDDs on their own. Partitions and orders are those of classic Spark."""

import json
import os
import pickle
import sys
import threading
import time
from operator import add
from pathlib import Path
from typing import Any

import pyspark
import pytest

pytestmark = pytest.mark.skipif(not hasattr(pyspark, "RDD"), reason="pyspark-client has no RDDs.")


@pytest.fixture
def sc(spark: Any) -> Any:
    return spark.sparkContext


def job_failure(text: str) -> Any:
    from py4j.protocol import Py4JJavaError

    return pytest.raises(Py4JJavaError, match=text)


def test_the_context_is_the_active_one(sc: Any) -> None:
    assert pyspark.SparkContext._active_spark_context is pyspark.SparkContext.getOrCreate() is sc
    assert isinstance(sc.parallelize([]).map(str), pyspark.RDD)


def test_lists_are_cut_between_batches_and_ranges_evenly(sc: Any) -> None:
    assert sc.parallelize(list(range(10)), 4).glom().collect() == [[0, 1], [2, 3], [4, 5], [6, 7, 8, 9]]
    assert sc.range(10, numSlices=4).glom().collect() == [[0, 1], [2, 3, 4], [5, 6], [7, 8, 9]]
    assert (sc.emptyRDD().getNumPartitions(), sc.parallelize([], 3).getNumPartitions()) == (0, 3)


def test_keys_go_to_the_partitions_of_their_hashes(sc: Any) -> None:
    counts = sc.parallelize("abcadba", 2).map(lambda word: (word, 1)).reduceByKey(add, 3)
    b, a_and_c, d = [("b", 2)], [("a", 3), ("c", 1)], [("d", 1)]
    # Python 3.11 changed the hash of a string.
    assert counts.glom().collect() == ([b, a_and_c, d] if sys.version_info >= (3, 11) else [d, b, a_and_c])
    assert counts.union(counts).getNumPartitions() == counts.join(counts).getNumPartitions() == 3


def test_repartition_and_coalesce(sc: Any) -> None:
    numbers = sc.range(100, numSlices=5)
    assert numbers.repartition(7).glom().map(sum).collect() == [990, 745, 1290, 1535, 145, 0, 245]
    assert numbers.coalesce(2).glom().map(len).collect() == [40, 60]


def test_sorts_zips_and_products(sc: Any) -> None:
    left, right = sc.parallelize([3, 1, 2], 2), sc.parallelize("abc", 2)
    assert left.sortBy(lambda n: -n).zipWithIndex().collect() == [(3, 0), (2, 1), (1, 2)]
    assert left.zip(right).collect() == [(3, "a"), (1, "b"), (2, "c")]
    assert "".join(f"{n}{c}" for n, c in left.cartesian(right).collect()) == "3a3b3c1a2a1b1c2b2c"


def test_nothing_runs_before_an_action_and_a_cached_rdd_runs_once(sc: Any) -> None:
    calls = sc.accumulator(0)
    counted = sc.range(4, numSlices=2).map(lambda n: calls.add(1))
    assert calls.value == 0
    assert (counted.count(), counted.count(), calls.value) == (4, 4, 8)
    cached = counted.map(str).cache()
    assert (cached.count(), cached.count(), calls.value) == (4, 4, 12)


def test_a_checkpoint_ends_the_lineage(sc: Any, tmp_path: Path) -> None:
    sc.setCheckpointDir(str(tmp_path))
    drawn = sc.range(3).map(lambda _: os.urandom(8))
    drawn.checkpoint()
    assert not drawn.isCheckpointed()
    drawn.count()
    assert drawn.collect() == drawn.collect() and tmp_path.as_posix() in drawn.getCheckpointFile()


def test_a_partition_is_streamed(sc: Any) -> None:
    assert sc.range(10**15, numSlices=1).union(sc.range(1)).map(str).take(2) == ["0", "1"]


def test_functions_are_pickled(sc: Any) -> None:
    seen: list[int] = []
    sc.range(3).foreach(lambda n: seen.append(n))
    assert seen == []
    lock, other = threading.Lock(), sc.range(1)
    for function in (lambda _: lock, lambda _: sc, lambda _: other.count()):
        with pytest.raises(pickle.PicklingError):
            sc.range(1).map(function).collect()


def test_a_failed_job_leaves_the_context_usable(sc: Any) -> None:
    with job_failure("ZeroDivisionError"):
        sc.range(2).map(lambda n: 1 // n).collect()
    with job_failure("crashed"):
        sc.range(2).map(os._exit).collect()
    assert sc.range(3).sum() == 3


def test_tasks_know_their_partition_and_files(sc: Any, tmp_path: Path) -> None:
    (tmp_path / "factor.txt").write_text("7")
    sc.addFile(str(tmp_path / "factor.txt"))

    def describe(_: int) -> object:
        context: Any = pyspark.TaskContext.get()
        return context.partitionId(), Path(pyspark.SparkFiles.get("factor.txt")).read_text()

    assert sc.range(2, numSlices=2).map(describe).collect() == [(0, "7"), (1, "7")]
    assert Path(pyspark.SparkFiles.get("factor.txt")).read_text() == "7"


def test_text_files_are_split_between_lines(sc: Any, tmp_path: Path) -> None:
    (tmp_path / "lines.txt").write_bytes(b"\xef\xbb\xbfone\r\ntwo\rthree\n\nf\xffur\nfive")
    (tmp_path / "_hidden").write_text("never")
    assert sc.textFile(str(tmp_path), 4).glom().collect() == [["one"], ["two", "three"], ["", "f\ufffdur"], ["five"]]
    for count in (1, 2, 3, 7, 30):
        assert sc.textFile(f"file://{tmp_path}/*.{{txt,csv}}", count).count() == 6
    assert sc.wholeTextFiles(str(tmp_path)).keys().collect() == [f"file:/{tmp_path.as_posix().lstrip('/')}/lines.txt"]
    absent = sc.textFile(str(tmp_path / "absent"))
    with job_failure("does not exist"):
        absent.count()


def test_saving_text(sc: Any, tmp_path: Path) -> None:
    out, items = str(tmp_path / "out"), sc.parallelize([("a", 1), "é", None], 2)
    items.saveAsTextFile(out, "org.apache.hadoop.io.compress.GzipCodec")
    assert sorted(name for name in os.listdir(out) if name[0] != ".") == ["_SUCCESS", "part-00000.gz", "part-00001.gz"]
    assert sorted(sc.textFile(out).collect()) == ["('a', 1)", "None", "é"]
    with job_failure("already exists"):
        items.saveAsTextFile(out)


def test_pickle_and_sequence_files(sc: Any, tmp_path: Path) -> None:
    sc.range(50_000, numSlices=1).saveAsPickleFile(str(tmp_path / "pickles"), 7)
    pickles = sc.pickleFile(str(tmp_path / "pickles"), 3)
    assert (pickles.getNumPartitions(), pickles.collect()) == (3, list(range(50_000)))
    pairs = [("a" * 300, {1.5: True, 2**40: "x"}), ("", {})]
    sc.parallelize(pairs, 1).saveAsSequenceFile(str(tmp_path / "pairs"))
    assert sc.sequenceFile(str(tmp_path / "pairs")).collect() == pairs
    (tmp_path / "text").write_text("These are no pairs.")
    with job_failure("not a (?i:sequence ?file)"):
        sc.sequenceFile(str(tmp_path / "text"))


def test_a_job_is_cancelled_by_the_group_that_its_thread_inherits(sc: Any, tmp_path: Path) -> None:
    started, outcome = tmp_path / "started", []

    def wait(_: int) -> None:
        started.touch()
        time.sleep(300)

    def run() -> None:
        try:
            sc.range(1).foreach(wait)
        except Exception as error:
            outcome.append(str(error))

    sc.setJobGroup("slow", "sleeps", interruptOnCancel=True)
    thread = pyspark.InheritableThread(run)
    thread.start()
    sc.setLocalProperty("spark.jobGroup.id", None)
    while thread.is_alive() and not started.exists():
        time.sleep(0.02)
    sc.cancelJobGroup("slow")
    thread.join()
    assert "cancelled" in outcome[0]


def test_files_are_read_and_saved_in_mounts(spark: Any, sc: Any, tmp_path: Path) -> None:
    spark.conf.set("spark.emberline.mounts", json.dumps([{"point": "gs://lake/", "folder": str(tmp_path)}]))
    try:
        sc.parallelize(["a"], 1).saveAsTextFile("gs://lake/out")
        assert sc.textFile("gs://lake/*/part-*").collect() == ["a"]
    finally:
        spark.conf.unset("spark.emberline.mounts")
    assert (tmp_path / "out/part-00000").read_text() == "a\n"
