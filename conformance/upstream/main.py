"""Scores a server on the cases of Spark's golden files and PySpark's docstrings that real Spark passes."""

import argparse
import json
import logging
import os
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import doctests
import golden
from case_lists import read_case_list, write_case_list
from outcome import Outcome
from servers import Server, serve

HERE = Path(__file__).parent
SUITES = {"golden": golden.run, "doctests": doctests.run}


def run_suite(suite: str, server: Server, only: str | None) -> dict[str, list[Outcome]]:
    results = {}
    for group, cases in read_case_list(HERE / f"spark-passes/{suite}.txt").items():
        if only is None or any(part in group for part in only.split(",")):
            results[group] = [
                outcome for outcome in SUITES[suite](group, server.session, cases) if outcome.case in cases
            ]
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
    if server == "emberline":
        failing = {
            group: {each.case for each in outcomes if each.verdict != "pass"} for group, outcomes in results.items()
        }
        write_case_list(HERE / f"known-failures/{suite}.txt", failing)
    counts = [
        f"  {json.dumps(group)}: {{ {json.dumps(Counter(sorted(each.verdict for each in outcomes)))[1:-1]} }}"
        for group, outcomes in results.items()
    ]
    (HERE / f"scores/{server}-{suite}.json").write_text("{\n" + ",\n".join(counts) + "\n}\n")


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run conformance:upstream --", description=__doc__)
    parser.add_argument("server", nargs="?", default="emberline", help="emberline, spark, sail or an sc:// URL")
    parser.add_argument("--suite", choices=SUITES, help="run one suite, not both")
    parser.add_argument("--only", help="comma-separated parts of the names of the groups to run")
    parser.add_argument("--failures", type=Path, help="write each failing case, and why, to this file")
    parser.add_argument("--update", action="store_true", help="rewrite the scores and the known failures")
    args = parser.parse_args()
    if args.update and (args.only or args.server.startswith("sc://")):
        parser.error("--update needs whole suites and a server that is started here")
    failures = args.failures.resolve() if args.failures else Path(os.devnull)
    os.environ["TZ"] = "UTC"  # collect() gives timestamps in the client's zone.
    time.tzset()
    unexpected: list[str] = []
    with tempfile.TemporaryDirectory() as folder, failures.open("w") as report:
        os.chdir(folder)
        for suite in [args.suite] if args.suite else SUITES:
            with serve(args.server) as server:
                results = run_suite(suite, server, args.only)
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
    logging.disable()  # PySpark logs every failed query at length.
    status = main()
    sys.stdout.flush()
    os._exit(status)  # At a normal exit PySpark keeps trying to reach the server that has just stopped.
