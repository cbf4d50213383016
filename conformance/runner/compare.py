"""Runs seeded calls of the built-in functions on Emberline and on another server, and prints the differences."""

import argparse
import json
import random
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from allowances import Ask, allowance
from calls import REFUSAL, Call, query
from main import LOCAL_SETTINGS, ROOT, run_script, server
from pyspark.errors import PySparkException
from pyspark.sql.connect.dataframe import DataFrame
from pyspark.sql.connect.plan import SQL
from pyspark.sql.connect.session import SparkSession
from rendering import field_text, row_texts

#: Calls that are expected to succeed share a query, which is split only if it fails.
BATCH_SIZE = 24
#: Ways to make the calls harder.
MODES = {
    "nested": "pass earlier calls as arguments too",
    "fresh": "make up values, and alter texts, besides the edge values",
    "faulty": "make some arguments NULL and others fail, to compare which are computed",
    "clauses": "give aggregates and window functions DISTINCT, FILTER, IGNORE NULLS and frames",
}


def generate(seed: int, count: int, modes: list[str], only: list[str]) -> list[Call]:
    arguments = [str(seed), str(count), *(f"--{mode}" for mode in modes), *only]
    command = ["node", "--import", "tsx", "conformance/compare/generate.ts", *arguments]
    output = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout
    return [Call(**json.loads(line)) for line in output.splitlines()]


