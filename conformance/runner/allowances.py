"""The differences that the comparison counts apart, since Spark has no one answer to match. Each test is narrow."""

import math
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import permutations

from calls import REFUSAL, Call, query

#: Arguments that are arrays, maps, structs or binaries, as the samples write them.
OBJECTS = re.compile(r"\b(array|map|named_struct)\(|\bX'")
NO_CONDITION = re.compile(r"! \w+Exception")

#: The other server's answer to one more call.
Ask = Callable[[Call], str]


def allowance(call: Call, theirs: str, ours: str, ask: Ask) -> str | None:
    """The name of the allowance that covers two different answers, if one does."""
    name = call.name
    if theirs.startswith("! INTERNAL_ERROR") and not ours.startswith("! INTERNAL_ERROR"):
        return "Spark fails with an internal error"
    if theirs == "! UnknownException" and ours.startswith("! ") and not ours.startswith(("! INTERNAL_ERROR", REFUSAL)):
        return "both fail, Spark with a bare Java exception"
    if theirs == "! SparkException" and NO_CONDITION.fullmatch(ours):
        return "both fail with no condition, Spark inside a job"
    if name == "rlike" and theirs == "! SparkException" and ours.startswith("! INVALID_PARAMETER_VALUE.PATTERN"):
        return "a bad pattern, for which Spark's generated code raises a bare Java exception"
    if name in ("median", "percentile") and theirs.replace("-0.0", "0.0") == ours.replace("-0.0", "0.0"):
        return "which of two tied zeros is picked"
    if ours.startswith(REFUSAL) and "generic zone names (v)" in ours:
        return "refused: the pattern letter v"
    if ours.startswith(REFUSAL) and "frequencies whose total overflows" in ours:
        return "refused: frequencies that overflow Spark's count"
    if ours.startswith(REFUSAL) and "a NULL index" in ours and " not null = " in theirs:
        return "refused: a NULL index, for which Spark makes up a value"
    if ours.startswith(REFUSAL) and "broken syntax inside a field" in ours:
        return "refused: an XML record that Spark keeps in part, or not, as its library recovers"
    if "(DISTINCT " in call.expression and may_be_reordered(call, theirs, ours, ask):
        return "the order of distinct values, which depends on Spark's shuffle"
    if call.shape == "aggregate" and two_rows_fail(call, theirs, ours, ask):
        return "two rows fail, and Spark reports whichever task ends first"
    if name == "mode" and both_pick_maps(call, theirs, ours, ask):
        return "the mode of maps, which in Spark changes from run to run"
    if name in ("sin", "cos", "tan", "csc", "sec", "cot") and last_bit_apart(name, theirs, ours):
        return "the last bit of a sine, cosine or tangent"
    if name == "format_string" and ours.startswith(REFUSAL) and OBJECTS.search(query([call])):
        return "refused: format_string of a value that Spark prints by its form in memory"
    return None


def two_rows_fail(call: Call, theirs: str, ours: str, ask: Ask) -> bool:
    """Whether Spark gives each of the two errors for some row alone."""
    if not (theirs.startswith("! ") and ours.startswith("! ")):
        return False
    rows = zip(*call.columns.values(), strict=True)
    alone = ({name: [value] for name, value in zip(call.columns, row, strict=True)} for row in rows)
    return {theirs, ours} <= {ask(replace(call, columns=columns)) for columns in alone}


def may_be_reordered(call: Call, theirs: str, ours: str, ask: Ask) -> bool:
    """Whether Spark gives each of the two answers, without DISTINCT, for some order of the distinct rows."""

    def plain(text: str) -> str:
        return text.replace("(DISTINCT ", "(", 1)

    def answer(rows: tuple[tuple[str, ...], ...]) -> str:
        columns = {name: [row[index] for row in rows] for index, name in enumerate(call.columns)}
        return ask(replace(call, expression=plain(call.expression), columns=columns))

    # The first column numbers the rows, and a FILTER drops row 1.
    rows = [
        row for row in zip(*call.columns.values(), strict=True) if row[0] != "1" or " FILTER " not in call.expression
    ]
    distinct = {row[1:]: row for row in rows}.values()
    return {plain(theirs), plain(ours)} <= set(map(answer, permutations(distinct)))


def both_pick_maps(call: Call, theirs: str, ours: str, ask: Ask) -> bool:
    """Whether the columns are alike, and our value is one of the rows', which holds a map."""
    (their_column, _, _), (our_column, _, our_text) = theirs.partition(" = "), ours.partition(" = ")
    if their_column != our_column or "map<" not in our_column or our_text == "NULL":
        return False
    return any(our_text in ask(replace(call, expression=name)).partition(" = ")[2].split("; ") for name in call.columns)


def last_bit_apart(name: str, theirs: str, ours: str) -> bool:
    (their_column, _, their_text), (our_column, _, our_text) = theirs.rpartition(" = "), ours.rpartition(" = ")
    if not their_column or their_column != our_column or "NULL" in (their_text, our_text):
        return False
    expected, actual = float(their_text), float(our_text)
    if name in ("sin", "cos", "tan"):
        return actual != expected and actual in neighbours(expected)
    if expected == 0:
        return False
    # These are one over the former, so look for two adjacent doubles that they are the reciprocals of.
    sources = [near for near in (1 / expected, *neighbours(1 / expected)) if near and 1 / near == expected]
    return any(other and 1 / other == actual for source in sources for other in neighbours(source))


def neighbours(value: float) -> tuple[float, float]:
    return math.nextafter(value, -math.inf), math.nextafter(value, math.inf)
