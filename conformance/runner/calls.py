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


def query(calls: list[Call]) -> str:
    columns = {name: values for call in calls for name, values in call.columns.items()}
    select = "SELECT " + ", ".join(call.expression for call in calls)
    rows = ", ".join(f"({', '.join(row)})" for row in zip(*columns.values(), strict=True))
    return f"{select} FROM VALUES {rows} AS t({', '.join(columns)})" if columns else select
