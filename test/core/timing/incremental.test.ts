import fc from "fast-check";
import { openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { describeTiming, difference } from "../../../core/testing/observations.ts";
import { IncrementalTimer } from "../../../core/timing/incremental-timer.ts";
import { randomEditor } from "../../support/designs.ts";

const CONSTRAINTS = {
  "one ideal clock": "",
  "a propagated clock and derates":
    "set_propagated_clock clk\nset_driving_cell -lib_cell BUF_X8 clk\nset_timing_derate -late 1.1",
  exceptions:
    "set_false_path -through [get_pins g3/*]\nset_multicycle_path 2 -from [get_cells r1]\nset_max_delay 0.2 -to [get_cells r2]\nset_case_analysis 0 in1",
};

describe("after random edits, commits and rollbacks, incremental timing equals timing from scratch", () => {
  for (const [name, sdc] of Object.entries(CONSTRAINTS)) {
    for (const keepsLogic of [true, false]) {
      test(`with ${name}, and edits that ${keepsLogic ? "keep the logic" : "make loops, ties and open pins"}`, () =>
        fc.assert(
          fc.asyncProperty(fc.nat(), async (seed) => {
            const project = await openDesign(randomDesign({ seed, gateCount: 40 }).sdc(sdc));
            const { design, timer } = project;
            const [edit, random] = [randomEditor(project, seed, keepsLogic), new Random(seed)];
            // Partial queries in between leave the timer in every state of staleness.
            const queries = [
              () => {},
              () => timer.worstSlackNs,
              () => timer.update(),
              () => timer.worstHoldSlackNs,
              () => timer.local.refreshAround(random.pick(design.instances())),
            ];
            for (let round = 0; round < 12; round++) {
              design.transact(() => {
                for (let edits = random.below(4); edits >= 0; edits--) [edit(), random.pick(queries)()];
                return random.below(3) > 0;
              });
              if (random.below(2) === 0) continue;
              const fresh = new IncrementalTimer(design, undefined, timer.wireModel);
              expect(difference(describeTiming(fresh), describeTiming(timer))).toBeUndefined();
              fresh.dispose();
            }
          }),
          { numRuns: 15, endOnFailure: true },
        ));
    }
  }
});

test("a what-if predicts a resize exactly when no load changes, and invalidates nothing", async () => {
  const { design, timer } = await openDesign(randomDesign());
  const instance = design.instances().find((other) => design.cellOf(other).name === "DFF_X1");
  design.wire = { ohmPerUm: 0, ffPerUm: 0 };
  timer.update();
  const [before, larger] = [describeTiming(timer), design.library.find("DFF_X2")];
  const predictedNs = timer.local.estimateGate(instance, larger).arrivalNs[2 * larger.inputCount];
  expect(describeTiming(timer)).toEqual(before);
  expect(predictedNs).toBeLessThan(timer.arrivalNs(design.outputOf(instance), 0));
  design.resize(instance, larger);
  expect(timer.arrivalNs(design.outputOf(instance), 0)).toBeCloseTo(predictedNs, 12);
});
