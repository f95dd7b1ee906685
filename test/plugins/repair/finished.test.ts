// Designs after clock-tree synthesis, and what else a closed design must keep to.
import { join } from "node:path";
import { openProject } from "tauten";
import { EARLY } from "tauten/design";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { LEF, LIBERTY, load } from "../../support/designs.ts";
import { openStaSlacks } from "../../support/opensta.ts";
import { folderWith, needProgram, readText } from "../../support/outside.ts";

const macro = (name, width, kind) =>
  `MACRO ${name}\n CLASS ${kind} ;\n SIZE ${width} BY 1.6 ;\n SITE core ;\nEND ${name}\n`;
const SPACERS = macro("FILL1", 0.2, "CORE") + macro("GAP4", 0.8, "CORE SPACER");

/** A shift register whose clock comes later at each stage, with one slow path beside it. */
function skewed(periodNs) {
  const builder = new DesignBuilder({ periodNs, sizeUm: 24 })
    .input("q0")
    .sdc("set_propagated_clock [all_clocks]\nset_input_delay 0.1 -clock clk q0");
  for (let stage = 0, clock = "clk"; stage < 3; stage++) {
    builder.gate(`r${stage}`, "DFF_X1", { CK: clock, D: `q${stage}`, Q: `q${stage + 1}` });
    for (let step = 0; step < 4 && stage < 2; clock = `c${stage}${step++}`)
      builder.gate(`t${stage}${step}`, "BUF_X1", { A: clock, Y: `c${stage}${step}` });
  }
  for (let step = 0; step < 8; step++)
    builder.gate(`g${step}`, "AND2_X1", { A: step ? `n${step - 1}` : "q1", B: "q0", Y: `n${step}` });
  return builder.output("q3").output("n7");
}

describe("hold-repair", () => {
  test("OpenSTA finds no hold violation left, and no setup slack lost", async (context) => {
    needProgram(context, "sta");
    const builder = skewed(1);
    const project = await openDesign(builder, { config: { flow: ["hold-repair"] } });
    const sdc = builder.toSdc().replaceAll("[all_inputs -no_clocks]", "q0");
    const worst = () =>
      openStaSlacks({ liberty: LIBERTY, verilog: writeVerilog(project.design), sdc }).map((slacks) =>
        Math.min(...Object.values(slacks)),
      );
    const [setupBefore, holdBefore] = worst();
    const { steps } = await project.run({ verify: true });
    const [setup, hold] = worst();
    expect([holdBefore < -0.01, hold > -0.002, setup >= Math.min(setupBefore, 0), steps[0].stats.left]).toEqual([
      true,
      true,
      true,
      0,
    ]);
  });

  test("where setup has no room, the violation stays and is reported", async () => {
    const builder = skewed(1).sdc("set_clock_uncertainty -setup 2 [all_clocks]");
    const { before, after, steps } = await (await openDesign(builder, { config: { flow: ["hold-repair"] } })).run();
    expect([after.tnsNs, steps[0].stats.left]).toEqual([before.tnsNs, 2]);
  });
});

test("closure keeps the clock tree and hold, and fillers make way and come back", async () => {
  const builder = skewed(0.35);
  const bare = load({ def: builder.toDef() }).design;
  const { rows } = bare.floorplan;
  const coverOf = (design) => {
    const users = rows.map((row) => Array(row.siteCount).fill(0));
    for (const instance of design.instances())
      for (let site = 0; site < design.widthDbu(design.cellOf(instance)) / 200; site++)
        users[design.yDbu(instance) / 1600][design.xDbu(instance) / 200 + site]++;
    return users;
  };
  for (const [row, users] of coverOf(bare).entries()) {
    for (let site = 0; site < users.length; site++) {
      const isWide = site % 4 === 0 && users.slice(site, site + 4).join("") === "0000";
      if (users[site] === 0)
        builder.gate(
          `f${row}_${site}`,
          isWide ? "GAP4" : "FILL1",
          {},
          { xUm: 0.2 * site, yUm: 1.6 * row, isFixed: row === 14 },
        );
      if (isWide) site += 3;
    }
  }
  const folder = folderWith({
    lib: LIBERTY,
    lef: LEF,
    "more.lef": SPACERS,
    def: builder.toDef(),
    sdc: builder.toSdc(),
  });
  const [liberty, def, sdc, ...lef] = ["lib", "def", "sdc", "lef", "more.lef"].map((name) => join(folder, name));
  const project = await openProject({ design: { liberty, lef, def, sdc, dontUse: "FILL*" } });
  const { before, after, verification } = await project.run({ verify: true });
  project.write(join(folder, "out"));
  const written = readText(folder, "out/design.def");

  expect([before.areaUm2, verification.verdict]).toEqual([bare.areaUm2, "proved"]);
  expect(after.worstSlackNs).toBeGreaterThan(before.worstSlackNs);
  expect(
    project.timer.endpoints.filter((pin) => project.timer.endpointSlackNs(pin, EARLY) < before.worstHoldSlackNs),
  ).toEqual([]);
  expect(new Set(coverOf(load({ def: written, lef: [LEF, SPACERS] }).design).flat())).toEqual(new Set([1]));
  const kept = builder.toDef().match(/- ([rt]\d+|f1[34]_\d+) .*;/g);
  expect(kept.filter((statement) => !written.includes(statement))).toEqual([]);
});

