import { analysisError } from "../../errors/query-error.js";
import { booleanOption, encodingOption } from "../../functions/documents/options.js";
import type { Options } from "../../plan/relation-node.js";
import { type Field, field, STRING } from "../../types/data-type.js";
import type { FileContext } from "./context.js";
import { charsetSetting, EncodingWatch, SAVE_AS_UTF8 } from "./encoding-warnings.js";
import type { Format, Lines } from "./format.js";
import { fileBytes, wholeFile } from "./lines/bytes.js";
import { loadCharset, RAW_UTF8 } from "./lines/charsets.js";
import { fileLines, lineSeparatorOption } from "./lines/reading.js";
import { lineWriter } from "./lines/writing.js";
import { rowScan } from "./row-scan.js";
import { sampleOf } from "./warnings.js";

function checkOneColumn(fields: readonly Field[]): void {
  if (fields.length <= 1) return;
  const schemaSize = String(fields.length);
  throw analysisError("_LEGACY_ERROR_TEMP_1290", `A text file has one column, not ${schemaSize}.`, { schemaSize });
}

/** The text is always UTF-8: `encoding` says only how the separator is spelt. */
async function separatorOf(options: Options, { settings }: FileContext): Promise<string | undefined> {
  const separator = lineSeparatorOption(options);
  if (separator === undefined) return undefined;
  const charset = await loadCharset(encodingOption(options, settings, "TextOptions"));
  return RAW_UTF8.decode(Buffer.concat([charset.mark ?? Buffer.of(), charset.encode(separator)]));
}

/** Lines keep their bytes, so those of a code page can be decoded afterwards. */
function encodingAdvice(encoding: string): string {
  if (encoding.startsWith("UTF-")) return SAVE_AS_UTF8;
  return `Select decode(binary(value), '${encoding}')${charsetSetting(encoding)}`;
}

export const format: Format = {
  name: "Text",
  holds: ({ kind }) => kind === "string",

  async reader(options, context) {
    const isWhole = booleanOption(options, "wholetext", false);
    const separator = await separatorOf(options, context);
    const watch = new EncodingWatch(encodingAdvice, context);
    async function* linesOf(path: string): Lines {
      if (isWhole) yield [RAW_UTF8.decode(await wholeFile(path, context.storage))];
      else
        yield* fileLines(fileBytes(path, context.storage), RAW_UTF8, separator, (bytes) => watch.notUtf8(path, bytes));
    }
    return {
      inferSchema: async () => [field("value", STRING)],
      checkSchema: checkOneColumn,
      async read(request) {
        const [{ path: first }] = request.files;
        watch.checkStart(first, await sampleOf(first, context));
        return rowScan("text files", request, {
          options,
          settings: context.settings,
          async *read({ path }) {
            for await (const lines of linesOf(path)) yield lines.map((line) => [line]);
          },
        });
      },
    };
  },

  async writer(fields, options, context) {
    checkOneColumn(fields);
    return lineWriter(
      {
        extension: ".txt",
        charset: RAW_UTF8,
        width: 1,
        separator: await separatorOf(options, context),
        line: ([text]) => String(text ?? ""),
      },
      options,
      context,
    );
  },
};
