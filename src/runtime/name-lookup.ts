import type { AnalysisContext, NamedRelation, SessionFunction, SqlFunction } from "../analyzer/context.js";
import { isBuiltIn } from "../analyzer/expressions/built-ins.js";
import { queryField } from "../catalog/columns.js";
import {
  CATALOG_NAME,
  type Frame,
  fullName,
  type Name,
  type Origin,
  type SqlRoutine,
  type Table,
  type TableOrView,
  type TemporaryView,
  type View,
  type ViewQuery,
} from "../catalog/entries.js";
import { noTimeTravel, tableNotFound, tooManyParts } from "../catalog/errors.js";
import { hasLostType, requireWholeTypes } from "../catalog/lost-types.js";
import { type ParsedFunction, parseFunction } from "../catalog/parsed-function.js";
import { hasSchemaModes } from "../catalog/schema-modes.js";
import { isInSystem } from "../catalog/session-catalog.js";
import { tableOfRead } from "../catalog/source-tables.js";
import { analysisError, unsupported } from "../errors/query-error.js";
import { type ParseOptions, parseQuery } from "../parser/index.js";
import type { Relation } from "../plan/plan.js";
import { allOperators } from "../plan/references.js";
import type { FileReadNode, Options, RelationNode } from "../plan/relation-node.js";
import { isS3 } from "../storage/paths.js";
import { quoteName } from "../types/type-names.js";
import { analysisContext, analyzeIn, parseOptionsIn } from "./analysis-context.js";
import { filesNamed, travelsInTime } from "./files-lookup.js";
import { findVariable } from "./local-variables.js";
import type { Session } from "./session.js";

const VIEW_CASTS = { BINDING: "widening", COMPENSATION: "any", "TYPE EVOLUTION": "none", EVOLUTION: "none" } as const;

export interface Run {
  readonly session: Session;
  readonly signal: AbortSignal;
}

/** A named object that a query turned out to use. */
export interface Use {
  readonly kind: "TABLE" | "VIEW" | "FUNCTION" | "VARIABLE";
  readonly name: Name;
  readonly temporary: boolean;
  readonly view?: TemporaryView;
  /** The views and functions whose text led to it, outermost first. */
  readonly through: readonly Name[];
}

/** What names mean in one piece of SQL: the statement itself, or the text of a view or function that it uses. */
export interface Scope {
  /** Absent for the statement itself, which has the session's settings and sees all its temporary objects. */
  readonly origin?: Origin;
  /** The DEFAULT COLLATION of the table or view that the statement is making. */
  readonly collation?: string;
  readonly through?: readonly Name[];
  readonly pinnedViews?: Frame["views"];
  /** A function that is being created, which hides any of its name. */
  readonly draft?: SqlRoutine;
  readonly uses?: Use[];
  /** The analyzer knows what it has loaded by the node that asked, so one query must get the same nodes each time. */
  readonly parsed?: { readonly views: Map<View, RelationNode>; readonly functions: Map<SqlRoutine, ParsedFunction> };
}

export function useKey({ kind, name }: Pick<Use, "kind" | "name">): string {
  return `${kind} ${quoteName(name).toLowerCase()}`;
}

export function cacheKey(entry: TableOrView): string {
  return quoteName(fullName(entry));
}

/** The analyzer's way to tables, views, functions and variables. */
export class NameLookup {
  private readonly parsed: NonNullable<Scope["parsed"]>;
  /** The names that have turned out to mean built-in functions, since a query may call one thousands of times. */
  private readonly builtIns = new Set<string>();

  constructor(
    private readonly run: Run,
    private readonly scope: Scope,
  ) {
    this.parsed = scope.parsed ?? { views: new Map(), functions: new Map() };
  }

