import { expect, onTestFinished, test } from "vitest";
import { Comparer, formatDifference } from "../../support/awkward/compare.mjs";
import { awkwardDesign } from "../../support/awkward/design.mjs";
import { featuresOf } from "../../support/awkward/features.mjs";
import { OpenSta } from "../../support/awkward/opensta.mjs";
import { load } from "../../support/designs.ts";
import { needProgram } from "../../support/outside.ts";

/** Features that Debian's OpenSTA 2.0.17 times as current ones do. `test/bench/awkward.mjs` tries them all. */
const FEATURES = [
  "several-clocks",
  "waveforms",
  "virtual-clocks",
  "added-clocks",
  "redefined-clocks",
  "inverted-clocks",
  "propagated-clocks",
  "negative-edges",
  "resets",
  "conditional-arcs",
  "macros",
  "hierarchy",
  "clock-transitions",
  "uncertainties",
  "derates",
  "clock-groups",
  "false-paths",
];
const DESIGN_COUNT = 100;

function comparerWith(context, loader) {
  needProgram(context, "sta");
  const openSta = new OpenSta("sta");
  onTestFinished(() => openSta.close());
  return new Comparer(loader, openSta);
}

test("every setup and hold slack of seeded awkward designs agrees with OpenSTA's", async (context) => {
  const comparer = comparerWith(context, load);
  const findings = [];
  let slackCount = 0;
  for (let seed = 1; seed <= DESIGN_COUNT; seed++) {
    const result = await comparer.compare(awkwardDesign(seed, FEATURES));
    slackCount += result.slackCount;
    for (const finding of [result.message ?? [], result.differences.map(formatDifference)].flat())
      findings.push(`seed ${seed}: ${finding}`);
  }
  expect(findings).toEqual([]);
  expect(slackCount).toBeGreaterThan(10 * DESIGN_COUNT);
});

test("a timer that ignores a command is caught, and the design shrinks to that command", async (context) => {
  const comparer = comparerWith(context, (texts) => load({ ...texts, sdc: texts.sdc.replace(/^set_load.*/gm, "") }));
  const design = awkwardDesign(1, [], ["drives", "several-clocks"]);
  const result = await comparer.compare(design);
  const small = await comparer.shrink(design, result);
  expect([result.verdict, (await comparer.compare(small)).verdict]).toEqual(["differs", "differs"]);
  expect(small.sdc.filter((line) => !/^(create_clock|set_(in|out)put_delay)/.test(line))).toEqual([
    expect.stringMatching(/^set_load/),
  ]);
  expect(small.instances.length).toBeLessThan(4);
});

test("a seed always gives the same design, and every feature changes some design", () => {
  const all = featuresOf("all");
  const designsWith = (features) => [1, 2].map((seed) => ({ ...awkwardDesign(seed, [], features), features: [] }));
  const whole = JSON.stringify(designsWith(all));
  expect(JSON.stringify(designsWith(all))).toBe(whole);
  const isIdle = (feature) => JSON.stringify(designsWith(featuresOf(`all,-${feature}`))) === whole;
  expect(all.filter(isIdle)).toEqual([]);
});
