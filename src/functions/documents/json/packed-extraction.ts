import type { PackedVector } from "../../../types/batch.js";
import { encodeUtf8 } from "../../../types/utf8.js";
import { inWorkspace } from "../../packed/workspace.js";
import type { Step } from "./path.js";
import { Tape } from "./tape.js";

/** Gives a column of strings for each path, from one parse. */
type Extraction = (documents: PackedVector, length: number) => PackedVector[] | undefined;

/** Undefined for paths with wildcards. `slowly` gives the same results for one document, whatever it holds. */
export function packedExtraction(
  paths: readonly (readonly Step[])[],
  slowly: (document: string) => readonly (string | null)[],
): Extraction | undefined {
  if (paths.flat().some((step) => typeof step === "symbol")) return undefined;
  const routes = paths.map((path) => path.map((step) => (typeof step === "string" ? encodeUtf8(step) : Number(step))));
  return (documents, length) =>
    inWorkspace((workspace) => {
      const tape = new Tape(workspace, documents, length);
      const follow = (nodes: number, step: number | Uint8Array) =>
        typeof step === "number"
          ? workspace.routines.jsonElements(nodes, length, step)
          : tape.members(nodes, length, step);
      const columns = routes.map((route) => tape.texts(route.reduce(follow, tape.roots), length));
      for (const [row, document] of tape.unusualRows()) {
        for (const [i, text] of slowly(document).entries()) workspace.setText(columns[i], row, text);
      }
      return columns.map((texts) => workspace.strings(texts, length));
    });
}
