import { join } from "node:path";
import type { Companion } from "../storage/file-system.js";
import { Warehouse } from "../storage/local/warehouse.js";
import { joinPath } from "../storage/paths.js";
import { draftCatalogFile, readCatalogFile } from "./catalog-file.js";
import type { CatalogContents } from "./catalog-json.js";
import {
  type Database,
  DEFAULT_DATABASE,
  isPathName,
  type Member,
  type SqlRoutine,
  type Table,
  type TemporaryView,
  tableAtPath,
  type View,
} from "./entries.js";

const EMPTY: CatalogContents = {
  databases: [{ name: DEFAULT_DATABASE, comment: "default database", owner: "", properties: {} }],
  relations: [],
  functions: [],
};

/** The databases, tables, views and functions that all sessions share. It takes names as they are stored. */
export class Catalog {
  readonly globalViews = new Map<string, TemporaryView>();
  /** Counts changes to the catalog and to tables' rows. */
  revision = 0;
  private readonly warehouse: Warehouse;
  private contents = EMPTY;
  private readonly turns = new Map<string, Promise<unknown>>();

  /** With a folder, the catalog is read from it and every change is saved there. */
  constructor(folder?: string) {
    this.warehouse = new Warehouse(folder);
    try {
      if (folder !== undefined) this.contents = readCatalogFile(this.warehouse) ?? EMPTY;
    } catch (error) {
      this.warehouse.close();
      throw error;
    }
  }

  databases(): Database[] {
    return sortedByName(this.contents.databases);
  }

  database(name: string): Database | undefined {
    return this.contents.databases.find((database) => database.name === name);
  }

  relations(database: string): (Table | View)[] {
    return sortedByName(this.contents.relations.filter((entry) => entry.database === database));
  }

  relation(member: Member): Table | View | undefined {
    return isPathName(member) ? tableAtPath(member) : this.contents.relations.find((entry) => isSame(entry, member));
  }

  routines(database: string): SqlRoutine[] {
    return sortedByName(this.contents.functions.filter((entry) => entry.database === database));
  }

  routine(member: Member): SqlRoutine | undefined {
    return this.contents.functions.find((entry) => isSame(entry, member));
  }

  putDatabase(database: Database): void {
    this.change({ databases: [...this.contents.databases.filter(({ name }) => name !== database.name), database] });
  }

  removeDatabase(name: string): void {
    const { databases, relations, functions } = this.contents;
    this.change({
      databases: databases.filter((database) => database.name !== name),
      relations: relations.filter(({ database }) => database !== name),
      functions: functions.filter(({ database }) => database !== name),
    });
  }

  /** Adds an entry in place of `old`, which by default is the one of its name. */
  putRelation(entry: Table | View, old: Member = entry): void {
    this.change({ relations: [...without(this.contents.relations, old), entry] });
  }

  /** Adds or replaces a table in one step with the write of its files. */
  putWithFiles(table: Table): Companion {
    return {
      folder: this.warehouse.isLasting ? this.warehouse.folder : undefined,
      draft: (path) => this.draft({ relations: [...without(this.contents.relations, table), table] }, path),
    };
  }

  removeRelation(member: Member): void {
    this.change({ relations: without(this.contents.relations, member) });
  }

  putRoutine(routine: SqlRoutine): void {
    this.change({ functions: [...without(this.contents.functions, routine), routine] });
  }

  removeRoutine(member: Member): void {
    this.change({ functions: without(this.contents.functions, member) });
  }

  databaseFolder({ name, location }: Pick<Database, "name" | "location">): string {
    return location ?? (name === DEFAULT_DATABASE ? this.warehouse.folder : join(this.warehouse.folder, `${name}.db`));
  }

  tableFolder({ database, name, location }: Member & Pick<Table, "location">): string {
    return location ?? joinPath(this.databaseFolder({ name: database }), name);
  }

  /** Runs the commands that change one table in turn, since each waits on files between its checks and its changes. */
  async inTurn<T>({ database, name }: Member, work: () => Promise<T>): Promise<T> {
    const key = `${database}.${name}`;
    const start = () => {
      this.warehouse.checkLock();
      return work();
    };
    const turn = (this.turns.get(key) ?? Promise.resolve()).then(start, start);
    this.turns.set(key, turn);
    try {
      return await turn;
    } finally {
      this.revision++;
      if (this.turns.get(key) === turn) this.turns.delete(key);
    }
  }

  close(): void {
    this.warehouse.close();
  }

  /** The file is written first, so a change that cannot be saved does not happen. */
  private change(parts: Partial<CatalogContents>): void {
    this.draft(parts)();
  }

  private draft(parts: Partial<CatalogContents>, path?: string): () => void {
    const { databases, relations, functions } = { ...this.contents, ...parts };
    const contents = { databases, relations, functions };
    const save = this.warehouse.isLasting ? draftCatalogFile(this.warehouse, contents, path) : undefined;
    return () => {
      save?.();
      this.contents = contents;
      this.revision++;
    };
  }
}

type Placed = Pick<SqlRoutine, "database" | "name">;

function isSame(a: Placed, b: Placed): boolean {
  return a.name === b.name && a.database === b.database;
}

function without<T extends Placed>(entries: readonly T[], member: Placed): T[] {
  return entries.filter((entry) => !isSame(entry, member));
}

export function sortedByName<T extends { readonly name: string }>(entries: Iterable<T>): T[] {
  return [...entries].sort((a, b) => (a.name < b.name ? -1 : 1));
}
