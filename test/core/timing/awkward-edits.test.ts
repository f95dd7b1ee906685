import { EditError, NONE, openProject } from "tauten";
import { insertBuffer } from "tauten/design";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { canRemoveBuffer, canRewire, removeBuffer } from "../../../core/design/edits/gates.ts";
import { describeTiming, difference } from "../../../core/testing/observations.ts";
import { IncrementalTimer } from "../../../core/timing/incremental-timer.ts";
import { awkwardDesign, textsOf } from "../../support/awkward/design.mjs";
import { featuresOf } from "../../support/awkward/features.mjs";
import { MACROS } from "../../support/awkward/library.mjs";
import { LEF, load, slacksOf } from "../../support/designs.ts";
import { folderWith } from "../../support/outside.ts";

const DESIGN_COUNT = Number(process.env.TAUTEN_AWKWARD_COUNT ?? 30);
const seeds = Array.from({ length: DESIGN_COUNT }, (_, index) => index + 1);
const textsFor = (seed) => textsOf(awkwardDesign(seed, featuresOf("all")));

function editAtRandom(design, random) {
  const net = random.pick(design.nets().filter((some) => canRewire(design, some) && design.sinksOf(some).length > 0));
  const instance = random.pick(design.instances());
  const edits = [
    () => design.resize(instance, random.pick(design.library.sizesOf(design.cellOf(instance)))),
    () => insertBuffer(design, design.library.find("BUF"), design.sinksOf(net).slice(0, 1 + random.below(2))),
    () => canRemoveBuffer(design, instance) && removeBuffer(design, instance),
    () => design.connect(design.pinOf(instance, 0), net),
    () => design.disconnect(design.pinOf(instance, 0)),
  ];
  try {
    if (net !== undefined && net !== NONE) random.pick(edits)();
  } catch (error) {
    if (!(error instanceof EditError)) throw error;
  }
}

test("under awkward constraints, incremental timing equals timing from scratch", () => {
  const findings = seeds.flatMap((seed) => {
    const { design, timer } = load(textsFor(seed));
    const random = new Random(seed);
    const queries = [() => {}, () => timer.worstSlackNs, () => timer.update(), () => timer.worstHoldSlackNs];
    for (let round = 0; round < 8; round++) {
      design.transact(() => {
        for (let edits = random.below(3); edits >= 0; edits--) [editAtRandom(design, random), random.pick(queries)()];
        return random.below(3) > 0;
      });
      if (round % 2 === 0) continue;
      const fresh = new IncrementalTimer(design);
      const setup = [fresh, timer].map((some) => [JSON.stringify(slacksOf(some))]);
      const found = difference(...setup) ?? difference(describeTiming(fresh), describeTiming(timer));
      fresh.dispose();
      if (found !== undefined) return `seed ${seed}: ${found}`;
    }
    return [];
  });
  expect(findings).toEqual([]);
});

test("the worst slack of any pin, by required times, is the worst of any endpoint", () => {
  for (const seed of seeds) {
    const { design, timer } = load(textsFor(seed));
    for (const bound of [0, 1]) {
      const drivers = timer.topologicalOrder();
      const worstNs = Math.min(...drivers.map((pin) => timer.slackNs(pin, bound)));
      expect(worstNs, `seed ${seed}`).toBeCloseTo(bound === 0 ? timer.worstSlackNs : timer.worstHoldSlackNs, 9);
      for (const pin of timer.endpoints) {
        const slackNs = timer.endpointSlackNs(pin, bound);
        expect(timer.slackNs(pin, bound), `seed ${seed}, ${design.pinName(pin)}`).toBeLessThanOrEqual(slackNs + 1e-9);
      }
      for (const path of timer.worstPaths(3, bound)) {
        const slackNs = (1 - 2 * bound) * (path.capture.requiredNs - path.points.at(-1).timeNs);
        expect(slackNs, `seed ${seed}`).toBeCloseTo(path.slackNs, 9);
      }
    }
  }
});

test.for(seeds.slice(0, DESIGN_COUNT / 10))(
  "closure keeps every endpoint of awkward design %i constrained",
  async (seed) => {
    const { liberty, verilog, sdc } = textsFor(seed);
    const lef = LEF.slice(0, LEF.search(/^MACRO/m)) + MACROS;
    const folder = folderWith({ "cells.lib": liberty, "top.v": verilog, "top.sdc": sdc, "cells.lef": lef });
    const design = {
      liberty: `${folder}/cells.lib`,
      verilog: `${folder}/top.v`,
      sdc: `${folder}/top.sdc`,
      lef: `${folder}/cells.lef`,
    };
    const project = await openProject({ design, flow: "place-and-close" });
    const before = Object.keys(slacksOf(project.timer));
    await project.run();
    const fresh = new IncrementalTimer(project.design);
    expect(slacksOf(project.timer)).toEqual(slacksOf(fresh));
    expect(Object.keys(slacksOf(fresh))).toEqual(before);
  },
);
