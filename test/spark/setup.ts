import { DELTA_SETTINGS, JAR_SETTINGS, SparkProcesses } from "../support/spark.js";

/** Two servers, because Delta's parser leaves a query's parameters unbound. */
const SERVERS = {
  EMBERLINE_SPARK_URL: JAR_SETTINGS,
  EMBERLINE_DELTA_SPARK_URL: { ...JAR_SETTINGS, ...DELTA_SETTINGS },
};

/** Starts each real Spark that the tests in this folder share, unless its variable names one on this machine. */
export default async function setup() {
  const missing = Object.entries(SERVERS).filter(([variable]) => !process.env[variable]);
  if (missing.length === 0) return undefined;
  const spark = new SparkProcesses();
  try {
    for (const [variable, settings] of missing) process.env[variable] = await spark.connectServer("local[2]", settings);
  } catch (error) {
    await spark.stop();
    throw error;
  }
  return () => spark.stop();
}