  /** Waits only where files must be listed, since each wait costs the analyzer another attempt. */
  relation(name: Name, options: Options): NamedRelation | Promise<NamedRelation | undefined> {
    const inPlugin = this.run.session.catalog.pluginName(name, this.scope.origin);
    if (inPlugin && !this.temporaryView(name)) return this.fromPlugin(inPlugin, name, options);
    const entry = this.onPath(name, (whole) => this.temporaryView(whole) ?? this.storedRelation(whole));
    if (!entry) return filesNamed(name, options, this.run);
    if (travelsInTime(options) && entry.kind !== "table") throw noTimeTravel(fullName(entry));
    if (entry.kind !== "temporaryView" && entry.columns.some(hasLostType))
      return this.recoverTypes(entry).then(() => this.relation(name, options));
    const qualifier = fullName(entry);
    const use = (relation: Relation) => {
      this.note(entry);
      return this.run.session.cache.mark(cacheKey(entry), relation);
    };
    const ofRows = (relation: Relation) => ({ qualifier, use, kind: "relation", relation }) as const;
    if (entry.kind === "table") return this.tableRows(entry, options).then(ofRows);
    if (entry.kind === "view") {
      const query = once(this.parsed.views, entry, () => parseQuery(entry.text, this.parseOptions(entry.origin)));
      return { qualifier, use, ...this.view(entry, qualifier, query) };
    }
    if (!entry.frame) return { qualifier, use, ...this.view(entry, qualifier, entry.query) };
    const { relation, tables, revision } = entry.frame.analysed;
    const isCurrent = tables.length === 0 || revision === this.run.session.catalog.shared.revision;
    const [frames, { planId }] = [this.run.session.classicFrames, entry.query];
    const originOf = frames && planId !== undefined ? (column: string) => frames.originOf(planId, column) : undefined;
    const ofFrame = (rows: Relation) => ({ ...ofRows(rows), planId, originOf });
    // The plan holds the keys of the session that made it, which may be another.
    if ((entry.global || this.scope.pinnedViews) && holdsCredentials(relation))
      return this.analysedHere(entry.frame, entry.query).then(ofFrame);
    return isCurrent ? ofFrame(relation) : this.reanalysed(entry.frame, entry.query).then(ofFrame);
  }

  /** What `format("iceberg").load` reads, if it was given the name of a table. */
  async source(node: FileReadNode): Promise<Relation | undefined> {
    const { settings, catalog } = this.run.session;
    const table = tableOfRead(node, settings, catalog, this.scope.origin);
    const found = table && (await this.pluginRows(table.name, table.options));
    if (table && !found) throw tableNotFound(table.name, catalog.searchPath());
    return found;
  }

  function(name: Name): SessionFunction | undefined {
    const plain = name.length === 1 ? name[0] : undefined;
    if (plain && this.builtIns.has(plain)) return undefined;
    if (name.at(-2) === "system" && this.run.session.catalog.otherCatalog(name, this.scope.origin))
      throw unsupported(`the functions of a catalog, such as ${name.join(".")}`);
    const found = this.onPath(name, (whole) =>
      isBuiltIn(whole) ? "built-in" : (this.temporaryFunction(whole) ?? this.storedFunction(whole)),
    );
    if (plain && found === "built-in") this.builtIns.add(plain);
    if (!found || found === "built-in") return undefined;
    const whole = found.kind === "routine" ? fullName(found) : name.slice(-1);
    const temporary = whole.length === 1;
    this.record({ kind: "FUNCTION", name: whole, temporary });
    return found.kind === "routine" ? { temporary, ...this.sqlFunction(found) } : found;
  }

  variable(name: Name) {
    const found = findVariable(name, this.run, this.scope.origin);
    if (!found || !this.sees("VARIABLE", [found.name])) return undefined;
    this.record({ kind: "VARIABLE", name: [found.name], temporary: true });
    return found;
  }

  private onPath<T>(name: Name, find: (whole: Name) => T | undefined): T | undefined {
    return this.run.session.catalog.onPath(name, find, this.scope.origin);
  }

  private sees(kind: Use["kind"], name: Name): boolean {
    return this.scope.origin?.temporaries?.includes(useKey({ kind, name })) ?? true;
  }

  private record(use: Omit<Use, "through">): void {
    this.scope.uses?.push({ ...use, through: this.scope.through ?? [] });
  }

  private note(entry: TableOrView): void {
    const view = entry.kind === "temporaryView" ? entry : undefined;
    this.record({ kind: entry.kind === "table" ? "TABLE" : "VIEW", name: fullName(entry), temporary: !!view, view });
    const through = [...(this.scope.through ?? []), fullName(entry)];
    for (const name of view?.frame?.analysed.tables ?? [])
      this.scope.uses?.push({ kind: "TABLE", name, temporary: false, through });
  }

  private temporaryView(name: Name): TemporaryView | undefined {
    const { catalog } = this.run.session;
    const written = catalog.temporaryKey(name) === undefined ? name : name.slice(-1);
    if (!this.sees("VIEW", written)) return undefined;
    return (
      this.scope.pinnedViews?.get(useKey({ kind: "VIEW", name: written })) ??
      catalog.temporaryView(name, this.scope.origin)
    );
  }

  private storedRelation(name: Name) {
    const { catalog } = this.run.session;
    return this.isElsewhere(name) ? undefined : catalog.shared.relation(catalog.member(name, this.scope.origin));
  }

  private isElsewhere(name: Name): boolean {
    return isInSystem(name) || this.run.session.catalog.otherCatalog(name, this.scope.origin) !== undefined;
  }

  private async recoverTypes(entry: Table | View): Promise<void> {
    await (await import("./commands/type-recovery.js")).withWholeTypes(entry, this.run);
  }

