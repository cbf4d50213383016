"""What to try when Emberline refuses something."""

import re

from ._layer import current_route

#: By a pattern for what was refused. The first that matches is taken.
ADVICE = {
    r"FileSystem for": "Hadoop's FileSystem reaches only local files here. Use the store's own client, such as boto3.",
    r"stats$|SizeEstimator": "To size a DataFrame, use its count() or the sizes of its inputFiles().",
    r"registerJava|java_method|reflect|Java (UDF|function)": "Write the function in Python, with udf or pandas_udf.",
    r"JVM's": "Use the same call of PySpark's own API, if it has one.",
    r"kafka": "To test the logic of a stream, read its records from files or from a Python data source.",
    r"spark\.sql\.[\w.]+": "Unset that setting if the query does not depend on it.",
}


def next_step(feature: str) -> str:
    advice = next((text for pattern, text in ADVICE.items() if re.search(pattern, feature)), None)
    on_spark = current_route().on_spark
    return f"{advice} Or, to run it on Spark, {on_spark}." if advice else f"To run it on Spark, {on_spark}."
