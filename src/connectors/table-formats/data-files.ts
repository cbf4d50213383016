import { cancelled } from "../../errors/execution-errors.js";
import type { ConnectorContext } from "../context.js";
import type { FileWriter, WriteRequest } from "../files/format.js";

/**
 * Writes rows as new files below a table's folder, where no reader sees them until a commit adds them. `newFile` gives
 * each one's path from that folder.
 */
export async function publishDataFiles(
  folder: string,
  writer: FileWriter,
  request: Omit<WriteRequest, "scratch">,
  { storage, run }: ConnectorContext,
): Promise<void> {
  await storage.recover(folder);
  const staging = await storage.stage(folder);
  try {
    const newFile: WriteRequest["newFile"] = (keys) => staging.newFile(request.newFile(keys));
    await writer.write({ ...request, scratch: staging.scratch, newFile });
    if (run.signal.aborted) throw cancelled();
    await staging.commit({});
  } finally {
    await staging.close();
  }
}
