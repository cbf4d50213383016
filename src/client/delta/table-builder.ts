import type { MessageInitShape } from "@bufbuild/protobuf";
import type { CreateDeltaTable_ColumnSchema, CreateDeltaTable_Mode } from "../../../gen/delta/connect/commands_pb.js";
import { encodeType } from "../../protocol/data-type.js";
import type { ActionOptions } from "../connection/options.js";
import { readSchema, type Schema } from "../schema.js";
import type { SparkSession } from "../session.js";
import type { DdlRow, DdlType } from "../typing/ddl.js";
import { runDeltaCommand } from "./messages.js";
import { DeltaTable } from "./table.js";

/** Numbers the rows of a BIGINT column, by default from 1 in steps of 1. The numbers may have gaps. */
interface Identity {
  readonly start?: number | bigint;
  readonly step?: number | bigint;
}

interface ColumnOptions {
  readonly nullable?: boolean;
  readonly comment?: string;
  /** SQL over the other columns, or an identity that no write may give a value to. */
  readonly generatedAlwaysAs?: string | Identity;
  /** An identity for the rows that are written without a value. */
  readonly generatedByDefaultAs?: Identity;
}

/** @internal */
interface Definition {
  readonly mode: CreateDeltaTable_Mode;
  readonly columns: MessageInitShape<typeof CreateDeltaTable_ColumnSchema>[];
  readonly tableName?: string;
  readonly location?: string;
  readonly comment?: string;
  readonly partitioningColumns?: string[];
  readonly clusteringColumns?: string[];
  readonly properties?: Record<string, string>;
}

type Both<A, B> = { [Name in keyof (A & B)]: (A & B)[Name] } & {};
type Nullness<Options> = Options extends { nullable: false } ? never : null;

/** What `DeltaTable.create` and its kin give. Each setting returns a new builder. `R` is the columns so far. */
export class DeltaTableBuilder<R extends object = Record<never, never>> {
  private readonly session: SparkSession;
  /** @internal */
  private readonly definition: Definition;

  /** @internal */
  constructor(session: SparkSession, definition: Definition) {
    this.session = session;
    this.definition = definition;
  }

  /** Without a name the table is in no catalog, and is known by its location alone. */
  tableName(tableName: string): DeltaTableBuilder<R> {
    return this.with({ tableName });
  }

  location(location: string): DeltaTableBuilder<R> {
    return this.with({ location });
  }

  comment(comment: string): DeltaTableBuilder<R> {
    return this.with({ comment });
  }

  /** `type` is in DDL, such as `DECIMAL(10, 2)`. */
  addColumn<Name extends string, Type extends string, const Options extends ColumnOptions = ColumnOptions>(
    name: Name,
    type: Type,
    options?: Options,
  ): DeltaTableBuilder<Both<R, Record<Name, DdlType<Type> | Nullness<Options>>>> {
    const { nullable = true, comment, generatedAlwaysAs: always, generatedByDefaultAs: byDefault } = options ?? {};
    if (always && byDefault) throw new TypeError("Give generatedAlwaysAs or generatedByDefaultAs, not both.");
    const identity = typeof always === "object" ? always : byDefault;
    const { start = 1, step = 1 } = identity ?? {};
    const column = {
      name,
      dataType: { kind: { case: "unparsed", value: { dataTypeString: type } } } as const,
      nullable,
      comment,
      generatedAlwaysAs: typeof always === "string" ? always : undefined,
      identityInfo: identity && { start: BigInt(start), step: BigInt(step), allowExplicitInsert: !always },
    };
    return this.with({ columns: [...this.definition.columns, column] });
  }

  /** Adds the columns of a schema, with their types and whether they may be NULL. */
  addColumns<S extends Schema>(schema: S): DeltaTableBuilder<Both<R, DdlRow<S>>> {
    const added = readSchema(schema).fields.map(({ name, type, nullable, metadata }) => ({
      name,
      dataType: encodeType(type),
      nullable,
      comment: metadata && JSON.parse(metadata).comment,
    }));
    return this.with({ columns: [...this.definition.columns, ...added] });
  }

  partitionedBy(...partitioningColumns: (keyof R & string)[]): DeltaTableBuilder<R> {
    return this.with({ partitioningColumns });
  }

  clusterBy(...clusteringColumns: ((keyof R & string) | `${string}.${string}`)[]): DeltaTableBuilder<R> {
    return this.with({ clusteringColumns });
  }

  property(key: string, value: string): DeltaTableBuilder<R> {
    return this.with({ properties: { ...this.definition.properties, [key]: value } });
  }

  async execute(options?: ActionOptions): Promise<DeltaTable<R>> {
    const { tableName, location = "" } = this.definition;
    await runDeltaCommand(this.session, { case: "createDeltaTable", value: this.definition }, options);
    return tableName === undefined
      ? DeltaTable.forPath<R>(this.session, location)
      : DeltaTable.forName<R>(this.session, tableName);
  }

  /** @internal */
  private with<Next extends object>(change: Partial<Definition>): DeltaTableBuilder<Next> {
    return new DeltaTableBuilder(this.session, { ...this.definition, ...change });
  }
}