class Server:
    """Keeps a session for each combination of settings."""

    def __init__(self, url: str, settings: dict[str, str]) -> None:
        self.url, self.settings = url, settings
        self.sessions: dict[str, SparkSession] = {}

    def session(self, settings: dict[str, str]) -> SparkSession:
        if str(settings) not in self.sessions:
            spark = self.sessions[str(settings)] = SparkSession.builder.remote(self.url).create()
            spark.client.set_retry_policies([])
            spark.client.disable_reattachable_execute()
            for key, value in (self.settings | settings).items():
                spark.conf.set(key, value)
        return self.sessions[str(settings)]

    def answers(self, calls: list[Call]) -> list[str]:
        try:
            # SparkSession.sql would have the server analyse the query twice.
            table, schema = DataFrame(SQL(query(calls)), self.session(calls[0].settings))._to_table()
        except PySparkException as error:
            if len(calls) == 1:
                return [error_text(error)]
            return self.answers(calls[: len(calls) // 2]) + self.answers(calls[len(calls) // 2 :])
        parts = [[index] for index in range(len(calls))] if len(calls) > 1 else [list(range(len(schema)))]
        return [
            f"{' | '.join(field_text(schema[index]) for index in part)} = {'; '.join(row_texts(table.select(part)))}"
            for part in parts
        ]

    def all_answers(self, calls: list[Call]) -> list[str]:
        found: dict[int, str] = {}
        for batch in batches(calls):
            found.update(zip(batch, self.answers([calls[index] for index in batch]), strict=True))
        return [found[index] for index in range(len(calls))]

    def release(self) -> None:
        for spark in self.sessions.values():
            spark.client.release_session()


def answers_of(servers: list[Server], calls: list[Call]) -> list[list[str]]:
    """Where the answers differ the call is asked alone, since Spark may compute it otherwise beside other calls."""
    runs = [each.all_answers(calls) for each in servers]
    for index, call in enumerate(calls):
        if len({run[index] for run in runs}) > 1:
            for each, run in zip(servers, runs, strict=True):
                run[index] = each.answers([call])[0]
    return runs


def batches(calls: list[Call]) -> Iterator[list[int]]:
    groups: dict[Any, list[int]] = defaultdict(list)
    for index, call in enumerate(calls):
        shares = not call.fails and call.shape != "generator"
        # Spark optimises a query with no table, and not one over VALUES, so the two must not mix.
        groups[(call.shape, bool(call.columns), str(call.settings)) if shares else index].append(index)
    for group in groups.values():
        yield from (group[start : start + BATCH_SIZE] for start in range(0, len(group), BATCH_SIZE))


def error_text(error: PySparkException) -> str:
    """Spark's unnamed conditions change from release to release, so only their class counts."""
    condition = error.getCondition() or "_LEGACY"
    if condition.startswith("_LEGACY"):
        return f"! {type(error).__name__}"
    if f"! {condition}" == REFUSAL:
        return f"{REFUSAL} {error.getMessage().splitlines()[0]}"
    return f"! {condition} {type(error).__name__} ({', '.join(sorted(error.getMessageParameters() or {}))})"


def report(calls: list[Call], expected: list[str], runs: list[list[str]], ask: Ask, most_shown: int) -> int:
    differences: Counter[str] = Counter()
    allowed: Counter[str] = Counter()
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for call, theirs, *ours in sorted(zip(calls, expected, *runs, strict=True), key=lambda row: row[0].name):
        wrong = [answer for answer in ours if answer != theirs]
        verdict = "agree" if not wrong else "refused" if all(a.startswith(REFUSAL) for a in wrong) else "differ"
        reasons = [allowance(call, theirs, answer, ask) for answer in wrong]
        if wrong and all(reasons):
            allowed[f"{reasons[0]} ({call.name})"] += 1
            verdict, wrong = "allowed", []
        for family in (call.family, "total"):
            tallies[family][verdict] += 1
        differences[call.name] += bool(wrong)
        if wrong and differences[call.name] <= most_shown:
            label = "ours  " if len(wrong) == len(ours) else "duckdb" if ours[0] == theirs else "local "
            ansi, zone = call.settings.values()
            print(f"{query([call])}  -- ansi={ansi} {zone}\n  theirs {theirs}\n  {label} {wrong[0]}")
    print("\n" + ", ".join(f"{name} {count}" for name, count in differences.most_common() if count))
    for family, tally in sorted(tallies.items(), key=lambda item: item[0] == "total"):
        share = f"{tally['agree'] / tally.total():.2%}"
        others = ", ".join(f"{tally[verdict]} {verdict}" for verdict in ("allowed", "refused", "differ"))
        print(f"{family:12} {share:>7} of {tally.total():5} agree, {others}")
    print(f"{sum(not answer.startswith('! ') for answer in expected) / len(calls):.0%} give rows, the rest an error")
    for reason, count in sorted(allowed.items()):
        print(f"{count} allowed: {reason}")
    for settings, answers in zip(LOCAL_SETTINGS, runs, strict=True):
        agreeing = sum(ours == theirs for ours, theirs in zip(answers, expected, strict=True))
        print(f"{agreeing / len(calls):.2%} agree with spark.emberline.engine={settings['spark.emberline.engine']}")
    return differences.total()


def main() -> int:
    parser = argparse.ArgumentParser(prog="npm run conformance:compare --", description=__doc__)
    parser.add_argument("url", help="the sc:// URL of the server to compare with")
    parser.add_argument("--only", nargs="+", default=[], metavar="NAME", help="families (folders) or functions")
    parser.add_argument("--calls", type=int, default=1000)
    for mode, meaning in MODES.items():
        parser.add_argument(f"--{mode}", action="store_true", help=meaning)
    parser.add_argument("--compiled", action="store_true", help="compare with the code that Spark generates")
    parser.add_argument("--seed", type=int, default=random.randrange(2**31), help="a new one by default")
    parser.add_argument("--show", type=int, default=3, metavar="N", help="differences to print for each function")
    args = parser.parse_args()
    print(f"seed {args.seed}", flush=True)
    modes = [mode for mode in MODES if getattr(args, mode)]
    calls = [replace(call, compiled=args.compiled) for call in generate(args.seed, args.calls, modes, args.only)]
    other = Server(args.url, {})
    with server("local") as url:
        expected, *runs = answers_of([other, *(Server(url, settings) for settings in LOCAL_SETTINGS)], calls)
    differences = report(calls, expected, runs, lambda call: other.answers([call])[0], args.show)
    other.release()
    return 1 if differences else 0


if __name__ == "__main__":
    run_script(main)
