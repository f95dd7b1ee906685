import { DesignBuilder, openDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { bufferedNsPerUm } from "../../../core/timing/estimate/wire-speed.ts";
import { arcAt, cheapestIn, merge, pointAt, samplesOf } from "../../../plugins/duplication/cloning/arcs.ts";
import { cloneFixed, cloneMovable, moveOnly } from "../../../plugins/duplication/cloning/partition.ts";

const point = (xUm, yUm) => ({ xUm, yUm });
const distance = (a, b) => Math.abs(a.xUm - b.xUm) + Math.abs(a.yUm - b.yUm);
const circuitOf = (gate, fanins, sinks, nsPerUm = 1) => ({
  nsPerUm,
  gate: point(...gate),
  fanins: fanins.map(([x, y, arrivalNs = 0]) => ({ ...point(x, y), arrivalNs })),
  sinks: sinks.map(([x, y, requiredNs]) => ({ ...point(x, y), requiredNs })),
});

/** The slack of a gate at a point, straight from the definition. */
function slackAt({ nsPerUm, fanins, sinks }, at, members = [...sinks.keys()]) {
  const requiredNs = Math.min(...members.map((i) => sinks[i].requiredNs - nsPerUm * distance(sinks[i], at)));
  return requiredNs - Math.max(...fanins.map((fanin) => fanin.arrivalNs + nsPerUm * distance(fanin, at)));
}

/** Times are whole multiples of τ, so that the optima lie on a grid of quarter units. */
function randomCircuit(random, size, sinkCount) {
  const nsPerUm = random.pick([1, 0.25]);
  const points = (count, span, from) =>
    Array.from({ length: count }, () => [
      random.below(size),
      random.below(size),
      nsPerUm * (from + random.below(span)),
    ]);
  return circuitOf(points(1, 1, 0)[0], points(2 + random.below(2), 2, 0), points(sinkCount, 3, size), nsPerUm);
}

const gridOf = (size) =>
  Array.from({ length: (4 * size) ** 2 }, (_, i) => point((i % (4 * size)) / 4, Math.floor(i / (4 * size)) / 4));

const isIn = (region, { xUm, yUm }) =>
  Object.entries({ x: xUm, y: yUm, u: xUm + yUm, w: xUm - yUm }).every(
    ([axis, value]) => value >= region[axis][0] - 1e-9 && value <= region[axis][1] + 1e-9,
  );

/** What a partition really achieves, at every sample of its regions. */
const achieved = (circuit, { parts }) =>
  Math.min(
    ...parts.flatMap(({ members, region }) =>
      (region ? samplesOf(region) : [circuit.gate]).map((at) => slackAt(circuit, at, members)),
    ),
  );

test("Theorem 1: Z is just where a grid search finds the best slack, and its cheapest point is the grid's", () => {
  const [random, grid] = [new Random(1), gridOf(7)];
  for (let round = 0; round < 100; round++) {
    const circuit = randomCircuit(random, 7, 1 + random.below(4));
    const { parts, slackNs } = moveOnly(circuit);
    const slacks = grid.map((at) => slackAt(circuit, at));
    const best = grid.filter((_, i) => slacks[i] === slackNs);
    expect(slackNs).toBeCloseTo(Math.max(...slacks), 12);
    expect(grid.filter((at) => isIn(parts[0].region, at))).toEqual(best);
    const wire = (at) => circuit.sinks.reduce((sum, sink) => sum + distance(sink, at), distance(circuit.gate, at));
    const cheapest = cheapestIn(parts[0].region, wire);
    expect(slackAt(circuit, cheapest)).toBeCloseTo(slackNs, 6);
    expect(wire(cheapest)).toBeLessThan(Math.min(...best.map(wire)) + 0.02);
  }
});

test("Theorems 3 and 4: both variants equal the enumeration of all partitions, and movable is never worse", () => {
  const random = new Random(2);
  let clones = 0;
  for (let round = 0; round < 1500; round++) {
    const circuit = randomCircuit(random, 12, 2 + random.below(5));
    const all = [...circuit.sinks.keys()];
    const movedNs = (members) =>
      members.length === 0 ? Infinity : moveOnly({ ...circuit, sinks: members.map((i) => circuit.sinks[i]) }).slackNs;
    const splits = Array.from({ length: 1 << all.length }, (_, bits) =>
      [0, 1].map((side) => all.filter((i) => ((bits >> i) & 1) === side)),
    );
    const [movable, fixed] = [cloneMovable(circuit), cloneFixed(circuit)];
    expect(movable.slackNs).toBeCloseTo(Math.max(...splits.map(([a, b]) => Math.min(movedNs(a), movedNs(b)))), 9);
    expect(fixed.slackNs).toBeCloseTo(
      Math.max(...splits.map(([a, b]) => Math.min(slackAt(circuit, circuit.gate, a), movedNs(b)))),
      9,
    );
    expect(movable.slackNs).toBeGreaterThanOrEqual(fixed.slackNs);
    for (const partition of [movable, fixed]) {
      expect(achieved(circuit, partition)).toBeCloseTo(partition.slackNs, 9);
      expect(partition.parts.flatMap(({ members }) => members).sort()).toEqual(all);
    }
    clones += movable.parts.length - 1;
  }
  expect(clones).toBeGreaterThan(100);
});

describe("worked examples", () => {
  test("K(F) joins (2, 0) to (0, 2); one gate has −1, and a copy at each end +1", () => {
    const circuit = circuitOf(
      [1, 1],
      [
        [0, 0],
        [2, 2],
      ],
      [
        [3, -1, 5],
        [-1, 3, 5],
      ],
    );
    const { uLow, uHigh, wLow, wHigh, timeUm } = circuit.fanins.map((fanin) => arcAt(fanin, 0)).reduce(merge);
    expect([pointAt(uHigh, wHigh), pointAt(uLow, wLow), timeUm]).toEqual([point(2, 0), point(0, 2), 2]);
    expect(moveOnly(circuit).slackNs).toBe(-1);
    const { parts, slackNs } = cloneMovable(circuit);
    expect(slackNs).toBe(1);
    for (const { members, region } of parts) expect(isIn(region, [point(2, 0), point(0, 2)][members[0]])).toBe(true);
  });

  test("the fixed scan keeps the best split, −2, and not the one at which the paper's stops, −4", () => {
    const circuit = circuitOf(
      [8, 3],
      [
        [4, 6],
        [6, 2],
      ],
      [
        [3, 2, 13],
        [2, 7, 13],
        [0, 6, 8],
      ],
    );
    expect(slackAt(circuit, circuit.gate, [0, 1])).toBe(-4);
    expect(cloneFixed(circuit)).toMatchObject({ slackNs: -2, parts: [{ members: [0] }, { members: [1, 2] }] });
  });

  test("Fig. 1: slacks of 5 − 3 − 1 and 5 − 3 − 3 both become +1", () => {
    const circuit = circuitOf(
      [0, 1],
      [
        [0, 0],
        [2, 2],
      ],
      [
        [0, 2, 5],
        [2, 0, 5],
      ],
    );
    expect([0, 1].map((sink) => slackAt(circuit, circuit.gate, [sink]))).toEqual([1, -1]);
    expect(cloneFixed(circuit).slackNs).toBe(1);
  });

  test("Lemma 3: where one fanin is far the latest, the gate only moves", () => {
    expect(
      cloneMovable(
        circuitOf(
          [1, 1],
          [
            [0, 0, 9],
            [2, 2],
          ],
          [
            [3, -1, 5],
            [-1, 3, 5],
          ],
        ),
      ).parts,
    ).toHaveLength(1);
  });
});

test.each([cloneMovable, cloneFixed])("%o copes with more sinks than a quadratic method could", (solve) => {
  const random = new Random(3);
  const sinks = Array.from({ length: 100_000 }, (_, i) =>
    [800 * (i % 2), 800 * (1 - (i % 2))].map((um) => um + 200 * random.fraction()),
  );
  const { parts } = solve(
    circuitOf(
      [900, 100],
      [
        [0, 0],
        [1000, 1000],
      ],
      sinks.map((at) => [...at, 0]),
    ),
  );
  expect(parts.map(({ members }) => new Set(members.map((sink) => sink % 2)).size)).toContain(1);
  expect(parts).toHaveLength(2);
});

test("τ equals the best of all repeaters and spacings on a long wire", () => {
  const repeaters = [1, 2, 8].map((size) => ({ intrinsicNs: 0.01, nsPerFf: 0.004 / size, inputFf: size }));
  const perUm = repeaters.flatMap(({ intrinsicNs, nsPerFf, inputFf }) =>
    Array.from({ length: 2000 }, (_, i) => {
      const [lengthUm, wireFf] = [i + 1, 0.2 * (i + 1)];
      return (intrinsicNs + nsPerFf * (wireFf + inputFf) + 3e-6 * lengthUm * (wireFf / 2 + inputFf)) / lengthUm;
    }),
  );
  expect(bufferedNsPerUm(repeaters, { ohmPerUm: 3, ffPerUm: 0.2 }) / Math.min(...perUm)).toBeCloseTo(1, 4);
});

describe("on a design", () => {
  /** The fanins lie on one diagonal and the sinks on the other. One sink is behind an inverter, and `a` has a second sink. */
  const crossed = () =>
    new DesignBuilder({ periodNs: 0.05, sizeUm: 400 })
      .input("a", point(0, 0))
      .input("b", point(400, 400))
      .output("y", "y", point(400, 0))
      .output("z", "z", point(0, 400))
      .output("other", "other", point(0, 40))
      .gate("in", "INV_X2", { A: "a", Y: "an" }, point(20, 16))
      .gate("side", "NAND2_X1", { A: "an", B: "an", Y: "other" }, point(4, 40))
      .gate("p", "NAND2_X2", { A: "an", B: "b", Y: "y" }, point(390, 8))
      .gate("out", "INV_X2", { A: "y", Y: "z" }, point(200, 200));

  async function run(builder, options, prepare = () => {}) {
    const design = { wire: { ohmPerUm: 20, ffPerUm: 0.2 } };
    const project = await openDesign(builder, { config: { design, flow: [{ use: "cloning", with: options }] } });
    prepare(project.design);
    const spot = project.design.spotOf(project.design.findInstance("p"));
    const report = await project.run();
    const gates = project.design.instances().filter((gate) => project.design.cellOf(gate).name === "NAND2_X2");
    return { ...report, design: project.design, spot, gates };
  }

  test.each([true, false])(
    "with movable %s, it clones through inverters, and the runner finds the logic kept",
    async (movable) => {
      const { steps, before, after, design, gates, spot } = await run(crossed(), { movable });
      expect(steps[0].outcome).toBe("kept");
      expect(after.periodNs).toBeLessThan(0.8 * before.periodNs);
      expect(gates).toHaveLength(2);
      if (!movable) expect(design.spotOf(design.findInstance("p"))).toEqual(spot);
    },
  );

  test("a clone whose best region is blocked stands beside the blockage", async () => {
    const blockage = { leftDbu: 0, bottomDbu: 300_000, rightDbu: 100_000, topDbu: 400_000 };
    const { steps, design, gates } = await run(crossed(), { movable: false }, (design) =>
      design.floorplan.blockages.push(blockage),
    );
    expect(steps[0].outcome).toBe("kept");
    const [xDbu, yDbu] = [design.xDbu(gates[1]), design.yDbu(gates[1])];
    expect(xDbu >= blockage.rightDbu || yDbu < blockage.bottomDbu).toBe(true);
    expect(yDbu - xDbu).toBeGreaterThan(250_000);
  });
});
