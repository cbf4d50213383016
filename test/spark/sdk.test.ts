import { sdkSuite } from "../sdk/suite/index.js";

const url = process.env.EMBERLINE_SPARK_URL;
if (!url) throw new Error("EMBERLINE_SPARK_URL must name a real Spark on this machine. Use npm run test:spark.");

sdkSuite({ name: "real Spark", url, deltaUrl: process.env.EMBERLINE_DELTA_SPARK_URL, isSpark: true });
