"""`%load_ext emberline`: a `%%sql` magic, DataFrames as tables, and a bar for queries that take a while."""

import re
import time
from collections.abc import Callable, Iterable
from typing import Any

from IPython.core.error import UsageError
from IPython.display import display
from pyspark.sql.connect import plan
from pyspark.sql.connect.client.core import SparkConnectClient
from pyspark.sql.connect.dataframe import DataFrame

from . import session
from ._patching import around
from ._sessions import VERSION, live_session

SHOWN_ROWS, SHOWN_CHARACTERS = 20, 100
FIRST_REPORT_SECONDS = 2
QUOTED = r"""\b[rR](?:'[^']*'|"[^"]*")|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`"""
COMMENT = r"--[^\n]*|/\*.*?\*/"


def install(shell: Any) -> None:
    def sql(line: str, cell: str) -> Any:
        """Runs SQL, and shows the rows of the last statement. `%%sql name` keeps them as the DataFrame `name`."""
        name = line.strip()
        if name and not name.isidentifier():
            raise UsageError("Write the SQL below %%sql. Only a name for its result may stand beside it.")
        spark, frame = live_session(None) or session(), None
        for statement in statements(cell):
            frame = spark.sql(statement)
        if name:
            shell.user_ns[name] = frame
        return frame if not name and frame is not None and frame.columns else None

    shell.register_magic_function(sql, "cell")
    shell.display_formatter.formatters["text/html"].for_type(DataFrame, as_table)
    if VERSION >= (4, 0):
        around(SparkConnectClient, "_execute_plan_request_with_metadata")(_with_progress_bar)


def statements(text: str) -> list[str]:
    """Splits at the semicolons outside quotes and comments. A script in BEGIN and END is one statement."""
    code = re.sub(f"({QUOTED})|{COMMENT}", lambda found: ("x" if found[1] else " ") * len(found[0]), text, flags=re.S)
    if re.match(r"\s*(\w+\s*:\s*)?BEGIN\b", code, re.IGNORECASE):
        return [text]
    return [text[part.start() : part.end()].strip() for part in re.finditer("[^;]+", code) if part[0].strip()]


def as_table(frame: DataFrame) -> str | None:
    """The server escapes the cells. The classes keep the notebook from taking their dollar signs for mathematics."""
    if frame.isStreaming:
        return None
    rows = plan.HtmlString(child=frame._plan, num_rows=SHOWN_ROWS, truncate=SHOWN_CHARACTERS)
    table, _ = DataFrame(rows, frame.sparkSession)._to_table()
    return f'<div class="tex2jax_ignore mathjax_ignore">{table[0][0].as_py()}</div>'


class ProgressBar:
    """One client's handler of progress. A query that ends before the server first reports on it shows nothing."""

    def __init__(self) -> None:
        self._shown: dict[str | None, tuple[Any, float]] = {}

    def __call__(self, stages: Iterable[Any] | None, inflight_tasks: int, operation_id: str | None, done: bool) -> None:
        if done:
            if operation_id in self._shown:
                self._shown.pop(operation_id)[0].update({"text/html": "", "text/plain": ""}, raw=True)
            return
        if operation_id not in self._shown:
            self._shown[operation_id] = display({"text/plain": ""}, raw=True, display_id=True), time.monotonic()
        handle, since = self._shown[operation_id]
        handle.update(_bar(list(stages or []), time.monotonic() - since), raw=True)


def _bar(stages: list[Any], seconds: float) -> dict[str, str]:
    """Work of unknown size is a single task, and its bar has no value."""
    done, total = sum(stage.num_completed_tasks for stage in stages), sum(stage.num_tasks for stage in stages)
    share, value = (f", {100 * done // total}% done", f' value="{done}" max="{total}"') if total > 1 else ("", "")
    text = f"Running for {seconds + FIRST_REPORT_SECONDS:.0f} s{share}"
    return {"text/html": f"<progress{value}></progress> {text}", "text/plain": text}


def _with_progress_bar(method: Callable[..., Any], client: Any, *args: Any, **options: Any) -> Any:
    if not any(isinstance(handler, ProgressBar) for handler in client._progress_handlers):
        # Only a request that can be reattached gets reports.
        client.enable_reattachable_execute()
        client.register_progress_handler(ProgressBar())
    return method(client, *args, **options)
