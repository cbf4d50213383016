// Appends rows with the built SDK, ten times to each of some new folders, and prints every error.
import { SparkSession } from "../../dist/index.js";

const [root, folderCount] = process.argv.slice(2);
const spark = await SparkSession.local();
const rows = await spark.sql("SELECT id, id % 2 k FROM range(2)");
console.log("ready");
await new Promise((resolve) => process.stdin.on("end", resolve).resume());
for (let i = 0; i < 10 * Number(folderCount); i++) {
  const writer = rows.write.mode("append").partitionBy("k");
  await writer.json(`${root}/${Math.floor(i / 10)}`).catch((error) => console.log(error.message));
}
await spark.stop();
