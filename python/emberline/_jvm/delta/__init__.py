"""The classes of `io.delta.tables`, through which delta-spark's Python package does all its work in a classic session.

They send the messages of Delta Connect, which `proto/delta/` states.
"""

from . import creation, merges, tables  # noqa: F401 (They register classes.)
