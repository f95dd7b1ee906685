import fc from "fast-check";
import { SteinerTree } from "tauten/physical";
import { DesignBuilder } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { RowLegalizer } from "../../../core/physical/row-legalizer.ts";
import { SiteIndex } from "../../../core/physical/site-index.ts";
import { load } from "../../support/designs.ts";

test("a Steiner tree spans its terminals, is shortest for three, and is never longer than a star", () => {
  const coordinate = fc.integer({ min: 0, max: 30 });
  const tree = new SteinerTree();
  fc.assert(
    fc.property(fc.array(fc.tuple(coordinate, coordinate), { minLength: 1, maxLength: 25 }), (points) => {
      tree.clear();
      for (const point of points) tree.addTerminal(...point);
      tree.build();
      const order = [...tree.order.subarray(0, tree.nodeCount)];
      expect(new Set(order).size).toBe(tree.nodeCount);
      expect(order.every((node, at) => (at === 0 ? node === 0 : order.slice(0, at).includes(tree.parent[node])))).toBe(
        true,
      );
      const lengthUm = order.slice(1).reduce((sum, node) => sum + tree.distanceUm(node, tree.parent[node]), 0);
      const hpwlUm = [0, 1]
        .map((axis) => points.map((point) => point[axis]))
        .reduce((sum, values) => sum + Math.max(...values) - Math.min(...values), 0);
      expect(lengthUm).toBeGreaterThanOrEqual(hpwlUm);
      expect(lengthUm).toBeLessThanOrEqual(
        points.length <= 3 ? hpwlUm : points.reduce((sum, _, node) => sum + tree.distanceUm(0, node), 0),
      );
    }),
  );
});

/** A 20 µm die with a blockage, a fixed cell, and its lowest row split in two. */
function scattered(seed, count, isOffGrid) {
  const random = new Random(seed);
  const builder = new DesignBuilder({ sizeUm: 20 }).gate("fixed", "DFF_X1", {}, { xUm: 2, yUm: 14.4, isFixed: true });
  for (let i = 0; i < count; i++)
    builder.gate(
      `u${i}`,
      i < 2 ? "BUF_X16" : random.pick(["INV_X1", "NAND2_X2", "XOR2_X1", "INV_X8"]),
      {},
      { xUm: random.below(18), yUm: random.below(18) },
    );
  const def = builder
    .toDef()
    .replace(
      "ROW row0 core 0 0 N DO 100",
      "ROW left core 0 0 N DO 40 BY 1 STEP 200 0 ;\nROW right core 10000 0 N DO 50",
    )
    .replace("COMPONENTS", "BLOCKAGES 1 ;\n- PLACEMENT RECT ( 8000 6400 ) ( 12000 9600 ) ;\nEND BLOCKAGES\nCOMPONENTS")
    .replace(/(u\d+ \w+ \+ PLACED \( )(\d+)/g, (_, before, x) => before + (Number(x) + (isOffGrid ? 37 : 0)));
  const { design } = load({ def });
  const index = new SiteIndex(design);
  return { design, index, legalizer: new RowLegalizer(index), random };
}

/** Checks every pair of boxes, without the site index. */
function faultsOf(design) {
  const boxes = design.instances().map((instance) => {
    const { xDbu, yDbu, orientation } = design.spotOf(instance);
    const cell = design.cellOf(instance);
    return {
      name: design.instanceName(instance),
      orientation,
      box: [xDbu, yDbu, xDbu + Math.round(1000 * cell.widthUm), yDbu + Math.round(1000 * cell.heightUm)],
    };
  });
  const obstacles = [...boxes, { box: [8000, 6400, 12000, 9600] }, { box: [8000, 0, 10000, 1600] }];
  const isFaulty = ({ name, orientation, box }) =>
    box[0] % 200 !== 0 ||
    box[1] % 1600 !== 0 ||
    Math.min(...box) < 0 ||
    box[2] > 20000 ||
    box[3] > 20800 ||
    (box[3] - box[1] === 1600 && orientation >> 1 !== (box[1] / 1600) % 2) ||
    obstacles.some(
      (other) =>
        other.name !== name &&
        other.box[0] < box[2] &&
        box[0] < other.box[2] &&
        other.box[1] < box[3] &&
        box[1] < other.box[3],
    );
  return boxes.filter((one) => one.name !== "fixed" && isFaulty(one)).map(({ name }) => name);
}

describe("the legaliser", () => {
  test.each([
    ["a few overlaps", 12, false],
    ["a global placement at over 80% utilisation", 160, true],
  ])("clears %s, around split rows, blockages, fixed cells and cells two rows high", (_, count, isOffGrid) => {
    fc.assert(
      fc.property(fc.nat(), (seed) => {
        const { design, index, legalizer } = scattered(seed, count, isOffGrid);
        expect(index.illegalInstances().map((instance) => design.instanceName(instance))).toEqual(faultsOf(design));
        expect(legalizer.legalize()).toEqual([]);
        expect(faultsOf(design)).toEqual([]);
        expect(design.spotOf(design.findInstance("fixed"))).toMatchObject({ xDbu: 2000, yDbu: 14400 });
        const legal = design.snapshot();
        legalizer.legalize();
        expect(design.snapshot()).toEqual(legal);
      }),
      { numRuns: 12 },
    );
  });

  test("puts a new cell where it said it would, pushes only as far as it said, and stays legal until nothing fits", () => {
    const { design, legalizer, random } = scattered(1, 60, true);
    legalizer.legalize();
    for (;;) {
      const [cell, xDbu, yDbu] = [
        design.library.find(random.pick(["INV_X1", "XOR2_X2"])),
        random.below(20000),
        random.below(20000),
      ];
      const position = legalizer.findLegalPosition(cell, xDbu, yDbu);
      if (position === undefined) break;
      const before = design.instances().map((instance) => design.xDbu(instance));
      const instance = design.addInstance(cell);
      expect(legalizer.place(instance, xDbu, yDbu)).toBe(true);
      expect(position).toMatchObject(design.spotOf(instance));
      expect(before.reduce((sum, oldDbu, other) => sum + Math.abs(design.xDbu(other) - oldDbu), 0) / 1000).toBeCloseTo(
        position.pushedUm,
        9,
      );
      expect(faultsOf(design)).toEqual([]);
    }
    expect(design.areaUm2 / (20 * 20.8 - 16)).toBeGreaterThan(0.8);
  });
});
