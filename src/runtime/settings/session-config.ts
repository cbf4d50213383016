import { noSuchElementError } from "../../errors/query-error.js";
import { qualified } from "../../storage/paths.js";
import { TIMESTAMP, TIMESTAMP_NTZ } from "../../types/data-type.js";
import { hostZone } from "../../types/datetime/zones.js";
import { hasHiveSupport, isEnabled, type Settings } from "../../types/settings.js";
import {
  builtInDefault,
  canonicalValue,
  definitionOf,
  hasOwnDefault,
  isPinned,
  RENAMED,
  requireModifiable,
  TIME_ZONE,
} from "./definitions.js";

const WAREHOUSE = "spark.sql.warehouse.dir";
const CATALOG_IMPLEMENTATION = "spark.sql.catalogImplementation";

interface Entry {
  /** As the user wrote it, which is how Spark reads it back. */
  readonly text: string;
  readonly canonical: string;
}

/** One session's settings: what `spark.conf`, SET and RESET read and change. */
export class SessionConfig {
  private entries = new Map<string, Entry>();
  private snapshot: Settings | undefined;

  /** `initial` holds the server's own values, which sessions start from and RESET returns to. */
  constructor(
    private readonly initial: ReadonlyMap<string, string> = new Map(),
    private readonly warehouse?: () => string,
  ) {
    this.reset();
  }

  /** The settings as they are now. Later changes leave the snapshot alone. */
  get settings(): Settings {
    this.snapshot ??= this.takeSnapshot();
    return this.snapshot;
  }

  /** The value, or else the default. */
  find(key: string): string | undefined {
    if (key === WAREHOUSE && this.warehouse) return qualified(this.warehouse());
    if (key === CATALOG_IMPLEMENTATION && hasHiveSupport(this.settings)) return "hive";
    return this.explicit(key) ?? (key === TIME_ZONE ? hostZone() : builtInDefault(key));
  }

  /** The value, if the user or the server set one. */
  private explicit(key: string): string | undefined {
    return this.entry(key)?.text;
  }

  private entry(key: string): Entry | undefined {
    if (isPinned(key)) return undefined;
    const oldName = RENAMED.get(key);
    return this.entries.get(key) ?? (oldName === undefined ? undefined : this.entries.get(oldName));
  }

  /** The value, or else the caller's default, which in Spark wins over the built-in one. */
  getOr(key: string, fallback: string | undefined): string | undefined {
    const isOurs = hasOwnDefault(key) || key === WAREHOUSE || key === CATALOG_IMPLEMENTATION;
    return isOurs ? this.find(key) : (this.explicit(key) ?? fallback);
  }

  /** Like `find`, but an unknown key with no value is an error. */
  get(key: string): string | undefined {
    const value = this.find(key);
    if (value !== undefined || definitionOf(key)) return value;
    const sqlConf = `"${key}"`;
    throw noSuchElementError("SQL_CONF_NOT_FOUND", `There is no setting named ${sqlConf}.`, { sqlConf });
  }

  /** The settings that the user or the server set, sorted by key. */
  all(): [key: string, value: string][] {
    return [...new Set([...this.entries.keys(), TIME_ZONE])].sort().map((key) => [key, this.find(key) ?? ""]);
  }

  /** Fails only where Spark does: for a malformed value, or a setting that is fixed or removed. */
  set(key: string, value: string): void {
    requireModifiable(key, isEnabled(this.settings, "spark.sql.legacy.setCommandRejectsSparkCoreConfs", true));
    this.store(key, value);
  }

  unset(key: string): void {
    requireModifiable(key);
    this.entries.delete(key);
    this.snapshot = undefined;
    const initial = this.initial.get(key);
    if (initial !== undefined) this.store(key, initial);
  }

  reset(): void {
    this.entries.clear();
    this.snapshot = undefined;
    for (const [key, value] of this.initial) this.store(key, value);
  }

  clone(): SessionConfig {
    const copy = new SessionConfig(this.initial, this.warehouse);
    copy.entries = new Map(this.entries);
    return copy;
  }

  private store(key: string, text: string): void {
    this.entries.set(key, { text, canonical: canonicalValue(key, text) });
    this.snapshot = undefined;
  }

  private takeSnapshot(): Settings {
    const overrides: Record<string, string> = Object.fromEntries(
      [...this.entries.keys(), ...RENAMED.keys()].flatMap((key) => {
        const entry = this.entry(key);
        return entry ? [[key, entry.canonical]] : [];
      }),
    );
    return {
      ansi: overrides["spark.sql.ansi.enabled"] !== "false",
      caseSensitive: overrides["spark.sql.caseSensitive"] === "true",
      timeZone: this.explicit(TIME_ZONE) ?? hostZone(),
      timestampType: overrides["spark.sql.timestampType"] === "TIMESTAMP_NTZ" ? TIMESTAMP_NTZ : TIMESTAMP,
      overrides,
    };
  }
}
