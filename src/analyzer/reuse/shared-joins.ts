// Each round of joining a DataFrame with something made from it doubles the plan. Past a few rounds the repeated part
// is analysed and computed once, as a CTE is. Before that its copies stay apart, and each gets its own pushdown.
import { newColumn } from "../../plan/expression.js";
import type { Relation } from "../../plan/plan.js";
import type { RelationNode } from "../../plan/relation-node.js";
import { isStreaming } from "../../plan/streams.js";
import { unrepeatable } from "../../types/unrepeatable.js";
import { type Attribute, newIdentity, type Scope } from "../names/scope.js";

type Fork = Extract<RelationNode, { left: RelationNode }>;

/** A join or set operation is shared if it is repeated, and so are this many levels of those below it. */
const FEWEST_ROUNDS = 2;

export class SharedJoins {
  private shared: ReadonlySet<RelationNode> | undefined;
  private readonly analysed = new Map<RelationNode, () => Scope>();

  constructor(private readonly root: RelationNode) {}

  scopeOf(node: Fork, analyze: () => Scope): Scope {
    this.shared ??= worthSharing(this.root);
    if (!this.shared.has(node)) return analyze();
    let use = this.analysed.get(node);
    if (!use) {
      const scope = analyze();
      if (isStreaming(scope.plan)) return scope;
      use = usesOf(scope);
      this.analysed.set(node, use);
    }
    // Whether it is shared depends on the rest of the query.
    return unrepeatable(use());
  }
}

function forkBelow(top: RelationNode): Fork | undefined {
  let node = top;
  while ("input" in node) node = node.input;
  return "left" in node ? node : undefined;
}

function worthSharing(root: RelationNode): Set<RelationNode> {
  const uses = new Map<Fork, number>();
  const inputsFirst: [Fork, Fork[]][] = [];
  const visit = (fork: Fork) => {
    uses.set(fork, (uses.get(fork) ?? 0) + 1);
    if (uses.get(fork) !== 1) return;
    const inputs = [fork.left, fork.right].flatMap((side) => forkBelow(side) ?? []);
    for (const input of inputs) visit(input);
    inputsFirst.push([fork, inputs]);
  };
  const top = forkBelow(root);
  if (top) visit(top);
  const rounds = new Map<Fork, number>();
  const shared = new Set<RelationNode>();
  for (const [fork, inputs] of inputsFirst) {
    const below = Math.max(0, ...inputs.map((input) => rounds.get(input) ?? 0));
    const isRepeated = uses.get(fork) !== 1;
    rounds.set(fork, below + Number(isRepeated));
    if (isRepeated && below >= FEWEST_ROUNDS) shared.add(fork);
  }
  return shared;
}

/** Each use has columns of its own, as a second analysis would have given it. */
function usesOf(scope: Scope): () => Scope {
  const { plan, attributes, hidden, partitions } = scope;
  const all = [...[...attributes, ...hidden].map(({ column }) => column), ...(partitions ? [partitions.id] : [])];
  const relation: Relation = { plan, columns: [...new Map(all.map((column) => [column.id, column])).values()] };
  return () => {
    const columns = relation.columns.map(({ display, type, nullable, metadata }) =>
      newColumn(display, type, nullable, metadata),
    );
    const ids = new Map(relation.columns.map(({ id }, i) => [id, columns[i].id]));
    const moved = <C extends { readonly id: number }>(column: C): C => ({ ...column, id: ids.get(column.id) });
    const outside = (attribute: Attribute) => ({ ...attribute, column: moved(attribute.column) });
    const copy = withNewIdentities(scope, new Map());
    return {
      ...copy,
      plan: { kind: "view", relation, columns, shared: true },
      attributes: copy.attributes.map(outside),
      hidden: copy.hidden.map(outside),
      partitions: partitions && { ...partitions, id: moved(partitions.id) },
      reach: undefined,
    };
  };
}

/** `df["x"]` is followed up from the scopes below by identity. Few are ever visited, so they are copied on demand. */
function withNewIdentities(scope: Scope, identities: Map<number, number>): Scope {
  const copied = (attribute: Attribute) => {
    const identity = identities.get(attribute.identity) ?? newIdentity();
    identities.set(attribute.identity, identity);
    return { ...attribute, identity };
  };
  const inputs = scope.inputs?.map((input): Scope => {
    let copy: Scope | undefined;
    const made = () => (copy ??= withNewIdentities(input, identities));
    return {
      plan: input.plan,
      planId: input.planId,
      isBroadcast: input.isBroadcast,
      get attributes() {
        return made().attributes;
      },
      get hidden() {
        return made().hidden;
      },
      get inputs() {
        return made().inputs;
      },
    };
  });
  return { ...scope, attributes: scope.attributes.map(copied), hidden: scope.hidden.map(copied), inputs };
}
