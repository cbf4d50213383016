from pathlib import Path

import pytest
from recipes import RECIPES, follow

#: The files beside this one run the first three, and `npm run test:package` the last.
RUN_ELSEWHERE = {"dbt", "SQLMesh", "Jupyter", "A TypeScript service"}


@pytest.mark.parametrize("heading", [heading for heading in RECIPES if heading not in RUN_ELSEWHERE])
def test_recipe(heading: str, tmp_path: Path) -> None:
    follow(heading, tmp_path)
