import { afterAll, beforeAll, expect, test } from "vitest";
import { pyspark, serve } from "../support/server.js";

const sparkUrl = process.env.EMBERLINE_SPARK_URL;
let server: Awaited<ReturnType<typeof serve>>;

beforeAll(async () => {
  if (!sparkUrl) throw new Error("EMBERLINE_SPARK_URL must name a real Spark on this machine. Use npm run test:spark.");
  server = await serve();
});
afterAll(() => server?.stop());

/** How each sketch is made, and what is read from it. */
const SKETCHES = {
  hll: ["hll_sketch_agg(id)", "hll_sketch_estimate(hll_union(?, ?))"],
  theta: ["theta_sketch_agg(string(id))", "theta_sketch_estimate(theta_union(?, ?))"],
  tuple: ["tuple_sketch_agg_double(id, id / 3, 8)", "tuple_sketch_summary_double(tuple_union_double(?, ?))"],
  kllOfLongs: ["kll_sketch_agg_bigint(id)", "kll_sketch_get_quantile_bigint(?, array(0, 0.3, 0.9, 1))"],
  kllOfFloats: ["kll_sketch_agg_float(float(id))", "kll_sketch_get_rank_float(?, array(0F, 777F, 1e9F))"],
  kllMerged: ["kll_sketch_agg_double(id / 7, 20)", "kll_sketch_get_n_double(kll_sketch_merge_double(?, ?))"],
  topK: [
    "approx_top_k_accumulate(int(1e4 / (id + 1)), 50).sketch",
    "approx_top_k_estimate(struct(?, 50, 0, 'item INT NOT NULL'))",
  ],
};

test("Spark and Emberline read the same from each other's sketches", async () => {
  const printed = await pyspark(
    server.url,
    `import json
servers = [type(spark).builder.remote(${JSON.stringify(sparkUrl)}).create(), spark]
answers = [{}, {}]
sketches = ${JSON.stringify(SKETCHES)}
making = ", ".join(f"hex({made}) {name}" for name, (made, _) in sketches.items())
for size in 1, 30, 10000:
    for maker, server in zip(["Spark", "Emberline"], servers):
        made = server.sql(f"SELECT {making} FROM range(0, {size}, 1, 2)").first()
        reading = ", ".join(read.replace("?", f"x'{made[name]}'") + f" {name}" for name, (_, read) in sketches.items())
        for own, reader in zip(answers, servers):
            row = reader.sql(f"SELECT {reading}").first()
            own.update({f"{name} of {size} by {maker}": row[name] for name in sketches})
print(json.dumps(answers))
# PySpark can hang at exit over a session that is still open.
for server in servers:
    server.stop()`,
  );
  const [bySpark, byEmberline] = JSON.parse(printed);
  expect(Object.keys(bySpark)).toHaveLength(6 * Object.keys(SKETCHES).length);
  expect(byEmberline).toEqual(bySpark);
  for (const name of ["hll", "theta", "tuple", "topK"])
    expect(bySpark[`${name} of 10000 by Emberline`]).toEqual(bySpark[`${name} of 10000 by Spark`]);
});
