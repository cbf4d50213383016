import { spawnSync } from "node:child_process";
import type { Templates } from "../errors/templates.js";
import { defaultInterpreter } from "../python/interpreter.js";

/** Prints the name and text of the templates' file. It finds PySpark without importing it, which takes a second. */
const READER = `
import sys
sys.path = [entry for entry in sys.path if entry]
import glob, importlib.util, os, zipfile
package = glob.escape(os.path.dirname(importlib.util.find_spec("pyspark").origin))
for home in (package, os.path.join(package, "..", ".."), glob.escape(os.environ.get("SPARK_HOME", package))):
    for path in glob.glob(os.path.join(home, "jars", "spark-common-utils_*.jar")):
        with zipfile.ZipFile(path) as jar:
            name = next(n for n in ("error/error-conditions.json", "error/error-classes.json") if n in jar.namelist())
            sys.stdout.buffer.write(name.encode() + b"\\n" + jar.read(name))
        sys.exit()
`;

const TIMEOUT_MS = 5000;
const MAX_BYTES = 16 << 20;

const found = new Map<string, Templates | undefined>();

/** The templates of the full `pyspark` that an interpreter has, if any. They are read once, at the first error. */
export function installedTemplates(python = defaultInterpreter()): Templates | undefined {
  if (!found.has(python)) found.set(python, read(python));
  return found.get(python);
}

function read(python: string): Templates | undefined {
  const { status, stdout } = spawnSync(python, ["-c", READER], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "ignore"],
    timeout: TIMEOUT_MS,
    maxBuffer: MAX_BYTES,
    windowsHide: true,
  });
  const [, name, json] = (status === 0 && /^error\/(\S+)\n(.*)/ms.exec(stdout)) || [];
  try {
    return json ? { conditions: JSON.parse(json), isSpark3: name === "error-classes.json" } : undefined;
  } catch {
    // A damaged jar must not hide the error that is being reported.
    return undefined;
  }
}
