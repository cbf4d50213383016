import { analysisError, unsupported } from "../../../errors/query-error.js";
import { joinPath, qualified } from "../../../storage/paths.js";
import type { StreamSink, StreamWriteInfo } from "../../stream.js";
import { runWrite } from "../../writes.js";
import type { FileContext } from "../context.js";
import type { Format } from "../format.js";
import { SINK_LOG } from "../listing.js";
import { beginWrite, MARKS_SUCCESS } from "../write.js";
import { SinkLog } from "./sink-log.js";

/** A batch's files count once the log lists them, so those that a crash leaves behind are never read. */
export async function fileSink(
  format: Format,
  path: string,
  { outputMode, fields, partitionBy, options: given }: StreamWriteInfo,
  context: FileContext,
): Promise<StreamSink> {
  if (outputMode !== "append") {
    const className = format.name.toLowerCase();
    const detail = `Files can only be added to, so ${className} does not take the output mode ${outputMode}.`;
    throw analysisError("STREAMING_OUTPUT_MODE.UNSUPPORTED_DATASOURCE", detail, { className, outputMode });
  }
  if (given.retention !== undefined) throw unsupported("the option retention of a stream's files");
  const { storage } = context;
  const root = storage.resolve(path);
  const options = { ...given, [MARKS_SUCCESS]: "false" };
  // Readers then take no file before the first commit, and another stream can start on the folder at once.
  await storage.makeFolder(joinPath(root, SINK_LOG));
  const log = new SinkLog(storage, root);
  const { latest, interval } = await log.position();
  return {
    description: `FileSink[${qualified(root)}]`,
    async addBatch(batchId, input) {
      if (batchId < latest)
        context.warn(
          `${root} has batches up to ${latest} from another checkpoint, so this query's are dropped till then.`,
        );
      if (batchId <= latest) return;
      const written: string[] = [];
      const onFile = (file: string) => written.push(joinPath(root, file));
      const write = { path: root, mode: "append", fields, partitionBy, options, onFile } as const;
      await runWrite({ kind: "write", description: root, input, begin: () => beginWrite(format, write, context) });
      const files = await Promise.all(written.map((file) => storage.status(file)));
      await log.add(
        batchId,
        files.filter((file) => file !== undefined),
        interval,
      );
    },
  };
}