  private async tableRows(table: Table, options: Options): Promise<Relation> {
    const read = async () => {
      const relation = await this.loadRows(fullName(table), options);
      if (!relation) throw tableNotFound(fullName(table), this.run.session.catalog.searchPath());
      return relation;
    };
    const { cache, catalog } = this.run.session;
    if (!cache.levelOf(cacheKey(table)) || Object.keys(options).length > 0) return read();
    const { revision } = catalog.shared;
    const known = catalog.listings.get(table);
    if (known?.revision === revision) return known.relation;
    const relation = await read();
    catalog.listings.set(table, { revision, relation });
    return relation;
  }

  private async fromPlugin(whole: Name, written: Name, options: Options): Promise<NamedRelation | undefined> {
    const { cache, catalog } = this.run.session;
    const relation = await this.pluginRows(whole, options);
    if (relation) {
      const use = (rows: Relation) => (travelsInTime(options) ? rows.plan : cache.mark(quoteName(whole), rows));
      return { qualifier: whole, kind: "relation", relation, use };
    }
    if (whole[0] === CATALOG_NAME && whole.length > 3) throw tooManyParts(whole.slice(1));
    return catalog.catalogs.isPlugin(written[0]) ? undefined : filesNamed(written, options, this.run);
  }

  private async pluginRows(name: Name, options: Options): Promise<Relation | undefined> {
    const relation = await this.loadRows(name, options);
    if (relation) this.record({ kind: "TABLE", name, temporary: false });
    return relation;
  }

  private async loadRows(name: Name, options: Options): Promise<Relation | undefined> {
    const { loadTable, tableRows } = await import("./commands/catalogs.js");
    const table = await loadTable(name, options, this.run);
    if (table && !table.describe && !("partitioning" in table) && travelsInTime(options)) throw noTimeTravel(name);
    return table && tableRows(table, this.run);
  }

  private view({ origin, columns, sourceNames, schemaMode }: ViewQuery, name: Name, query: RelationNode) {
    const casts = VIEW_CASTS[hasSchemaModes(this.run.session.settings) ? schemaMode : "COMPENSATION"];
    const schema = schemaMode === "EVOLUTION" ? undefined : { fields: columns.map(queryField), sourceNames, casts };
    return { kind: "view", query, context: this.inside(name, origin), schema } as const;
  }

  private parseOptions(origin: Origin): ParseOptions {
    return parseOptionsIn(this.run.session, { ...this.scope, origin });
  }

  private inside(name: Name, origin: Origin): AnalysisContext {
    const { draft, uses, through = [] } = this.scope;
    return analysisContext(this.run.session, this.run.signal, {
      origin,
      draft,
      uses,
      parsed: this.parsed,
      through: [...through, name],
    });
  }

  private async reanalysed(frame: Frame, query: RelationNode): Promise<Relation> {
    const { revision } = this.run.session.catalog.shared;
    const relation = await this.analysedHere(frame, query);
    frame.analysed = { ...frame.analysed, relation, revision };
    return relation;
  }

  private analysedHere(frame: Frame, query: RelationNode): Promise<Relation> {
    return analyzeIn(query, this.run, { origin: frame.origin, pinnedViews: frame.views });
  }

  private temporaryFunction(name: Name) {
    const { catalog } = this.run.session;
    const key = catalog.temporaryKey(name)?.toLowerCase();
    if (key === undefined) return undefined;
    const { draft } = this.scope;
    if (draft && draft.database === undefined && draft.name === key) return draft;
    return this.sees("FUNCTION", [key]) ? catalog.functions.get(key) : undefined;
  }

  private storedFunction(name: Name): SqlRoutine | undefined {
    if (this.isElsewhere(name)) return undefined;
    const { catalog } = this.run.session;
    const { draft, origin } = this.scope;
    const member = catalog.member(name, origin);
    return draft?.database === member.database && draft.name === member.name ? draft : catalog.shared.routine(member);
  }

  private sqlFunction(routine: SqlRoutine): SqlFunction {
    requireWholeTypes(routine);
    const name = fullName(routine);
    const path = [...(this.scope.through ?? []), name].map((step) => step.join("."));
    if (routine === this.scope.draft && path.length > 1) {
      throw analysisError("CYCLIC_FUNCTION_REFERENCE", `${path[0]} would call itself.`, { path: path.join(" -> ") });
    }
    const parsed = once(this.parsed.functions, routine, () =>
      parseFunction(routine.definition, this.parseOptions(routine.origin)),
    );
    return { kind: "sql", name, ...parsed, context: this.inside(name, routine.origin) };
  }
}

export function holdsCredentials({ plan }: Relation): boolean {
  const operators = [...allOperators(plan, { subqueries: true })];
  return operators.some(
    (operator) =>
      operator.kind === "external" && (operator.source.holdsCredentials || operator.source.files?.some(isS3)),
  );
}

function once<K, V>(known: Map<K, V>, key: K, make: () => V): V {
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
