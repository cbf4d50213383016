"""Times servers side by side through one PySpark client, checking every answer against the first server's."""

import argparse
import logging
import math
import os
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial

from everyday import everyday_table
from formats import format_workloads
from iceberg import iceberg_figures
from merges import LIBRARY, merge_figures
from report import Figures, table, write_docs, write_figures
from servers import serve
from stores import store_tables
from stream_jobs import stream_tables
from workloads import Workload, small_test, workloads

TESTS = 200
STARTS = 7


def timed(work: Callable[[], float]) -> tuple[float, float]:
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def check(answers: dict[str, float], label: str, name: str, answer: float) -> None:
    if not math.isclose(answer, answers.setdefault(label, answer), rel_tol=1e-9):
        raise SystemExit(f"{label}: {name} gave {answer}, and the server before it {answers[label]}")


def cold_figures(name: str, answers: dict[str, float]) -> Figures:
    with serve(name) as server:
        spark = server.session()
        spark.range(1).collect()
        first = time.perf_counter() - server.started
        memory = server.memory_mb()
        times, counts = zip(*(timed(partial(small_test, spark, n)) for n in range(TESTS)), strict=True)
    check(answers, "tests", name, sum(counts))
    return {
        "first answer, from process start (s)": first,
        "median test (ms)": 1000 * statistics.median(times),
        f"{TESTS} tests from cold (s)": first + sum(times),
        "idle memory (MB)": memory,
    }


def median_cold_figures(names: list[str], answers: dict[str, float]) -> dict[str, Figures]:
    """The servers take turns, since a shared machine's speed drifts. Spark, far behind here, starts once."""
    starts: dict[str, list[Figures]] = {name: [] for name in names}
    for turn in range(STARTS):
        for name in names:
            if turn == 0 or name != "spark":
                starts[name].append(cold_figures(name, answers))
    return {
        name: {label: statistics.median(start[label] for start in some) for label in some[0]}
        for name, some in starts.items()
    }


def warm_figures(name: str, jobs: dict[str, Workload], scale: int, answers: dict[str, float]) -> Figures:
    figures: Figures = {}
    with serve(name) as server:
        spark = server.session()
        for label, job in jobs.items():
            runs = [timed(partial(job, spark)) for _ in range(2 if scale == 1 else 1)]
            check(answers, label, name, runs[0][1])
            figures[label] = min(seconds for seconds, _ in runs)
        figures[f"memory after the scale {scale} jobs (MB)"] = server.memory_mb()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(prog="npm run bench --", description=__doc__)
    parser.add_argument("--servers", default="spark,sail,emberline", help="comma-separated; the first sets the answers")
    parser.add_argument("--scales", default="1,10", help="sizes to run, as multiples of the usual one")
    parser.add_argument("--write", action="store_true", help="put the table and chart in docs/performance.md")
    parser.add_argument(
        "--only",
        choices=["queries", "everyday", "formats", "streams", "merges", "iceberg", "stores"],
        help="run one part of the benchmark",
    )
    parser.add_argument("--batches", type=int, default=10_000, help="the length of the long-running stream")
    parser.add_argument(
        "--merge-rows", type=int, default=5_000_000, help="the size of the large Delta and Iceberg tables"
    )
    parser.add_argument("--store-rows", type=int, default=1_000_000, help="the rows in PostgreSQL and on S3")
    args = parser.parse_args()
    if args.only in (None, "queries"):
        compare_queries(args)
    servers = args.servers.split(",")
    parts: list[tuple[str, str, Callable[[], str]]] = [
        (
            "everyday",
            "everyday figures",
            partial(everyday_table, servers, "10" in args.scales.split(","), partial(check, {})),
        ),
        ("formats", "format figures", format_table),
        ("streams", "stream figures", partial(stream_tables, servers, args.batches)),
        ("merges", "merge figures", partial(merge_table, servers, args.merge_rows)),
        ("iceberg", "iceberg figures", partial(iceberg_table, servers, args.merge_rows)),
        ("stores", "store figures", partial(store_tables, servers, args.store_rows)),
    ]
    for part, block, measure in parts:
        if args.only in (None, part):
            figures = measure()
            print(f"\n{figures}")
            if args.write:
                write_figures(block, figures)


def format_table() -> str:
    """These have a table of their own, since only a Spark with its Avro package reads all three."""
    answers: dict[str, float] = {}
    jobs = format_workloads()
    return table({name: warm_figures(name, jobs, 1, answers) for name in ("spark-delta", "emberline")})


def merge_table(servers: list[str], rows: int) -> str:
    agree = partial(check, {})
    return table({name: merge_figures(name, rows, agree) for name in [LIBRARY, *servers]})


def iceberg_table(servers: list[str], rows: int) -> str:
    """Spark is left out, since Iceberg has no build for this version of it."""
    agree = partial(check, {})
    return table({name: iceberg_figures(name, rows, agree) for name in servers if name != "spark"})


def compare_queries(args: argparse.Namespace) -> None:
    jobs = {scale: workloads(scale) for scale in map(int, args.scales.split(","))}
    answers: dict[str, float] = {}
    results = median_cold_figures(args.servers.split(","), answers)
    for scale, some in jobs.items():
        for name in results:
            results[name] |= warm_figures(name, some, scale, answers)
    print(table(results))
    if args.write:
        write_docs(results)


if __name__ == "__main__":
    logging.disable()
    main()
    sys.stdout.flush()
    os._exit(0)  # At a normal exit PySpark keeps trying to reach the servers that have stopped.
