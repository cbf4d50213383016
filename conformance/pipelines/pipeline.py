"""A PySpark program under construction, and what is known of its DataFrame `df`."""

from dataclasses import dataclass, field
from random import Random
from typing import Literal

#: `natural` is the order of the source. Spark's optimizer may drop a `sorted` one below a join or an aggregate.
Order = Literal["none", "natural", "sorted"]

NUMBERS = ("long", "double", "decimal")


@dataclass
class Pipeline:
    random: Random
    #: The number of rows in the source.
    size: int
    #: Each column's kind of value: one of `NUMBERS`, `code` (a few small integers), `string`, `date` or `array`.
    columns: dict[str, str] = field(default_factory=dict)
    #: Columns that together tell the rows apart. Empty where rows may repeat.
    key: list[str] = field(default_factory=list)
    order: Order = "none"
    #: How many times over the rows may have been multiplied.
    growth: int = 1
    #: Whether the rows have been cached or written on the way, which each executor may do in its own order.
    is_stored: bool = False
    lines: list[str] = field(default_factory=list)
    #: For each line that joins a view to itself, the line that gives the same rows without doing so.
    self_joins: dict[str, str] = field(default_factory=dict)
    names: int = 0

    def then(self, call: str) -> None:
        self.lines.append(f"df = df.{call}")

    def name(self, prefix: str) -> str:
        self.names += 1
        return f"{prefix}{self.names}"

    def add(self, kind: str) -> str:
        """Declares a new column."""
        name = self.name(kind[0])
        self.columns[name] = kind
        return name

    def of(self, *kinds: str) -> list[str]:
        return [name for name, kind in self.columns.items() if kind in kinds]

    def pick(self, *kinds: str) -> str:
        """Raises IndexError if there is no such column, which rules the operator out."""
        return self.random.choice(self.of(*kinds))

    def total_order(self) -> str:
        """Sort keys under which only equal rows tie."""
        first = self.random.choice(self.of(*NUMBERS, "code", "string", "date"))
        names = dict.fromkeys([first, *(self.key or self.columns)])
        return ", ".join(f"F.{self.random.choice(['asc', 'desc'])}({name!r})" for name in names)

    def require(self, condition: object) -> None:
        if not condition:
            raise IndexError
