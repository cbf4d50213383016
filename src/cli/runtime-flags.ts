import { homedir } from "node:os";
import { delimiter, resolve } from "node:path";
import { QueryError } from "../errors/query-error.js";
import type { RuntimeOptions } from "../runtime/runtime.js";
import { Mounts } from "../storage/mounts.js";
import { type Flag, type Flags, UsageError } from "./flags.js";

/** Not the colons of `s3a://bucket` or of `jdbc:mysql://host:3306/db`. */
const COLON_OUTSIDE_URL = /(?<!(?:^|:)jdbc(?::sqlite)?):(?!\/\/|(?<=\/\/[^/:]+:)\d+(?:[/:]|$))/;

/** The flags of every command that runs queries in this process. */
export const RUNTIME_FLAGS = {
  conf: { value: "KEY=VALUE", short: "c", separator: ";", help: "A setting that sessions start with; may be repeated" },
  warehouse: { value: "DIR", help: "Keep tables and the catalog here across restarts" },
  "memory-limit": { value: "SIZE", help: "Memory for the engine, such as 4GB; larger work spills to disk" },
  "allow-path": {
    value: "DIR",
    separator: delimiter === ":" ? COLON_OUTSIDE_URL : delimiter,
    help: "Use only DIR, or this s3a:// or jdbc: URL; may be repeated",
  },
  mount: { value: "URI=DIR", separator: ";", help: "Use DIR in place of s3a://bucket/ or /mnt/data; may be repeated" },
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
    mounts: mountsIn(flags.list("mount")),
  };
}

/** Undefined if there are none. Either side may hold `=`, as in `s3a://bucket/year=2024/=data`. */
export function mountsIn(pairs: readonly string[]): Record<string, string> | undefined {
  const mounts: Record<string, string> = {};
  for (const pair of pairs) {
    const [, point, folder] = /^(.*?\/)=(.+)$/s.exec(pair) ?? /^(.+?)=(.+)$/s.exec(pair) ?? [];
    if (!folder) throw new UsageError(`--mount takes URI=DIR, as in s3a://bucket/=data, not "${pair}"`);
    if (Object.hasOwn(mounts, point)) throw new UsageError(`--mount names ${point} twice`);
    mounts[point] = resolve(folder.replace(/^~(?=[/\\]|$)/, homedir));
  }
  try {
    return new Mounts(mounts).all.length > 0 ? mounts : undefined;
  } catch (error) {
    throw error instanceof QueryError ? new UsageError(error.detail) : error;
  }
}

export function keyAndValue(pair: string): [string, string] {
  const at = pair.indexOf("=");
  if (at < 1) throw new UsageError(`--conf takes KEY=VALUE, not "${pair}"`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}
