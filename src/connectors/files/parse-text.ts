import { analysisError, unsupported } from "../../errors/query-error.js";
import { newColumn } from "../../plan/expression.js";
import type { Relation, RowSource } from "../../plan/plan.js";
import type { NodeOfKind } from "../../plan/relation-node.js";
import { type Batch, batchOfRows, vectorValues } from "../../types/batch.js";
import { STRING } from "../../types/data-type.js";
import { quoteType } from "../../types/type-names.js";
import type { FileContext } from "./context.js";
import type { NullableLines } from "./format.js";
import { nullableFields } from "./read.js";
import { loadFormat } from "./registry.js";

/** Reads a relation's first column, of strings, as if they were the lines of a file. */
export async function parseText(
  node: NodeOfKind<"parseText">,
  input: Relation,
  context: FileContext,
): Promise<Relation> {
  const format = await loadFormat(node.format, context.settings);
  const { strings } = await format.reader(node.options, context);
  if (!strings) throw unsupported(`reading ${format.name} from a DataFrame`);
  const [first] = input.columns;
  if (input.columns.length !== 1 || first.type.kind !== "string") throw notStrings(input);
  const fields = nullableFields(
    node.schema ?? (await strings.inferSchema(linesOf(context.executor.run(input, context.run)))),
  );
  const columns = fields.map(({ name, type, metadata }) => newColumn(name, type, true, metadata));
  const source: RowSource = {
    description: `${format.name} text`,
    async *produce([batches]) {
      for await (const rows of strings.parse(linesOf(batches), fields)) {
        if (rows.length > 0) yield batchOfRows(rows, fields.length);
      }
    },
  };
  return { columns, plan: { kind: "external", columns, inputs: [input], source } };
}

function notStrings({ columns }: Relation) {
  const detail = "A reader takes a DataFrame with one column, of strings.";
  return columns.length === 1
    ? analysisError("DATAFRAME_INPUT_NOT_STRING_TYPE", detail, { dataType: quoteType(columns[0].type) })
    : analysisError("DATAFRAME_INPUT_NOT_SINGLE_COLUMN", detail, { numColumns: String(columns.length) });
}

async function* linesOf(batches: AsyncIterable<Batch>): NullableLines {
  for await (const { columns, length } of batches) {
    yield vectorValues(columns[0], STRING, length).map((line) => (typeof line === "string" ? line : null));
  }
}
