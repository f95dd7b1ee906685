import { describe, expect, test } from "vitest";
import { ElectricalLimits } from "../../../core/timing/electrical-limits.ts";
import { load, slacksOf } from "../../support/designs.ts";

// Every slack here is worked by hand. A gate takes 1 ns and a register 0.5; setup is 0.2 and hold 0.1.
const scalars = (names, value) => names.map((name) => `${name} (scalar) { values ("${value}"); }`).join(" ");
const arc = (from, kind, delayNs) =>
  `timing () { related_pin : "${from}"; ${kind}; ${scalars(["cell_rise", "cell_fall"], delayNs)}
  ${scalars(["rise_transition", "fall_transition"], 0.1)} }`;
const check = (type, marginNs) =>
  `timing () { related_pin : "CK"; timing_type : ${type}; ${scalars(["rise_constraint", "fall_constraint"], marginNs)} }`;
const input = (name, more = "") => `pin (${name}) { direction : input; capacitance : 10; ${more} }`;
const positive = "timing_sense : positive_unate";
const gate = (name, logic, inputs, sense = positive) =>
  `cell (${name}) { area : 1; ${[...inputs].map((pin) => input(pin)).join(" ")}
  pin (Y) { direction : output; function : "${logic}"; ${[...inputs].map((pin) => arc(pin, sense, 1)).join(" ")} } }`;
const register = (name, state, edge, more = "") =>
  `cell (${name}) { area : 1; ${state} ${input("CK", "clock : true;")}
  ${input("D", check(`setup_${edge}`, 0.2) + check(`hold_${edge}`, 0.1))}
  pin (Q) { direction : output; function : "IQ"; ${arc("CK", "timing_type : rising_edge", 0.5)} ${more} } }`;
const liberty = `library (tiny) { delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, ff);
  ${gate("BUF", "A", "A")} ${gate("AND", "A&B", "AB")} ${gate("OR", "A|B", "AB")} ${gate("MUX", "A&!S|B&S", "ABS")}
  ${gate("XOR", "A^B", "AB", "timing_sense : non_unate")}
  ${register("DFF", 'ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }', "rising")}
  ${register("LATCH", 'latch (IQ, IQN) { enable : "CK"; data_in : "D"; }', "falling", arc("D", positive, 0.5))} }`;

const top = (body, modules = "") =>
  `${modules} module top (clk, clk2, a, s, y, co); input clk, clk2, a, s; output y, co; ${body} endmodule`;
const PIPE =
  "DFF r0 (.CK(ck), .D(a), .Q(q0)); BUF g (.A(q0), .Y(n)); DFF r1 (.CK(ck), .D(n), .Q(q1)); BUF h (.A(q1), .Y(y));";
const BASE = "create_clock -name c -period 10 clk\nset_input_delay 1 -clock c {a s}\nset_output_delay 1 -clock c y\n";
const PROPAGATED = "set_propagated_clock [all_clocks]\n";
const near = (slacks) =>
  Object.entries(slacks).map(([name, slackNs]) => [
    name,
    slackNs === undefined ? undefined : expect.closeTo(slackNs, 6),
  ]);

/** Each case is its SDC, some setup slacks, and perhaps some hold slacks. Undefined stands for no slack. */
function cases(title, verilog, table) {
  describe(title, () => {
    for (const [name, [sdc, ...expected]] of Object.entries(table)) {
      test(name, () => {
        const { timer } = load({ liberty, verilog, sdc: BASE + sdc });
        for (const [bound, slacks] of expected.entries()) {
          const actual = slacksOf(timer, bound);
          expect(Object.keys(slacks).map((pin) => [pin, actual[pin]])).toEqual(near(slacks));
        }
      });
    }
  });
}

const BUFFERED = top(`BUF cb (.A(clk), .Y(ck)); BUF ob (.A(ck), .Y(co)); ${PIPE}`);
const FORWARDED = "create_generated_clock -name f -source clk -divide_by 1 co\nset_output_delay 1 -clock f y\n";

