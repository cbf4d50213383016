import { expect, test } from "vitest";
import { sql } from "./sql.js";

test("holes take fragments, numbers and lists", () => {
  const names = [sql`a`, sql.raw("b")];
  expect(sql`f(${names}, ${1.5}, ${-2n}, ${true}, [${[]}])`.render()).toBe("f(a, b, 1.5, -2, true, [])");
  expect(sql.join(names, sql` || `).render()).toBe("a || b");
  expect([names, []].map((conditions) => sql.and(conditions).render())).toEqual(["a AND b", "true"]);
});

test.for(["1; DROP TABLE t", ["1; DROP TABLE t"], undefined, null, {}])("a hole refuses %j", (value) => {
  expect(() => sql`f(${value as never})`).toThrow("cannot hold");
});

test("a fragment cannot be used as a string", () => {
  const name = sql`a`;
  expect(() => `f(${name})`).toThrow("`sql` tag");
  expect(() => [name, name].join(", ")).toThrow("`sql` tag");
});

test("placeholders count once for each use, and are filled from the left", () => {
  const [first, second] = [0, 1].map(sql.placeholder);
  const sum = sql`(${second} + ${first})`;
  const template = sql`${sum} * ${sum} - ${second}`;
  expect(template.placeholders()).toEqual([1, 0, 1, 0, 1]);
  expect(() => template.render()).toThrow("placeholder");
  let uses = 0;
  const filled = template.filled((number) => sql`c${number}_${uses++}`);
  expect(filled.render()).toBe("(c1_0 + c0_1) * (c1_2 + c0_3) - c1_4");
  expect(filled.length).toBe(filled.render().length);
});

test("only a single name is a word", () => {
  const fragments = [sql`c${12}`, sql`f(c1)`, sql``, sql`c${sql.placeholder(0)}`];
  expect(fragments.map((fragment) => fragment.isWord())).toEqual([true, false, false, false]);
});

test("depth and width are not limited by the stack", () => {
  const count = 200_000;
  let query = sql`t`;
  for (let i = 0; i < count; i++) query = sql`(${query})`;
  expect(query.render()).toBe(`${"(".repeat(count)}t${")".repeat(count)}`);
  expect(sql`${new Array(count).fill(0)}`.render()).toBe(`0${", 0".repeat(count - 1)}`);
});
