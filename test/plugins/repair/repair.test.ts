import fc from "fast-check";
import { Limits } from "tauten";
import { bottleneckMatching } from "tauten/solvers";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { describeInstance } from "../../../core/testing/observations.ts";
import { connectivityOf, load } from "../../support/designs.ts";
import { folderWith, readText } from "../../support/outside.ts";

async function runOn(builder, ...flow) {
  const project = await openDesign(builder, { config: { flow } });
  const report = await project.run();
  expect(report.steps.filter(({ outcome }) => outcome === "failed")).toEqual([]);
  return {
    ...report,
    project,
    design: project.design,
    netAt: (pin) => project.design.netName(project.design.netOf(project.design.findPin(pin))),
  };
}

const permutations = (items) =>
  items.length === 0
    ? [[]]
    : items.flatMap((item, i) => permutations(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));

describe("pin-swap", () => {
  test("the survey's Fig. 16: arrivals 3 and 2 on arcs of 2 and 1 give 5, and swapped give 4", () => {
    expect(bottleneckMatching([3, 2].map((arrival) => [2, 1].map((delay) => arrival + delay)))).toEqual([1, 0]);
  });

  function gateWith(cell, pins, nets) {
    const builder = new DesignBuilder()
      .output("y")
      .gate("u", cell, { ...Object.fromEntries(pins.map((pin, i) => [pin, nets[i]])), Y: "y" });
    for (const net of nets.toSorted())
      builder.input(net, { xUm: 0, yUm: 0 }).sdc(`set_input_delay ${0.1 + 0.003 * net.slice(1)} -clock clk ${net}`);
    return builder;
  }

  test("one gate gets the best of all its orders", async () => {
    const slacksNs = await Promise.all(
      permutations(["i0", "i1", "i9"]).map(
        async (nets) => (await openDesign(gateWith("NAND3_X1", ["A", "B", "C"], nets))).timer.worstSlackNs,
      ),
    );
    const { after } = await runOn(gateWith("NAND3_X1", ["A", "B", "C"], ["i0", "i1", "i9"]), "pin-swap");
    expect(after.worstSlackNs).toBeCloseTo(Math.max(...slacksNs), 9);
  });

  test.each(["pin-swap", { use: "lagrangian", with: { moves: ["pin-swap"] } }])(
    "%j swaps an AOI22's pairs, and never an AND's inverted input",
    async (step) => {
      const pairs = await runOn(gateWith("AOI22_X1", ["A1", "A2", "B1", "B2"], ["i0", "i1", "i20", "i40"]), step);
      expect(["A1", "A2"].map((pin) => pairs.netAt(`u/${pin}`))).toEqual(["i40", "i20"]);
      const inverted = await runOn(gateWith("AND2B_X1", ["A", "B"], ["i0", "i40"]), step);
      expect([inverted.steps[0].outcome, inverted.netAt("u/B")]).toEqual(["unchanged", "i40"]);
    },
  );
});

describe("sizing", () => {
  function chain(sizes) {
    const builder = new DesignBuilder({ periodNs: 0.01 }).input("n0").output("n4").sdc("set_load 40 n4");
    for (const [i, size] of sizes.entries()) builder.gate(`u${i}`, `INV_X${size}`, { A: `n${i}`, Y: `n${i + 1}` });
    return builder;
  }

  test.each(["lagrangian", "greedy"])(
    "the %s method comes within two per cent of brute force on a chain",
    async (method) => {
      const { design, timer } = await openDesign(chain([1, 1, 1, 1]));
      const sizes = design.library.sizesOf(design.cellOf(0));
      const periodsNs = Array.from({ length: 4 ** 4 }, (_, code) => {
        for (const instance of design.instances()) design.resize(instance, sizes[(code >> (2 * instance)) & 3]);
        return timer.periodNs;
      });
      const { after } = await runOn(chain([1, 1, 1, 1]), { use: "sizing", with: { method, areaWeight: 0.001 } });
      expect(after.periodNs / Math.min(...periodsNs)).toBeLessThan(1.02);
    },
  );

  test("the greedy method shrinks an idle sink of a critical driver", async () => {
    const builder = chain([1, 1, 1, 1]).gate("idle", "INV_X8", { A: "n2" }).sdc("set_dont_touch [get_cells u*]");
    const { design } = await runOn(builder, { use: "sizing", with: { method: "greedy" } });
    expect(design.cellOf(design.findInstance("idle")).name).toBe("INV_X1");
  });

  test("the greedy method stays within an area limit", async () => {
    const config = {
      objective: { limits: { areaIncrease: 0.01 } },
      flow: [{ use: "sizing", with: { method: "greedy" } }],
    };
    const { before, after } = await (await openDesign(randomDesign(), { config })).run();
    expect(after.periodNs).toBeLessThan(before.periodNs);
    expect(after.areaUm2).toBeLessThanOrEqual(1.01 * before.areaUm2);
  });
});

