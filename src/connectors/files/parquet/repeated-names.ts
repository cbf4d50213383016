// DuckDB cannot write a struct whose field names are empty, repeat, or differ only in letter case. Such a file is
// written with stand-in names, and its footer is given the real ones afterwards.
import { randomBytes } from "node:crypto";
import { editEnd } from "../../../storage/local/staged-files.js";
import { type DataType, type Field, structType } from "../../../types/data-type.js";
import { typeToJson } from "../../../types/type-json.js";
import type { FileWriter } from "../format.js";
import { TRAILER } from "./footer.js";

export function withStandInNames(
  fields: readonly Field[],
  writerFor: (fields: readonly Field[]) => FileWriter,
): FileWriter {
  const prefix = randomBytes(8).toString("hex");
  const real = new Map<string, string>();
  const renamedFields = (members: readonly Field[]): Field[] =>
    members.map((member) => {
      const name = `${prefix}_${real.size}`;
      real.set(name, member.name);
      return { ...member, name, type: renamed(member.type) };
    });
  const renamed = (type: DataType): DataType => {
    if (type.kind === "array") return { ...type, element: renamed(type.element) };
    if (type.kind === "map") return { ...type, key: renamed(type.key), value: renamed(type.value) };
    return type.kind === "struct" ? { ...type, fields: renamedFields(type.fields) } : type;
  };
  const standIns = renamedFields(fields);
  real.set(typeToJson(structType(standIns)), typeToJson(structType(fields)));
  const writer = writerFor(standIns);
  return {
    extension: writer.extension,
    async write(request) {
      const paths: string[] = [];
      await writer.write({ ...request, newFile: (keys) => paths[paths.push(request.newFile(keys)) - 1] });
      for (const path of paths) await replaceInFooter(path, real);
    },
  };
}

/** In Thrift's compact form a string is its length and its bytes, and nothing around it counts those bytes. */
function replaceInFooter(path: string, replacements: ReadonlyMap<string, string>): Promise<void> {
  return editEnd(path, async (last) => {
    const old = await last((await last(TRAILER)).readUInt32LE() + TRAILER);
    let text = old.toString("latin1");
    for (const [from, to] of replacements) text = text.replaceAll(thriftString(from), () => thriftString(to));
    const bytes = Buffer.from(text, "latin1");
    bytes.writeUInt32LE(bytes.length - TRAILER, bytes.length - TRAILER);
    return { removed: old.length, added: bytes };
  });
}

/** As Latin-1, so that it can be searched for among other bytes. */
function thriftString(text: string): string {
  const bytes = Buffer.from(text);
  const length: number[] = [];
  let rest = bytes.length;
  for (; rest >= 0x80; rest >>>= 7) length.push((rest & 0x7f) | 0x80);
  return Buffer.concat([Buffer.of(...length, rest), bytes]).toString("latin1");
}