cases("clocks", BUFFERED, {
  "with nothing else": ["", { "r0/D": 8.8, "r1/D": 8.3, y: 7.5 }, { "r0/D": 0.9, "r1/D": 1.4, y: 2.5 }],
  "port delays follow a redefined clock": ["create_clock -name c -period 8 clk", { "r0/D": 6.8, y: 5.5 }],
  "so does a generated clock": [`${FORWARDED}create_clock -name c -period 8 clk`, { y: 5.5 }],
  "a clock of period zero": ["create_clock -name c -period 0 clk", { "r1/D": -1.7 }],
  "a waveform of two pulses": ["create_clock -name c -period 10 -waveform {0 2 4 7} clk", { "r1/D": 2.3, y: 1.5 }],
  "a clock on a load pin": ["create_clock -name d -period 4 r1/CK", { "r0/D": 8.8, "r1/D": 0.3 }],
  "a propagated one starts there": [`create_clock -name d -period 10 r1/CK\n${PROPAGATED}`, { "r1/D": 7.3 }],
  "a deleted clock": ["create_clock -name d -period 4 r1/CK\ndelete_clock d", { "r1/D": 8.3 }],
  "a forwarded clock has its latency": [FORWARDED + PROPAGATED, { y: 8.5, "r1/D": 8.3 }],
  "and shares its master's path": [`${FORWARDED + PROPAGATED}set_timing_derate -clock -early 0.5`, { y: 8 }],
  "unless its latency is stated": [`${FORWARDED + PROPAGATED}set_clock_latency -source 0 f`, { y: 6.5 }],
  "a reference pin": [`${PROPAGATED}set_output_delay 1 -clock c -reference_pin co y`, { y: 8.5 }, { y: 1.5 }],
  "one of an input": [`${PROPAGATED}set_input_delay 1 -clock c -reference_pin co a`, { "r0/D": 7.8 }],
  "source latency by corner": [
    "set_clock_latency -source -max -late 1 c\nset_clock_latency -source -min -early 0.2 c\nset_clock_latency -source -min -late 0.3 c",
    { "r0/D": 8, y: 6.7 },
  ],
  "latency that a port's delay includes": [
    "set_clock_latency -source 2 c\nset_clock_latency 1 c\nset_input_delay 4 -clock c -source_latency_included a\nset_output_delay 1 -clock c -network_latency_included y",
    { "r0/D": 7.8, y: 6.5 },
  ],
  "latency from a pin on": ["set_clock_latency 2 cb/Y\nset_clock_latency 3 r1/CK", { "r0/D": 10.8, "r1/D": 9.3 }],
  "for one bound only": [`${PROPAGATED}set_clock_latency -max 3 r0/CK`, { "r0/D": 9.8, "r1/D": 6.3 }],
  "propagated from a pin on": ["set_propagated_clock r1/CK", { "r0/D": 8.8, "r1/D": 9.3 }],
  "uncertainty on a pin": [
    "set_clock_uncertainty 0.3 c\nset_clock_uncertainty -setup 1 r1/CK",
    { "r0/D": 8.5, "r1/D": 7.3 },
    { "r1/D": 1.1 },
  ],
  "uncertainty between edges": [
    "set_clock_uncertainty -rise_from c -rise_to c 1\nset_clock_uncertainty -fall_from c -to c 2",
    { "r1/D": 7.3 },
  ],
  "one group is apart from a later clock": [
    "set_clock_groups -asynchronous -group c\ncreate_clock -name d -period 4 r1/CK",
    { "r1/D": undefined },
  ],
  "settings can be taken back": [
    `${PROPAGATED}unset_propagated_clock c\nset_clock_latency 1 r1/CK\nunset_clock_latency r1/CK\nset_clock_uncertainty 1 c\nunset_clock_uncertainty c\nunset_output_delay -clock c y`,
    { "r0/D": 8.8, "r1/D": 8.3, y: undefined },
  ],
});

