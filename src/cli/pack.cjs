// A file of named parts, which are read one at a time: the command's chunks, or their bytecode. Its first line is a
// comment with the index.
const { openSync, readSync } = require("node:fs");

const LENGTH_DIGITS = 8;
const INDEX_START = "//".length + LENGTH_DIGITS;

/**
 * @param {string} digest Tells one build of the command from another.
 * @param {readonly (readonly [string, Buffer])[]} parts
 */
exports.packed = (digest, parts) => {
  let [start, line] = [0, 1];
  const places = parts.map(([name, bytes]) => {
    const place = [name, { start, length: bytes.length, line }];
    start += bytes.length;
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) line++;
    return place;
  });
  const index = `${JSON.stringify({ digest, places: Object.fromEntries(places) })}\n`;
  const header = `//${String(index.length).padStart(LENGTH_DIGITS, "0")}${index}`;
  return Buffer.concat([Buffer.from(header), ...parts.map(([, bytes]) => bytes)]);
};

/** The file stays open, so a server still finds its parts after the package has been upgraded or removed. */
exports.openPack = (/** @type {string} */ path) => {
  const file = openSync(path, "r");
  const bytesAt = (/** @type {number} */ position, /** @type {number} */ length) => {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const count = readSync(file, bytes, done, length - done, position + done);
      if (count === 0) throw new Error(`${path} is cut short. Install Emberline again.`);
      done += count;
    }
    return bytes;
  };
  const indexLength = Number(bytesAt(INDEX_START - LENGTH_DIGITS, LENGTH_DIGITS).toString());
  /** @type {{ digest: string, places: Record<string, { start: number, length: number, line: number }> }} */
  const { digest, places } = JSON.parse(bytesAt(INDEX_START, indexLength).toString());
  const read = (/** @type {string} */ name) =>
    bytesAt(INDEX_START + indexLength + places[name].start, places[name].length);
  return { digest, places, read };
};
