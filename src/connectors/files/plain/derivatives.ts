// A regular expression over bytes as Brzozowski saw it: after a byte, what remains to be matched is another expression.
import { type AST, RegExpParser } from "@eslint-community/regexpp";

/** All that the rest of the text must match. Equal combinations are one object, so there are finitely many. */
export interface Rest {
  readonly id: number;
  readonly parts?: readonly Rest[];
  readonly operator?: "any" | "all";
  after(byte: number): Rest;
}

let lastId = 0;

function rest(after: Rest["after"]): Rest {
  return { id: ++lastId, after };
}

export const NOTHING: Rest = rest(() => NOTHING);
const ANYTHING: Rest = rest(() => ANYTHING);

/** Made when a text first gets this far, which also lets it refer to itself. */
function deferred(make: (self: Rest) => Rest): Rest {
  let made: Rest | undefined;
  const self: Rest = rest((byte) => {
    made ??= make(self);
    return made.after(byte);
  });
  return self;
}

/** Lines that each match `pattern`, which ends at the line's one LF. After whole lines, the result itself remains. */
export function repeatedLines(pattern: string): Rest {
  const known = new Map<string, Rest>();

  function interned(key: string, make: () => Rest): Rest {
    const found = known.get(key) ?? make();
    known.set(key, found);
    return found;
  }

  function combined(operator: "any" | "all", operands: readonly Rest[]): Rest {
    const [neutral, decisive] = operator === "any" ? [NOTHING, ANYTHING] : [ANYTHING, NOTHING];
    const flat = operands.flatMap((part) => (part.operator === operator && part.parts) || [part]);
    if (flat.includes(decisive)) return decisive;
    const parts = [...new Set(flat)].filter((part) => part !== neutral).sort((a, b) => a.id - b.id);
    if (parts.length < 2) return parts[0] ?? neutral;
    const after = (byte: number) =>
      combined(
        operator,
        parts.map((part) => part.after(byte)),
      );
    return interned(operator + parts.map(({ id }) => id), () => ({ ...rest(after), operator, parts }));
  }

  function not(operand: Rest): Rest {
    if (operand === NOTHING || operand === ANYTHING) return operand === NOTHING ? ANYTHING : NOTHING;
    return interned(`not${operand.id}`, () => rest((byte) => not(operand.after(byte))));
  }

  function choice(alternatives: readonly AST.Alternative[], then: Rest): Rest {
    const sequence = ({ elements }: AST.Alternative) =>
      elements.reduceRight((next, element) => deferred(() => single(element, next)), then);
    return combined("any", alternatives.map(sequence));
  }

  function repeat(element: AST.Element, least: number, most: number, then: Rest): Rest {
    if (most === 0) return then;
    return deferred((self) => {
      const isLoop = least === 0 && most === Number.POSITIVE_INFINITY;
      const more = single(element, isLoop ? self : repeat(element, Math.max(least - 1, 0), most - 1, then));
      return least > 0 ? more : combined("any", [more, then]);
    });
  }

  function single(node: AST.Element, then: Rest): Rest {
    if (node.type === "Group") return choice(node.alternatives, then);
    if (node.type === "Quantifier") return repeat(node.element, node.min, node.max, then);
    if (node.type !== "Assertion" || node.kind !== "lookahead")
      return rest((byte) => (admits(node, byte) ? then : NOTHING));
    const ahead = choice(node.alternatives, ANYTHING);
    return combined("all", [node.negate ? not(ahead) : ahead, then]);
  }

  const { alternatives } = new RegExpParser().parsePattern(pattern);
  return deferred((lines) => choice(alternatives, lines));
}

function admits(node: AST.Node, byte: number): boolean {
  if (node.type === "Character") return byte === node.value;
  if (node.type === "CharacterClassRange") return byte >= node.min.value && byte <= node.max.value;
  if (node.type === "CharacterClass") return node.elements.some((member) => admits(member, byte)) !== node.negate;
  if (node.raw === String.raw`\d`) return byte >= 0x30 && byte <= 0x39;
  throw new Error(`A pattern for lines cannot hold ${node.raw}.`);
}
