"""What a user reads when PySpark's internals are not where Emberline expects them."""

import pytest


@pytest.mark.parametrize(
    ("change", "missing"),
    [
        ("del pyspark.sql.connect.group.GroupedData.agg, pyspark.sql.group.GroupedData.agg", "*GroupedData.agg*"),
        ("del pyspark.sql.pandas.types._create_converter_to_pandas", "*_create_converter_to_pandas*"),
    ],
)
def test_a_moved_member_is_named(pytester: pytest.Pytester, change: str, missing: str) -> None:
    pytester.makepyfile(moving=f"import pyspark.sql.connect.session\n{change}", test_any="def test_any(): pass")
    pytester.syspathinsert()
    result = pytester.runpytest_subprocess("-p", "moving", "--emberline")
    result.stderr.fnmatch_lines([f"ERROR: Emberline cannot adapt PySpark 4.{missing}Upgrade Emberline*"])
    assert result.ret == pytest.ExitCode.USAGE_ERROR
