"""The names of each error condition's parameters, as real Spark gave them. They are the same in every case."""

from pathlib import Path

TABLE = Path(__file__).parents[1] / "parameters.txt"
#: Starts the line of an answer that lists the names. It is kept in the table, and not in the case's file.
MARK = "? "


def read_table() -> dict[str, str]:
    lines = TABLE.read_text(encoding="utf-8").splitlines()
    return {condition: names for condition, _, names in (line.partition(" ") for line in lines)}


def record_names(answer: list[str], keeps_known: bool) -> list[str]:
    """Moves the names of an error's parameters from an answer to the table."""
    if not answer or not answer[-1].startswith(MARK):
        return answer
    given = {answer[0].split()[1]: answer[-1].removeprefix(MARK)}
    table = given | read_table() if keeps_known else read_table() | given
    TABLE.write_text("".join(f"{key} {table[key]}".rstrip() + "\n" for key in sorted(table)), encoding="utf-8")
    return answer[:-1]


def with_names(recorded: list[str], table: dict[str, str]) -> list[str]:
    """A recorded answer, and after it the names that its error must have."""
    names = table.get(recorded[0].split()[1]) if recorded and recorded[0].startswith("! ") else None
    return recorded if names is None else [*recorded, MARK + names]
