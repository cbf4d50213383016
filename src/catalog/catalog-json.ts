import type { FunctionDefinition } from "../plan/command.js";
import type { ColumnDefinition } from "../plan/command-parts.js";
import { type DataType, isTimestamp, TIMESTAMP } from "../types/data-type.js";
import type { Settings } from "../types/settings.js";
import { typeFromJson, typeToJson } from "../types/type-json.js";
import type { Database, Origin, SqlRoutine, Table, View } from "./entries.js";
import { withLostTypesMarked } from "./lost-types.js";

export interface CatalogContents {
  readonly databases: readonly Database[];
  readonly relations: readonly (Table | View)[];
  readonly functions: readonly SqlRoutine[];
}

interface StoredType {
  /** Spark's JSON notation. */
  readonly spark: unknown;
  /** The same as text, where parsing would change it: a field's metadata may hold integers beyond 2^53. */
  readonly text?: string;
}

// Entries are stored as they are but for their data types. Each shape here takes the form of those as `T`.
type Column<T> = Omit<ColumnDefinition, "type"> & { readonly type: T };
type Columns<T> = { readonly columns: readonly Column<T>[] };
type OriginOf<T> = Omit<Origin, "settings"> & {
  readonly settings: Omit<Settings, "timestampType"> & { readonly timestampType: T };
};
type Definition<T> = Omit<FunctionDefinition, "parameters" | "returns" | "columns"> &
  Partial<Columns<T>> & { readonly parameters: readonly Column<T>[]; readonly returns?: T };

interface Contents<T, O> {
  readonly databases: readonly Database[];
  readonly relations: readonly (
    | (Omit<Table, "columns"> & Columns<T>)
    | (Omit<View, "columns" | "origin"> & Columns<T> & { readonly origin: O })
  )[];
  readonly functions: readonly (Omit<SqlRoutine, "definition" | "origin"> & {
    readonly definition: Definition<T>;
    readonly origin: O;
  })[];
}

export type StoredContents = Contents<StoredType, OriginOf<StoredType>>;

export function encodeCatalog(contents: CatalogContents): StoredContents {
  return converted(contents, encodeType, (origin) => ({
    ...origin,
    settings: { ...origin.settings, timestampType: encodeType(origin.settings.timestampType) },
  }));
}

export function decodeCatalog(stored: StoredContents): CatalogContents {
  return converted(stored, decodeType, (origin) => {
    const type = decodeType(origin.settings.timestampType);
    return { ...origin, settings: { ...origin.settings, timestampType: isTimestamp(type) ? type : TIMESTAMP } };
  });
}

function converted<T, O, U, P>(
  { databases, relations, functions }: Contents<T, O>,
  type: (from: T) => U,
  origin: (from: O) => P,
): Contents<U, P> {
  const column = (from: Column<T>): Column<U> => ({ ...from, type: type(from.type) });
  return {
    databases,
    relations: relations.map((entry) => {
      const columns = entry.columns.map(column);
      return entry.kind === "table" ? { ...entry, columns } : { ...entry, columns, origin: origin(entry.origin) };
    }),
    functions: functions.map(({ definition, ...routine }) => ({
      ...routine,
      origin: origin(routine.origin),
      definition: {
        ...definition,
        parameters: definition.parameters.map(column),
        returns: definition.returns === undefined ? undefined : type(definition.returns),
        columns: definition.columns?.map(column),
      },
    })),
  };
}

function encodeType(type: DataType): StoredType {
  const text = typeToJson(type);
  const spark: unknown = JSON.parse(text);
  return JSON.stringify(spark) === text ? { spark } : { spark, text };
}

function decodeType({ spark, text }: StoredType): DataType {
  return typeFromJson(text ?? withLostTypesMarked(JSON.stringify(spark)));
}
