// Overwrites partitions in a process of its own, which a test may starve of disk or have die at a chosen rename.
import fs from "node:fs";
import { fileContext, numbers, writeFiles } from "./file-context.js";

const [format, path, partitionoverwritemode, rowCount, fatalRename] = process.argv.slice(2);
const { renameSync } = fs;
let renames = 0;
fs.renameSync = (from, to) => {
  if (++renames === Number(fatalRename)) process.kill(process.pid, "SIGKILL");
  renameSync(from, to);
};
const write = { format, path, mode: "overwrite", partitionBy: ["k"], options: { partitionoverwritemode } };
await writeFiles(numbers(rowCount), write, fileContext()).catch((error) => console.log(error.condition));
process.exit();
