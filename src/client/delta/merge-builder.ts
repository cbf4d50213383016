import type { MessageInitShape } from "@bufbuild/protobuf";
import type { MergeIntoTable_ActionSchema } from "../../../gen/delta/connect/relations_pb.js";
import type { ActionOptions } from "../connection/options.js";
import type { Parts, Plan } from "../plan.js";
import type { Row } from "../typing/rows.js";
import {
  type Assignments,
  assignmentMessages,
  type Condition,
  conditionMessage,
  due,
  runRelation,
} from "./messages.js";
import type { MergedRows } from "./results.js";

type Effect = (parts: Parts) => MessageInitShape<typeof MergeIntoTable_ActionSchema>["actionType"];

interface Clause {
  readonly rows: "matched" | "notMatched" | "notMatchedBySource";
  readonly condition?: Condition;
  readonly effect: Effect;
}

interface Merge {
  readonly target: Plan;
  readonly source: Plan;
  readonly condition: Condition;
  readonly clauses: readonly Clause[];
  readonly withSchemaEvolution?: boolean;
}

interface MergeActions<R extends object> {
  update(assignments: Assignments<R>): DeltaMergeBuilder<R>;
  /** Sets every column from the source's of the same name. */
  updateAll(): DeltaMergeBuilder<R>;
  insert(assignments: Assignments<R>): DeltaMergeBuilder<R>;
  /** Takes every column from the source's of the same name. */
  insertAll(): DeltaMergeBuilder<R>;
  delete(): DeltaMergeBuilder<R>;
}

/** What `DeltaTable.merge` gives. Each clause returns a new builder, and `execute` runs them. */
export class DeltaMergeBuilder<R extends object = Row> {
  private readonly merge: Merge;

  /** @internal */
  constructor(merge: Merge) {
    this.merge = merge;
  }

  /** For the table's rows that match a source row. */
  whenMatched(condition?: Condition): Pick<MergeActions<R>, "update" | "updateAll" | "delete"> {
    return this.actions("matched", condition);
  }

  /** For the source's rows that match none of the table's. */
  whenNotMatched(condition?: Condition): Pick<MergeActions<R>, "insert" | "insertAll"> {
    return this.actions("notMatched", condition);
  }

  /** For the table's rows that match none of the source's. */
  whenNotMatchedBySource(condition?: Condition): Pick<MergeActions<R>, "update" | "delete"> {
    return this.actions("notMatchedBySource", condition);
  }

  /** Lets the table gain the source's new columns, which the clauses that follow may name. */
  withSchemaEvolution(): DeltaMergeBuilder {
    return new DeltaMergeBuilder({ ...this.merge, withSchemaEvolution: true });
  }

  async execute(options?: ActionOptions): Promise<MergedRows> {
    const { target, source, condition, clauses, withSchemaEvolution } = this.merge;
    const build = (parts: Parts) => {
      const actionsFor = (rows: Clause["rows"]) =>
        clauses
          .filter((clause) => clause.rows === rows)
          .map((clause) => ({
            condition: conditionMessage(clause.condition, parts),
            actionType: clause.effect(parts),
          }));
      const value = {
        target: parts.input(target),
        source: parts.input(source),
        condition: conditionMessage(condition, parts),
        matchedActions: actionsFor("matched"),
        notMatchedActions: actionsFor("notMatched"),
        notMatchedBySourceActions: actionsFor("notMatchedBySource"),
        withSchemaEvolution,
      };
      return { case: "mergeIntoTable", value } as const;
    };
    return due(await runRelation<MergedRows>(target.session, build, options));
  }

  private actions(rows: Clause["rows"], condition: Condition | undefined): MergeActions<R> {
    const add = (effect: Effect) =>
      new DeltaMergeBuilder<R>({ ...this.merge, clauses: [...this.merge.clauses, { rows, condition, effect }] });
    const assigning = (kind: "updateAction" | "insertAction") => (assignments: Assignments<R>) =>
      add((parts) => ({ case: kind, value: { assignments: assignmentMessages(assignments, parts) } }));
    return {
      update: assigning("updateAction"),
      updateAll: () => add(() => ({ case: "updateStarAction", value: {} })),
      insert: assigning("insertAction"),
      insertAll: () => add(() => ({ case: "insertStarAction", value: {} })),
      delete: () => add(() => ({ case: "deleteAction", value: {} })),
    };
  }
}