test("buffering gives a long wire repeaters, and inverter pairs where the library has no buffer", async () => {
  const builder = new DesignBuilder({ sizeUm: 900 })
    .input("a", { xUm: 0, yUm: 0 })
    .output("y", "y", { xUm: 900, yUm: 0 })
    .sdc("set_dont_use BUF_*");
  const { before, after, design } = await runOn(builder.gate("u", "NAND2_X1", { A: "a", B: "a", Y: "y" }), "buffering");
  expect(after.periodNs).toBeLessThan(0.5 * before.periodNs);
  expect(design.total((cell) => Number(cell.repeater === "inverter")) % 2).toBe(0);
  expect(design.netName(design.netOf(design.findPin("y")))).toBe("y");
});

test("area recovery never worsens the worst slack", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), fc.constantFrom(0.3, 0.8, 1.1), async (seed, periodNs) => {
      const { before, after } = await runOn(randomDesign({ seed, periodNs, gateCount: 60 }), {
        use: "area-recovery",
        accept: "always",
      });
      expect(after.worstSlackNs).toBeGreaterThanOrEqual(Math.min(before.worstSlackNs, 0));
    }),
    { numRuns: 10 },
  ));

test("buffer removal takes out buffers and inverter pairs, but leaves no output undriven", async () => {
  const builder = new DesignBuilder({ periodNs: 5 })
    .input("a")
    .output("x")
    .output("y")
    .gate("through", "BUF_X1", { A: "a", Y: "x" });
  for (const [i, cell] of ["NAND2", "BUF", "INV", "INV"].entries())
    builder.gate(
      `u${i}`,
      `${cell}_X1`,
      i === 0 ? { A: "a", B: "a", Y: "n1" } : { A: `n${i}`, Y: i === 3 ? "y" : `n${i + 1}` },
    );
  const folder = folderWith();
  (await runOn(builder, "buffer-removal")).project.write(folder);
  expect(connectivityOf(load({ verilog: readText(folder, "design.v") }).design)).toEqual([
    "a through/A u0/A u0/B",
    "clk",
    "through/Y x",
    "u0/Y y",
  ]);
});

test.each(["set_max_transition 0.09", "set_max_capacitance 14", "set_max_fanout 5"])(
  "limits repair meets %s",
  async (limit) => {
    const { before, project } = await runOn(
      randomDesign({ periodNs: 5 }).sdc(`${limit} [current_design]`),
      "limits-repair",
    );
    expect(before.violations).toBeGreaterThan(0);
    expect(project.get(Limits).violations()).toEqual([]);
  },
);

describe("closure", () => {
  test("leaves clock nets, their gates and dont-touch objects alone, and goes on around them", async () => {
    const builder = randomDesign().input("enable").sdc("set_dont_touch [get_cells g1*]");
    builder
      .gate("clock0", "BUF_X8", { A: "clk", Y: "c0" }, { xUm: 58, yUm: 0 })
      .gate("clock1", "AND2_X1", { A: "enable", B: "c0", Y: "c1" }, { xUm: 58, yUm: 1.6 });
    builder.gate("gated", "DFF_X1", { CK: "c1", D: "state0", Q: "q" }, { xUm: 4.8, yUm: 57.6 }).output("q");
    const project = await openDesign(builder, { flow: "closure" });
    const { design } = project;
    const isProtected = (name) => /^(clock|g1)/.test(name);
    const state = () => [
      ...design
        .instances()
        .filter((instance) => isProtected(design.instanceName(instance)))
        .map((instance) => describeInstance(design, instance)),
      ...["clk", "c0", "c1"].map((net) => design.pinsOn(design.findNet(net)).join()),
    ];
    const initial = state();
    const { before, after } = await project.run();
    expect(state()).toEqual(initial);
    expect(after.periodNs).toBeLessThan(0.9 * before.periodNs);
  });

  test("with an easy clock, saves area", async () => {
    const { before, after } = await (await openDesign(randomDesign({ periodNs: 20 }), { flow: "closure" })).run();
    expect(after.worstSlackNs).toBeGreaterThanOrEqual(0);
    expect(after.areaUm2).toBeLessThan(0.95 * before.areaUm2);
  });
});

test("buffer-removal removes an inverter pair that drives nothing, with the gate that fed only it", async () => {
  const builder = new DesignBuilder()
    .input("a")
    .input("b")
    .output("y")
    .gate("live", "NOR2_X1", { A: "a", B: "b", Y: "y" })
    .gate("dead", "NAND2_X1", { A: "a", B: "b", Y: "l" })
    .gate("first", "INV_X1", { A: "l", Y: "m" })
    .gate("second", "INV_X1", { A: "m", Y: "n" });
  const { design } = await runOn(builder, "buffer-removal");
  expect(design.instances().map((instance) => design.instanceName(instance))).toEqual(["live"]);
});
