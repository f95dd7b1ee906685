import { SiteIndex } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { DensityGrid } from "../../../plugins/placement/common/density.ts";
import { Hypergraph } from "../../../plugins/placement/common/hypergraph.ts";
import { Movables, movableCells, whatIf } from "../../../plugins/placement/common/movables.ts";
import { SmoothWirelength } from "../../../plugins/placement/common/smooth-wirelength.ts";
import { WireWeights } from "../../../plugins/placement/common/wire-weights.ts";
import { Improver } from "../../../plugins/placement/detail-place/improver.ts";
import { Rows } from "../../../plugins/placement/detail-place/rows.ts";
import { WireCosts } from "../../../plugins/placement/detail-place/wire-costs.ts";
import { potentialOf, slopeOf } from "../../support/potential.ts";

const range = (count) => [...Array(count).keys()];
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe("the density", () => {
  const SIZES = Float64Array.of(4, 5, 6, 3, 3, 3);
  const CENTRES = Float64Array.of(8.2, 7.4, 10.1, 9.3, 3.6, 4.2);
  /** The top right quarter is blocked. */
  const FREE = [
    { leftUm: 0, bottomUm: 0, rightUm: 16, topUm: 8 },
    { leftUm: 0, bottomUm: 8, rightUm: 8, topUm: 16 },
  ];
  const cover = (bin, centre, size) =>
    Math.max(Math.min(bin + 1, centre + size / 2) - Math.max(bin, centre - size / 2), 0);
  const filledBy = (centres) =>
    range(256).map((bin) =>
      sum(
        [0, 2, 4].map(
          (at) => cover(bin % 16, centres[at], SIZES[at]) * cover(bin >> 4, centres[at + 1], SIZES[at + 1]),
        ),
      ),
    );
  const isBlocked = (bin) => bin % 16 >= 8 && bin >> 4 >= 8;

  test("overflows by the area that exceeds each bin's share", () => {
    const grid = new DensityGrid(FREE, 0.8, 1);
    grid.add(SIZES, CENTRES, 0, 3);
    const excess = filledBy(CENTRES).map((filled, bin) => Math.max(filled - (isBlocked(bin) ? 0 : 0.8), 0));
    expect(grid.excessUm2).toBeCloseTo(sum(excess), 9);
  });

  test("has the gradient of the charges' energy, to within the coarseness of the bins", () => {
    const energy = (centres) => {
      const charge = filledBy(centres).map((filled, bin) => filled + (isBlocked(bin) ? 0.8 : 0));
      const potential = potentialOf(charge, 16, 16, 16, 16);
      return sum(charge.map((share, bin) => share * potential((bin % 16) + 0.5, (bin >> 4) + 0.5))) / 2;
    };
    const grid = new DensityGrid(FREE, 0.8, 1);
    const gradient = new Float64Array(6);
    grid.add(SIZES, CENTRES, 0, 3);
    grid.differentiate(SIZES, CENTRES, gradient);
    const slopes = range(6).map((at) => slopeOf(energy, CENTRES, at, 0.5));
    expect(Math.hypot(...slopes.map((slope, at) => slope - gradient[at]))).toBeLessThan(0.03 * Math.hypot(...slopes));
  });
});

test.each([0.3, 2, 50])("smooth wirelength with γ = %f has the gradient of the weighted-average formula", (gamma) => {
  const random = new Random(7);
  const centres = Float64Array.from({ length: 24 }, () => 10 * random.fraction());
  const edges = range(20).map((edge) => ({
    weight: 0.5 + random.fraction(),
    pins: random
      .shuffle(range(12))
      .slice(0, 2 + (edge % 5))
      .map((node) => [node, random.fraction(), random.fraction()]),
  }));
  const graph = new Hypergraph();
  for (const { weight, pins } of edges) {
    for (const pin of pins) graph.addPin(...pin);
    graph.endEdge(weight);
  }
  const totalBy = (span, point) =>
    sum(
      edges.flatMap(({ weight, pins }) =>
        [0, 1].map((axis) => weight * span(pins.map((pin) => point[2 * pin[0] + axis] + pin[1 + axis]))),
      ),
    );
  const mean = (xs, sign) =>
    sum(xs.map((x) => x * Math.exp((sign * x) / gamma))) / sum(xs.map((x) => Math.exp((sign * x) / gamma)));
  const gradient = new Float64Array(24);
  const lengthUm = new SmoothWirelength().differentiate(graph, centres, gamma, gradient);
  expect(lengthUm).toBeCloseTo(
    totalBy((xs) => Math.max(...xs) - Math.min(...xs), centres),
    9,
  );
  for (const at of range(24))
    expect(gradient[at]).toBeCloseTo(
      slopeOf((point) => totalBy((xs) => mean(xs, 1) - mean(xs, -1), point), centres, at),
      3,
    );
});

