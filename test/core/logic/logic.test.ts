import fc from "fast-check";
import { expect, test } from "vitest";
import { compile, parseExpression } from "../../../core/logic/expression.ts";
import { groupExchanges, symmetryClasses } from "../../../core/logic/symmetry.ts";
import { TruthTable } from "../../../core/logic/truth-table.ts";

const tableOf = (text, count = 5) =>
  TruthTable.of(
    count,
    compile(parseExpression(text), (name) => (minterm) => ((minterm >> "abcde".indexOf(name)) & 1) === 1),
  );

test.each([
  ["a b + c", (a, b, c) => (a && b) || c],
  ["!a+b", (a, b) => !a || b],
  ["(a|b)' * c", (a, b, c) => !(a || b) && c],
  ["a ^ b & c", (a, b, c) => a !== b && c],
  ["a !b 1", (a, b) => a && !b],
])("%s has Liberty's meaning", (text, meaning) => {
  expect(tableOf(text, 3).key).toBe(
    TruthTable.of(3, (minterm) => meaning(...[1, 2, 4].map((bit) => (minterm & bit) !== 0))).key,
  );
});

test("symmetry comes from cofactors", () => {
  expect(symmetryClasses([tableOf("a b + c d e")], 5)).toEqual([
    [0, 1],
    [2, 3, 4],
  ]);
  expect(symmetryClasses([tableOf("!a b", 2)], 2)).toEqual([[0], [1]]);
  expect(groupExchanges([tableOf("!(a b + c d)", 4)], 4)).toEqual([
    [
      [0, 2],
      [1, 3],
    ],
  ]);
  expect(groupExchanges([tableOf("a b + !c !d", 4)], 4)).toEqual([]);
});

test("a cover equals its function", () => {
  fc.assert(
    fc.property(fc.integer(), (rows) => {
      const table = TruthTable.of(5, (minterm) => ((rows >> minterm) & 1) === 1);
      const cubes = table.cover();
      expect(TruthTable.of(5, (minterm) => cubes.some(({ care, value }) => (minterm & care) === value)).key).toBe(
        table.key,
      );
    }),
  );
});
