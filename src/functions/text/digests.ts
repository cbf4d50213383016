import { createHash } from "node:crypto";
import { crc32 as checksum } from "node:zlib";
import { BINARY, INTEGER, LONG, STRING } from "../../types/data-type.js";
import { literalArgument, scalar } from "../definition.js";
import { inWorkspace } from "../packed/workspace.js";
import { sql } from "../sql.js";

function digest(algorithm: string, bytes: Uint8Array): string {
  return createHash(algorithm).update(bytes).digest("hex");
}

export const md5 = scalar({
  name: "md5",
  doc: "The MD5 digest in hexadecimal.",
  example: ["md5('a')", "0cc175b9c0f1b6a831c399e269772661"],
  params: { expr: BINARY },
  returns: STRING,
  evaluate: (bytes: Uint8Array) => digest("md5", bytes),
  lower: ([bytes]) => sql`md5(${bytes})`,
});

export const sha1 = scalar({
  name: "sha1",
  aliases: ["sha"],
  doc: "The SHA-1 digest in hexadecimal.",
  example: ["sha1('a')", "86f7e437faa5a7fce15d1ddcb9eaeaea377667b8"],
  params: { expr: BINARY },
  returns: STRING,
  evaluate: (bytes: Uint8Array) => digest("sha1", bytes),
  lower: ([bytes]) => sql`sha1(${bytes})`,
});

export const sha2 = scalar({
  name: "sha2",
  doc: "The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits in hexadecimal; NULL for any other length.",
  example: ["left(sha2('a', 256), 8)", "ca978112"],
  params: { expr: BINARY, bitLength: INTEGER },
  returns: STRING,
  nullable: true,
  evaluate: (bytes: Uint8Array, bits: number) =>
    [0, 224, 256, 384, 512].includes(bits) ? digest(`sha${bits || 256}`, bytes) : null,
  lower: ([bytes], call) => (literalArgument(call, 1) === 256 ? sql`sha256(${bytes})` : undefined),
});

export const crc32 = scalar({
  name: "crc32",
  doc: "The CRC-32 checksum.",
  example: ["crc32('a')", "3904355907"],
  params: { expr: BINARY },
  returns: LONG,
  evaluate: (bytes: Uint8Array) => BigInt(checksum(bytes)),
  compilePacked:
    () =>
    ([column], length) =>
      inWorkspace((workspace) => {
        const checksums = workspace.routines.crc32(workspace.putStrings(column, length), length);
        return { validity: column.validity, data: workspace.view(checksums, 8 * length) };
      }),
});
