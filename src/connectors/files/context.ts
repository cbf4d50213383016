export type { ConnectorContext as FileContext } from "../context.js";
