import { describe, expect, test } from "vitest";
import { LIBERTY, load, slacksOf } from "../../support/designs.ts";
import { openStaSlacks } from "../../support/opensta.ts";
import { needProgram } from "../../support/outside.ts";

// One XOR's arcs get conditions and a slower twin, and one register's pin a range of capacitance.
const liberty = LIBERTY.replace("default_wire_load : small;", "")
  .replace(
    /(cell \(XOR2_X2\).*?)timing \(\) \{\s*related_pin : "A";\s*timing_sense : non_unate;(.*?\n {6}\})/s,
    (_, before, tables) => {
      const slower = tables.replace(/values \(.*?\);/g, (values) =>
        values.replace(/[\d.]+/g, (value) => (1.5 * value).toFixed(5)),
      );
      return `${before}timing () { related_pin : "A"; when : "!B"; timing_sense : positive_unate;${tables}
      timing () { related_pin : "A"; when : "B"; timing_sense : negative_unate;${slower}`;
    },
  )
  .replaceAll("clock : true;", "clock : true; rise_capacitance_range (0.6, 0.918);");

const verilog = `module top (clk, clk2, rn, a, b, mode, x, y, z, t, fast);
  input clk, clk2, rn, a, b, mode;
  output x, y, z, t, fast;
  BUF_X2 root (.A(clk), .Y(c0));
  BUF_X1 left (.A(c0), .Y(c1));
  BUF_X4 right (.A(c0), .Y(c2));
  INV_X1 flip (.A(c2), .Y(c3));
  AND2_X1 gate (.A(c1), .B(enable), .Y(c4));
  DFF_X1 r1 (.CK(c1), .D(a), .Q(q1));
  DFFR_X1 r2 (.CK(c2), .D(b), .RN(rn), .Q(q2));
  XOR2_X2 g1 (.A(q1), .B(q2), .Y(n1));
  FA_X1 g2 (.A(n1), .B(q1), .CI(b), .CO(n2), .S(n3));
  MUX2_X1 g3 (.A(n2), .B(q2), .S(mode), .Y(n4));
  TIE1 one (.Y(high));
  NAND3_X1 g4 (.A(n3), .B(high), .C(q1), .Y(n5));
  NOR2_X1 g5 (.A(n5), .B(high), .Y(stuck));
  AOI21_X1 g6 (.A1(n4), .A2(n5), .B(stuck), .Y(n6));
  DFF_X1 r3 (.CK(c1), .D(n6), .Q(x));
  DFF_X1 r4 (.CK(c2), .D(n4), .Q(q4));
  DFF_X1 falling (.CK(c3), .D(n5), .Q(enable));
  DFF_X1 gated (.CK(c4), .D(n1), .Q(y));
  DFF_X1 other (.CK(clk2), .D(n3), .Q(q5));
  DFF_X1 back (.CK(c2), .D(q5), .Q(z));
  TBUF_X1 t1 (.A(q4), .EN(q1), .Y(bus));
  TBUF_X1 t2 (.A(n2), .EN(q2), .Y(bus));
  BUF_X1 g7 (.A(bus), .Y(t));
  INV_X1 g8 (.A(a), .Y(fast));
  DFF_X1 divider (.CK(c2), .D(half_n), .Q(half));
  INV_X1 g9 (.A(half), .Y(half_n));
  DFF_X1 slow (.CK(half), .D(n1), .Q(q6));
  DFF_X1 after (.CK(c2), .D(q6));
endmodule`;

const latches = `module top (clk, clk2, rn, a, b, mode, x);
  input clk, clk2, rn, a, b, mode;
  output x;
  INV_X1 flip (.A(clk), .Y(clk_n));
  DFF_X1 r1 (.CK(clk), .D(a), .Q(q1));
  FA_X1 g1 (.A(q1), .B(b), .CI(q4), .S(n1));
  LATCH_X1 l1 (.CK(clk_n), .D(n1), .Q(q2));
  FA_X1 g2 (.A(q2), .B(q2), .CI(q2), .S(n2));
  XOR2_X1 g3 (.A(n2), .B(q2), .Y(n3));
  LATCH_X1 l2 (.CK(clk), .D(n3), .Q(q3));
  BUF_X1 g4 (.A(q3), .Y(n4));
  DFF_X1 r2 (.CK(clk), .D(n4), .Q(q4));
  BUF_X1 g5 (.A(q4), .Y(x));
endmodule`;

const base = (period = 1) => `create_clock -name clk -period ${period} [get_ports clk]
set_input_delay 0.1 -clock clk [get_ports {a b mode rn}]
set_output_delay 0.15 -clock clk [all_outputs]
`;
const second = "create_clock -name clk2 -period 1.5 -waveform {0.2 0.7} [get_ports clk2]\n";
const propagated = "set_propagated_clock [all_clocks]\n";
const divided = "create_generated_clock -name half -source [get_ports clk] -divide_by 2 [get_pins divider/Q]\n";

