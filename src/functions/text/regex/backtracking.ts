import { limitExceeded } from "../../../errors/query-error.js";
import { spend } from "../../../types/work.js";
import type { CaseFolding, CharacterSet } from "./character-set.js";
import { ANCHORS } from "./to-javascript.js";
import type { RegexNode, RegexTree, Repeat } from "./tree.js";

/** The text of each group, the whole match first. */
export type Match = readonly (string | undefined)[] & {
  readonly 0: string;
  readonly index: number;
  readonly input: string;
};

/** Tries the rest of the pattern from a position. */
type Rest = (at: number) => boolean;
type Step = (at: number, rest: Rest) => boolean;

/** Each round of a repeated group takes stack, as in Java. */
const MOST_ROUNDS = 1000;

/** In the unit of types/work.ts. */
const STEP_COST = 8;

/** Matches step by step as Java does. It is slow, so it gets only what JavaScript's own matcher would do differently. */
export class Backtracker {
  private readonly root: Step;
  private text = "";
  private groups: (string | undefined)[] = [];
  private previousEnd = 0;

  constructor(private readonly tree: RegexTree) {
    this.root = this.step({ kind: "group", index: 0, body: tree.root });
  }

  find(text: string, from: number, previousEnd: number): Match | null {
    [this.text, this.previousEnd] = [text, previousEnd];
    this.groups = new Array(this.tree.groupCount + 1).fill(undefined);
    try {
      for (let index = from; index <= text.length; index += this.widthAt(index)) {
        if (this.root(index, () => true))
          return Object.assign(this.groups, { 0: this.groups[0] ?? "", index, input: text });
      }
    } catch (error) {
      throw error instanceof RangeError
        ? limitExceeded("The number of rounds of this pattern's groups", MOST_ROUNDS)
        : error;
    }
    return null;
  }

  private widthAt(at: number): number {
    return (this.text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  }

  private holdsAt(set: CharacterSet, at: number): boolean {
    spend(STEP_COST);
    const code = this.text.codePointAt(at) ?? -1;
    return set.some(([first, last]) => first <= code && code <= last);
  }

  private step(node: RegexNode): Step {
    switch (node.kind) {
      case "set":
        return (at, rest) => this.holdsAt(node.set, at) && rest(at + this.widthAt(at));
      case "anchor": {
        const anchor = new RegExp(ANCHORS[node.anchor], "uy");
        return (at, rest) => {
          anchor.lastIndex = at;
          return anchor.test(this.text) && rest(at);
        };
      }
      case "previousEnd":
        return (at, rest) => at === this.previousEnd && rest(at);
      case "sequence":
        return node.items
          .map((item) => this.step(item))
          .reduceRight<Step>(
            (after, step) => (at, rest) => step(at, (next) => after(next, rest)),
            (at, rest) => rest(at),
          );
      case "choice": {
        const steps = node.items.map((item) => this.step(item));
        return (at, rest) => {
          spend(STEP_COST);
          return steps.some((step) => step(at, rest));
        };
      }
      case "group":
        return this.group(node.index, this.step(node.body));
      case "atomic": {
        const body = this.step(node.body);
        return (at, rest) => {
          let end = at;
          const keep = (reached: number) => {
            end = reached;
            return true;
          };
          return body(at, keep) && rest(end);
        };
      }
      case "look": {
        const body = this.step(node.body);
        const sees = (at: number) => {
          if (!node.behind) return body(at, () => true);
          for (let start = at; start >= 0; start--) if (body(start, (end) => end === at)) return true;
          return false;
        };
        return (at, rest) => sees(at) !== node.negated && rest(at);
      }
      case "backReference":
        return (at, rest) => {
          const wanted = this.groups[node.index];
          if (wanted === undefined) return false;
          const end = at + wanted.length;
          return folded(this.text.slice(at, end), node.folding) === folded(wanted, node.folding) && rest(end);
        };
      case "repeat":
        return node.body.kind === "set" ? this.run(node.body.set, node) : this.repeat(this.step(node.body), node);
    }
  }

  private group(index: number, body: Step): Step {
    return (at, rest) =>
      body(at, (end) => {
        const before = this.groups[index];
        this.groups[index] = this.text.slice(at, end);
        if (rest(end)) return true;
        this.groups[index] = before;
        return false;
      });
  }

  /** A repeated character needs no stack. */
  private run(set: CharacterSet, { min, max, lazy }: Repeat): Step {
    return (at, rest) => {
      const ends: number[] = [];
      for (let [end, count] = [at, 0]; ; end += this.widthAt(end), count++) {
        if (count >= min && lazy && rest(end)) return true;
        if (count >= min && !lazy) ends.push(end);
        if (count === max || !this.holdsAt(set, end)) return ends.findLastIndex((place) => rest(place)) >= 0;
      }
    };
  }

  /** A round that matches nothing counts, and is the last. */
  private repeat(body: Step, { min, max, lazy }: Repeat): Step {
    const round = (count: number, at: number, rest: Rest): boolean => {
      spend(STEP_COST);
      const again = () => count < max && body(at, (end) => (end === at ? rest(end) : round(count + 1, end, rest)));
      if (count < min) return again();
      return lazy ? rest(at) || again() : again() || rest(at);
    };
    return (at, rest) => round(0, at, rest);
  }
}

function folded(text: string, folding: CaseFolding): string {
  if (folding === "none") return text;
  return text.replace(folding === "ascii" ? /[a-z]/gi : /./gsu, (letter) => {
    const upper = letter.toUpperCase();
    return (upper.length === letter.length ? upper : letter).toLowerCase();
  });
}
