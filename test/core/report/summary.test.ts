import { DesignBuilder, openDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { writeSpef } from "../../../core/formats/spef/writer.ts";
import { formatRun } from "../../../core/report/run-table.ts";
import { formatTimingSummary, summarizeTiming } from "../../../core/report/timing-summary.ts";
import { ElectricalLimits } from "../../../core/timing/electrical-limits.ts";
import { load } from "../../support/designs.ts";
import { folderWith, readJson, readText } from "../../support/outside.ts";

function summaryOf(files) {
  const { timer } = load(files);
  const json = summarizeTiming(timer, new ElectricalLimits(timer), []);
  return { json, text: formatTimingSummary(json) };
}

test("what is not timed is listed by name, with the reason", () => {
  const verilog = `module top (clk, clk2, a, free, open, y, z); input clk, clk2, a, free; output open, y, z;
    DFF_X1 good (.CK(clk), .D(a), .Q(q));
    DFF_X1 unclocked (.CK(a), .D(q), .Q(u));
    DFF_X1 after (.CK(clk), .D(u));
    DFF_X1 fed (.CK(clk), .D(free));
    DFF_X1 excused (.CK(clk), .D(q));
    DFF_X1 unheld (.CK(clk), .D(q));
    DFF_X1 apart (.CK(clk2), .D(q));
    DFF_X1 floating (.CK(clk), .D(nothing));
    TIE0 zero (.Y(z));
    BUF_X1 b (.A(q), .Y(open));
    NAND2_X1 ring (.A(q), .B(y), .Y(y));
  endmodule`;
  const sdc = `create_clock -name clk -period 1 [get_ports clk]
    create_clock -name clk2 -period 1 [get_ports clk2]
    set_input_delay 0.1 -clock clk a
    set_output_delay 0.1 -clock clk {y z}
    set_false_path -to excused
    set_false_path -hold -to unheld
    set_clock_groups -asynchronous -group clk -group clk2`;
  const { json, text } = summaryOf({ verilog, sdc });
  const reasons = (list) =>
    Object.fromEntries(list.map(({ pin, reason, exception }) => [pin, exception?.line ?? reason]));
  const forBoth = {
    open: "no output delay",
    "unclocked/D": "no clock",
    "after/D": "no constrained startpoint",
    "fed/D": "no constrained startpoint",
    "excused/D": 5,
    "apart/D": "clock groups",
    "floating/D": "undriven",
  };
  expect(reasons(json.untimed.endpoints)).toEqual(forBoth);
  expect(reasons(json.untimed.holdEndpoints)).toEqual({ ...forBoth, "unheld/D": 6 });
  expect(json).toMatchObject({
    unconstrainedEndpoints: 7,
    untimed: {
      unclockedRegisters: ["unclocked/CK"],
      inputsWithoutDelay: ["free"],
      disabledEndpoints: [{ pin: "z", reason: "constant" }],
      loops: [{ from: "ring/B", to: "ring/Y" }],
      netsWithoutSpef: [],
    },
  });
  for (const line of [
    /1 +registers with no clock\n +unclocked\/CK\n/,
    /2 +unconstrained endpoints: no constrained startpoint\n +after\/D, fed\/D\n/,
    /1 +endpoints unconstrained for hold: set_false_path \(sdc:6\)\n +unheld\/D\n/,
    /1 +arcs cut to break loops\n +ring\/B → ring\/Y/,
  ])
    expect(text).toMatch(line);
});

/** A clock buffer that drives six registers. */
function clockTree(sdc) {
  const builder = new DesignBuilder().input("a").gate("tree", "BUF_X1", { A: "clk", Y: "leaf" });
  for (let i = 0; i < 6; i++)
    builder.gate(`r${i}`, "DFF_X1", { CK: "leaf", D: i === 0 ? "a" : `q${i - 1}`, Q: `q${i}` });
  return builder.sdc(sdc);
}

const LIMITS =
  "set_max_fanout 3 [current_design]\nset_max_capacitance 5 [current_design]\nset_max_transition 0.01 [get_pins r0/CK]";
const filesOf = (builder) => ({ def: builder.toDef(), sdc: builder.toSdc() });

test("limits are checked on a propagated clock's nets, and an ideal clock's are said to be unchecked", () => {
  const propagated = summaryOf(filesOf(clockTree(`${LIMITS}\nset_propagated_clock clk`)));
  expect(propagated.json.violations).toMatchObject([
    { kind: "capacitance", pin: "tree/Y", limit: 5, isClock: true },
    { kind: "fanout", pin: "tree/Y", value: 6, limit: 3, isClock: true },
    { kind: "slew", pin: "r0/CK", limit: 0.01, isClock: true },
  ]);
  expect(propagated.text).toContain("1 slew, 1 capacitance, 1 fanout; 3 on clock nets\n");
  const ideal = summaryOf(filesOf(clockTree(LIMITS)));
  expect(ideal.json).toMatchObject({ violations: [], uncheckedClockNets: 2 });
  expect(ideal.text).toContain("0 fanout; 2 ideal clock nets not checked\n");
});

test("a run tries nothing on a clock net, and its reports give the net's violations and the wire model", async () => {
  const builder = clockTree(`${LIMITS}\nset_propagated_clock clk`);
  const project = await openDesign(builder, {
    config: { flow: ["limits-repair"], design: { wire: { ohmPerUm: 2, ffPerUm: 0.125 } } },
  });
  const report = await project.run();
  const folder = folderWith();
  project.write(folder);
  expect(readJson(folder, "report.json")).toMatchObject({
    steps: [{ outcome: "unchanged", stats: { tried: 0 } }],
    after: { violations: 0 },
    clockViolations: 3,
    wireModel: { name: "steiner", sources: [{ ohmPerUm: 2, ffPerUm: 0.125 }] },
  });
  for (const text of [formatRun(report), readText(folder, "report.html")])
    expect(text).toMatch(/Wire model: Steiner trees at 2 Ω\/µm and 0.1250 fF\/µm on 8 nets.*3 more limit violations/s);
  expect(readText(folder, "report.html")).toMatch(/Worst hold paths.*Path Type: min/s);
});

test("the summary names each source of wires, with its figures, and the nets that the SPEF lacks", () => {
  const files = filesOf(clockTree("set_propagated_clock clk"));
  const { design, timer } = load({ ...files, settings: { wire: { ohmPerUm: 1, ffPerUm: 0.5 } } });
  const whole = String(writeSpef(design, timer.wireModel));
  const spef = whole.replace(/\*D_NET q2 .*?\*END/s, "");
  const totalFf = [...spef.matchAll(/\*D_NET \S+ (\S+)/g)].reduce((sum, [, fF]) => sum + Number(fF), 0);
  const { json, text } = summaryOf({ ...files, spef, settings: { wire: { ohmPerUm: 2, ffPerUm: 0.25 } } });
  expect(json.wireModel).toMatchObject({
    name: "spef",
    sources: [
      { source: "spef", nets: 7, totalFf: expect.closeTo(totalFf, 3) },
      { source: "steiner", nets: 1, ohmPerUm: 2, ffPerUm: 0.25 },
    ],
  });
  expect(json.untimed.netsWithoutSpef).toEqual(["q2"]);
  expect(text).toMatch(
    /Wire model +SPEF on 7 nets, [\d.]+ fF in all; Steiner trees at 2 Ω\/µm and 0.2500 fF\/µm on 1 net,/,
  );

  const verilog = "module top (a, y); input a; output y; BUF_X1 b (.A(a), .Y(y)); endmodule";
  expect(summaryOf({ verilog }).text).toContain(
    'the wire load "small" at 4 Ω and 0.1600 fF for each unit of length on 2 nets',
  );
  expect(summaryOf({ verilog, settings: { wireLoad: "none" } }).text).toMatch(/Wire model +none \(ideal wires\)/);
});
