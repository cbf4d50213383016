"""The calls that `conformance/compare/generate.ts` makes up."""

from dataclasses import dataclass

#: How an answer starts when Emberline refuses the call.
REFUSAL = "! EMBERLINE_UNSUPPORTED"


@dataclass(frozen=True)
class Call:
    family: str
    name: str
    expression: str
    columns: dict[str, list[str]]
    shape: str
    settings: dict[str, str]
    #: Whether the call failed in the process that generated it.
    fails: bool
    #: Whether to make Spark generate code for it. Straight over VALUES it is interpreted.
    compiled: bool = False


def query(calls: list[Call]) -> str:
    columns = {name: values for call in calls for name, values in call.columns.items()}
    select = "SELECT " + ", ".join(call.expression for call in calls)
    rows = ", ".join(f"({', '.join(row)})" for row in zip(*columns.values(), strict=True))
    barrier = " LATERAL VIEW explode(array(0)) once" if calls[0].compiled and calls[0].shape == "scalar" else ""
    return f"{select} FROM VALUES {rows} AS t({', '.join(columns)}){barrier}" if columns else select
