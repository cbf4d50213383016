import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { defaultInterpreter } from "../python/interpreter.js";
import { UsageError } from "./flags.js";
import { exitStatus, layerVariables } from "./python-launch.js";
import { mountsIn } from "./runtime-flags.js";
import { localFiles, readCommandLine, submittedSettings } from "./submit-arguments.js";

const USAGE = `Usage: emberline submit [flags] job.py [ARGUMENT...]

Runs a script that was written for classic PySpark, with spark-submit's command line. Flags that describe a cluster or
a JVM, such as --master, become settings that the script can read, and the job runs on this machine.`;

export async function submit(args: string[]): Promise<number> {
  const { flags, script, scriptArgs } = readCommandLine(args);
  if (flags.wantsHelp) {
    console.log(flags.help(USAGE));
    return 0;
  }
  if (!script) throw new UsageError("name the script, as in: emberline submit job.py");
  if (flags.text("class") || /\.(jar|r)$/i.test(script))
    throw new UsageError(`only Python scripts can be submitted; run ${script} with spark-submit`);
  const [file] = localFiles(script);
  const settings = { "spark.app.name": basename(file), ...submittedSettings(flags) };
  const [warehouse, memory] = [flags.text("warehouse"), flags.bytes("memory-limit")];
  const mounts = Object.entries(mountsIn(flags.list("mount")) ?? {});

  const modules = mkdtempSync(join(tmpdir(), "emberline-submit-"));
  try {
    const variables = layerVariables({
      command: "submit",
      server: [process.execPath, fileURLToPath(new URL("emberline.cjs", import.meta.url))],
      serverOptions: {
        EMBERLINE_WAREHOUSE: warehouse && resolve(warehouse),
        EMBERLINE_MEMORY_LIMIT: memory?.toString(),
        EMBERLINE_MOUNT: mounts.map((mount) => mount.join("=")).join(";"),
      },
      settings,
      importPath: importPath(settings, modules),
    });
    const python = flags.text("python") ?? defaultInterpreter();
    return await exitStatus(python, [file, ...scriptArgs], { ...variables, SPARK_REMOTE: undefined });
  } finally {
    rmSync(modules, { recursive: true, force: true });
  }
}

/** Single modules are copied into `modules`, so that the files beside them stay out of the path. */
function importPath(settings: Readonly<Record<string, string>>, modules: string): string[] {
  const files = localFiles(settings["spark.submit.pyFiles"] ?? "");
  const isModule = (file: string) => file.endsWith(".py");
  for (const file of files.filter(isModule)) copyFileSync(file, join(modules, basename(file)));
  return [modules, ...files.filter((file) => !isModule(file)).map((file) => resolve(file))];
}
