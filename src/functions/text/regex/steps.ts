import type { RegexNode } from "./tree.js";

/** A bound on the steps of a backtracking search through `length` characters. It may be far too high, or infinite. */
export function mostSteps(root: RegexNode, length: number): number {
  return (length + 1) * ways(root, length);
}

/** In how many ways the node can be tried at one place. */
function ways(node: RegexNode, length: number): number {
  switch (node.kind) {
    case "set":
    case "anchor":
    case "previousEnd":
      return 1;
    case "backReference":
      return length + 1;
    case "sequence":
      return node.items.reduce((product, item) => product * ways(item, length), 1);
    case "choice":
      return node.items.reduce((sum, item) => sum + ways(item, length), 0);
    case "group":
    case "atomic":
      return ways(node.body, length);
    case "look":
      return ways(node.body, length) * (node.behind ? length + 1 : 1);
    case "repeat": {
      const rounds = Math.min(node.max, Math.max(length, node.min));
      return (rounds + 1) * ways(node.body, length) ** rounds;
    }
  }
}
