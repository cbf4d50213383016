"""`Tokenizer`."""

from typing import Any

from pyspark.sql import functions as F
from pyspark.sql.types import StringType

from .columns import column_pairs, failure, require_type, with_output


def transform(stage: Any, frame: Any) -> Any:
    ((source, target),) = column_pairs(stage)
    require_type(frame, source, "string", StringType)
    text = F.col(source)
    # Java's `split` drops the empty words at the end, unless the text itself is empty.
    trimmed = F.regexp_replace(F.lower(text), r"\s+\z", "")
    words = (
        F.when(text.isNull(), failure(f"Tokenizer cannot split a NULL in {source}."))
        .when((trimmed == "") & (text != ""), F.array().cast("array<string>"))
        .otherwise(F.split(trimmed, r"\s"))
    )
    return with_output(frame, target, words, None)
