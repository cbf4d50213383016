"""Scores a server on the cases of Spark's golden files and PySpark's docstrings and tests that real Spark passes."""

import argparse
import json
import logging
import multiprocessing
import os
import sys
import tempfile
import time
from collections import ChainMap, Counter
from pathlib import Path

import doctests
import golden
import parity
from case_lists import CaseList, read_case_list, write_case_list
from outcome import Outcome
from servers import serve

HERE = Path(__file__).parent
SUITES = {"golden": golden.run, "doctests": doctests.run, "parity": parity.run}
#: Each server takes a few hundred megabytes, and the longest group bounds what more of them could save.
MOST_SHARDS = 4


def chosen_groups(suite: str, only: str | None, is_whole: bool) -> CaseList:
    listed = read_case_list(HERE / f"spark-passes/{suite}.txt")
    if only:
        return {name: cases for name, cases in listed.items() if any(part in name for part in only.split(","))}
    if suite == "parity" and not is_whole:
        return {name: listed[name] for name in parity.QUICK_GROUPS}
    return listed


def run_suite(suite: str, server: str, groups: CaseList, shards: int) -> dict[str, list[Outcome]]:
    """A client and its server take turns, so they keep one core busy. Each shard is such a pair."""
    jobs = [(suite, server, share, number) for number, share in enumerate(divided(groups, shards)) if share]
    # The pool kills its processes, which at a normal exit would keep trying to reach servers that have stopped.
    with multiprocessing.get_context("spawn").Pool(shards) as pool:
        results = ChainMap(*pool.starmap(run_shard, jobs, chunksize=1))
    return {group: results[group] for group in groups}


def divided(groups: CaseList, count: int) -> list[CaseList]:
    """Shares with about as many cases each. They are the same in every run, so a failure can be repeated."""
    shares: list[CaseList] = [{} for _ in range(count)]
    for group in sorted(groups, key=lambda name: -len(groups[name])):
        min(shares, key=lambda share: sum(map(len, share.values())))[group] = groups[group]
    return shares


def run_shard(suite: str, name: str, groups: CaseList, number: int) -> dict[str, list[Outcome]]:
    logging.disable()  # PySpark logs every failed query at length.
    os.environ["TZ"] = "UTC"  # collect() gives timestamps in the client's zone.
    time.tzset()
    results = {}
    with tempfile.TemporaryDirectory() as folder, serve(name, log_name=f"{name}-{number}") as server:
        os.chdir(folder)
        for group, cases in sorted(groups.items()):
            results[group] = [each for each in SUITES[suite](group, server, cases) if each.case in cases]
            passed = sum(outcome.verdict == "pass" for outcome in results[group])
            print(f"{group:70} {passed:5} / {len(results[group])}", flush=True)
    return results


def surprises(suite: str, results: dict[str, list[Outcome]]) -> list[str]:
    """Where a run departs from the list of known failures. A case that now passes counts, so the list only shrinks."""
    known = read_case_list(HERE / f"known-failures/{suite}.txt")
    return [
        f"{group} {outcome.case} "
        + ("passes now: run with --update" if outcome.verdict == "pass" else f"no longer passes\n{outcome.detail}")
        for group, outcomes in results.items()
        for outcome in outcomes
        if (outcome.verdict == "pass") == (outcome.case in known.get(group, set()))
    ]


def update(suite: str, server: str, results: dict[str, list[Outcome]]) -> None:
    """Records the groups that have run, and keeps what is known of the others."""
    if server == "emberline":
        failing = {
            group: {each.case for each in outcomes if each.verdict != "pass"} for group, outcomes in results.items()
        }
        known = HERE / f"known-failures/{suite}.txt"
        write_case_list(known, read_case_list(known) | failing)
    path = HERE / f"scores/{server}-{suite}.json"
    scores = json.loads(path.read_text()) if path.exists() else {}
    scores |= {group: Counter(sorted(each.verdict for each in outcomes)) for group, outcomes in results.items()}
    lines = [f"  {json.dumps(group)}: {{ {json.dumps(counts)[1:-1]} }}" for group, counts in scores.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run conformance:upstream --", description=__doc__)
    parser.add_argument("server", nargs="?", default="emberline", help="emberline, spark, sail or an sc:// URL")
    parser.add_argument("--suite", choices=SUITES, help="run one suite, not all")
    parser.add_argument("--whole", action="store_true", help="run all of PySpark's tests, not only the quick part")
    parser.add_argument("--only", help="comma-separated parts of the names of the groups to run")
    parser.add_argument("--failures", type=Path, help="write each failing case, and why, to this file")
    parser.add_argument("--update", action="store_true", help="rewrite the scores and the known failures")
    parser.add_argument("--shards", type=int, help="servers to run at once (default one for each core, for emberline)")
    args = parser.parse_args()
    if args.update and args.server.startswith("sc://"):
        parser.error("--update needs a server that is started here")
    failures = args.failures.resolve() if args.failures else Path(os.devnull)
    shards = args.shards or (min(os.cpu_count() or 1, MOST_SHARDS) if args.server == "emberline" else 1)
    parity.install()
    unexpected: list[str] = []
    with failures.open("w") as report:
        for suite in [args.suite] if args.suite else SUITES:
            results = run_suite(suite, args.server, chosen_groups(suite, args.only, args.whole), shards)
            outcomes = [(group, outcome) for group, some in results.items() for outcome in some]
            report.writelines(
                f"=== {o.verdict} {group} {o.case}\n{o.detail}\n\n" for group, o in outcomes if o.verdict != "pass"
            )
            total = Counter(outcome.verdict for _, outcome in outcomes)
            print(f"{suite}: {total['pass']} of {len(outcomes)} pass, {total['wrong']} wrong")
            if args.update:
                update(suite, args.server, results)
            elif args.server == "emberline":
                unexpected += surprises(suite, results)
    print(*unexpected, sep="\n")
    return 1 if unexpected else 0


if __name__ == "__main__":
    sys.exit(main())
