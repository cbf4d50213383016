"""The differences that the comparison counts apart, since Spark has no one answer to match. Each test is narrow."""

import math
import re

REFUSAL = "! EMBERLINE_UNSUPPORTED"
#: Arguments that are arrays, maps, structs or binaries, as the samples write them.
OBJECTS = re.compile(r"\b(array|map|named_struct)\(|\bX'")
BAD_POSITION = ("! INVALID_BITMAP_POSITION", "! CAST_")
NO_CONDITION = re.compile(r"! \w+Exception")
TAKES_PATTERN = re.compile(r"timestamp|date|unixtime")


def allowance(name: str, query: str, theirs: str, ours: str) -> str | None:
    """The name of the allowance that covers two different answers, if one does."""
    if theirs.startswith("! INTERNAL_ERROR") and not ours.startswith("! INTERNAL_ERROR"):
        return "Spark fails with an internal error"
    if theirs == "! UnknownException" and ours.startswith("! ") and not ours.startswith(("! INTERNAL_ERROR", REFUSAL)):
        return "both fail, Spark with a bare Java exception"
    if theirs == "! SparkException" and NO_CONDITION.fullmatch(ours):
        return "both fail with no condition, Spark inside a job"
    if name in ("median", "percentile") and theirs.replace("-0.0", "0.0") == ours.replace("-0.0", "0.0"):
        return "which of two tied zeros is picked"
    if ours.startswith(REFUSAL) and TAKES_PATTERN.search(name) and re.search(r"'[^']*v[^']*'", query):
        return "refused: the pattern letter v"
    if name == "bitmap_construct_agg" and all(answer.startswith(BAD_POSITION) for answer in (theirs, ours)):
        return "two rows fail, and Spark reports whichever task ends first"
    if name == "mode" and "map(" in query and theirs.partition(" = ")[0] == ours.partition(" = ")[0]:
        return "the mode of maps, which in Spark changes from run to run"
    if name in ("sin", "cos", "tan", "csc", "sec", "cot") and last_bit_apart(name, theirs, ours):
        return "the last bit of a sine, cosine or tangent"
    if name == "format_string" and ours.startswith(REFUSAL) and OBJECTS.search(query):
        return "refused: format_string of a value that Spark prints by its form in memory"
    return None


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
