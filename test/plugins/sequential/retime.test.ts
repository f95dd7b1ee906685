import { definePlugin, defineTransform } from "tauten";
import { coverOf } from "tauten/design";
import { SiteIndex } from "tauten/physical";
import { applyRetiming, planRetiming, SequentialCircuit } from "tauten/retiming";
import { DesignBuilder, openDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { writeBlif } from "../../../core/formats/logic/blif-writer.ts";
import { areEquivalent } from "../../support/networks.ts";
import { folderWith, needData, needProgram, readJson, readText, run, tauten } from "../../support/outside.ts";
import { randomSequential, withPlainLatches } from "../../support/retiming.ts";

async function retime(design, options = {}) {
  const project = await openDesign(design.blif ? { ...design, delayModel: "unit" } : design, {
    config: { flow: [{ use: "retime", with: options }] },
  });
  const { before, after, steps } = await project.run();
  expect(steps[0].reason ?? steps[0].outcome).toMatch(/^(kept|unchanged)$/);
  return { project, before, after, ...steps[0].stats, outcome: steps[0].outcome };
}

const model = (...lines) => `.model top\n${lines.join("\n")}\n.end\n`;
const inverters = (...nets) => nets.slice(1).map((net, i) => `.names ${nets[i]} ${net}\n0 1`);
const dsec = { command: "dsec" };

test("ABC proves random circuits with mixed initial values equivalent after retiming", async (context) => {
  let gains = 0;
  for (let seed = 1; seed <= 16; seed++) {
    const blif = randomSequential(seed);
    const { project, before, after } = await retime({ blif });
    expect(areEquivalent(context, blif, writeBlif(project.design), dsec), `seed ${seed}`).toBe(true);
    gains += Number(after.period < before.period);
  }
  expect(gains).toBeGreaterThan(8);
});

const YOSYS = {
  $_DFF_P_: {},
  $_DFFE_PP_: { enable: "E" },
  $_SDFF_PP0_: { reset: "R" },
  $_SDFF_PP1_: { reset: "R", value: 1 },
  $_DFF_PP0_: { reset: "R", isAsynchronous: true },
  $_DFF_PP1_: { reset: "R", value: 1, isAsynchronous: true },
};
const withYosysModels = (blif) => withPlainLatches(blif, YOSYS);

test.for([
  ["two clocks", ["$_DFF_P_ C=k", "$_DFF_P_ C=k", "$_DFF_P_ C=l"]],
  ["enables", ["$_DFFE_PP_ C=k E=e", "$_DFFE_PP_ C=k E=e", "$_DFFE_PP_ C=k E=r", "$_DFF_P_ C=k"]],
  ["synchronous sets and resets", ["$_SDFF_PP0_ C=k R=r", "$_SDFF_PP1_ C=k R=r"]],
  ["asynchronous sets and resets", ["$_DFF_PP0_ C=k R=r", "$_DFF_PP1_ C=k R=r"]],
  ["resets of both kinds", ["$_DFF_PP0_ C=k R=r", "$_DFF_PP0_ C=k R=r", "$_DFF_PP0_ C=k R=e", "$_SDFF_PP0_ C=k R=r"]],
])("registers with %s move, and behave as before whatever their controls do", async ([, kinds], context) => {
  let moved = 0;
  for (let seed = 1; seed <= 6; seed++) {
    const blif = randomSequential(seed, (d, q, random) => `.subckt ${random.pick(kinds)} D=${d} Q=${q}`, "k l e r");
    const { design } = (await retime({ blif })).project;
    expect(
      areEquivalent(context, withYosysModels(blif), withYosysModels(writeBlif(design)), dsec),
      `seed ${seed}`,
    ).toBe(true);
    moved += Number(design.retimings.length > 0);
  }
  expect(moved).toBeGreaterThan(1);
});

test("registers of different clocks do not meet at a gate, where those of one clock do", async () => {
  const periodWith = async (clock) => {
    const registers = [".latch a p re k 0", `.latch b q re ${clock} 0`];
    const blif = model(".inputs a b k l", ".outputs y", ...registers, ".names p q n\n11 1", ...inverters("n", "y"));
    return (await retime({ blif })).after.period;
  };
  expect([await periodWith("k"), await periodWith("l")]).toEqual([1, 2]);
});

test("when the best retiming has no initial state, it says why and takes the next best", async (context) => {
  // Both registers must move back across x. That asks x to have been 0 and 1 at once, unless they start differently.
  const circuit = (initial) =>
    model(
      ".inputs a",
      ".outputs p q",
      ...inverters("a", "b", "c", "x", "y"),
      ".names x z\n1 1",
      ".latch y p 0",
      `.latch z q ${initial}`,
    );
  const [free, stuck] = [await retime({ blif: circuit(1) }), await retime({ blif: circuit(0) })];
  expect([free.after.period, stuck.after.period, stuck.preventedPeriod]).toEqual([2, 3, 2]);
  expect(stuck.stopped).toMatch(/^a period of 2 has no initial state, given the values of (p, q|q, p)$/);
  expect(areEquivalent(context, circuit(0), writeBlif(stuck.project.design), dsec)).toBe(true);
});

test("a ring of registers alone, and a constant, survive", async (context) => {
  const blif = model(
    ".inputs a",
    ".outputs y",
    ".latch r s 1\n.latch s r 0\n.names one\n1\n.latch one t 0\n.latch a u 0",
    ".names s t u n\n111 1",
    ...inverters("n", "m", "o", "y"),
  );
  const { project, after } = await retime({ blif });
  expect(after.period).toBe(2);
  expect(areEquivalent(context, blif, writeBlif(project.design), dsec)).toBe(true);
});

test("the guard refuses a retiming whose registers start wrongly", async () => {
  const wrong = defineTransform({
    name: "wrong",
    summary: "Retimes, with every initial value inverted.",
    delayModel: "unit",
    run({ timer }) {
      const circuit = new SequentialCircuit(timer);
      const plan = planRetiming(circuit);
      const initial = (edge, age) => !plan.values.initial(edge, age);
      applyRetiming(circuit, { ...plan, values: { ...plan.values, initial } });
      return { tried: 1, kept: 1 };
    },
  });
  const blif = model(".inputs a", ".outputs y", ".latch a p 0", ...inverters("p", "n", "y"));
  const plugins = [definePlugin({ name: "wrong", transforms: [wrong] })];
  const { steps } = await (await openDesign({ blif }, { plugins, flow: "wrong" })).run();
  expect(steps[0]).toMatchObject({
    outcome: "failed",
    fault: "logic",
    reason: expect.stringContaining("the initial value of"),
  });
});

test("on a placed design, registers with and without resets move to legal sites, and ABC agrees", async (context) => {
  const kinds = { DFF_X1: { clock: "CK" }, DFFR_X1: { clock: "CK", reset: "RN", resetsAt: 0, isAsynchronous: true } };
  const flat = (design) => {
    const lines = design.instances().flatMap((instance) => {
      const { name, pins, inputCount, storage } = design.cellOf(instance);
      const nets = pins.map((_, pin) => design.netName(design.netOf(design.pinOf(instance, pin))));
      if (storage)
        return `.subckt ${name.replace("X2", "X1")} ${pins.map((pin, i) => `${pin.name}=${nets[i]}`).join(" ")}`;
      return pins.slice(inputCount).flatMap((_, output) => {
        const { cubes, value } = coverOf(design.cellOf(instance), inputCount + output);
        return [
          `.names ${[...nets.slice(0, inputCount), nets[inputCount + output] ?? `open${instance}_${output}`].join(" ")}`,
          ...cubes.map((cube) => `${cube} ${Number(value)}`),
        ];
      });
    });
    const ports = design.ports.map(({ name, direction, pin }) =>
      direction === "input"
        ? `.inputs ${name}`
        : `.outputs port_${name}\n.names ${design.netName(design.netOf(pin))} port_${name}\n1 1`,
    );
    return withPlainLatches(model(...ports, ...lines), kinds);
  };
  for (const [cell, reset] of [
    ["DFF_X1", {}],
    ["DFFR_X1", { RN: "reset_n" }],
  ]) {
    // Registers at both ends of a chain: one must move forward and the other back, past gates that invert.
    const builder = new DesignBuilder({ periodNs: 0.05 }).input("a").input("b").input("reset_n").output("y");
    const register = (name, D, Q) => builder.gate(name, cell, { CK: "clk", D, Q, ...reset });
    register("ra", "a", "n0");
    register("rb", "b", "side");
    builder.gate("g0", "NAND2_X1", { A: "n0", B: "side", Y: "n1" });
    for (let i = 1; i < 24; i++) builder.gate(`g${i}`, "INV_X1", { A: `n${i}`, Y: `n${i + 1}` });
    register("ry", "n24", "y");
    const { project, before, after } = await retime(builder);
    expect(after.periodNs).toBeLessThan(0.8 * before.periodNs);
    expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
    expect(areEquivalent(context, flat((await openDesign(builder)).design), flat(project.design), dsec)).toBe(true);
  }
});

test("the command line writes which new registers stand for which old ones", () => {
  const bench = "INPUT(a)\nINPUT(b)\nOUTPUT(y)\np = DFF(a)\nq = DFF(b)\nn = NAND(p, q)\ny = NOT(n)\n";
  const folder = folderWith({ "in.bench": bench });
  expect(tauten(["run", "retime", "--design", "in.bench", "--out", "out"], folder).status).toBe(0);
  const { formatVersion, retimings } = readJson(folder, "out", "design.retiming.json");
  const [{ added, removed }] = retimings[0].moves;
  expect([formatVersion, removed.map(({ name }) => name)]).toEqual([1, ["p", "q"]]);
  expect(added).toMatchObject([{ netName: "n", age: 0, initial: true }]);
  expect(readText(folder, "out", "design.blif")).toContain(`.latch n ${added[0].name} 1`);
});

test.for(["s298", "s382", "s1423"])("%s reaches the period that ABC calls the best", async (name, context) => {
  const file = needData(context, `data/iscas89/${name}.bench`);
  needProgram(context, "berkeley-abc");
  const folder = folderWith({ "in.bench": readText(file) });
  const { stdout } = run("berkeley-abc", ["-q", "read in.bench; init -z; write_blif in.blif; retime -M 6"], folder);
  const { after, project } = await retime({ blif: readText(folder, "in.blif") });
  expect(after.period).toBe(Number(/period is +(\d+)/.exec(stdout)[1]));
  expect(areEquivalent(context, readText(folder, "in.blif"), writeBlif(project.design), dsec)).toBe(true);
});