const FEATURES = {
  "an ideal clock": "",
  "a propagated clock, with common-path pessimism removed": propagated,
  "derates, which make that pessimism large": `${propagated}set_timing_derate -early 0.9\nset_timing_derate -late 1.15`,
  "derates on data cells alone": "set_timing_derate -late -data -cell_delay 1.2",
  "a second clock with a waveform": second,
  "asynchronous groups": `${second}set_clock_groups -asynchronous -group clk -group clk2`,
  "a virtual clock":
    "create_clock -name v -period 2\nset_clock_latency 0.07 v\nset_input_delay 0.3 -clock v a\nset_output_delay 0.2 -clock v -clock_fall x",
  "a generated clock": divided,
  "a propagated generated clock": divided + propagated,
  "a generated clock by edges": "create_generated_clock -name half -source clk -edges {1 3 7} [get_pins divider/Q]",
  "an inverted generated clock":
    "create_generated_clock -name half -source clk -divide_by 2 -invert [get_pins divider/Q]",
  "network and source latency": `${second}set_clock_latency 0.2 [get_clocks clk]\nset_clock_latency -source 0.05 [get_clocks clk2]`,
  "latency on a pin": "set_clock_latency 0.11 [get_pins r3/CK]",
  uncertainty: `${second}set_clock_uncertainty -setup 0.05 [get_clocks clk]\nset_clock_uncertainty -hold 0.02 [get_clocks clk]\nset_clock_uncertainty -from clk -to clk2 0.1`,
  "clock transition": "set_clock_transition 0.08 [get_clocks clk]",
  "a clock-gating margin": "set_clock_gating_check -setup 0.04 -hold 0.02",
  "minimum, maximum and added port delays": `${second}set_input_delay -min 0.02 -clock clk a\nset_input_delay -rise -max 0.3 -clock clk a\nset_input_delay 0.2 -clock clk2 -add_delay b\nset_output_delay -min -0.05 -clock clk x`,
  "driving cells and loads":
    "set_driving_cell -lib_cell INV_X1 -input_transition_rise 0.1 -input_transition_fall 0.05 {a b}\nset_load 12 [all_outputs]",
  "input transitions": `${propagated}set_input_transition 0.15 [all_inputs]`,
  "a false path from a register": "set_false_path -from [get_cells r1]",
  "a false path to a pin, for hold only": "set_false_path -hold -to [get_pins r3/D]",
  "a false path through two pins": "set_false_path -through [get_pins g1/Y] -through [get_pins g2/S]",
  "a false path from, through and to":
    "set_false_path -from [get_pins r2/CK] -through [get_pins g1/Y] -to [get_cells {r3 r4}]",
  "a false path on one edge": "set_false_path -rise_through [get_pins g2/A]\nset_false_path -fall_from [get_ports a]",
  "a false path between clocks": `${second}set_false_path -from [get_clocks clk] -to [get_clocks clk2]`,
  "a multicycle path": "set_multicycle_path 3 -setup -to [get_pins r3/D]",
  "a multicycle path with its hold":
    "set_multicycle_path 2 -setup -from [get_cells r1]\nset_multicycle_path 1 -hold -from [get_cells r1]",
  "a multicycle path between clocks": `${second}set_multicycle_path 2 -setup -start -from [get_clocks clk] -to [get_clocks clk2]`,
  "maximum and minimum delays":
    "set_max_delay 0.3 -from [get_cells r1] -to [get_cells r4]\nset_min_delay 0.2 -from a -to fast\nset_max_delay 0.4 -from a -to fast",
  "exceptions that compete":
    "set_multicycle_path 2 -setup -to [get_cells r3]\nset_max_delay 0.5 -through [get_pins g3/Y]\nset_false_path -through [get_pins g2/CO]",
  "case analysis on a port": "set_case_analysis 1 mode",
  "case analysis that picks a conditional arc": "set_case_analysis 0 [get_pins r2/Q]",
  "disabled arcs": "set_disable_timing -from A -to S [get_cells g2]\nset_disable_timing [get_pins g3/A]",
};

function expectAgreement(context, netlist, sdc) {
  needProgram(context, "sta");
  const expected = openStaSlacks({ liberty, verilog: netlist, sdc });
  const { timer, warnings } = load({ liberty, verilog: netlist, sdc });
  expect(warnings).toEqual([]);
  for (const bound of [0, 1]) {
    expect(Object.keys(expected[bound]).length).toBeGreaterThan(3);
    const near = Object.entries(expected[bound]).map(([name, slackNs]) => [name, expect.closeTo(slackNs, 3)]);
    expect.soft(slacksOf(timer, bound), bound === 0 ? "setup" : "hold").toEqual(Object.fromEntries(near));
  }
}

describe("setup and hold slacks agree with OpenSTA", () => {
  for (const [feature, sdc] of Object.entries(FEATURES))
    test(feature, (context) => expectAgreement(context, verilog, `${base()}${sdc}\n`));
  for (const period of [2, 0.36, 0.26, 0.16])
    test(`latches at a period of ${period} ns`, (context) => expectAgreement(context, latches, base(period)));
});