cases("exceptions", BUFFERED, {
  "the tighter of two": ["set_max_delay 1 -through g/A\nset_max_delay 5 -through g/Y", { "r1/D": -0.7 }],
  "the later on the same points": [
    "set_max_delay 1 -to {r0/D r1/D}\nset_max_delay 5 -to r1/D",
    { "r0/D": -0.2, "r1/D": 3.3 },
  ],
  "through a clock pin": ["set_false_path -through r0/CK", { "r0/D": 8.8, "r1/D": undefined }],
  "not through the clock's tree": ["set_false_path -through cb/Y", { "r1/D": 8.3 }],
  "on a clock as data": ["set_output_delay 0 -clock c co\nset_false_path -fall_through cb/Y", { co: 8 }],
  "a delay from inside a path": ["set_max_delay 0.5 -from r0/Q", { "r1/D": -0.7 }, { "r1/D": undefined }],
  "from a load pin, as a probe": ["set_max_delay 0.5 -probe -from g/A", { "r1/D": -0.7 }, { "r1/D": 1.4 }],
  "in two segments": ["set_max_delay 1 -to g/Y\nset_max_delay 2 -from g/Y", { "g/Y": -0.5, "r1/D": 1.8 }],
  "ignoring all clock latency": [
    "set_clock_latency -source 2 c\nset_clock_latency 1 r0/CK\nset_max_delay 2 -ignore_clock_latency -to r1/D",
    { "r1/D": 0.3 },
  ],
  "a multicycle path of both bounds": [
    "set_multicycle_path 2 -setup -hold -to r1/D",
    { "r1/D": 18.3 },
    { "r1/D": -8.6 },
  ],
  "a reset": [
    "set_false_path -to {r0/D r1/D}\nset_max_delay 3 -reset_path -to r1/D",
    { "r0/D": undefined, "r1/D": 1.3 },
  ],
  margins: ["set_path_margin 1 -to {r1/D y}", { "r1/D": 7.3, y: 6.5 }, { "r1/D": 0.4 }],
  "a data check": ["set_data_check -rise_from clk -to r1/D 2", { "r1/D": -3.5 }, { "r1/D": 1.4 }],
  "delays on inner pins": [
    "set_input_delay 3 -clock c g/A\nset_output_delay 2 -clock c h/A",
    { "r1/D": 5.8, "h/A": 7.5 },
  ],
  "a disabled library pin": ["set_disable_timing [get_lib_pins tiny/DFF/Q]", { "r0/D": 8.8, "r1/D": undefined }],
  "a disabled cell keeps its checks": ["set_disable_timing [get_cells r0]", { "r0/D": 8.8, "r1/D": undefined }],
  "derates on an instance, a cell and checks": [
    "set_timing_derate -late 2 [get_lib_cells tiny/BUF]\nset_timing_derate -late 3 [get_cells h]\nset_timing_derate -late -cell_check 2",
    { "r1/D": 7.1, y: 5.5 },
  ],
  "case analysis on an edge": ["set_input_delay -fall 3 -clock c a\nset_case_analysis rising a", { "r0/D": 8.8 }],
  "a drive resistance": ["set_drive 20 a", { "r0/D": 8.6 }],
  "the load of a net": [
    "set_drive 20 a\nset_load -max -subtract_pin_load 50 [get_nets a]",
    { "r0/D": 7.8 },
    { "r0/D": 1.1 },
  ],
});

const SECOND = "create_clock -name d -period 4 clk2\n";
cases(
  "a clock multiplexer that a register behind it selects",
  top(`MUX m (.A(clk), .B(clk2), .S(q1), .Y(ck)); ${PIPE}`),
  {
    "loses no clock": [SECOND, { "r1/D": 0.3 }],
    "but one that is stopped": [`${SECOND}set_sense -type clock -stop_propagation -clocks d m/B`, { "r1/D": 8.3 }],
    "or has a logic value": [`${SECOND}set_logic_zero m/S`, { "r1/D": 8.3 }],
  },
);

cases("a clock through an XOR", top(`XOR x (.A(clk), .B(s), .Y(ck)); ${PIPE}`), {
  "has both senses": ["", { "r1/D": 3.3 }],
  "or the stated one": ["set_clock_sense -negative x/Y", { "r0/D": 3.8, "r1/D": 8.3 }],
});

const DIVIDED = "create_generated_clock -name half -source clk -divide_by 2 [get_nets ck]\n";
cases("a divider", top(`BUF cb (.A(clk), .Y(k)); DFF div (.CK(k), .D(s), .Q(ck)); ${PIPE}`), {
  "of an ideal master adds nothing": [DIVIDED, { "r0/D": 8.8, "r1/D": 18.3 }],
  "of a propagated master has a latency": [`${DIVIDED}set_propagated_clock c`, { "r0/D": 10.3, y: 6 }],
  "whose path is derated as a clock's": [
    `${DIVIDED}${PROPAGATED}set_timing_derate -clock -late 2`,
    { y: 4.5, "r1/D": 18.3 },
  ],
});

