import { Random } from "tauten/base";
import { Aig } from "tauten/logic";
import { GeometricProgram } from "tauten/solvers";
import { openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { faninsOf } from "../../../plugins/kit/pin-timing.ts";
import { Matches } from "../../../plugins/restructuring/common/matches.ts";
import { zeroSlackBudgets } from "../../../plugins/restructuring/remap-and-place/budgets.ts";
import { CurveMapper, nonInferior } from "../../../plugins/restructuring/remap-and-place/curves.ts";
import { placeInLine } from "../../../plugins/restructuring/remap-and-place/linear-placement.ts";
import { relax, Selection } from "../../../plugins/restructuring/remap-and-place/selection.ts";
import { assignSlots } from "../../../plugins/restructuring/remap-and-place/slots.ts";
import { superCellsOf } from "../../../plugins/restructuring/remap-and-place/super-cells.ts";

const point = ([nsPerFf, loadFf, delayNs]) => ({ nsPerFf, loadsFf: [loadFf], delaysNs: [delayNs] });
const triple = ({ nsPerFf, loadsFf, delaysNs }) => [nsPerFf, loadsFf[0], delaysNs[0]];
const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((first, at) => permutations(items.toSpliced(at, 1)).map((rest) => [first, ...rest]));
const stage = (own) => ({
  inputs: [],
  startNs: 0,
  endNs: -Infinity,
  home: { xUm: 0, yUm: 0 },
  radiusUm: 0,
  sinks: [],
  sinksFf: 0,
  ...own,
});
const source = (nsPerFf) => stage({ curve: [{ nsPerFf, loadsFf: [], delaysNs: [] }] });
const NO_WIRE = { ohmPerUm: 0, ffPerUm: 0 };

test.for([1, 2, 3])("on one path of design %i, super-cells are disjoint, with one way in and one out", async (seed) => {
  const { timer, design } = await openDesign(randomDesign({ seed }));
  const [path] = timer.worstPaths(1);
  timer.update();
  const cells = superCellsOf(timer, [path], 2, Infinity);
  const members = cells.flatMap(({ inner }) => inner);
  expect(new Set(members).size).toBe(members.length);
  expect(cells.some(({ inner }) => inner.length > 2)).toBe(true);
  for (const [index, { inner, criticalInputs }] of cells.entries()) {
    expect(criticalInputs).toEqual(index === 0 ? [] : [cells[index - 1].inner.at(-1)]);
    for (const member of inner.slice(0, -1)) {
      expect(inner.some((other) => faninsOf(timer, other).includes(member))).toBe(true);
      if (path.points.some(({ pin }) => pin === member)) expect(design.pinCountOf(design.netOf(member))).toBe(2);
    }
  }
});

test("the curve is the Pareto front of all covers", () => {
  const random = new Random(1);
  for (let run = 0; run < 20; run++) {
    const family = (inputCount, at, repeater) => {
      const cell = { inputCount, repeater, areaUm2: 1, widthUm: 1, pins: { [inputCount]: { function: { at } } } };
      const pins = [...Array(inputCount).keys()];
      const sizes = [1, 2].map((size) => {
        const [delayNs, loadFf] = [1 + random.below(4), size + random.below(2)];
        return {
          cell,
          delaysNs: pins.map(() => delayNs),
          inputsFf: pins.map(() => loadFf),
          nsPerFf: (1 + random.below(3)) / size,
        };
      });
      return { cell, sizes, classes: [pins] };
    };
    const [inverter, nand2, nor2, nand3] = [
      family(1, (row) => row === 0, "inverter"),
      family(2, (row) => row < 3),
      family(2, (row) => row === 0),
      family(3, (row) => row < 7),
    ];
    // a·b·c, where only a is late and the others come in both polarities.
    const aig = new Aig();
    const [a, b, c] = [0, 1, 2].map(() => aig.addInput());
    const ports = [a, b, b ^ 1, c, c ^ 1].map((literal) => ({ literal, timeNs: literal === a ? 0 : -100, nsPerFf: 0 }));
    const mapper = new CurveMapper({
      matches: new Matches([nand2, nor2, nand3]),
      repeaters: [inverter],
      wire: NO_WIRE,
      maxPoints: Infinity,
      loadFf: 1,
    });
    const curve = mapper.curveOf({ aig, root: aig.and(aig.and(a, b), c), ports, criticalCount: 1 });

    const behind = (covers, { sizes }) =>
      covers.flatMap(([r, loadFf, delayNs]) =>
        sizes.map(({ nsPerFf, inputsFf, delaysNs }) => [
          nsPerFf,
          loadFf || inputsFf[0],
          delayNs + r * inputsFf[0] + delaysNs[0],
        ]),
      );
    const inverted = ([plain, not]) => [
      [...plain, ...behind(not, inverter)],
      [...not, ...behind(plain, inverter)],
    ];
    const first = inverted([[[0, 0, 0]], []]);
    const second = inverted([behind(first[1], nor2), behind(first[0], nand2)]);
    const [all] = inverted(
      inverted([behind(second[1], nor2), [...behind(second[0], nand2), ...behind(first[0], nand3)]]),
    );
    const front = all.filter(
      (one) => !all.some((other) => other.every((value, at) => value <= one[at]) && `${other}` !== `${one}`),
    );
    expect(curve.map(triple).map(String).sort()).toEqual([...new Set(front.map(String))].sort());
  }
});

test("an inferior point goes, one of two equal ones stays, and the choice flips with the load", () => {
  const curve = nonInferior(
    [
      [1, 3, 2],
      [2, 1, 2],
      [2, 3, 3],
      [2, 1, 2],
    ].map(point),
  );
  expect(curve.map(triple)).toEqual([
    [1, 3, 2],
    [2, 1, 2],
  ]);
  const chosen = [2, 6].map((sinksFf) => {
    const selection = new Selection([source(2), stage({ curve, inputs: [0], endNs: 0, sinksFf })], NO_WIRE);
    const choices = selection.refine(selection.solve());
    return [choices[1].solution, selection.objectiveOf(choices) / 1.2];
  });
  expect(chosen).toEqual(
    [
      [1, 8],
      [0, 14],
    ].map(([solution, delayNs]) => [solution, expect.closeTo(delayNs)]),
  );
});

test("two super-cells come within 5% of all solutions at all grid points, within Δ, on four variables each", () => {
  const random = new Random(2);
  for (let run = 0; run < 8; run++) {
    const cluster = (input, own) =>
      stage({
        curve: [1, 2, 4].flatMap((first) =>
          [1, 3].map((last) => point([4 / last, first, 2 + (2 * last) / first + random.fraction()])),
        ),
        inputs: [input],
        home: { xUm: random.below(100) - 50, yUm: random.below(100) - 50 },
        radiusUm: 60,
        ...own,
      });
    const stages = [
      source(1),
      cluster(0),
      cluster(1, { endNs: 0, sinks: [{ xUm: 40, yUm: 10 }], sinksFf: 1 + random.below(8) }),
    ];
    const selection = new Selection(stages, { ohmPerUm: 1000, ffPerUm: 0.05 });
    const optionsOf = ({ curve, home }) =>
      [...curve.keys()].flatMap((solution) =>
        [-30, -10, 10, 30].flatMap((dx) =>
          [-30, -10, 10, 30].map((dy) => ({ solution, at: { xUm: home.xUm + dx, yUm: home.yUm + dy } })),
        ),
      );
    const choices = selection.refine(selection.solve());
    const all = optionsOf(stages[1]).flatMap((a) =>
      optionsOf(stages[2]).map((b) => selection.objectiveOf([choices[0], a, b])),
    );
    expect(selection.objectiveOf(choices) / Math.min(...all)).toBeLessThan(1.05);
    for (const [index, { at }] of choices.entries())
      expect(Math.abs(at.xUm - stages[index].home.xUm) + Math.abs(at.yUm - stages[index].home.yUm)).toBeLessThanOrEqual(
        stages[index].radiusUm,
      );
    const variables = Object.values(relax(new GeometricProgram(), stages[1]))
      .flat(3)
      .flatMap((term) => term.variables);
    expect(new Set(variables).size).toBe(4);
  }
});

test("budgets overspend no path, and leave none of the slack", () => {
  const random = new Random(3);
  const nodes = Array.from({ length: 12 }, (_, node) => ({
    weight: 1 + random.below(3),
    fanins: Array.from({ length: Math.min(node, 2) }, (_, pin) => ({
      node: random.below(node),
      gapNs: pin * random.fraction(),
    })),
    endSlackNs: 1 + 4 * random.fraction(),
  }));
  const pathsTo = (node) => [
    { nodes: [node], gapNs: 0 },
    ...nodes[node].fanins.flatMap((fanin) =>
      pathsTo(fanin.node).map((path) => ({ nodes: [...path.nodes, node], gapNs: path.gapNs + fanin.gapNs })),
    ),
  ];
  const slacksAfter = (rounds) => {
    const budgets = zeroSlackBudgets(nodes, rounds);
    const paths = nodes.flatMap(({ endSlackNs }, end) =>
      pathsTo(end).map((path) => ({
        ...path,
        slackNs: endSlackNs + path.gapNs - path.nodes.reduce((total, node) => total + budgets[node], 0),
      })),
    );
    return nodes.map((_, node) =>
      Math.min(...paths.filter((path) => path.nodes.includes(node)).map(({ slackNs }) => slackNs)),
    );
  };
  expect(Math.min(...slacksAfter(1))).toBeGreaterThan(-1e-9);
  expect(slacksAfter(60)).toEqual(nodes.map(() => expect.closeTo(0, 4)));
});

test("the linear placement and the assignment of slots equal brute force", () => {
  const random = new Random(4);
  for (let run = 0; run < 30; run++) {
    const strips = Array.from({ length: 4 }, () => ({ widthUm: 1, density: random.below(4) }));
    const densityOf = (order) => {
      const gate = order.indexOf(undefined);
      return Math.max(
        ...order.map((strip, at) => (strip ? strip.density + 1 + (at < gate ? at : order.length - 1 - at) : 0)),
      );
    };
    expect(placeInLine(1, strips).density).toBe(Math.min(...permutations([...strips, undefined]).map(densityOf)));

    const widthsUm = Array.from({ length: 3 }, () => 1 + random.below(6));
    const slots = Array.from({ length: 5 }, () => ({ xUm: random.below(4), yUm: 0, widthUm: 1 + random.below(6) }));
    const costOf = (order) =>
      widthsUm.reduce((total, widthUm, at) => total + order[at].xUm + 0.5 * Math.abs(widthUm - order[at].widthUm), 0);
    expect(costOf(assignSlots(widthsUm, slots, { xUm: 0, yUm: 0 }, 0.5))).toBe(
      Math.min(...permutations(slots).map(costOf)),
    );
  }
});

test("it shortens a design, and the result is proved", async () => {
  const project = await openDesign(randomDesign({ seed: 2 }), {
    config: { flow: [{ use: "remap-and-place", with: { iterations: 6 } }] },
  });
  const { before, after, verification } = await project.run({ verify: true });
  expect(verification.verdict).toBe("proved");
  expect(after.periodNs / before.periodNs).toBeLessThan(0.9);
});
