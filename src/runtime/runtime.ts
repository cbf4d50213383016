import { Catalog } from "../catalog/catalog.js";
import { Executor } from "../execution/executor.js";
import { PythonWorkers } from "../python/host.js";
import { Mounts } from "../storage/mounts.js";
import { Storage } from "../storage/storage.js";
import { canonicalValue } from "./settings/definitions.js";

export interface RuntimeOptions {
  /** Settings that every session starts with. */
  readonly settings?: ReadonlyMap<string, string>;
  /** Confines reads and writes to these folders, places in stores, and databases. */
  readonly allowedPaths?: readonly string[];
  /** The local folders that stand in for places such as `s3a://bucket/` or `/mnt/data`. */
  readonly mounts?: Readonly<Record<string, string>>;
  /** Where tables and the catalog outlive the process. */
  readonly warehouse?: string;
  /** The bytes that the engine may use before it spills. */
  readonly memoryLimit?: number;
  /** The interpreter that runs users' Python functions. */
  readonly python?: string;
  /** False refuses users' Python functions, as `allowedPaths` does unless this is true. */
  readonly allowPython?: boolean;
  /** Receives each warning once per session. */
  readonly onWarning?: (message: string) => void;
}

const ENGINE = "spark.emberline.engine";
/** Tells the Python package, whose Hadoop `FileSystem` works on the disk by itself. */
const MOUNTS = "spark.emberline.mounts";

/** What all the sessions of one server share. */
export class Runtime {
  readonly executor: Executor;
  readonly catalog: Catalog;
  readonly storage: Storage;
  readonly python: PythonWorkers;
  readonly initialSettings: ReadonlyMap<string, string>;
  /** Where processes on this machine reach the server. More parameters may follow it. Absent if it has no port. */
  localUrl: (() => Promise<string>) | undefined;

  constructor(readonly options: RuntimeOptions = {}) {
    const engine = process.env.EMBERLINE_ENGINE;
    const mounts = new Mounts(options.mounts);
    this.initialSettings = new Map([
      ...(engine ? [[ENGINE, engine] as const] : []),
      ...(options.settings ?? []),
      ...(mounts.all.length > 0 ? [[MOUNTS, JSON.stringify(mounts.all)] as const] : []),
    ]);
    for (const [key, value] of this.initialSettings) canonicalValue(key, value);
    this.catalog = new Catalog(options.warehouse);
    this.executor = new Executor({ memoryLimit: options.memoryLimit });
    this.storage = new Storage(options.allowedPaths, {
      mounts,
      serverSettings: Object.fromEntries(this.initialSettings),
    });
    this.python = new PythonWorkers(options.python, options.allowPython ?? !options.allowedPaths);
  }

  async close(): Promise<void> {
    await this.python.close();
    await this.executor.close();
    this.catalog.close();
    this.storage.close();
  }
}
