import { randomUUID } from "node:crypto";
import { closeSync, openSync, readFileSync, rmSync, statSync, utimesSync, writeSync } from "node:fs";
import { hostname } from "node:os";
import { dirname } from "node:path";
import { runtimeError } from "../../errors/query-error.js";
import { errorCode, messageOf } from "../errors.js";
import { isWithin } from "../paths.js";
import { isRunning } from "./processes.js";

/** The holder touches its lock this often, since nobody can ask whether a process in another container is running. */
const HEARTBEAT_MS = 500;
/** How long a newcomer watches a lock for a heartbeat. */
const WATCH_MS = 3000;
/** A lock this old needs no watching, even if the clocks of two hosts differ somewhat. */
export const STALE_MS = 60_000;

/** A lock with our own process id is stale unless it is listed here: a restarted container reuses ids. */
const heldLocks = new Set<string>();

/** Whether the path is in a warehouse that this process holds, where no other may be writing. */
export function isInLockedWarehouse(path: string): boolean {
  return [...heldLocks].some((lock) => isWithin(path, dirname(lock)));
}

/**
 * Keeps a second server out of a warehouse. A holder that was only paused can lose its lock, so it calls `check`
 * before each change.
 */
export class WarehouseLock {
  private readonly text = `${process.pid} ${hostname()} ${randomUUID()}\n`;
  private readonly heartbeat: NodeJS.Timeout;

  constructor(private readonly path: string) {
    if (!this.create()) {
      const holder = textOf(path);
      if (!isAbandoned(path, holder) || textOf(path) !== holder) throw this.inUse();
      rmSync(path, { force: true });
      if (!this.create()) throw this.inUse();
    }
    heldLocks.add(path);
    this.heartbeat = setInterval(() => this.touch(), HEARTBEAT_MS).unref();
  }

  check(): void {
    if (textOf(this.path) === this.text) return;
    throw this.unusable(`This server no longer holds the lock ${this.path}, so it changes nothing. Start it again.`);
  }

  release(): void {
    clearInterval(this.heartbeat);
    heldLocks.delete(this.path);
    if (textOf(this.path) === this.text) rmSync(this.path, { force: true });
  }

  private create(): boolean {
    let file: number | undefined;
    try {
      file = openSync(this.path, "wx");
      writeSync(file, this.text);
      return true;
    } catch (error) {
      if (errorCode(error) === "EEXIST") return false;
      if (file !== undefined) rmSync(this.path, { force: true });
      throw this.unusable(`The lock ${this.path} cannot be written: ${messageOf(error)}.`);
    } finally {
      if (file !== undefined) closeSync(file);
    }
  }

  private touch(): void {
    try {
      if (textOf(this.path) === this.text) utimesSync(this.path, new Date(), new Date());
    } catch {
      // A disk that fails here fails the next change too, which reports it.
    }
  }

  private inUse() {
    const [pid, host] = textOf(this.path).trim().split(" ");
    const holder = host ? ` (process ${pid} on ${host})` : "";
    return this.unusable(
      `Another server${holder} is using the warehouse ${dirname(this.path)}. If it has stopped, delete ${this.path}.`,
    );
  }

  private unusable(detail: string) {
    return runtimeError("EMBERLINE_WAREHOUSE_UNUSABLE", detail, { path: dirname(this.path) });
  }
}

function isAbandoned(path: string, holder: string): boolean {
  const [pid, host, token] = holder.trim().split(" ");
  const touched = () => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  const first = touched();
  const isOld = Date.now() - first > STALE_MS;
  if (host === hostname() && Number(pid) > 0) {
    if (Number(pid) === process.pid) return !heldLocks.has(path);
    // The id may have gone to another process since. A lock with no token is from a release that had no heartbeat.
    return !isRunning(Number(pid)) || (token !== undefined && isOld);
  }
  const pause = new Int32Array(new SharedArrayBuffer(4));
  for (let waited = 0; !isOld && waited < WATCH_MS && touched() === first; waited += 100)
    Atomics.wait(pause, 0, 0, 100);
  return touched() === first;
}

/** Empty if there is no lock. */
function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch (error) {
    if (errorCode(error) === "ENOENT") return "";
    throw error;
  }
}
