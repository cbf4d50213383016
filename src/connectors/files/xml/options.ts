import { analysisError } from "../../../errors/query-error.js";
import { invalidOption } from "../../../functions/documents/options.js";
import type { Options } from "../../../plan/relation-node.js";

export function rowTagOption({ rowtag }: Options): string {
  if (rowtag === undefined) {
    const detail = "XML files need the option rowTag, which names the element that is a row.";
    throw analysisError("XML_ROW_TAG_MISSING", detail, { rowTag: "`rowTag`" });
  }
  if (rowtag.trim() === "") throw invalidOption("rowTag", rowtag, "the name of an element");
  return withoutBrackets("rowTag", rowtag.trim());
}

export function withoutBrackets(option: string, value: string): string {
  if (value.startsWith("<") || value.endsWith(">")) throw invalidOption(option, value, "without its angle brackets");
  return value;
}
