import type { Statement } from "./command.js";
import type { ExpressionNode } from "./expression-node.js";
import type { RelationNode } from "./relation-node.js";

type Name = readonly string[];

export interface Parameters {
  readonly named?: Readonly<Record<string, ExpressionNode | undefined>>;
  readonly positional?: readonly ExpressionNode[];
}

/** A part of a script as it reads when its turn comes, since `IDENTIFIER(x)` depends on what the variable holds by then. */
export type Deferred<T> = (parameters?: Parameters) => T;

/** `BEGIN … END`. Labels are in lower case. */
export interface Block {
  readonly kind: "block";
  readonly label: string;
  readonly handlers: readonly Handler[];
  readonly body: Body;
}

export interface Handler {
  readonly action: "EXIT" | "CONTINUE";
  /** The names of conditions in upper case, `SQLEXCEPTION` and `NOT FOUND` among them. */
  readonly conditions: readonly string[];
  readonly sqlStates: readonly string[];
  readonly body: ScriptStatement;
}

export interface Test {
  readonly expression: Deferred<ExpressionNode>;
  readonly text: string;
}

export type Body = readonly ScriptStatement[];

export type Loop = { readonly label: string; readonly body: Body } & (
  | { readonly kind: "loop" }
  | { readonly kind: "while" | "repeat"; readonly test: Test }
  /** Each column of a row is a variable, which `variable` qualifies. */
  | { readonly kind: "for"; readonly variable: string; readonly query: Deferred<RelationNode> }
);

export type CursorStatement =
  | {
      readonly kind: "declareCursor";
      readonly name: string;
      readonly query: Deferred<RelationNode>;
      readonly text: string;
    }
  | { readonly kind: "open"; readonly name: Name; readonly args: Deferred<readonly ExpressionNode[]> }
  | { readonly kind: "fetch"; readonly name: Name; readonly into: readonly Name[] }
  | { readonly kind: "close"; readonly name: Name };

export type ScriptStatement =
  | { readonly kind: "statement"; readonly statement: Deferred<Statement> }
  | Block
  /** IF and CASE. With a `subject`, each test is a value to compare it with. */
  | {
      readonly kind: "choice";
      readonly subject?: Deferred<ExpressionNode>;
      readonly branches: readonly { readonly test: Test; readonly body: Body }[];
      readonly otherwise: Body;
    }
  | Loop
  | { readonly kind: "leave" | "iterate"; readonly label: string }
  | CursorStatement;
