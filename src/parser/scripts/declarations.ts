import { scriptError } from "../../errors/script-errors.js";
import { quoteName } from "../../types/type-names.js";
import { invalid } from "./handlers.js";

/** The order in which a block must have its parts. Variables and conditions may be mixed. */
const STAGES = { variable: 0, condition: 0, cursor: 1, handler: 2, statement: 3 } as const;

/** Checks the order of the parts of one list of statements. Only that of a block `declares`. */
export class DeclarationOrder {
  private stage = 0;

  constructor(private readonly declares: boolean) {}

  add(part: keyof typeof STAGES, name: readonly string[] = []): void {
    const isLate = STAGES[part] < this.stage;
    this.stage = STAGES[part];
    if (part === "cursor" && isLate)
      throw scriptError("INVALID_CURSOR_DECLARATION", "A cursor is declared before a block's handlers and statements.");
    if (this.declares && !isLate) return;
    if (part === "handler") throw invalid("WRONG_PLACE_OF_DECLARATION", "is declared before a block's statements");
    const detail = `${quoteName(name)} must be declared at the start of a BEGIN … END block.`;
    if (part === "condition") {
      const condition = "INVALID_ERROR_CONDITION_DECLARATION.NOT_AT_START_OF_COMPOUND_STATEMENT";
      throw scriptError(condition, detail, { conditionName: quoteName(name) });
    }
    if (part === "variable") {
      const reason = this.declares ? "ONLY_AT_BEGINNING" : "NOT_ALLOWED_IN_SCOPE";
      throw scriptError(`INVALID_VARIABLE_DECLARATION.${reason}`, detail, { varName: quoteName(name) });
    }
  }
}
