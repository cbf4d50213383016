import { test } from "vitest";

/** For a test of what Windows lacks: signals, pseudo-terminals, `sh`, or time zones in `TZ`. */
export const posixTest = test.skipIf(process.platform === "win32");
