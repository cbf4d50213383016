import { expect, test } from "vitest";
import { analysisError, internalError, sparkException } from "./query-error.js";
import { sparkMessage } from "./templates.js";

// Made up for this test, in the format of Spark's file.
const conditions = {
  PATH_NOT_FOUND: { message: ["No <path>.", "Look again."], sqlState: "42K03" },
  DATATYPE_MISMATCH: { message: ["In <sqlExpr>:"], subClass: { ODD: { message: ["number <paramIndex>"] } } },
  TASK_WRITE_FAILED: { message: ["Unwritten."] },
  INTERNAL_ERROR: { message: ["<message>"] },
  _LEGACY_ERROR_TEMP_1: { message: ["Plain."] },
};
const [spark3, spark4] = [true, false].map((isSpark3) => ({ conditions, isSpark3 }));
const odd = analysisError("DATATYPE_MISMATCH.ODD", "", { sqlExpr: "f(x)", paramIndex: "second" });

test("each release gets its own form", () => {
  const error = analysisError("PATH_NOT_FOUND", "", { path: "$& <path>" });
  expect(sparkMessage(error, spark4)).toBe("[PATH_NOT_FOUND] No $& <path>.\nLook again. SQLSTATE: 42K03");
  expect(sparkMessage(error, spark3)).toBe("[PATH_NOT_FOUND] No $& <path>.\nLook again.");
  expect(sparkMessage(odd, spark4)).toBe("[DATATYPE_MISMATCH.ODD] In f(x): number second");
  expect(sparkMessage(odd, spark3)).toBe("[DATATYPE_MISMATCH.ODD] In f(x): number 2");
  expect(sparkMessage(analysisError("_LEGACY_ERROR_TEMP_1", ""), spark4)).toBe("Plain.");
});

test("a reason that the template has no place for is kept", () => {
  const error = sparkException("TASK_WRITE_FAILED", "The disk is full.");
  expect(sparkMessage(error, spark4)).toBe("[TASK_WRITE_FAILED] Unwritten.\nCaused by: The disk is full.");
});

test.each([
  analysisError("PATH_NOT_FOUND", "a parameter is missing"),
  analysisError("DATATYPE_MISMATCH.OTHER", "the sub-condition is missing", odd.parameters),
  analysisError("DIVIDE_BY_ZERO", "the condition is missing"),
  internalError("it is a bug of ours"),
])("our words stay where $detail", (error) => {
  expect(sparkMessage(error, spark4)).toBeUndefined();
});
