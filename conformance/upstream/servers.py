"""Starts Spark Connect servers on loopback and opens client sessions on them."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psutil
import pyspark
from pyspark.sql.connect.session import SparkSession

ROOT = Path(__file__).parents[2]
CACHE = ROOT / ".cache"
SPARK_TESTS = CACHE / "spark-tests"

#: What a careful user sets to make local Spark quick.
SPARK_SETTINGS = {
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.driver.maxResultSize": "0",
    "spark.driver.memory": "5g",
    "spark.sql.connect.serverStacktrace.enabled": "false",
    "spark.sql.shuffle.partitions": str(os.cpu_count()),
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
}

os.environ["SPARK_CONNECT_MODE_ENABLED"] = "1"


@dataclass
class Server:
    url: str
    process: psutil.Process | None = None
    started: float = 0.0

    def session(self) -> SparkSession:
        spark = SparkSession.builder.remote(self.url).create()
        spark.client.set_retry_policies([])  # A dead server fails a case at once.
        SparkSession._default_session = SparkSession._active_session.session = spark  # F.udf asks the active one.
        return spark

    def memory_mb(self) -> float:
        assert self.process, "only a server that we started can be measured"
        return (
            sum(member.memory_info().rss for member in [self.process, *self.process.children(recursive=True)]) / 2**20
        )


def command(name: str, port: int) -> list[str]:
    if name == "emberline":
        return ["node", str(ROOT / "dist/emberline.cjs"), "serve", "--port", str(port)]
    if name == "sail":
        return [str(Path(sys.executable).parent / "sail"), "spark", "server", "--port", str(port)]
    if name not in ("spark", "spark-delta", "spark-iceberg"):
        raise ValueError(f"unknown server {name!r}: give emberline, spark, spark-delta, sail or an sc:// URL")
    settings = {**SPARK_SETTINGS, "spark.connect.grpc.binding.port": str(port)}
    if name == "spark-delta":
        settings |= json.loads(Path(__file__).with_name("lake.json").read_text())["settings"]
        settings["spark.driver.extraClassPath"] = str(CACHE / "jars" / "*")
    if name == "spark-iceberg":  # This one needs the Python of .cache/iceberg.
        settings |= json.loads(Path(__file__).with_name("iceberg.json").read_text())["settings"]
        settings["spark.driver.extraClassPath"] = str(CACHE / "iceberg-jars" / "*")
    return [
        str(Path(pyspark.__file__).parent / "bin/spark-submit"),
        *(f"--conf={key}={value}" for key, value in settings.items()),
        "--master=local[*]",
        "--class=org.apache.spark.sql.connect.service.SparkConnectServer",
        "spark-internal",
    ]


@contextlib.contextmanager
def serve(name: str, log_name: str | None = None) -> Iterator[Server]:
    """Yields the named server, running in a scratch folder, or one that is already at an sc:// URL."""
    if name.startswith("sc://"):
        yield Server(name)
        return
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    env = {
        **os.environ,
        "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}",
        "PYSPARK_PYTHON": sys.executable,
        "SPARK_LOCAL_IP": "127.0.0.1",
        "RUST_LOG": "error",
    }
    with tempfile.TemporaryDirectory() as folder, open(CACHE / f"{log_name or name}.log", "w") as log:
        started = time.perf_counter()
        child = subprocess.Popen(
            command(name, port),
            cwd=folder,
            env={**env, "TMPDIR": folder},
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        try:
            wait_for_port(port, child)
            yield Server(f"sc://127.0.0.1:{port}", psutil.Process(child.pid), started)
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(child.pid, signal.SIGKILL)
            child.wait()


def wait_for_port(port: int, child: subprocess.Popen[bytes]) -> None:
    deadline = time.monotonic() + 180
    while child.poll() is None and time.monotonic() < deadline:
        with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
            return
        time.sleep(0.005)
    raise RuntimeError(f"the server did not start; its log is in {CACHE}")
