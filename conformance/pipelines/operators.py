"""The operators of generated pipelines. Each is used only where Spark's answer does not depend on its partitions."""

from collections.abc import Callable

from pipeline import NUMBERS, Pipeline

OPERATORS: list[Callable[[Pipeline], None]] = []
MOST_GROWTH = 4


def operator(function: Callable[[Pipeline], None]) -> Callable[[Pipeline], None]:
    OPERATORS.append(function)
    return function


@operator
def project(p: Pipeline) -> None:
    source = p.pick(*NUMBERS, "code", "string", "date")
    templates = {
        "string": [("string", "upper({})"), ("code", "length({})"), ("string", "regexp_replace({}, '[0-4]', '_')")],
        "date": [("code", "month({})"), ("string", "date_format({}, 'yyyy-MM')"), ("date", "date_add({}, 40)")],
    }.get(
        p.columns[source],
        [
            ("code", "int(pmod({}, 7))"),
            ("string", "if({} > 3, 'high', 'low')"),
            ("long", "bigint(coalesce({}, 0)) + 1"),
        ],
    )
    kind, template = p.random.choice(templates)
    p.then(f"withColumn({p.add(kind)!r}, F.expr({template.format(source)!r}))")


@operator
def drop(p: Pipeline) -> None:
    p.require(len(p.columns) > 3)
    name = p.random.choice([name for name in p.columns if name not in p.key])
    del p.columns[name]
    p.then(f"drop({name!r})")


@operator
def where(p: Pipeline) -> None:
    name = p.pick(*NUMBERS, "code", "string")
    tests = ["{} IS NOT NULL", "{} NOT LIKE '%3'"] if p.columns[name] == "string" else ["{} % 3 != 1", "{} > 1"]
    p.then(f"where({p.random.choice(tests).format(name)!r})")


@operator
def sort(p: Pipeline) -> None:
    p.then(f"orderBy({p.total_order()})")
    p.order = "sorted"


@operator
def top(p: Pipeline) -> None:
    sort(p)
    offset = p.random.choice(["", "", "offset(3)."])
    p.then(f"{offset}limit({p.random.choice([7, 1000]) if p.size > 1000 else 7})")


def lookup(p: Pipeline, code: str, repeats: bool) -> tuple[str, str]:
    label = p.name("s")
    codes = p.random.sample(range(8), p.random.choice([2, 6]))
    rows = [(value, f"label {i}") for i, value in enumerate(codes + codes[:1] * repeats)]
    return f"spark.createDataFrame({rows}, '{code} int, {label} string')", label


@operator
def look_up(p: Pipeline) -> None:
    code, how = p.pick("code"), p.random.choice(["inner", "inner", "left", "left", "semi", "anti", "right", "full"])
    repeats = p.growth < MOST_GROWTH and p.random.random() < 0.3
    small, label = lookup(p, code, repeats)
    p.then(f"join(F.broadcast({small}), {code!r}, {how!r})")
    if how not in ("semi", "anti"):
        p.columns[label] = "string"
        p.growth *= 2 if repeats else 1
        p.key = p.key and [*p.key, label]
    p.order = "natural" if p.order == "natural" and how not in ("right", "full") else "none"


@operator
def join_large(p: Pipeline) -> None:
    name, how = p.pick("long"), p.random.choice(["inner", "left", "semi", "anti"])
    other = p.name("l")
    p.then(f"join(spark.range(0, {p.size * 2}, 2).selectExpr('id AS {name}', 'id * 3 AS {other}'), {name!r}, {how!r})")
    if how in ("inner", "left"):
        p.columns[other] = "long"
    p.order = "none"


@operator
def join_totals(p: Pipeline) -> None:
    group, value = p.pick("code", "string"), p.pick(*NUMBERS)
    total = p.add(p.columns[value])
    p.then(f"join(df.groupBy({group!r}).agg(F.max({value!r}).alias({total!r})), {group!r}, 'left')")
    p.order = "none"


