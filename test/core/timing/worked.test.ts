import { FALL, Limits, RISE } from "tauten";
import { EARLY, LATE } from "tauten/design";
import { Prices } from "tauten/optimize";
import { measurePower } from "tauten/power";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { pathRecord } from "../../../core/report/path-record.ts";
import { formatPath } from "../../../core/report/path-report.ts";
import { LIBERTY, load, slacksOf } from "../../support/designs.ts";

const CLOCKED =
  "create_clock -name clk -period 2 [get_ports clk]\nset_input_delay 0 -clock clk [all_inputs -no_clocks]\nset_output_delay 0 -clock clk [all_outputs]\n";

describe("wires", () => {
  test("a line's load and Elmore delay are those worked by hand", async () => {
    const builder = new DesignBuilder({ sizeUm: 200 })
      .input("a", { xUm: 0, yUm: 0 })
      .output("near", "a", { xUm: 100, yUm: 0 })
      .output("far", "a", { xUm: 100, yUm: 100 });
    const { design, timer } = await openDesign(builder);
    timer.update();
    // The LEF gives 4 Ω and 0.16 fF a micron, so each leg is 400 Ω and 16 fF, and ends in 2 fF.
    expect(timer.local.loadFf(design.findPin("a"), RISE)).toBeCloseTo(36, 9);
    expect(timer.local.elmoreNs(design.findPin("near"))).toBeCloseTo(400e-6 * (8 + 2 + 16 + 2), 9);
    expect(timer.local.elmoreNs(design.findPin("far"))).toBeCloseTo(400e-6 * (28 + 8 + 2), 9);
  });

  const verilog = `module top (clk, a); input clk, a; ${[1, 2, 3].map((i) => `INV_X1 u${i} (.A(a));`).join(" ")} endmodule`;
  const wireFf = (given) => {
    const { design, timer, warnings } = load({ verilog, ...given });
    timer.update();
    return [Number(timer.local.wireLoadFf(design.findPin("a")).toFixed(6)), warnings.length];
  };

  test("without a placement or SPEF, the library's default wire load applies", () => {
    // Three sinks lie two thirds of the way from 2.5 to 10 units of length, at 0.16 fF each.
    expect(wireFf({ sdc: CLOCKED })).toEqual([1.2, 0]);
    expect(wireFf({ sdc: CLOCKED, settings: { wireLoad: "none" } })).toEqual([0, 0]);
  });

  test("a netlist with a clock tree gets a wire load only when asked, and a warning otherwise", () => {
    const sdc = `${CLOCKED}set_propagated_clock clk\n`;
    expect(wireFf({ sdc })).toEqual([0, 1]);
    expect(wireFf({ sdc, settings: { wireLoad: "default" } })).toEqual([1.2, 0]);
    expect(wireFf({ sdc: `${sdc}set_wire_load_model -name small` })).toEqual([1.2, 0]);
  });
});

test("a combinational loop is cut once, and the path through it is still timed", () => {
  const verilog = `module top (clk, s, r, q); input clk, s, r; output q;
    NAND2_X1 u1 (.A(s), .B(qn), .Y(q)); NAND2_X1 u2 (.A(r), .B(q), .Y(qn)); endmodule`;
  const { timer } = load({ verilog, sdc: CLOCKED });
  expect(timer.loopCuts).toHaveLength(1);
  expect(slacksOf(timer).q).toBeGreaterThan(1.8);
  expect(slacksOf(timer).q).toBeLessThan(2);
});

test("a macro's bus pins are launched and checked bit by bit", () => {
  const scalar = (name, value) => `${name} (scalar) { values ("${value}"); }`;
  const ram = `library (ram) { time_unit : "1ps"; capacitive_load_unit (1, pf);
    type (word) { bit_width : 2; bit_from : 1; bit_to : 0; }
    cell (RAM) { pin (clk) { direction : input; clock : true; }
      bus (d) { bus_type : word; direction : input; capacitance : 0.004;
        timing () { related_pin : clk; timing_type : setup_rising; ${scalar("rise_constraint", 70)} ${scalar("fall_constraint", 50)} } }
      bus (q) { bus_type : word; direction : output;
        timing () { related_pin : clk; timing_type : rising_edge; ${scalar("cell_rise", 300)} ${scalar("cell_fall", 320)} } } } }`;
  const verilog =
    "module top (clk, a, y); input clk, a; output y; RAM m (.clk(clk), .d({a, n}), .q({y, n})); endmodule";
  const { timer } = load({ liberty: [LIBERTY, ram], verilog, sdc: CLOCKED, settings: { wireLoad: "none" } });
  expect(slacksOf(timer)).toEqual({
    y: expect.closeTo(1.68),
    "m/d[1]": expect.closeTo(1.93),
    "m/d[0]": expect.closeTo(1.63),
  });
});

describe("constraints that Debian's OpenSTA cannot judge", () => {
  const verilog = `module top (clk, a, y); input clk, a; output y;
    DFF_X1 r1 (.CK(clk), .D(a), .Q(n1)); INV_X1 u (.A(n1), .Y(n2)); DFF_X1 r2 (.CK(clk), .D(n2), .Q(y)); endmodule`;
  const slacks = (more) => slacksOf(load({ verilog, sdc: CLOCKED + more }).timer);

  test("the spread of a source latency is given back only between the registers of a propagated clock", () => {
    const spread =
      "set_clock_latency -source -early 0.1 [all_clocks]\nset_clock_latency -source -late 0.3 [all_clocks]";
    const { y, "r2/D": inner } = slacks("");
    const virtual = "create_clock -name v -period 2\nset_output_delay 0 -clock v y\n";
    const propagated = "set_propagated_clock clk\n";
    expect(slacks(propagated + spread)["r2/D"]).toBeCloseTo(slacks(propagated)["r2/D"], 9);
    expect(slacks(virtual + spread)).toMatchObject({
      "r2/D": expect.closeTo(inner - 0.2, 9),
      y: expect.closeTo(y - 0.2, 9),
    });
  });

  test("a path through a net is one through its driver", () => {
    expect(Object.keys(slacks("set_false_path -through [get_nets n2]"))).toEqual(["y", "r1/D"]);
  });

  test("set_units changes what numbers mean", () => {
    expect(
      slacks("set_units -time ps -capacitance pF\nset_load 0.02 y\nset_output_delay 250 -clock clk y").y,
    ).toBeCloseTo(slacks("set_load 20 y").y - 0.25, 9);
  });
});

