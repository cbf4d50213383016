"""Makes an ordinary pipeline of 3 to 8 operators from a seed."""

import copy
from random import Random

from operators import OPERATORS
from pipeline import Pipeline

FEW_ROWS, MANY_ROWS = 12, 60_000

#: Doubles are quarters, so that their sums are exact in any order.
COLUMNS = {
    "id": ("long", "id"),
    "code": ("code", "int(nullif(id * 7 % 9, 8))"),
    "city": ("string", "if(id % 11 = 5, NULL, concat('city ', id * 13 % 37))"),
    "price": ("double", "id * 31 % 101 / 4"),
    "amount": ("decimal", "CAST(nullif(id * 17 % 1009, 34) / 100 AS DECIMAL(9, 2))"),
    "day": ("date", "date_add(DATE'2024-01-01', int(id * 5 % 366))"),
}


def generate(seed: int) -> Pipeline:
    random = Random(seed)
    pipeline = source(random)
    for _ in range(random.randint(3, 8)):
        pipeline = extended(pipeline)
    return pipeline


def source(random: Random) -> Pipeline:
    size = random.choice([FEW_ROWS, MANY_ROWS])
    pipeline = Pipeline(random, size, {name: kind for name, (kind, _) in COLUMNS.items()}, ["id"], "natural")
    items = [f"{sql} AS {name}" for name, (_, sql) in COLUMNS.items()]
    pipeline.lines.append(f"df = spark.range({size}).selectExpr(*{items})")
    kind = random.choice(["range", "local", "parquet", "csv", "partitioned"])
    if kind == "local":
        pipeline.lines.append("df = spark.createDataFrame(df.toArrow())")
    elif kind == "partitioned":
        pipeline.lines.append("df.write.partitionBy('code').parquet(folder + '/in')")
        pipeline.lines.append("df = spark.read.parquet(folder + '/in')")
        pipeline.order = "none"
    elif kind != "range":
        pipeline.lines.append(f"df.coalesce(1).write.{kind}(folder + '/in')")
        pipeline.lines.append(f"df = spark.read.schema(df.schema).{kind}(folder + '/in')")
    return pipeline


def extended(pipeline: Pipeline) -> Pipeline:
    """Tries operators until one suits the columns."""
    while True:
        trial = copy.deepcopy(pipeline, {id(pipeline.random): pipeline.random})
        try:
            pipeline.random.choice(OPERATORS)(trial)
        except IndexError:
            continue
        return trial
