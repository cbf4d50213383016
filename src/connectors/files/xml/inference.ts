import QuickLru from "quick-lru";
import { cancelled } from "../../../errors/execution-errors.js";
import { Malformed } from "../../../functions/documents/malformed.js";
import { XmlInference } from "../../../functions/documents/xml/inference.js";
import type { Options } from "../../../plan/relation-node.js";
import type { Field } from "../../../types/data-type.js";
import { letOthersIn } from "../../../types/turns.js";
import type { FileContext } from "../context.js";
import { FileCache } from "../file-cache.js";
import type { DataFile } from "../listing.js";
import { eachFile } from "../row-scan.js";
import { lineSampler } from "../sampling.js";
import { warnOfFile } from "../warnings.js";
import { fileRecords } from "./records.js";

const MOST_WAYS = 4;

interface Inferred {
  readonly records: XmlInference;
  /** Spark leaves a file at its first fault, even one that reading goes on after. */
  readonly fault?: Malformed;
}

/** Each action on a DataFrame asks for its schema anew. For each file, by the options and settings that it was read with. */
const inferences = new FileCache<QuickLru<string, Inferred>>(1000);

export async function inferFiles(
  files: readonly DataFile[],
  options: Options,
  context: FileContext,
): Promise<readonly Field[]> {
  const { settings, storage, run } = context;
  const [all, isSampled] = [new XmlInference(options, settings), lineSampler(options, files)];
  const way = JSON.stringify([options, settings]);
  async function* read({ path }: DataFile): AsyncIterable<Inferred> {
    const known = await inferences.get(path, storage, async () => new QuickLru({ maxSize: MOST_WAYS }));
    const inference = known.get(way) ?? (await inferFile(path, isSampled, options, context));
    known.set(way, inference);
    yield inference;
  }
  for await (const [{ records, fault }, index] of eachFile(files, { options, settings, signal: run.signal, read })) {
    all.addAll(records);
    if (fault) all.addBadRecord(files[index].path, fault);
  }
  if (all.fields.length === 0 && files[0].size > 0)
    warnOfFile(
      files[0].path,
      `no element named ${options.rowtag} holds a value`,
      "Set rowTag to the name of a row",
      context,
    );
  return all.fields;
}

async function inferFile(
  path: string,
  isSampled: (record: number) => boolean,
  options: Options,
  context: FileContext,
): Promise<Inferred> {
  const inference = new XmlInference(options, context.settings);
  let count = 0;
  for await (const records of fileRecords(path, options, context)) {
    if (context.run.signal.aborted) throw cancelled();
    for (const record of records) {
      const sound = record instanceof Malformed ? record : (record.fault ?? record);
      if (sound instanceof Malformed) return { records: inference, fault: sound };
      if (isSampled(count++)) inference.add(sound);
    }
    await letOthersIn();
  }
  return { records: inference };
}