test("on a single path, the priced weights foretell what a move does to the period", async () => {
  const builder = new DesignBuilder({ sizeUm: 400 })
    .input("a", { xUm: 0, yUm: 0 })
    .gate("strong", "BUF_X8", { A: "a", Y: "b" }, { xUm: 10, yUm: 0 })
    .gate("weak", "BUF_X1", { A: "b", Y: "c" }, { xUm: 200, yUm: 0 })
    .gate("last", "BUF_X2", { A: "c", Y: "y" }, { xUm: 380, yUm: 0 })
    .output("y", "y", { xUm: 400, yUm: 0 });
  const project = await openDesign(builder, {});
  const { design, timer } = project;
  const weak = design.findInstance("weak");
  const movables = new Movables(design, [weak]);
  const graph = new WireWeights(project, movables, { wireWeight: 1, tnsWeight: 0 }).update();
  const costUm = () => new SmoothWirelength().differentiate(graph, movables.centresUm(), 1, new Float64Array(4));
  const [firstUm, firstNs, nsPerUm] = [costUm(), timer.periodNs, timer.periodNs / design.wirelengthUm];
  design.move(weak, { ...design.spotOf(weak), xDbu: 210_000 });
  expect(timer.periodNs).toBeLessThan(firstNs);
  expect(Math.abs(((costUm() - firstUm) * nsPerUm) / (timer.periodNs - firstNs) - 1)).toBeLessThan(0.2);
});

describe("in rows", () => {
  async function rowsOf(builder) {
    const project = await openDesign(builder, {});
    const { design } = project;
    const movables = new Movables(design, movableCells(design));
    const rows = new Rows(project.get(SiteIndex), movables);
    const apply = () => movables.visit((instance, node) => design.move(instance, rows.spotOf(node)));
    return { design, index: project.get(SiteIndex), movables, rows, apply, graph: movables.wireGraph() };
  }

  test.each(range(6))("reordering finds the best of all orders of three cells (seed %i)", async (seed) => {
    const random = new Random(seed);
    const builder = new DesignBuilder({ sizeUm: 12 });
    const nets = range(4).map((i) => `n${i}`);
    for (const net of nets) builder.input(net, { xUm: random.below(12), yUm: random.below(12) });
    for (const [i, cell] of ["NAND2_X1", "XOR2_X1", "NAND2_X2"].entries())
      builder.gate(
        `g${i}`,
        cell,
        { A: random.pick(nets), B: random.pick(nets), Y: nets[nets.push(`y${i}`) - 1] },
        { xUm: 2 + 2.4 * i, yUm: 0 },
      );
    const { design, rows, graph, apply } = await rowsOf(builder);
    const cells = design.instances();
    const widthOf = (cell) => design.widthDbu(design.cellOf(cell));
    const lengthsUm = ["012", "021", "102", "120", "201", "210"].map((order) =>
      whatIf(design, () => {
        let xDbu = 2000;
        for (const [place, cell] of [...order].map((digit) => cells[digit]).entries()) {
          design.move(cell, { xDbu, yDbu: 0, orientation: 0 });
          xDbu += widthOf(cell) + 2400 - widthOf(cells[place]);
        }
        return design.wirelengthUm;
      }),
    );
    new Improver(rows, graph, random).reorder(1);
    apply();
    expect(design.wirelengthUm).toBeCloseTo(Math.min(...lengthsUm), 9);
  });

  test("a cell's best centre is the best of all in a fine scan", async () => {
    const { design, movables, rows, graph } = await rowsOf(randomDesign({ gateCount: 20 }));
    const costs = new WireCosts(graph, rows);
    movables.visit((instance, node) => {
      const wireAt = (xDbu) =>
        whatIf(design, () => {
          design.move(instance, { ...design.spotOf(instance), xDbu: Math.round(xDbu) });
          return design.wirelengthUm;
        });
      const foundUm = wireAt(1000 * (costs.bestCentreUm(node, 0, 0.3) - design.cellOf(instance).widthUm / 2));
      expect(foundUm).toBeLessThan(Math.min(...range(80).map((step) => wireAt(400 * step))) + 0.01);
    });
  });

  test("every change stays legal, and gains what the design's own wirelength does", async () => {
    const random = new Random(3);
    const builder = randomDesign({ seed: 3, gateCount: 100 });
    const { design, index, movables, rows, graph, apply } = await rowsOf(builder);
    const firstUm = design.wirelengthUm;
    const improver = new Improver(rows, graph, random);
    for (let change = 0; change < 1000; change++) {
      improver[random.pick(["relocate", "relocate", "flip", "reorder"])](
        1 + random.below(movables.instances.length - 1),
      );
      apply();
      expect(firstUm - design.wirelengthUm).toBeCloseTo(improver.gain, 6);
    }
    expect(index.illegalInstances()).toEqual([]);
    expect(design.wirelengthUm).toBeLessThan(0.5 * firstUm);
  });
});
