import { delimiter } from "node:path";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { type Flag, type Flags, UsageError } from "./flags.js";

/** The flags of every command that runs queries in this process. */
export const RUNTIME_FLAGS = {
  conf: { value: "KEY=VALUE", short: "c", separator: ";", help: "A setting that sessions start with; may be repeated" },
  warehouse: { value: "DIR", help: "Keep tables and the catalog here across restarts" },
  "memory-limit": { value: "SIZE", help: "Memory for the engine, such as 4GB; larger work spills to disk" },
  "allow-path": { value: "DIR", separator: delimiter, help: "Read and write only under DIR; may be repeated" },
} satisfies Record<string, Flag>;

export function runtimeOptions(
  flags: Pick<Flags<keyof typeof RUNTIME_FLAGS>, "list" | "text" | "bytes">,
): RuntimeOptions {
  const allowed = flags.list("allow-path");
  return {
    settings: new Map(flags.list("conf").map(keyAndValue)),
    warehouse: flags.text("warehouse"),
    memoryLimit: flags.bytes("memory-limit"),
    allowedPaths: allowed.length > 0 ? allowed : undefined,
  };
}

export function keyAndValue(pair: string): [string, string] {
  const at = pair.indexOf("=");
  if (at < 1) throw new UsageError(`--conf takes KEY=VALUE, not "${pair}"`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}
