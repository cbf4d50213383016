import { unsupported } from "../errors/query-error.js";
import type { Relation } from "../plan/plan.js";
import type { Transaction, WritePlan } from "../plan/write.js";
import type { SaveTarget, TableProvider, WriteInfo } from "./connector.js";
import { type ConnectorContext, withOptions } from "./context.js";
import { loadConnector, sourceName } from "./registry.js";

/** The plan of `df.write.save()`. */
export async function planSave(
  input: Relation,
  { format, ...target }: Omit<SaveTarget, "fields"> & { readonly format?: string },
  context: ConnectorContext,
): Promise<WritePlan> {
  const name = sourceName(format, context.settings);
  const connector = await loadConnector(name, context);
  if (!connector.save) throw unsupported(`writing to the ${name} data source`);
  const fields = input.columns.map(({ display, type, nullable, metadata }) => ({
    name: display,
    type,
    nullable,
    metadata,
  }));
  const description = `${target.mode} ${name} ${target.path ?? ""}`.trimEnd();
  const begin = async () => connector.save?.({ ...target, fields }, withOptions(context, target.options));
  return { kind: "write", description, input, begin };
}

/** The plan that writes rows which have the table's columns already. */
export function planWrite(input: Relation, table: TableProvider, info: WriteInfo): WritePlan {
  if (!table.write) throw unsupported(`writing to ${table.description}`);
  const description = `${info.mode} ${table.description}`;
  return { kind: "write", description, input, begin: async () => table.write?.(info) };
}

export async function runWrite({ input, begin }: WritePlan): Promise<void> {
  const transaction = await begin();
  try {
    await transaction?.write(input);
    await transaction?.commit();
  } catch (error) {
    await transaction?.abort();
    throw error;
  }
}

/** A transaction that does one more thing once it has committed. */
export function followedBy(transaction: Transaction, after: () => Promise<void> | void): Transaction {
  return {
    write: (rows) => transaction.write(rows),
    commit: () => transaction.commit().then(after),
    abort: () => transaction.abort(),
  };
}
