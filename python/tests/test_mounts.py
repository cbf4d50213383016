"""Each way to give a mount, with a job that names `gs://` and `/mnt` paths."""

import subprocess
import sys
from pathlib import Path

import pytest

JOB = """
from pyspark.sql import SparkSession

def test_job():
    spark = SparkSession.builder.master("local[*]").getOrCreate()
    spark.read.text("gs://lake/in").write.json("/mnt/emberline-test/out")
    hadoop, conf = spark._jvm.org.apache.hadoop.fs, spark._jsc.hadoopConfiguration()
    lake = hadoop.Path("gs://lake/in").getFileSystem(conf)
    assert lake.rename(hadoop.Path("/in/a.txt"), hadoop.Path("gs://lake/done/a.txt"))
    assert [str(each.getPath()) for each in lake.globStatus(hadoop.Path("gs://lake/*/*"))] == ["gs://lake/done/a.txt"]
    (marker,) = hadoop.FileSystem.get(conf).globStatus(hadoop.Path("/mnt/emberline-test/out/_*"))
    assert str(marker.getPath()) == "file:/mnt/emberline-test/out/_SUCCESS"

if __name__ == "__main__":
    test_job()
"""
FLAGS = ["--mount", "gs://lake/=lake", "--mount=/mnt/emberline-test=disk"]
ACTIVATE = "import emberline; emberline.activate(mounts={'gs://lake': 'lake', '/mnt/emberline-test': 'disk'})"
WAYS = {
    "submit": ["-m", "emberline", "submit", *FLAGS, "test_job.py"],
    "run": ["-m", "emberline", "run", *FLAGS, "--", sys.executable, "test_job.py"],
    "pytest": ["-m", "pytest", "--emberline", "--emberline-mount", "gs://lake/=lake"],
    "notebook": ["-c", f"{ACTIVATE}; import test_job; test_job.test_job()"],
}


@pytest.mark.parametrize("way", WAYS)
def test_a_job_runs_on_its_mounts(way: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.delenv("SPARK_CONNECT_MODE_ENABLED", raising=False)
    for folder in ("lake/in", "disk"):
        (tmp_path / folder).mkdir(parents=True)
    (tmp_path / "lake/in/a.txt").write_text("hello")
    (tmp_path / "test_job.py").write_text(JOB)
    (tmp_path / "pytest.ini").write_text(
        "[pytest]\nemberline_mounts =\n  /mnt/emberline-test = disk\n  gs://lake = none"
    )
    ended = subprocess.run([sys.executable, *WAYS[way]], cwd=tmp_path, capture_output=True, text=True, timeout=90)
    assert ended.returncode == 0, ended.stdout + ended.stderr
    assert [part.read_text() for part in tmp_path.glob("disk/out/part-*")] == ['{"value":"hello"}\n']
    assert (tmp_path / "lake/done/a.txt").exists()
