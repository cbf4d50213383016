import type { ConfigRequest_Operation, KeyValue } from "../../gen/spark/connect/base_pb.js";
import { isCatalogSecret } from "../catalog/catalog-manager.js";
import { QueryError, unclassifiedError } from "../errors/query-error.js";
import { nothingChosen, required } from "../protocol/invalid-plan.js";
import type { Session } from "../runtime/session.js";
import { isModifiable } from "../runtime/settings/definitions.js";

interface ConfigAnswer {
  readonly pairs?: { key: string; value?: string }[];
  readonly warnings?: string[];
}

export function answerConfig(operation: ConfigRequest_Operation | undefined, session: Session): ConfigAnswer {
  const { config } = session;
  const { case: kind, value } = required(operation, "ConfigRequest.operation").opType;
  switch (kind) {
    case "set":
      return { warnings: value.pairs.flatMap((pair) => set(pair, value.silent === true, session)) };
    case "get":
      return { pairs: value.keys.map((key) => ({ key, value: config.get(key) })) };
    case "getWithDefault":
      return { pairs: value.pairs.map(({ key, value }) => ({ key, value: config.getOr(key, value) })) };
    case "getOption":
      return { pairs: value.keys.map((key) => ({ key, value: config.find(key) })) };
    case "getAll": {
      const prefix = value.prefix ?? "";
      const matching = config.all().filter(([key]) => key.startsWith(prefix) && !isCatalogSecret(key));
      return { pairs: matching.map(([key, value]) => ({ key: key.slice(prefix.length), value })) };
    }
    case "unset":
      for (const key of value.keys) config.unset(key);
      return {};
    case "isModifiable":
      return { pairs: value.keys.map((key) => ({ key, value: String(isModifiable(key)) })) };
    case undefined:
      throw nothingChosen("ConfigRequest.Operation");
  }
}

/** With `silent`, as for a builder's options, a setting that cannot be set gives a warning and no error. */
function set({ key, value }: KeyValue, silent: boolean, session: Session): string[] {
  try {
    if (value === undefined) throw unclassifiedError("IllegalArgumentException", `${key} cannot be set to null.`);
    session.config.set(key, value);
    return [];
  } catch (error) {
    if (!silent || !(error instanceof QueryError)) throw error;
    return [`${key} was not set. ${error.message}`];
  }
}