@operator
def subquery(p: Pipeline) -> None:
    code, view, other = p.pick("code"), p.name("view"), p.name("view")
    p.lines.append(f"df.createOrReplaceTempView({view!r})")
    p.lines.append(f"{lookup(p, 'wanted', False)[0]}.createOrReplaceTempView({other!r})")
    tests = [f"{code} IN (SELECT wanted FROM {other})", f"NOT EXISTS (SELECT 1 FROM {other} WHERE wanted = {code})"]
    tests.append(f"{code} < (SELECT max({code}) FROM {view})")
    p.lines.append(f"df = spark.sql('SELECT * FROM {view} WHERE {p.random.choice(tests)}')")
    p.order = "none"


@operator
def aggregate(p: Pipeline) -> None:
    keys = list(dict.fromkeys([p.pick("code", "string", "date"), p.pick("code", "string", "long")]))
    value, other = p.pick(*NUMBERS), p.pick(*NUMBERS, "string")
    calls = [
        ("long", "count(*)"),
        (p.columns[value], f"sum({value})"),
        (p.columns[other], f"min({other})"),
        ("long", f"count(DISTINCT {other})"),
        ("array", f"slice(sort_array(collect_set(int({value} % 5))), 1, 3)"),
    ]
    p.columns = {name: p.columns[name] for name in keys}
    items = [f"F.expr({sql!r}).alias({p.add(kind)!r})" for kind, sql in p.random.sample(calls, 3)]
    method = p.random.choice(["groupBy", "groupBy", "groupBy", "rollup"])
    p.then(f"{method}(*{keys}).agg({', '.join(items)})")
    p.key, p.order = keys if method == "groupBy" else [], "none"


@operator
def pivot(p: Pipeline) -> None:
    group, code, value = p.pick("string", "date"), p.pick("code"), p.pick(*NUMBERS)
    kind, p.columns = p.columns[value], {group: p.columns[group]}
    names = [group, p.add(kind), p.add(kind)]
    p.then(f"groupBy({group!r}).pivot({code!r}, [1, 2]).agg(F.sum({value!r})).toDF(*{names})")
    p.key, p.order = [group], "none"


@operator
def distinct(p: Pipeline) -> None:
    names = p.random.sample(list(p.columns), min(3, len(p.columns)))
    p.require(any(p.columns[name] != "array" for name in names))
    p.then(f"select(*{names}).distinct()")
    p.columns, p.key, p.order = {name: p.columns[name] for name in names}, names, "none"


@operator
def window(p: Pipeline) -> None:
    group, value, order = p.pick("code", "string"), p.pick(*NUMBERS), p.total_order()
    over = f"Window.partitionBy({group!r})"
    kind, call = p.random.choice(
        [
            ("long", f"F.row_number().over({over}.orderBy({order}))"),
            ("long", f"F.dense_rank().over({over}.orderBy({value!r}))"),
            (p.columns[value], f"F.lag({value!r}).over({over}.orderBy({order}))"),
            (p.columns[value], f"F.sum({value!r}).over({over}.orderBy({order}).rowsBetween(-2, 0))"),
            (p.columns[value], f"F.max({value!r}).over({over})"),
        ]
    )
    p.then(f"withColumn({p.add(kind)!r}, {call})")
    p.order = "none"


@operator
def first_of_each(p: Pipeline) -> None:
    group = p.pick("code", "string", "long")
    rank = f"F.row_number().over(Window.partitionBy({group!r}).orderBy({p.total_order()}))"
    p.then(f"withColumn('rank', {rank}).where('rank <= {p.random.choice([1, 2])}').drop('rank')")
    p.order = "none"


@operator
def number_rows(p: Pipeline) -> None:
    if p.order == "none":
        sort(p)
    name = p.add("long")
    p.then(f"withColumn({name!r}, F.row_number().over(Window.orderBy(F.monotonically_increasing_id())))")
    p.key, p.order = [name], "sorted"


@operator
def seeded(p: Pipeline) -> None:
    p.require(p.order == "natural")
    seed = p.random.randrange(100)
    if p.random.random() < 0.5:
        p.then(f"coalesce(1).sample(0.7, {seed})")
    else:
        p.then(f"coalesce(1).withColumn({p.add('code')!r}, (F.rand({seed}) * 6).cast('int'))")


