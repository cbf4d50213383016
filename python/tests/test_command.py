"""`emberline.session()`, `emberline run`, and the flags that concern Python."""

import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import psutil

EMBERLINE = [sys.executable, "-m", "emberline"]


def job(folder: Path, function: str, *flags: str) -> list[str]:
    (folder / "job.py").write_text(f"""
import os, re, subprocess
from pyspark.sql import SparkSession, functions as F
print(SparkSession.builder.getOrCreate().range(1).select(F.udf({function})()).first()[0])
""")
    return [*EMBERLINE, "run", *flags, "--", sys.executable, str(folder / "job.py")]


def outcome(command: list[str]) -> tuple[int, str]:
    ended = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, timeout=60)
    return ended.returncode, ended.stdout.strip()


def test_passes_on_the_commands_status() -> None:
    assert outcome([*EMBERLINE, "run", "--", sys.executable, "-c", "exit(7)"]) == (7, "")
    assert outcome([*EMBERLINE, "run"])[0] == 2


def test_a_session_needs_no_setup_and_its_server_ends_with_the_program() -> None:
    program = """
import emberline, psutil
print(emberline.session().sql("SELECT hypot(3, 4)").first()[0], *(child.pid for child in psutil.Process().children()))
"""
    status, output = outcome([sys.executable, "-c", program])
    answer, server = output.split()
    assert (status, answer, psutil.pid_exists(int(server))) == (0, "5.0", False)


def test_confinement_turns_python_off_unless_asked(tmp_path: Path) -> None:
    assert "unless it has --allow-python" in outcome(job(tmp_path, "lambda: 'ran'", f"--allow-path={tmp_path}"))[1]
    assert outcome(job(tmp_path, "lambda: 'ran'", f"--allow-path={tmp_path}", "--allow-python")) == (0, "ran")


def test_a_missing_interpreter_is_named(tmp_path: Path) -> None:
    _, output = outcome(job(tmp_path, "lambda: 1", f"--python={tmp_path}/absent"))
    assert f"could not be started (spawn {tmp_path}/absent" in output


def test_a_hung_worker_does_not_outlive_a_killed_server(
    tmp_path: Path, assert_all_end: Callable[[list[psutil.Process]], None]
) -> None:
    hang = "lambda: (subprocess.Popen(['/bin/sleep', '100']), open('started', 'w'), re.match('(a+)+b', 'a' * 100))"
    with subprocess.Popen(job(tmp_path, hang), cwd=tmp_path) as server:
        while not (tmp_path / "started").exists() and server.poll() is None:
            time.sleep(0.02)
        client, worker = sorted(psutil.Process(server.pid).children(), key=lambda child: "-m" in child.cmdline())
        (child,) = worker.children()
        server.kill()
        client.kill()
    assert_all_end([worker, child])