cases("an AND that gates a clock", top(`AND x (.A(clk), .B(s), .Y(ck)); ${PIPE}`), {
  "holds its enable while the clock is high": ["", { "x/B": 9 }, { "x/B": -4 }],
  "with the most specific margin": [
    "set_clock_gating_check -setup 2 x\nset_clock_gating_check -setup 1 c",
    { "x/B": 7 },
  ],
  "or while it is low, if told so": ["set_clock_gating_check -low -setup 0 x", { "x/B": 4 }, { "x/B": 1 }],
  "unless disabled": ["set_disable_clock_gating_check x", { "x/B": undefined }],
  "under a path delay to its clock": ["set_max_delay 3 -to c", { "x/B": 2 }],
});

cases("an OR that gates a clock", top(`OR x (.A(clk), .B(s), .Y(ck)); ${PIPE}`), {
  "holds its enable until the rise that launches it": ["", { "x/B": 4 }, { "x/B": 1 }],
});

cases("a latch", top("LATCH l (.CK(clk), .D(a), .Q(y));"), {
  borrows: ["", { "l/D": 0, y: 7.5 }],
  "up to a limit": ["set_max_time_borrow 0.4 l", { "l/D": -0.6, y: 8.1 }],
  "but not past its closing edge": ["set_max_time_borrow 9 c\nset_input_delay 6 -clock c a", { "l/D": -1.2 }],
  "in the cycle that a multicycle path names": [
    "set_multicycle_path 2 -to l/D\nset_input_delay 12 -clock c a",
    { y: 6.5 },
  ],
  "not for an unrelated clock": [
    `${SECOND}set_input_delay 1 -clock d a\nset_clock_groups -asynchronous -group d`,
    { y: 8.5 },
  ],
  "is a buffer while held open": ["set_case_analysis 1 l/CK", { y: 7.5 }, { y: 2.5 }],
});

const STAGE =
  "module stage (ck, i, o); input ck, i; output o; DFF r (.CK(ck), .D(n), .Q(o)); BUF b (.A(i), .Y(n)); endmodule";
cases("modules", top("stage u1 (.ck(clk), .i(a), .o(m)); stage u2 (.ck(clk), .i(m), .o(y)); assign co = clk;", STAGE), {
  "a clock on a module's pin stays inside": ["create_clock -name d -period 4 u2/ck", { "u1/r/D": 7.8, "u2/r/D": 0.3 }],
  "and leaves one further in": [
    "create_clock -name d -period 4 u2/r/CK\ncreate_clock -name e -period 1 u2/ck",
    { "u2/r/D": 0.3 },
  ],
  "a clock on an output changes nothing inside": [`set_clock_uncertainty 2 c\n${FORWARDED}`, { "u2/r/D": 6.3, y: 8.5 }],
  "through two pins on one net": ["set_false_path -through u1/o -through u2/i", { "u1/r/D": 7.8, "u2/r/D": undefined }],
  "a load's latency comes before its module's": [
    "set_clock_latency 1 u2/r/CK\nset_clock_latency 3 u2/ck",
    { "u2/r/D": 9.3 },
  ],
});

cases("a clock that nothing drives", top(PIPE), {
  "starts at the loads of its net": ["create_clock -name d -period 4 [get_nets ck]", { "r1/D": 2.3 }],
});

test("a slew limit on a clock holds for its network or for its data", () => {
  const limited = (option) => {
    const { design, timer } = load({
      liberty,
      verilog: BUFFERED,
      sdc: `${BASE}set_max_transition ${option} 0.05 [get_clocks c]`,
    });
    timer.update();
    return ["cb/Y", "g/Y"].map((name) => new ElectricalLimits(timer).maxSlewNs(design.findPin(name)));
  };
  expect(["-clock_path", "-data_path"].map(limited)).toEqual([
    [0.05, Infinity],
    [Infinity, 0.05],
  ]);
});

test.each([
  ["set_max_delay 1 -from g/Y", /sdc:4: "g\/Y" lies inside a path/],
  ["set_false_path -from r0/Q", /sdc:4: No path starts at "r0\/Q"/],
  ["create_clock -name d -period 4 clk", /sdc:4: This replaces the clock "c"/],
  ["create_generated_clock -name f -source a -divide_by 1 co", /sdc:4: No clock reaches the source/],
  [`create_generated_clock -name f -source r0/CK -divide_by 1 co\n${PROPAGATED}`, /sdc:4: No path leads from "c"/],
])("%s gets a warning", (sdc, warning) => {
  expect(load({ liberty, verilog: BUFFERED, sdc: BASE + sdc }).warnings).toContainEqual(expect.stringMatching(warning));
});