test("exceptions hold through a whole flow", async () => {
  const sdc = "set_false_path -through [get_pins shield/Y]\nset_multicycle_path 9 -through [get_pins g/B]";
  const builder = new DesignBuilder({ periodNs: 0.03 }).input("a").input("b").output("x").output("y").sdc(sdc);
  builder
    .gate("shield", "BUF_X1", { A: "a", Y: "n" })
    .gate("h", "INV_X1", { A: "n", Y: "x" })
    .gate("g", "NAND2_X1", { A: "a", B: "b", Y: "y" });
  const project = await openDesign(builder, { flow: "closure" });
  await project.run();
  const { design, timer } = project;
  expect(Object.keys(slacksOf(timer))).toEqual(["y"]);
  expect(timer.slackNs(design.findPin("b"))).toBeGreaterThan(0.15);
  expect(timer.slackNs(design.findPin("a"))).toBeLessThan(0.03);
});

test("slew, capacitance and fanout limits from the constraints are reported", async () => {
  const builder = new DesignBuilder().input("a").gate("u", "INV_X1", { A: "a", Y: "n" });
  for (let i = 0; i < 5; i++) builder.gate(`s${i}`, "INV_X8", { A: "n" });
  const project = await openDesign(
    builder.sdc(
      "set_max_fanout 4 [current_design]\nset_max_capacitance 30 [current_design]\nset_max_transition 0.1 [get_pins s2/A]",
    ),
  );
  const found = project
    .get(Limits)
    .violations()
    .map(({ kind, pin, limit }) => [kind, project.design.pinName(pin), limit]);
  expect(found).toEqual([
    ["capacitance", "u/Y", 30],
    ["fanout", "u/Y", 4],
    ["slew", "s2/A", 0.1],
  ]);
});

test("power follows from propagated activities", () => {
  const verilog = "module top (clk, a, b, y); input clk, a, b; output y; AND2_X1 u (.A(a), .B(b), .Y(y)); endmodule";
  const power = (more) =>
    measurePower(load({ verilog, sdc: `${CLOCKED}set_load 10 y\n${more}`, settings: { wireLoad: "none" } }).timer);
  // Each input switches 0.05 times a nanosecond and gets through half the time. A switch costs 0.48 fJ inside.
  expect(power("")).toMatchObject({
    switchingUw: expect.closeTo(0.5 * 10 * 1.21 * 0.05, 6),
    internalUw: expect.closeTo(0.48 * 0.05, 4),
    leakageUw: expect.closeTo(0.018, 6),
  });
  expect(power("set_case_analysis 0 b")).toMatchObject({ switchingUw: 0, internalUw: 0 });
});

test("each reported path adds up to its endpoint's slack", async () => {
  const { design, timer } = await openDesign(
    randomDesign().sdc(
      "set_propagated_clock clk\nset_clock_uncertainty 0.01 clk\nset_false_path -through [get_pins g5/*]",
    ),
  );
  for (const bound of [LATE, EARLY]) {
    const paths = timer.worstPaths(1000, bound);
    expect(paths.map(({ slackNs }) => slackNs)).toEqual(Object.values(slacksOf(timer, bound)).sort((a, b) => a - b));
    for (const path of paths) {
      const { points, capture, slackNs } = path;
      expect((capture.requiredNs - points.at(-1).timeNs) * (bound === LATE ? 1 : -1)).toBeCloseTo(slackNs, 12);
      expect(points.filter(({ pin }) => design.pinName(pin).startsWith("g5/"))).toEqual([]);
      // The running total of the report's last delay line is the required time.
      const totals = formatPath(pathRecord(timer.engine, path))
        .split("data required time")[0]
        .trimEnd()
        .split("\n")
        .slice(-2)
        .map((line) => line.match(/-?\d+\.\d+/g).at(-1));
      expect(totals[0]).toBe(totals[1]);
    }
  }
});

describe("prices", () => {
  const step = { scaleNs: 0.05, memory: 0.9, tnsWeight: 0.5 };

  test("the multipliers are a flow: what the endpoints send, the startpoints receive", async () => {
    const project = await openDesign(randomDesign({ periodNs: 0.1 }));
    const { design, timer } = project;
    const prices = project.get(Prices);
    for (let round = 0; round < 3; round++) prices.update(step);
    const total = (pins) => pins.reduce((sum, pin) => sum + prices.lambda(pin, RISE) + prices.lambda(pin, FALL), 0);
    const isStart = (driver) => design.isPort(driver) || design.cellOf(design.instanceOf(driver)).storage !== undefined;
    expect(total(timer.endpoints)).toBeGreaterThan(1);
    expect(
      total(timer.topologicalOrder().filter((driver) => isStart(driver) && timer.local.carriesData(driver))),
    ).toBeCloseTo(total(timer.endpoints), 9);
  });
});
