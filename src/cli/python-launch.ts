import { spawn } from "node:child_process";
import { constants } from "node:os";
import { delimiter } from "node:path";
import { fileURLToPath } from "node:url";
import { IS_WINDOWS } from "../storage/windows-paths.js";

/** What `python/emberline/_launch.py` is told. */
export type Launch =
  | {
      readonly command: "run";
      readonly url: string;
      /** Where the program keeps its import path for the server's workers. */
      readonly folder: string;
      readonly keepsTables: boolean;
      readonly settingKeys: readonly string[];
      readonly isClassic: boolean;
    }
  | {
      readonly command: "submit";
      /** The command line and variables with which the job starts its own server. */
      readonly server: readonly string[];
      readonly serverOptions: Readonly<Record<string, string | undefined>>;
      readonly settings: Readonly<Record<string, string>>;
      readonly importPath: readonly string[];
    };

/** Makes any Python load the layer, from the copy of the package beside this command, when it imports PySpark. */
export function layerVariables(launch: Launch): NodeJS.ProcessEnv {
  const folder = fileURLToPath(new URL("python", import.meta.url));
  return {
    EMBERLINE_LAUNCH: JSON.stringify(launch),
    PYTHONPATH: [folder, process.env.PYTHONPATH].filter(Boolean).join(delimiter),
  };
}

/** As a shell reports it: 128 and the signal's number if one ended the command. */
export function exitStatus(command: string, args: readonly string[], variables: NodeJS.ProcessEnv): Promise<number> {
  const child = spawn(command, args, { stdio: "inherit", env: { ...process.env, ...variables } });
  for (const signal of ["SIGTERM", "SIGHUP"] as const) process.on(signal, () => child.kill(signal));
  // A terminal sends Ctrl-C to the command too, which may go on and still need its server. Windows has no other sender.
  process.on("SIGINT", () => process.stdin.isTTY || IS_WINDOWS || child.kill("SIGINT"));
  return new Promise((resolve, reject) => {
    const advice = IS_WINDOWS ? ". If it is a .cmd or .bat file, put cmd /c before it" : "";
    child.on("error", ({ message }) => reject(new Error(`cannot run ${command} (${message})${advice}`)));
    child.on("exit", (code, signal) => resolve(signal ? 128 + constants.signals[signal] : (code ?? 1)));
  });
}
