"""Runs cells in a real Jupyter kernel."""

from collections.abc import Callable, Iterator
from typing import Any

import pytest
from jupyter_client.manager import start_new_kernel
from recipes import RECIPES

Run = Callable[[str], list[Any]]
SHOWN = ("execute_result", "display_data", "update_display_data")
FIRST_CELL, SQL_CELL = (text for _, text in RECIPES["Jupyter"])


@pytest.fixture(scope="module")
def run() -> Iterator[Run]:
    """Runs a cell, and gives what it showed."""
    manager, client = start_new_kernel(startup_timeout=120)

    def cell(code: str) -> list[Any]:
        messages: list[Any] = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=120)["content"]
        assert reply["status"] == "ok", reply
        return [message["content"]["data"] for message in messages if message["msg_type"] in SHOWN]

    try:
        cell(FIRST_CELL)
        yield cell
    finally:
        client.stop_channels()
        manager.shutdown_kernel()


def test_the_recipe(run: Run) -> None:
    assert "<td>10</td>" in run(SQL_CELL)[-1]["text/html"]


def test_a_dataframe_is_a_table_in_which_text_stays_text(run: Run) -> None:
    table = run("spark.createDataFrame([('<script>',)] * 21, '`<b>` STRING')")[-1]["text/html"]
    assert "<th>&lt;b&gt;</th>" in table and "only showing top 20 rows" in table
    assert (table.count("<td>&lt;script&gt;</td>"), table.count("<script>")) == (20, 0)


def test_sql_runs_its_statements_in_the_notebooks_session(run: Run) -> None:
    run("spark.range(3).createOrReplaceTempView('ids')")
    cell = "%%sql\nCREATE TEMP VIEW v AS SELECT ';' s, id FROM ids; -- v's;\nSELECT s, sum(id) FROM v GROUP BY 1;"
    assert "<td>;</td><td>3</td>" in run(cell)[-1]["text/html"]
    run("%%sql large\nSELECT id FROM ids WHERE id > 0")
    assert run("large.count()")[-1]["text/plain"] == "2"


def test_a_long_query_shows_a_bar_until_it_ends(run: Run) -> None:
    *bars, last, result = run(
        "import time\nspark.range(1).mapInPandas(lambda rows: time.sleep(5) or rows, 'id LONG').count()"
    )
    assert any("<progress" in bar.get("text/html", "") for bar in bars)
    assert (last["text/html"], result["text/plain"]) == ("", "1")
