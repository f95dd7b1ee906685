import { Design, FALL, NONE, RISE } from "tauten";
import { Prices, ratesOf, Trial } from "tauten/optimize";
import { centreOf } from "tauten/physical";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { builtInPlugins } from "../../../plugins/index.ts";

/** A project whose prices are those of delay alone, unless `cellNs` is given. */
async function priced(builder, { scaleNs = 0.1, cellNs = 0 } = {}) {
  const project = await openDesign(builder);
  const prices = project.get(Prices);
  prices.rates = ratesOf(project.design, { cellNs, lateness: 0, slackFloorNs: 0 });
  prices.update({ scaleNs, memory: 0, tnsWeight: 0 });
  return { project, design: project.design, timer: project.timer, prices, trial: project.get(Trial) };
}

/** Σ λ·delay over every arc, wire and setup check of the design, from a full timing update. */
function lagrangianNs({ design, timer, prices }, setupsFrom) {
  const { local } = timer;
  timer.update();
  let sumNs = 0;
  for (const driver of timer.topologicalOrder().filter((pin) => local.carriesData(pin))) {
    const gate = design.instanceOf(driver);
    for (const edge of [RISE, FALL]) {
      if (gate === NONE) sumNs += prices.lambda(driver, edge) * local.arrivalNs(driver, edge) || 0;
      for (const sink of design.netOf(driver) === NONE ? [] : design.sinksOf(design.netOf(driver))) {
        sumNs += prices.lambda(sink, edge) * local.wireDelayNs(sink, edge);
        if (setupsFrom.has(sink)) sumNs -= prices.lambda(sink, edge) * local.requiredNs(sink, edge) || 0;
      }
    }
    for (const arc of gate === NONE ? [] : local.arcsOf(gate).filter(({ to }) => to === design.indexOf(driver)))
      for (const transition of [0, 1, 2, 3])
        sumNs += prices.arcLambda(gate, arc.index, transition) * local.arcDelayNs(gate, arc, transition) || 0;
  }
  return sumNs;
}

const errorOf = (predicted, real) => Math.abs(predicted / real - 1);

function chain() {
  const builder = new DesignBuilder({ periodNs: 0.01 }).input("n0").output("n5").sdc("set_load 20 n5");
  for (let i = 0; i < 5; i++) builder.gate(`u${i}`, "INV_X2", { A: `n${i}`, Y: `n${i + 1}` });
  return builder;
}

describe("predicted against real price", () => {
  test("on a single path, the price of a resize is the change in delay", async () => {
    const { design, timer, prices, trial } = await priced(chain(), { scaleNs: 1e-5 });
    const [instance, cell, beforeNs] = [design.findInstance("u3"), design.library.find("INV_X1"), timer.periodNs];
    const estimatedNs = prices.ofGate(instance, cell) - prices.ofGate(instance, design.cellOf(instance));
    const triedNs = -trial.gainOf({ edits: [{ kind: "resize", instance, cell }] });
    design.resize(instance, cell);
    expect(errorOf(estimatedNs, timer.periodNs - beforeNs)).toBeLessThan(0.02);
    expect(errorOf(triedNs, timer.periodNs - beforeNs)).toBeLessThan(0.04);
  });

  test.each([1, 2, 3])("over every resize of random design %i", async (seed) => {
    const state = await priced(randomDesign({ seed, gateCount: 80 }));
    const { design, timer, prices, trial } = state;
    const ends = new Set(timer.endpoints);
    const beforeNs = lagrangianNs(state, ends);
    const sums = { real: 0, estimated: 0, tried: 0 };
    for (const instance of design.instances()) {
      const present = design.cellOf(instance);
      for (const cell of design.library.sizesOf(present).filter((size) => size !== present)) {
        const edit = { kind: "resize", instance, cell };
        const estimatedNs = prices.ofGate(instance, cell) - prices.ofGate(instance, present);
        const triedNs = -trial.gainOf({ edits: [edit] });
        design.transact(() => {
          trial.apply(edit);
          const realNs = lagrangianNs(state, ends) - beforeNs;
          sums.real += Math.abs(realNs);
          sums.estimated += Math.abs(estimatedNs - realNs);
          sums.tried += Math.abs(triedNs - realNs);
          return false;
        });
        timer.update();
      }
    }
    // They are 11% to 14%, and 9% to 11%. Neither sees the cells that are pushed aside, or slews beyond first order.
    expect(sums.estimated / sums.real).toBeLessThan(0.16);
    expect(sums.tried / sums.real).toBeLessThan(0.12);
  });

  test("on a single path, other kinds of edit are priced at their change in delay", async () => {
    const { design, timer, trial } = await priced(chain(), { scaleNs: 1e-5 });
    const [u1, u2, u3] = ["u1", "u2", "u3"].map((name) => design.findInstance(name));
    const [buffer, inverter] = ["BUF_X2", "INV_X2"].map((name) => design.library.find(name));
    const [root, leaf, at] = [design.outputOf(u2), design.pinOf(u3, 0), centreOf(design, u2)];
    const edits = [
      { kind: "move", instance: u2, to: { xUm: at.xUm + 30, yUm: at.yUm + 30 } },
      {
        kind: "rebuffer",
        tree: { root, repeaters: [], leaves: [leaf], inversions: [false] },
        stages: [
          { ...at, cell: undefined, parent: -1, leaves: [] },
          { ...at, cell: buffer, parent: 0, leaves: [leaf] },
        ],
      },
      { kind: "clone", instance: u2, cell: inverter, sinks: [leaf] },
      {
        kind: "replace",
        root: design.outputOf(u3),
        replaced: [u2, u3],
        inputs: [design.outputOf(u1)],
        gates: [{ cell: design.library.find("BUF_X1"), inputs: [0] }],
      },
    ];
    const beforeNs = timer.periodNs;
    for (const edit of edits) {
      const triedNs = -trial.gainOf({ edits: [edit] });
      design.transact(() => {
        trial.apply(edit);
        expect(errorOf(triedNs, timer.periodNs - beforeNs), edit.kind).toBeLessThan(0.04);
        return false;
      });
      timer.update();
    }
  });
});

