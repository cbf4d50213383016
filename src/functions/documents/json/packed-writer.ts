import type { Options } from "../../../plan/relation-node.js";
import { type DataType, STRING } from "../../../types/data-type.js";
import type { Settings } from "../../../types/settings.js";
import type { ColumnPrinter } from "../../packed/flat-texts.js";
import { completing, fieldsPrinter, flatPrinter, type PackedWriter, packedWriter } from "../packed-printing.js";
import { quoteJson } from "./text.js";
import { JsonWriter } from "./writer.js";

/** As `jsonWriter`, on whole columns. Each object of a struct is followed by `ending`. */
export function packedJsonWriter(
  whole: DataType,
  options: Options,
  settings: Settings,
  ending = "",
): PackedWriter | undefined {
  const writer = new JsonWriter(options, settings);
  if (!writer.isCompact) return undefined;

  function printer(type: DataType, after = ""): ColumnPrinter {
    if (type.kind === "struct") {
      const ifNull = writer.omitsNulls ? null : "null";
      const fields = type.fields.map(({ name, type }) => ({
        print: printer(type),
        label: `${quoteJson(name)}:`,
        ifNull,
      }));
      return fieldsPrinter(fields, ["{", ",", `}${after}`]);
    }
    if (type.kind === "array") return listPrinter(printer(type.element), ["[", ",", "]", "null"]);
    if (type.kind === "map" && type.key.kind === "string") {
      const parts = [STRING, type.value].map((part) => ({ print: printer(part), label: "", ifNull: "null" }));
      return listPrinter(fieldsPrinter(parts, ["", ":", ""]), ["{", ",", "}", ""]);
    }
    const print = flatPrinter(type, writer.texts, '"');
    if (type.kind === "string") return quoted(print);
    const write = writer.writer(type);
    return completing(print, type, (value) => write(value, 0));
  }
  return packedWriter(printer(whole, ending));
}

function quoted(print: ColumnPrinter): ColumnPrinter {
  return (workspace, column, length) => {
    const texts = print(workspace, column, length);
    workspace.routines.quoteJson(texts, length);
    return texts;
  };
}

function listPrinter(printElements: ColumnPrinter, marks: readonly string[]): ColumnPrinter {
  return (workspace, { data, validity, copied }, length) => {
    const elements = copied?.partLength ? printElements(workspace, copied.parts[0], copied.partLength) : 0;
    const [lists, present] = [workspace.put(data), workspace.put(validity)];
    return workspace.routines.joinElements(lists, elements, present, length, workspace.putTexts(marks));
  };
}
