import { ICEBERG_BIN, ICEBERG_SETTINGS, SparkProcesses } from "../support/spark.js";

/** Starts the real Spark with Iceberg that the tests in this folder share, unless the variable names one on this machine. */
export default async function setup() {
  if (process.env.EMBERLINE_ICEBERG_SPARK_URL) return undefined;
  const spark = new SparkProcesses(ICEBERG_BIN);
  try {
    process.env.EMBERLINE_ICEBERG_SPARK_URL = await spark.connectServer("local[2]", ICEBERG_SETTINGS);
  } catch (error) {
    await spark.stop();
    throw error;
  }
  return () => spark.stop();
}
