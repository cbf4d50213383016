"""Plans `examples/sqlmesh` twice, with a new server each time."""

from pathlib import Path

from recipes import follow, run


def test_a_second_plan_backfills_a_changed_seed(tmp_path: Path) -> None:
    project = follow("SQLMesh", tmp_path)
    with (project / "seeds/orders.csv").open("a") as orders:
        orders.write("4,5,2024-06-02\n")
    plan = ["sqlmesh", "plan", "--auto-apply", "--no-prompts"]
    run(project, "emberline", "run", "--classic", "--warehouse=warehouse", "--", *plan)

    query = "SELECT revenue FROM shop.revenue ORDER BY day"
    assert run(project, "emberline", "sql", "--warehouse=warehouse", "--format=csv", query) == "revenue\n55\n55\n"
