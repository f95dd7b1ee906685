import fc from "fast-check";
import { Random } from "tauten/base";
import { bottleneckMatching, minimumCover } from "tauten/solvers";
import { expect, test } from "vitest";

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));

test("the cover is as small as any subset that covers", () => {
  const sizeOf = (set) => set.toString(2).replaceAll("0", "").length;
  for (let seed = 0; seed < 300; seed++) {
    const random = new Random(seed);
    const columns = Array.from({ length: 1 + random.below(12) }, () => random.bits() & random.bits() & 255 || 1);
    const covers = [...Array(256).keys()].filter((rows) => columns.every((column) => column & rows));
    expect(covers).toContain(minimumCover(columns));
    expect(sizeOf(minimumCover(columns))).toBe(Math.min(...covers.map(sizeOf)));
  }
});

test("bottleneck matching equals brute force", () => {
  const row = fc.array(fc.nat(20), { minLength: 4, maxLength: 4 });
  fc.assert(
    fc.property(fc.tuple(row, row, row, row), (costs) => {
      const worst = (rows) => Math.max(...rows.map((one, column) => costs[one][column]));
      expect(bottleneckMatching(costs).toSorted()).toEqual([0, 1, 2, 3]);
      expect(worst(bottleneckMatching(costs))).toBe(Math.min(...permutations([0, 1, 2, 3]).map(worst)));
    }),
  );
});
