import { type ChildProcess, type StdioOptions, spawn, spawnSync } from "node:child_process";
import { Socket } from "node:net";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { QueryError, sparkException, UNCLASSIFIED } from "../errors/query-error.js";
import { type Answer, type Reply, type Request, readMessages, writeMessage } from "./messages.js";

/** `emberline_worker` stands beside this module, in the source and in the bundle alike. */
const WORKER_HOME = fileURLToPath(new URL(".", import.meta.url));
const HAS_PROCESS_GROUPS = process.platform !== "win32";

/** One Python process, which runs one task at a time. */
export class Worker {
  isAlive = true;
  /** Says how the process ended. */
  readonly ended: Promise<string>;
  private readonly child: ChildProcess;
  private readonly sockets: readonly Socket[];
  private readonly replies: AsyncGenerator<Reply, void>;

  /** A worker that has imported one session's artifacts serves no other. */
  constructor(
    interpreter: string,
    readonly artifacts: string | undefined,
  ) {
    const PYTHONPATH = [process.env.PYTHONPATH, WORKER_HOME].filter(Boolean).join(delimiter);
    // Spark fixes the seed too, so that all workers agree on the hash of a string.
    const env = { PYTHONHASHSEED: "0", ...process.env, PYTHONPATH };
    // What users print goes to our standard error. Standard input only tells the worker that we are alive.
    const stdio: StdioOptions = ["pipe", 2, 2, "pipe", "pipe"];
    this.child = spawn(interpreter, ["-u", "-m", "emberline_worker"], {
      env,
      stdio,
      detached: HAS_PROCESS_GROUPS,
      windowsHide: true,
    });
    this.ended = new Promise<string>((resolve) => {
      this.child.on("error", ({ message }) =>
        resolve(`could not be started (${message}). Name an interpreter with --python`),
      );
      this.child.on("exit", (code, signal) =>
        resolve(`exited unexpectedly (crashed) with ${signal ?? `status ${code}`}`),
      );
    }).finally(() => this.kill());
    this.sockets = (this.child.stdio ?? []).filter((stream) => stream instanceof Socket);
    for (const socket of this.sockets) socket.on("error", () => this.kill());
    this.replies = readMessages(this.sockets[2]);
  }

  /** Resolves once the worker has room for more. */
  send(request: Request): Promise<void> {
    return writeMessage(this.sockets[1], request);
  }

  /** The next answer, or undefined when the task is done. */
  async receive(): Promise<Answer | undefined> {
    const { value: reply } = await this.replies.next().catch(() => ({ value: undefined }));
    if (!reply) {
      this.kill();
      throw sparkException(UNCLASSIFIED, `The Python worker ${await this.ended}.`);
    }
    const { header, parts } = reply;
    if (header.kind === "failed") throw new PythonFailure(header.traceback);
    return header.kind === "done" ? undefined : { header, parts };
  }

  /** An idle worker does not keep this process running. */
  setIdle(isIdle: boolean): void {
    for (const handle of [this.child, ...this.sockets]) isIdle ? handle.unref() : handle.ref();
  }

  /** Ends the worker, and any processes that users' functions have started. */
  kill(): void {
    if (!this.isAlive) return;
    this.isAlive = false;
    if (this.child.pid) killFamily(this.child.pid, this.child.exitCode !== null);
    this.child.kill("SIGKILL");
    for (const socket of this.sockets) socket.destroy();
  }
}

function killFamily(pid: number, hasExited: boolean): void {
  try {
    if (HAS_PROCESS_GROUPS) process.kill(-pid, "SIGKILL");
    else if (!hasExited) spawnSync("taskkill", ["/pid", String(pid), "/t", "/f"], { windowsHide: true });
  } catch {
    // They have all ended already.
  }
}

/** An exception in a user's function. The worker is none the worse for it. */
export class PythonFailure extends QueryError {
  constructor(readonly traceback: string) {
    const msg = "A Python function raised an exception";
    super("PythonException", "PYTHON_EXCEPTION", `${msg}:\n${traceback}`, { msg, traceback });
  }
}