@operator
def read_twice(p: Pipeline) -> None:
    """Both uses of the view must have the same marks."""
    view, mark = p.name("view"), p.random.choice(["monotonically_increasing_id()", "uuid()", "rand()", "rand(5)"])
    p.lines.append(f"df.withColumn('mark', F.expr({mark!r})).createOrReplaceTempView({view!r})")
    same = " AND ".join(f"a.{name} <=> b.{name}" for name in [*p.columns, "mark"])
    p.lines.append(f"df = spark.sql('SELECT a.* FROM {view} a JOIN {view} b ON {same}').drop('mark')")
    p.self_joins[p.lines[-1]] = f"df = spark.table({view!r}).drop('mark')"
    p.order = "none"


@operator
def explode(p: Pipeline) -> None:
    p.require(p.growth < MOST_GROWTH)
    array = p.random.choice([*p.of("array"), f"array({p.pick('code')}, 3)"])
    place, element = p.add("code"), p.add("code")
    p.then(f"selectExpr('*', 'posexplode_outer({array}) AS ({place}, {element})')")
    p.growth, p.key = p.growth * 2, p.key and [*p.key, place]


@operator
def set_operation(p: Pipeline) -> None:
    p.require(p.growth < MOST_GROWTH)
    method = p.random.choice(["unionByName", "unionByName", "exceptAll", "intersect", "subtract"])
    p.then(f"{method}(df.where('{p.pick(*NUMBERS, 'code')} % 2 = 0'))")
    if method == "unionByName":
        p.growth, p.key = p.growth * 2, []
    p.order = "natural" if p.order == "natural" and method == "unionByName" else "none"


@operator
def repartition(p: Pipeline) -> None:
    name = p.pick("code", "string", "long")
    calls = ["repartition(3)", f"repartition({name!r})", f"repartition(4, {name!r})", "coalesce(1)"]
    p.then(p.random.choice([*calls, f"repartitionByRange(2, {name!r})"]))
    p.order = "none"


@operator
def python_column(p: Pipeline) -> None:
    name = p.pick("code", "long", "string")
    if p.random.random() < 0.5:
        call = f"F.udf(lambda v: None if v is None else f'<{{v}}>'[-3:])({name!r})"
        p.then(f"withColumn({p.add('string')!r}, {call})")
    else:
        p.then(f"withColumn({p.add('code')!r}, F.pandas_udf(lambda s: s.isna().astype('int32'), 'int')({name!r}))")


@operator
def python_filter(p: Pipeline) -> None:
    p.then(f"where(F.udf(lambda v: v is None or v % 4 != 2, 'boolean')({p.pick('code', 'long')!r}))")


@operator
def python_map(p: Pipeline) -> None:
    if p.random.random() < 0.5:
        p.then("mapInArrow(lambda batches: batches, df.schema)")
    else:
        name = p.random.choice(list(p.columns))
        p.then(f"mapInPandas(lambda frames: (f[f[{name!r}].notna()] for f in frames), df.schema)")


@operator
def python_groups(p: Pipeline) -> None:
    group, size = p.pick("code"), p.add("long")
    schema = f"T.StructType([*df.schema, T.StructField({size!r}, T.LongType())])"
    p.then(f"groupBy({group!r}).applyInPandas(lambda f: f.assign({size}=len(f)), {schema})")
    p.order = "none"


@operator
def view(p: Pipeline) -> None:
    name = p.name("view")
    p.lines.append(f"df.createOrReplaceTempView({name!r})")
    query = p.random.choice([f"SELECT * FROM {name}", f"WITH c AS (SELECT * FROM {name}) SELECT * FROM c"])
    p.lines.append(f"df = spark.sql({query!r})")


@operator
def cache(p: Pipeline) -> None:
    p.then(p.random.choice(["cache()", "localCheckpoint()"]))
    p.is_stored = True


@operator
def write_and_read(p: Pipeline) -> None:
    path = f"folder + '/{p.name('out')}'"
    kind = p.random.choice(["parquet", "partitioned", "json", "json" if p.of("array") else "csv"])
    if kind == "partitioned":
        p.require(len(p.columns) > 1)
    writer = f"partitionBy({p.pick('code')!r}).parquet" if kind == "partitioned" else kind
    p.lines.append(f"df.write.{writer}({path})")
    p.lines.append(f"df = spark.read.schema(df.schema).{'parquet' if kind == 'partitioned' else kind}({path})")
    p.order = "none"
    p.is_stored = True
