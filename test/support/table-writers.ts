import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { signalOf } from "./system.js";

const script = fileURLToPath(new URL("table-writer.mjs", import.meta.url));

/** Gives each statement's outcome, or the signal that ended the process. */
export async function inProcess(job) {
  const child = spawn(process.execPath, ["--no-warnings", script, JSON.stringify(job)], {
    stdio: ["ignore", "pipe", "inherit"],
  });
  onTestFinished(() => void child.kill("SIGKILL"));
  const [printed, [code, ownSignal]] = await Promise.all([text(child.stdout), once(child, "exit")]);
  const signal = signalOf(code, ownSignal);
  return signal ? [signal] : printed.trim().split("\n");
}
