import { LAKE_SETTINGS, SparkProcesses } from "../support/spark.js";

/** Starts the real Spark that the tests in this folder share, unless EMBERLINE_SPARK_URL names one on this machine. */
export default async function setup() {
  if (process.env.EMBERLINE_SPARK_URL) return undefined;
  const spark = new SparkProcesses();
  try {
    process.env.EMBERLINE_SPARK_URL = await spark.connectServer("local[2]", LAKE_SETTINGS);
  } catch (error) {
    await spark.stop();
    throw error;
  }
  return () => spark.stop();
}
