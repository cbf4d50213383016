import { analysisError, sparkException } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import * as types from "../../../types/data-type.js";
import { parseTimestamp } from "../../../types/datetime/text.js";
import { parseDecimal } from "../../../types/decimal.js";
import type { Settings } from "../../../types/settings.js";
import type { Steps } from "../../../types/turns.js";
import { quoteType } from "../../../types/type-names.js";
import { finishInferred, mergeInferred, sortedStruct } from "../inferred-types.js";
import { Malformed } from "../malformed.js";
import { exactType, parseInteger } from "../numbers.js";
import { booleanOption } from "../options.js";
import { type BadRecords, badRecordsOption, malformedRecord } from "../records.js";
import { TextValues } from "../text-values.js";
import { jsonDialect } from "./options.js";
import type { JsonDialect } from "./scanner.js";
import { JsonTokens } from "./tokens.js";

/** Each change copies the schema. Where keys are ids, every record brings one, so records are merged in groups. */
const CHANGES_IN_A_GROUP = 256;

/** Works out the type of one JSON value, or the schema of many records. */
export class JsonInference {
  private readonly dialect: JsonDialect;
  private readonly texts: TextValues;
  private readonly badRecords: BadRecords;
  private readonly flags: Readonly<
    Record<"primitivesAsString" | "prefersDecimal" | "inferTimestamp" | "dropFieldIfAllNull", boolean>
  >;
  /** Of the records since `earlier` was last added to. */
  private merged: types.DataType = types.structType([]);
  private earlier: types.DataType = types.NULL;
  private changes = 0;

  constructor(
    options: Options,
    private readonly settings: Settings,
  ) {
    this.dialect = jsonDialect(options);
    this.texts = new TextValues(options, settings);
    this.badRecords = badRecordsOption(options, settings);
    this.flags = {
      primitivesAsString: booleanOption(options, "primitivesAsString", false),
      prefersDecimal: booleanOption(options, "prefersDecimal", false),
      inferTimestamp: booleanOption(options, "inferTimestamp", false),
      dropFieldIfAllNull: booleanOption(options, "dropFieldIfAllNull", false),
    };
  }

  /** Throws `Malformed`. */
  typeOf(text: string): types.DataType {
    const type = this.rawTypeOf(text);
    const empty = types.structType([]);
    if (type.kind === "array" && type.element.kind === "struct")
      return types.arrayType(this.finish(type.element) ?? empty);
    return this.finish(type) ?? (type.kind === "struct" ? empty : types.STRING);
  }

  /** Can pause between the items of an outermost array. */
  *addRecord(text: string): Steps<void> {
    let type: types.DataType = types.NULL;
    try {
      const tokens = new JsonTokens(text, this.dialect);
      if (tokens.next() !== "[") type = this.valueType(tokens);
      else for (; tokens.nextBefore("]"); yield) type = this.merge(type, this.valueType(tokens));
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      this.addBadRecord(text, error.reason);
      return;
    }
    while (type.kind === "array") type = type.element;
    if (type.kind === "struct" || type.kind === "null") this.addType(type);
    else if (this.badRecords.mode !== "FAILFAST") this.addBadRecord(text, "it is not an object");
    else throw notAnObject(type);
  }

  addBadRecord(text: string, reason: string): void {
    const { mode, column } = this.badRecords;
    if (mode === "FAILFAST") throw malformedRecord(text, reason);
    if (mode === "PERMISSIVE")
      this.merged = mergeInferred(this.merged, types.structType([types.field(column, types.STRING)]));
  }

  /** The fields of the records so far. */
  get fields(): readonly types.Field[] {
    const type = this.finish(this.merge(this.earlier, this.merged));
    return type?.kind === "struct" ? type.fields : [];
  }

  private addType(type: types.DataType): void {
    const before = this.merged;
    this.merged = this.merge(before, type);
    if (this.merged === before || ++this.changes % CHANGES_IN_A_GROUP !== 0) return;
    [this.earlier, this.merged] = [this.merge(this.earlier, this.merged), types.structType([])];
  }

  private merge(known: types.DataType, type: types.DataType): types.DataType {
    return mergeInferred(known, type, undefined, !this.settings.caseSensitive);
  }

  private finish(type: types.DataType): types.DataType | undefined {
    return finishInferred(type, this.flags.dropFieldIfAllNull ? undefined : types.STRING);
  }

  private rawTypeOf(text: string): types.DataType {
    const tokens = new JsonTokens(text, this.dialect);
    tokens.next();
    return this.valueType(tokens);
  }

  private valueType(tokens: JsonTokens): types.DataType {
    const { token, text } = tokens;
    if (token === "{") {
      const fields: types.Field[] = [];
      while (tokens.nextBefore("}")) {
        const name = tokens.name ?? "";
        tokens.next();
        fields.push(types.field(name, this.valueType(tokens)));
      }
      return sortedStruct(fields);
    }
    if (token === "[") {
      let element: types.DataType = types.NULL;
      while (tokens.nextBefore("]")) element = this.merge(element, this.valueType(tokens));
      return types.arrayType(element);
    }
    if (token === "null" || token === "end") return types.NULL;
    if (token === "string") return this.stringType(text);
    if (this.flags.primitivesAsString) return types.STRING;
    if (token === "true" || token === "false") return types.BOOLEAN;
    if (token === "integer" && parseInteger(text, types.LONG) !== undefined) return types.LONG;
    return token === "integer" || this.flags.prefersDecimal ? numberType(text) : types.DOUBLE;
  }

  private stringType(text: string): types.DataType {
    if (text === "") return types.NULL;
    const decimal = this.flags.prefersDecimal ? exactType(this.texts.exactNumber(text)) : undefined;
    if (decimal || !this.flags.inferTimestamp) return decimal ?? types.STRING;
    const isCastable = this.texts.isLegacy && parseTimestamp(text, this.texts.zone) !== undefined;
    return this.texts.timestampTypeOf(text) ?? (isCastable ? types.TIMESTAMP : types.STRING);
  }
}

function numberType(text: string): types.DataType {
  const number = parseDecimal(text);
  if (number && number.scale < 0) {
    const parameters = { scale: String(number.scale), sqlConf: '"spark.sql.legacy.allowNegativeScaleOfDecimal"' };
    throw analysisError("NEGATIVE_SCALE_DISALLOWED", `As a decimal, ${text} would have a negative scale.`, parameters);
  }
  return exactType(number, { padded: true }) ?? types.DOUBLE;
}

function notAnObject(type: types.DataType) {
  const invalidType = quoteType(type);
  return sparkException("INVALID_JSON_RECORD_TYPE", `A record must be an object, but one is ${invalidType}.`, {
    failFastMode: "FAILFAST",
    invalidType,
  });
}
