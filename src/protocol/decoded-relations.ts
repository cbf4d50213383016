import type { Relation as RelationMessage } from "../../gen/spark/connect/relations_pb.js";
import type { RelationNode } from "../plan/relation-node.js";
import type { Settings } from "../types/settings.js";
import { unrepeatable, unrepeatableCount } from "../types/unrepeatable.js";

type Nodes = WeakMap<RelationMessage, RelationNode>;

/** A session's settings are a new object after each change. */
const bySettings = new WeakMap<Settings, Nodes>();

/** Gives a message the same node each time: within a request always, and later if it depends on the settings alone. */
export class DecodedRelations {
  private readonly lasting: Nodes;
  private readonly passing: Nodes = new WeakMap();

  /** Without a session's settings, nothing outlasts the request. */
  constructor(settings?: Settings) {
    this.lasting = (settings && bySettings.get(settings)) ?? new WeakMap();
    if (settings) bySettings.set(settings, this.lasting);
  }

  async nodeOf(
    message: RelationMessage,
    decode: (message: RelationMessage) => Promise<RelationNode>,
  ): Promise<RelationNode> {
    const known = this.lasting.get(message) ?? this.passing.get(message);
    if (known) return this.passing.has(message) ? unrepeatable(known) : known;
    // Waiting first unwinds the stack, so a plan may be as deep as memory allows.
    const before = await unrepeatableCount();
    const node = await decode(message);
    (unrepeatableCount() === before ? this.lasting : this.passing).set(message, node);
    return node;
  }
}