describe("keepBest", () => {
  async function sizesOfLastGate() {
    const state = await priced(chain());
    const instance = state.design.findInstance("u4");
    const candidates = state.design.library
      .sizesOf(state.design.cellOf(instance))
      .map((cell) => ({ edits: [{ kind: "resize", instance, cell }] }));
    const gainsNs = candidates.map((candidate) => state.trial.gainOf(candidate));
    return { ...state, candidates, gainsNs, sizeNow: () => state.design.cellOf(instance) };
  }

  test("without estimates, tries all and keeps the best", async () => {
    const { trial, candidates, gainsNs, sizeNow } = await sizesOfLastGate();
    const bestNs = Math.max(...gainsNs);
    expect(trial.keepBest(candidates)).toEqual({ tried: 4, isKept: true, gainNs: bestNs });
    expect(sizeNow()).toBe(candidates[gainsNs.indexOf(bestNs)].edits[0].cell);
  });

  test("with estimates, tries only the best, and trusts none", async () => {
    const { trial, candidates, gainsNs, design } = await sizesOfLastGate();
    const before = design.snapshot();
    const misleading = candidates.map((candidate, at) => ({ ...candidate, estimatedGainNs: 1 - gainsNs[at] }));
    expect(trial.keepBest(misleading)).toEqual({ tried: 2, isKept: false, gainNs: 0 });
    expect(design.snapshot()).toEqual(before);
  });

  test("keeps nothing that gains less than it must", async () => {
    const { trial, candidates, gainsNs } = await sizesOfLastGate();
    const minGainNs = Math.max(...gainsNs);
    expect(trial.keepBest(candidates.map((candidate) => ({ ...candidate, minGainNs }))).isKept).toBe(false);
  });

  test("names an edit that it does not know", async () => {
    const { trial, design } = await priced(chain());
    const edits = [{ kind: "enlarge", instance: design.findInstance("u1") }];
    expect(() => trial.keepBest([{ edits }])).toThrow('unknown kind "enlarge"');
  });
});

const moves = builtInPlugins.flatMap((plugin) => plugin.moves ?? []);

test("a move can be called by itself, as released plugins may", async () => {
  const { project, design, timer } = await priced(chain());
  const beforeNs = timer.periodNs;
  const move = moves.find(({ name }) => name === "sizing").create(project);
  expect(move(design.findPin("u4/Y"))).toBe(true);
  expect(timer.periodNs).toBeLessThan(beforeNs);
});

test.each(moves)("the move $name only proposes, and a trial that is undone leaves no trace", async ({ create }) => {
  const { project, design, timer, trial } = await priced(randomDesign({ gateCount: 120 }), { cellNs: 1e-4 });
  const { generator } = create(project);
  const drivers = timer.topologicalOrder().filter((driver) => timer.local.carriesData(driver));
  const timing = () => drivers.map((driver) => [RISE, FALL].map((edge) => timer.local.arrivalNs(driver, edge)));
  const [netlist, arrivalsNs] = [design.snapshot(), timing()];
  let count = 0;
  for (const driver of drivers) {
    const { revision } = project.get(Design);
    const candidates = generator.isPromising?.(driver) === false ? [] : generator.propose(driver);
    expect(design.revision).toBe(revision);
    // Cells belong to the library, and stand for their ids.
    const plain = JSON.parse(JSON.stringify(candidates, (key, value) => (key === "cell" ? value?.id : value)));
    const copies = JSON.parse(JSON.stringify(plain), (key, value) =>
      key === "cell" ? design.library.cells[value] : value,
    );
    for (const candidate of copies) count += Number(Number.isFinite(trial.gainOf(candidate)));
  }
  expect(count).toBeGreaterThan(0);
  expect(design.snapshot()).toEqual(netlist);
  expect(timing()).toEqual(arrivalsNs);
});
