import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";

/** A mistake in how the command was called. */
export class UsageError extends Error {}

export interface Flag {
  /** What the help calls its value. A flag with none is a switch. */
  readonly value?: string;
  readonly help: string;
  readonly short?: string;
  /** For a flag that may be repeated: what separates the values in its environment variable. */
  readonly separator?: string | RegExp;
}

const SIZE_UNITS = ["", "k", "m", "g", "t"];
const SECONDS_IN = new Map([
  ["", 1],
  ["s", 1],
  ["m", 60],
  ["h", 3600],
]);

/** The flags of one call. Each falls back on an environment variable: `--log-level` on `EMBERLINE_LOG_LEVEL`. */
export class Flags<Name extends string> {
  readonly positionals: string[] = [];
  readonly wantsHelp: boolean;
  private readonly given = new Map<string, string[]>();

  constructor(
    private readonly table: Readonly<Record<Name, Flag>>,
    args: string[],
    private readonly environment = process.env,
  ) {
    const flags = new Map(Object.entries<Flag>({ ...table, help: { short: "h", help: "" } }));
    const options = [...flags].map(([name, { value, short }]) => [
      name,
      { type: value ? "string" : "boolean", ...(short && { short }) },
    ]);
    for (const token of parseArgs({ args, options: Object.fromEntries(options), strict: false, tokens: true }).tokens) {
      if (token.kind === "positional") this.positionals.push(token.value);
      if (token.kind !== "option") continue;
      const flag = flags.get(token.name);
      // SQL that starts with a comment.
      if (!flag && /^--.*\n/.test(args[token.index])) {
        this.positionals.push(args[token.index]);
        continue;
      }
      if (!flag) throw new UsageError(`unknown flag ${token.rawName}; see --help`);
      if (flag.value && (!token.value || token.value.startsWith("--")))
        throw new UsageError(`${token.rawName} needs a value`);
      this.given.set(token.name, [...(this.given.get(token.name) ?? []), token.value ?? "true"]);
    }
    this.wantsHelp = this.given.has("help");
  }

  list(name: Name): string[] {
    const { separator } = this.table[name];
    const text = this.environment[`EMBERLINE_${name.toUpperCase().replaceAll("-", "_")}`] ?? "";
    return this.given.get(name) ?? (separator ? text.split(separator) : [text]).filter((value) => value !== "");
  }

  text(name: Name): string | undefined {
    return this.list(name).at(-1);
  }

  isOn(name: Name): boolean {
    return ["true", "1"].includes(this.choice(name, ["true", "false", "1", "0"]) ?? "");
  }

  choice<const T extends string>(name: Name, choices: readonly T[]): T | undefined {
    return this.parsed(name, `one of ${choices.join(", ")}`, (text) => choices.find((choice) => choice === text));
  }

  integer(name: Name, min: number, max: number): number | undefined {
    const read = (text: string) => (/^\d+$/.test(text) && +text >= min && +text <= max ? +text : undefined);
    return this.parsed(name, `a whole number from ${min} to ${max}`, read);
  }

  bytes(name: Name): number | undefined {
    return this.parsed(name, "a size such as 512MB or 4GB", (text) => {
      const [, amount, unit = ""] = /^(\d+(?:\.\d+)?) ?([kmgt]?)i?b?$/.exec(text.toLowerCase()) ?? [];
      return Math.floor(+amount * 1024 ** SIZE_UNITS.indexOf(unit)) || undefined;
    });
  }

  milliseconds(name: Name): number | undefined {
    return this.parsed(name, "a time such as 90s, 30m or 2h", (text) => {
      const [, amount, unit = ""] = /^(\d+(?:\.\d+)?)([smh]?)$/.exec(text) ?? [];
      return +amount * 1000 * (SECONDS_IN.get(unit) ?? 0) || undefined;
    });
  }

  help(introduction: string): string {
    const rows = Object.entries<Flag>(this.table).map(([name, { value = "", short, help }]) => {
      return `  ${`${short ? `-${short}, ` : ""}--${name} ${value}`.padEnd(28)}${help}`;
    });
    const note = "Every flag is also an environment variable: --memory-limit is EMBERLINE_MEMORY_LIMIT.";
    return [introduction, "", "Flags:", ...rows, "", note].join("\n");
  }

  private parsed<T>(name: Name, wanted: string, read: (text: string) => T | undefined): T | undefined {
    const text = this.text(name);
    const value = text === undefined ? undefined : read(text);
    if (text !== undefined && value === undefined) throw new UsageError(`--${name} takes ${wanted}, not "${text}"`);
    return value;
  }
}

export function readNamedFile(flag: string, path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    const [, reason = error] = /^Error: \w+: ([^,]+)/.exec(String(error)) ?? [];
    throw new UsageError(`cannot read ${flag} ${path}: ${reason}`);
  }
}
