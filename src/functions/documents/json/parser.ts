import { runtimeError } from "../../../errors/query-error.js";
import type { Options } from "../../../plan/relation-node.js";
import type { ArrayType, DataType, Field, MapType } from "../../../types/data-type.js";
import { isEnabled, type Settings } from "../../../types/settings.js";
import { finished, type Steps } from "../../../types/turns.js";
import type { MapValue, Row, Value } from "../../../types/value.js";
import { Malformed } from "../malformed.js";
import type { Parsed } from "../records.js";
import { variantFromTokens } from "../variant/from-json.js";
import { jsonDialect } from "./options.js";
import { JsonScalars } from "./scalars.js";
import type { JsonDialect } from "./scanner.js";
import { JsonTokens } from "./tokens.js";

type Read<T = Value> = (tokens: JsonTokens) => T;

/** Files differ from strings in two ways: an array of objects is many rows, and an object read as a string keeps its spelling. */
export interface JsonSource {
  readonly arraysAreRows?: boolean;
  readonly keepsSpelling?: boolean;
}

function rejected(error: unknown): Parsed {
  if (error instanceof Malformed) return { rows: [], fault: error };
  throw error;
}

/** Makes readers of JSON text for a schema. A field that does not fit is NULL, and the others are kept. */
export class JsonParser {
  private readonly dialect: JsonDialect;
  private readonly scalars: JsonScalars;
  private fault: Malformed | undefined;

  constructor(
    private readonly options: Options,
    private readonly settings: Settings,
    private readonly source: JsonSource = {},
  ) {
    this.dialect = { ...jsonDialect(options), asBytes: source.keepsSpelling };
    this.scalars = new JsonScalars(options, settings, source.keepsSpelling ?? false);
  }

  records(fields: readonly Field[]): (text: string) => Parsed {
    if (this.options.singlevariantcolumn !== undefined && fields.length > 0) return this.wrapped(fields[0].type);
    const object = this.object(fields);
    return this.root((tokens) => (tokens.token === "[" ? finished(this.outerArray(tokens, object)) : [object(tokens)]));
  }

  /** As `records`, for a text so long that it needs pauses. They come between the objects of an outermost array. */
  *longRecords(fields: readonly Field[], text: string): Steps<Parsed> {
    const isArray = /^[ \t\r\n]*\[/.test(text) && this.options.singlevariantcolumn === undefined;
    if (!isArray) return this.records(fields)(text);
    this.fault = undefined;
    const tokens = new JsonTokens(text, this.dialect);
    try {
      tokens.next();
      return { rows: yield* this.outerArray(tokens, this.object(fields)), fault: this.fault };
    } catch (error) {
      return rejected(error);
    }
  }

  private *outerArray(tokens: JsonTokens, object: Read<Row>): Steps<Row[]> {
    if (!this.source.arraysAreRows) throw new Malformed("it is an array", arrayForStruct);
    const rows: Row[] = [];
    for (; tokens.nextBefore("]"); yield) rows.push(object(tokens));
    return rows;
  }

  /** For a schema that is no struct: the one row holds the whole value. */
  wrapped(type: DataType): (text: string) => Parsed {
    const read = this.reader(type);
    const loneElement = type.kind === "array" && type.element.kind === "struct" ? this.reader(type.element) : undefined;
    return this.root((tokens) => {
      const value = loneElement && tokens.token === "{" ? [loneElement(tokens)] : read(tokens);
      if (value === null) throw new Malformed("it is null");
      return [[value]];
    });
  }

  private root(read: Read<readonly Row[]>): (text: string) => Parsed {
    return (text) => {
      this.fault = undefined;
      const tokens = new JsonTokens(text, this.dialect);
      try {
        const rows = tokens.next() === "end" ? [] : read(tokens);
        return { rows, fault: this.fault };
      } catch (error) {
        return rejected(error);
      }
    };
  }

  private reader(type: DataType): Read {
    const read = this.presentReader(type);
    return (tokens) => {
      if (tokens.token === "name") tokens.next();
      return tokens.token === "null" && type.kind !== "variant" ? null : read(tokens);
    };
  }

  private presentReader(type: DataType): Read {
    if (type.kind === "struct") return this.object(type.fields);
    if (type.kind === "array") return this.array(type);
    if (type.kind === "map") return this.map(type);
    if (type.kind !== "variant") return this.scalars.reader(type);
    const allowsRepeats = isEnabled(this.settings, "spark.sql.variant.allowDuplicateKeys");
    return (tokens) => variantFromTokens(tokens, allowsRepeats);
  }

  private object(fields: readonly Field[]): Read<Row> {
    const indexes = new Map<string | undefined, number>(fields.map(({ name }, i) => [name, i]));
    const readers = fields.map(({ type }) => this.reader(type));
    return (tokens) => {
      if (tokens.token !== "{") throw new Malformed("an object was expected");
      const row = new Array<Value>(fields.length).fill(null);
      while (tokens.nextBefore("}")) {
        const index = indexes.get(tokens.name);
        if (index === undefined) {
          tokens.skipChildren();
          continue;
        }
        const value = this.attempt(readers[index], tokens);
        if (value !== undefined) row[index] = value;
      }
      return row;
    };
  }

  private array({ element }: ArrayType): Read<Row> {
    const read = this.reader(element);
    return (tokens) => {
      if (tokens.token !== "[") throw new Malformed("an array was expected");
      const items: Value[] = [];
      while (tokens.nextBefore("]")) items.push(read(tokens));
      return items;
    };
  }

  private map({ value }: MapType): Read<MapValue> {
    const read = this.reader(value);
    return (tokens) => {
      if (tokens.token !== "{") throw new Malformed("an object was expected");
      const [keys, values]: Value[][] = [[], []];
      while (tokens.nextBefore("}")) {
        keys.push(tokens.name ?? "");
        const entry = this.attempt(read, tokens);
        if (entry !== undefined) values.push(entry);
      }
      if (keys.length > values.length) throw new Malformed("a map has a value of the wrong type");
      return { keys, values };
    };
  }

  /** Notes a failure and gives undefined, so that the enclosing object can go on. */
  private attempt(read: Read, tokens: JsonTokens): Value | undefined {
    try {
      return read(tokens);
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      this.fault ??= error;
      tokens.finishString();
      tokens.skipChildren();
      return undefined;
    }
  }
}

function arrayForStruct(badRecord: string) {
  const detail = `The schema is a struct, but the record is an array: ${badRecord.slice(0, 200)}`;
  return runtimeError("MALFORMED_RECORD_IN_PARSING.CANNOT_PARSE_JSON_ARRAYS_AS_STRUCTS", detail, {
    badRecord,
    failFastMode: "FAILFAST",
  });
}
