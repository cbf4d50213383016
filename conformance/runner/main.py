"""Records real Spark's answers to the cases, or checks a server against them."""

import argparse
import contextlib
import difflib
import logging
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

from answers import answers
from case_file import read_cases, write_cases
from parameters import MARK, read_table, record_names, with_names

ROOT = Path(__file__).parents[2]
#: Our own server runs every case twice, once on each executor.
LOCAL_SETTINGS = [{"spark.emberline.engine": "auto"}, {"spark.emberline.engine": "duckdb"}]


@contextlib.contextmanager
def server(target: str, installed: str | None = None) -> Iterator[str]:
    if target != "local":
        yield target
        return
    command = [installed] if installed else ["node", str(ROOT / "dist/emberline.cjs")]
    command += ["serve", "--port", "0", "--stop-with-stdin", *([] if installed else ["--python", sys.executable])]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        yield next(found[0] for line in child.stdout or [] if (found := re.search(r"sc://[\w.:]+", line)))


def record(url: str, path: Path) -> None:
    cases = read_cases(path)
    for case, answer in zip(cases, list(answers(url, cases, {})), strict=True):
        # Iceberg runs on an older Spark, some of whose errors have other parameters.
        case.answer = record_names(answer, keeps_known=path.resolve().parent.name == "iceberg")
    write_cases(path, cases)
    print(f"{os.path.relpath(path)}: recorded {len(cases)}")


def check(url: str, path: Path, runs: list[dict[str, str]]) -> tuple[int, int]:
    cases = read_cases(path)
    failed: set[int] = set()
    table = read_table()
    for settings in runs:
        for case, answer in zip(cases, list(answers(url, cases, settings)), strict=True):
            expected = with_names(case.answer, table)
            if (
                expected in (answer, [line for line in answer if not line.startswith(MARK)])
                or case.line_number in failed
            ):
                continue
            failed.add(case.line_number)
            print(f"\n{os.path.relpath(path)}:{case.line_number}", *settings.values(), f"\n{case.text}")
            print(*list(difflib.unified_diff(expected, answer, lineterm="", n=1))[3:23], "", sep="\n")
    print(f"{os.path.relpath(path):70} {len(cases) - len(failed):4} / {len(cases)}", flush=True)
    return len(cases) - len(failed), len(failed)


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run conformance --", description=__doc__)
    parser.add_argument("action", choices=["check", "record"])
    parser.add_argument("server", help="an sc:// URL, or 'local' to start this checkout's server")
    parser.add_argument("paths", nargs="*", type=Path, default=[ROOT / "conformance/cases"], help="files or folders")
    parser.add_argument("--command", help="an installed emberline, for 'local' to start instead")
    args = parser.parse_args()
    files = [file for path in args.paths for file in (sorted(path.rglob("*.txt")) if path.is_dir() else [path])]
    if args.action == "record" and args.server == "local":
        parser.error("answers are recorded from real Spark: give its sc:// URL")
    with server(args.server, args.command) as url:
        if args.action == "record":
            for file in files:
                record(url, file)
            return 0
        counts = [check(url, file, LOCAL_SETTINGS if args.server == "local" else [{}]) for file in files]
    passed, failed = (sum(count[side] for count in counts) for side in (0, 1))
    print(f"{passed} passed, {failed} failed")
    return 1 if failed or not passed else 0


def run_script(work: Callable[[], int]) -> None:
    logging.disable()  # PySpark logs every failed query at length.
    warnings.simplefilter("ignore")
    sys.stdout.reconfigure(encoding="utf-8")  # On Windows it would be a code page, which lacks most letters.
    status = work()
    sys.stdout.flush()
    os._exit(status)  # At a normal exit PySpark keeps trying to reach the server that has just stopped.


if __name__ == "__main__":
    run_script(main)