describe("clocks", () => {
  const closed = async (periodNs, more) =>
    (await openDesign(randomDesign({ seed: 3, periodNs }), { config: { extends: "closure", ...more } })).run();

  test("a hopeless one keeps to the limit on area, and the report accounts for the period", async () => {
    const { before, after, bottleneck } = await closed(0.05);
    expect(after.areaUm2).toBeLessThanOrEqual(1.2 * before.areaUm2);
    expect(after.periodNs).toBeLessThan(0.8 * before.periodNs);
    expect(bottleneck.gateCount).toBeGreaterThan(2);
    expect(bottleneck.overheadNs / after.periodNs).toSatisfy((share) => share >= 0 && share < 0.4);
  });

  test("an easy one has area and leakage recovered, gets no more cells, and stays met", async () => {
    const { before, after, bottleneck } = await closed(20);
    expect([
      after.areaUm2 < before.areaUm2,
      after.leakageUw < before.leakageUw,
      after.cells <= before.cells,
      after.worstSlackNs >= 0,
      bottleneck,
    ]).toEqual([true, true, true, true, undefined]);
  });

  test("more effort gives a shorter period", async () => {
    const periodsNs = [];
    for (const effort of ["high", "medium", "low"]) periodsNs.push((await closed(0.2, { effort })).after.periodNs);
    expect(periodsNs).toEqual(periodsNs.toSorted((a, b) => a - b));
  });
});

test("added cells respect the cap on density", async () => {
  const peakWith = async (maxDensity) => {
    const config = { flow: [{ use: "buffering", with: { sweeps: 5 } }], design: { maxDensity } };
    return (await (await openDesign(randomDesign({ seed: 2, gateCount: 300 }), { config })).run()).after.peakDensity;
  };
  expect(await peakWith(1)).toBeGreaterThan(0.17);
  expect(await peakWith(0.15)).toBeLessThanOrEqual(0.15);
});

describe("with a second threshold voltage", () => {
  /** Each cell again, a fifth faster and ten times as leaky. */
  function twoThresholds(builder, config) {
    const cells = LIBERTY.slice(LIBERTY.indexOf("  cell ("), LIBERTY.lastIndexOf("}"));
    const fast = cells
      .replace(/cell \((\w+)\)/g, "cell ($1_L)")
      .replace(/(cell_leakage_power : )([\d.]+)/g, (_, key, value) => key + 10 * value)
      .replace(
        /(cell_(?:rise|fall) \([^}]*?values)([^}]*)/g,
        (_, head, values) => head + values.replace(/[\d.]+/g, (value) => 0.8 * value),
      );
    const lef = LEF.slice(LEF.indexOf("MACRO ")).replace(/^(MACRO|END) (?!LIBRARY)(\w+)$/gm, "$1 $2_L");
    const folder = folderWith({
      liberty: LIBERTY.replace(cells, () => cells + fast),
      lef: LEF,
      more: lef,
      def: builder.def,
      sdc: builder.sdc,
    });
    const at = (name) => join(folder, name);
    return openProject({
      config,
      design: { liberty: at("liberty"), lef: [at("lef"), at("more")], def: at("def"), sdc: at("sdc") },
    });
  }
  const builder = randomDesign({ seed: 3, gateCount: 80 });
  const [def, sdc] = [builder.toDef(), builder.toSdc()];

  test("sizing trades leakage for speed as the objective says", async () => {
    const sized = async (minimize) =>
      (await (await twoThresholds({ def, sdc }, { flow: ["sizing"], objective: { minimize } })).run()).after;
    const [fast, frugal] = [await sized(["period", "area"]), await sized(["period", "leakage"])];
    expect(frugal.leakageUw).toBeLessThan(0.8 * fast.leakageUw);
    expect(fast.periodNs).toBeLessThan(frugal.periodNs);
  });

  test("recover-power halves the leakage of a design that is all fast, at no loss in slack", async () => {
    const leaky = def.replace(/(- g\d+ \w+)/g, "$1_L");
    const { before, after } = await (await twoThresholds({ def: leaky, sdc }, { extends: "recover-power" })).run();
    expect(after.leakageUw).toBeLessThan(0.5 * before.leakageUw);
    expect([after.worstSlackNs >= before.worstSlackNs, after.tnsNs >= before.tnsNs]).toEqual([true, true]);
  });
});
