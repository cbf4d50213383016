"""Builds `examples/dbt` twice, with a new server each time."""

from pathlib import Path

from recipes import follow, run


def emberline(project: Path, command: str, *arguments: str) -> str:
    return run(project, "emberline", command, "--warehouse=warehouse", *arguments)


def rows(project: Path, query: str) -> list[list[str]]:
    return [line.split(",") for line in emberline(project, "sql", "--format=csv", query).splitlines()[1:]]


def test_a_second_build_merges_the_model_and_extends_the_snapshot(tmp_path: Path) -> None:
    project = follow("dbt", tmp_path)
    with (project / "seeds/order_events.csv").open("a") as events:
        events.write("1,shipped,20,2024-06-02 08:00:00\n3,placed,50,2024-06-02 11:00:00\n")
    emberline(project, "run", "--", "dbt", "build")

    assert rows(project, "SELECT order_id, status FROM shop.orders ORDER BY 1") == [
        ["1", "shipped"],
        ["2", "placed"],
        ["3", "placed"],
    ]
    assert rows(project, "DESCRIBE HISTORY shop.orders LIMIT 1")[0][4] == "MERGE"
    history = "SELECT order_id, status, ifnull(day(dbt_valid_to), 0) FROM shop.order_history ORDER BY 1, 2"
    assert rows(project, history) == [
        ["1", "placed", "2"],
        ["1", "shipped", "0"],
        ["2", "placed", "0"],
        ["3", "placed", "0"],
    ]
