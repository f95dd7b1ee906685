import { Random } from "tauten/base";
import { Aig } from "tauten/logic";
import { DesignBuilder, openDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { optimizePath } from "../../../plugins/restructuring/and-or-path/kernel.ts";
import { isAcceptable, search } from "../../../plugins/restructuring/common/path-optimizer.ts";
import { truthOfLiteral } from "../../../plugins/restructuring/common/truth.ts";
import {
  associations,
  PlacedGraph,
  pairsOf,
  restructure,
} from "../../../plugins/restructuring/path-restructure/kernel.ts";
import { sweep } from "../../../plugins/restructuring/path-restructure/sweep.ts";
import { canMeet } from "../../support/and-or-bound.mjs";

const HERE = { xUm: 0, yUm: 0 };
const weightOf = (times) => times.reduce((sum, time) => sum + 2 ** time, 0);
const randomTimes = (random, count, top = count) => Array.from({ length: count }, () => random.below(top + 1));
const rowsOf = (count) =>
  Array.from({ length: 1 << count }, (_, row) => Array.from({ length: count }, (_, at) => ((row >> at) & 1) === 1));
/** t₀ ∧ (t₁ ∨ (t₂ ∧ …)), or its dual. */
const pathValue = ([first, ...rest], isAnd = true) =>
  rest.length === 0 ? first : isAnd ? first && pathValue(rest, false) : first || pathValue(rest, true);

/** On x₁, y₁, x₂, … */
function prefixCircuit(times, special, gateNs = 1) {
  const graph = new PlacedGraph({ gateNs, wireNsPerUm: 0 });
  const inputs = times.map((time) => graph.addInputAt(time, HERE));
  return { graph, ...restructure(graph, pairsOf(inputs, false), special) };
}

describe("path-restructure", () => {
  test("with equal arrivals, the Fibonacci numbers of pairs take one gate more each", () => {
    const delays = [1, 2, 3, 5, 8, 13, 21].map((pairs) => {
      const { graph, f } = prefixCircuit(Array(2 * pairs).fill(0), false);
      return graph.timeOf(f);
    });
    expect(delays).toEqual([1, 3, 4, 5, 6, 7, 8]);
  });

  test("the recursion equals a search of all split trees, and keeps the bounds on delay, size and fanout", () => {
    const random = new Random(1);
    const allTrees = (times) =>
      times.length === 2
        ? [{ f: Math.max(...times) + 1, p: times[1] }]
        : Array.from({ length: times.length / 2 - 1 }, (_, split) =>
            allTrees(times.slice(0, 2 * split + 2)).flatMap((a) =>
              allTrees(times.slice(2 * split + 2)).map((b) => ({
                f: Math.max(Math.max(a.f, b.p) + 1, b.f) + 1,
                p: Math.max(a.p, b.p) + 1,
              })),
            ),
          ).flat();
    for (let run = 0; run < 300; run++) {
      const pairs = 1 + random.below(8);
      const times = randomTimes(random, 2 * pairs);
      const { graph, f, p } = prefixCircuit(times, false);
      const { aig } = graph;
      expect(graph.timeOf(f)).toBe(Math.min(...allTrees(times).map((tree) => tree.f)));
      expect(graph.timeOf(p)).toBeLessThanOrEqual(graph.timeOf(f));
      expect(graph.timeOf(f)).toBeGreaterThanOrEqual(Math.ceil(Math.log2(weightOf(times))));
      expect(graph.timeOf(f)).toBeLessThanOrEqual(1.441 * Math.log2(weightOf(times)) + 3);
      const gates = [...aig.coneOf([f])].filter((node) => aig.isAnd(node));
      const fanins = gates.flatMap((node) => [aig.left(node) >> 1, aig.right(node) >> 1]);
      expect(gates.length).toBeLessThanOrEqual(4 * pairs - 3);
      expect(
        fanins.filter((node) => fanins.filter((other) => other === node).length > (aig.isAnd(node) ? 2 : 3)),
      ).toEqual([]);
    }
  });

  test("the three associations of Figure 3 have its delays", () => {
    const byInput = [0, 1, 2, 3].map((late) => {
      const graph = new PlacedGraph({ gateNs: 50, wireNsPerUm: 0 });
      const [x, y, p, f] = [0, 1, 2, 3].map((input) => graph.addInputAt(input === late ? 0 : -1000, HERE));
      return associations(graph, { x, y }, { f, p }).map((output) => graph.timeOf(output));
    });
    expect([0, 1, 2].map((way) => byInput.map((delays) => delays[way]))).toEqual([
      [150, 150, 100, 50],
      [100, 150, 150, 50],
      [150, 100, 150, 50],
    ]);
  });

  test("two pairs may stay the plain chain", () => {
    const { graph, f } = prefixCircuit([0, 0, 1, 9], true);
    expect(graph.timeOf(f)).toBe(10);
  });

  test("a gate stands where its inputs arrive together, or at the later one", () => {
    const graph = new PlacedGraph({ gateNs: 1, wireNsPerUm: 0.1 });
    const [a, b, late] = [
      [0, 0],
      [2, 100],
      [50, 100],
    ].map(([time, xUm]) => graph.addInputAt(time, { xUm, yUm: 0 }));
    const gates = [graph.and(a, b), graph.and(a, late)];
    expect(gates.map((gate) => [graph.points[gate >> 1].xUm, graph.timeOf(gate)])).toEqual([
      [60, 7],
      [100, 51],
    ]);
  });

  test("every variant computes the path, in NAND2s, NOR2s and inverters", () => {
    const random = new Random(2);
    const cells = { nand: ([a, b]) => !(a && b), nor: ([a, b]) => !(a || b), inverter: ([a]) => !a };
    for (let run = 0; run < 120; run++) {
      const count = 2 + random.below(7);
      const [startsWithAnd, dual, isInverted] = [run & 1, (run >> 1) & 1, run & 4];
      const graph = new PlacedGraph({ gateNs: 1, wireNsPerUm: 0 });
      const inputs = randomTimes(random, count).map((time) => graph.addInputAt(time, HERE) ^ dual);
      const output = restructure(graph, pairsOf(inputs, startsWithAnd !== dual)).f ^ dual;
      const { gates } = sweep(graph, output, isInverted > 0, cells, () => -1);
      const wrong = rowsOf(count).filter((row) => {
        const signals = [...row];
        for (const gate of gates) signals.push(gate.cell(gate.inputs.map((signal) => signals[signal])));
        return signals.at(-1) !== pathValue(row.toReversed(), count % 2 === startsWithAnd);
      });
      expect(wrong).toEqual([]);
    }
  });

  test("Figure 5: side inputs may fall to the slack that the output had, and no further", () => {
    const trial = (rootSlack) => ({ gainNs: -30 - -168, sideMarginNs: rootSlack - -168 });
    expect([-73, -168, -169].map((rootSlack) => isAcceptable(trial(rootSlack), 0))).toEqual([true, true, false]);
  });

  test("the search ends once the best gain reaches the falling target", () => {
    const tried = [];
    const gains = [10, 125, 20, 0, -5, ...Array(30).fill(30)];
    const best = search([...gains.keys()], { targetNs: 150, stepNs: 10, batch: 5, leastGainNs: 0 }, (item) => {
      tried.push(item);
      return { gainNs: gains[item], sideMarginNs: 0 };
    });
    expect([best[0], tried.length, best.includes(4)]).toEqual([1, 15, false]);
  });
});

describe("and-or-path", () => {
  const outputOf = (circuit, row) =>
    "input" in circuit
      ? row[circuit.input]
      : circuit.fanins[circuit.isAnd ? "every" : "some"]((fanin) => outputOf(fanin, row));
  const timeOf = (circuit, times) =>
    "input" in circuit ? times[circuit.input] : 1 + Math.max(...circuit.fanins.map((fanin) => timeOf(fanin, times)));

  test("both splits hold for every index, up to ten inputs", () => {
    const phi = (row, i, j, k) => {
      const isAnd = i % 2 === 0;
      const terms = [...row.slice(i, j).filter((_, at) => at % 2 === 0), pathValue(row.slice(j, k + 1), isAnd)];
      return isAnd ? terms.every(Boolean) : terms.some(Boolean);
    };
    for (let k = 2; k < 10; k++) {
      const holds = (row, j, split) =>
        phi(row, 0, j, k) ===
        ((split - j) % 2 === 0
          ? phi(row, 0, j, split - 1) || phi(row, 0, split, k)
          : phi(row, 0, j, split - 1) && phi(row, j + 1, split, k));
      for (let j = 0; j < k; j += 2)
        for (let split = j + 1; split <= k; split++)
          expect(rowsOf(k + 1).every((row) => holds(row, j, split))).toBe(true);
    }
  });

  test("each circuit computes its path at the delay that it claims, within Theorem 4 and path-restructure's", () => {
    const random = new Random(3);
    for (let run = 0; run < 150; run++) {
      const count = 3 + random.below(8);
      const times = randomTimes(random, count);
      const circuit = optimizePath(times, run % 2 === 0);
      expect(rowsOf(count).every((row) => outputOf(circuit, row) === pathValue(row, run % 2 === 0))).toBe(true);
      expect(timeOf(circuit, times)).toBe(circuit.time);
      const [kraft, loglog] = [Math.log2(weightOf(times)), Math.log2(Math.log2(count))];
      expect(circuit.time).toBeGreaterThanOrEqual(Math.ceil(kraft));
      expect(circuit.time).toBeLessThanOrEqual(kraft + loglog + Math.log2(loglog) + 4.3);
      if (count % 2 === 1) continue;
      const { graph, f } = prefixCircuit(times.toReversed(), false);
      expect(circuit.time).toBeLessThanOrEqual(graph.timeOf(f));
    }
  });

  test("depths 1 to 6 reach 2, 3, 6, 10, 19 and 33 inputs", () => {
    const depthOf = (count) => optimizePath(Array(count).fill(0)).time;
    expect([2, 3, 6, 10, 19, 33].map((count) => [depthOf(count), depthOf(count + 1)])).toEqual(
      [1, 2, 3, 4, 5, 6].map((depth) => [depth, depth + 1]),
    );
  });

  test("base cases stay undetermined, Figure 1 takes 6, and late fractional times do not overflow", () => {
    expect(
      [
        [0, 2, 2, 0, 0],
        [2, 0, 2, 3, 3],
        [5000.5, 5000, 0],
      ].map((times) => optimizePath(times).time),
    ).toEqual([4, 6, 5002]);
  });

  test("it is optimal on four and five inputs, and the bound that the benchmark uses is exact", () => {
    const aig = new Aig();
    const inputs = [0, 1, 2, 3].map(() => aig.addInput());
    const variables = inputs.map((input) => Number(truthOfLiteral(aig, input) & 0xffffn));
    const goal = variables[0] & (variables[1] | (variables[2] & variables[3]));
    for (let code = 0; code < 256; code++) {
      const times = variables.map((_, at) => (code >> (2 * at)) & 3);
      let [ready, optimum] = [[], -1];
      for (; !ready.includes(goal); optimum++)
        ready = [
          ...new Set([
            ...variables.filter((_, at) => times[at] <= optimum + 1),
            ...ready.flatMap((a) => ready.flatMap((b) => [a & b, a | b])),
          ]),
        ];
      expect([optimizePath(times).time, canMeet(times, optimum), canMeet(times, optimum - 1)]).toEqual([
        optimum,
        true,
        false,
      ]);
    }
    const random = new Random(4);
    for (let run = 0; run < 150; run++) {
      const times = randomTimes(random, 5);
      expect(canMeet(times, optimizePath(times).time - 1)).toBe(false);
    }
  });
});

test.each(["path-restructure", "and-or-path", "resynthesize"])(
  "%s shortens a carry chain with a side output, keeps its logic, and never loses slack",
  async (use) => {
    const builder = new DesignBuilder({ periodNs: 0.05, sizeUm: 30 }).input("c0");
    for (let bit = 0; bit < 8; bit++) {
      builder.input(`g${bit}`).input(`p${bit}`);
      builder.gate(`and${bit}`, "AND2_X1", { A: `c${bit}`, B: `p${bit}`, Y: `m${bit}` });
      builder.gate(`or${bit}`, "OR2_X1", { A: `m${bit}`, B: `g${bit}`, Y: `c${bit + 1}` });
    }
    const project = await openDesign(builder.output("c8").output("c2"), { config: { flow: [use] } });
    const { before, after, verification } = await project.run({ verify: true });
    expect(verification.verdict).toBe("proved");
    expect(after.periodNs / before.periodNs).toBeLessThan(0.5);
  },
);
