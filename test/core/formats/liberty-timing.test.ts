// What Liberty's groups and attributes do to slacks. Each is worked by hand, and compared with a current OpenSTA too.
import { describe, expect, test } from "vitest";
import { IncrementalTimer } from "../../../core/timing/incremental-timer.ts";
import { load, slacksOf } from "../../support/designs.ts";
import {
  arc,
  around,
  buffer,
  cell,
  check,
  DFF,
  FF,
  input,
  library,
  output,
  RISING,
  table,
} from "../../support/liberty.ts";
import { openStaSlacks } from "../../support/opensta.ts";

const PLUS_SLEW = ["slew", "1, 2"];
const TWO_GATES = "B u (.A(a), .Y(n)); C v (.A(n), .Y(y));";
const SHIFT = "B u (.A(a), .Y(n)); DFF r (.CK(clk), .D(n), .Q(y));";
const BUS = "M m (.D({a, b}), .Q({y, z}));";
const LATE_A = "set_input_delay 5 -clock c [get_ports a]";
const BORROWING = "create_clock -name v -period 10 -waveform {5 10}\nset_input_delay 6 -clock v [get_ports a]";
const CONDITIONS = `operating_conditions (low) { process : 1; voltage : 0.5; temperature : 25; }
operating_conditions (hot) { process : 2; voltage : 1; temperature : 125; }`;
const BY_VOLTAGE = `k_volt_cell_rise : -1; k_volt_cell_fall : -1; ${CONDITIONS}`;

const bus = (name, direction, more = "", type = "two") =>
  `bus (${name}) { bus_type : ${type}; direction : ${direction}; ${more} }`;
const internal = (name, timing) => `pin (${name}) { direction : internal; ${timing} }`;
const thresholds = (name, percent) =>
  `${name}_threshold_pct_rise : ${percent}; ${name}_threshold_pct_fall : ${percent};`;
const when = (condition) => `timing_sense : positive_unate; when : "${condition}";`;

const MACRO = cell(
  "M",
  input("CK", "clock : true;"),
  internal("ck", arc("CK", 0.5)),
  input("D", check("ck", "setup_rising", 0.25) + check("ck", "hold_rising", 0.1)),
  output("Q", "", arc("ck", 2, RISING)),
);
const LATCH_PINS = [
  input("G", "clock : true;"),
  `bundle (D) { members (D0, D1); direction : input; ${check("G", "setup_falling", 0.2)} }`,
];
const LATCH_ARCS = arc("G", 0.5, RISING) + arc("D", 0.4);
const CLOCK_GATE = cell(
  "G",
  'clock_gating_integrated_cell : latch_posedge; latch (IQ, IQN) { enable : "!CK"; data_in : "E"; }',
  input("CK", "clock : true;"),
  input("E", check("CK", "setup_rising", 0.25)),
  output("GCK", "CK & IQ", arc("CK", 0.5)),
);
const CONDITIONAL = (others = "") =>
  cell(
    "M",
    others,
    input("CK", "clock : true;"),
    input("S"),
    input(
      "D",
      check("CK", "setup_rising", 3) +
        check("CK", "setup_rising", 2, 'when : "S";') +
        check("CK", "setup_rising", 4, 'when : "!S";'),
    ),
    output("Q", "", arc("CK", 1, `${RISING} when : "S";`) + arc("CK", 2, `${RISING} when : "!S";`)),
  );
const RETAINING = `timing_sense : positive_unate; ${["rise", "fall"].map((edge) => table(`retaining_${edge}`, 1) + table(`retain_${edge}_slew`, 0.7)).join(" ")}`;

const LOADED = `lu_table_template (three) { variable_1 : related_pin_transition; variable_2 : related_out_total_output_net_capacitance;
variable_3 : constrained_pin_transition; index_1 ("0, 1"); index_2 ("0, 0.1, 0.2"); index_3 ("0, 1"); }
${cell(
  "DFF",
  FF,
  input("CK"),
  input(
    "D",
    check("CK", "setup_rising", ["three", "1, 2", "2, 3", "5, 6", "1, 2", "2, 3", "5, 6"], "related_output_pin : Q;"),
  ),
  output("Q", "IQ", arc("CK", 0.5, RISING)),
)} ${buffer("B", arc("A", 1))}`;

/** Libraries, instances, more constraints, setup slacks, hold slacks, and why OpenSTA differs if it does. */
const CASES = {
  "an internal clock pin under an ideal clock": [
    MACRO,
    "M m (.CK(clk), .D(a), .Q(y));",
    "",
    { "m/D": 8.75, y: 7 },
    { "m/D": 0.9 },
  ],
  "an internal clock pin under a propagated clock": [
    MACRO,
    "M m (.CK(clk), .D(a), .Q(y));",
    "set_propagated_clock c",
    { "m/D": 9.25, y: 6.5 },
    { "m/D": 0.4 },
  ],
  "a clock generated on an internal pin": [
    MACRO,
    "M m (.CK(clk), .D(a), .Q(y));",
    "create_generated_clock -name g -source clk -multiply_by 2 [get_pins m/ck]",
    { "m/D": 3.75, y: 2 },
  ],
  "data through two internal pins, to an output and a check": [
    cell(
      "M",
      input("CK"),
      input("A"),
      internal("q", arc("A", 1)),
      internal("p", arc("q", 2) + check("CK", "setup_rising", 0.5)),
      output("Y", "A", arc("p", 3)),
    ),
    "M m (.CK(clk), .A(a), .Y(y));",
    "",
    { "m/p": 5.5, y: 2 },
  ],
  "an arc from another output": [
    cell("M", input("A"), output("Z", "A", arc("A", 1)), output("Y", "A", arc("Z", 2))),
    "M m (.A(a), .Y(y));",
    "",
    { y: 5 },
  ],
  "a bank of latches": [
    cell(
      "M",
      'latch_bank (IQ, IQN, 2) { enable : "G"; data_in : "D"; }',
      ...LATCH_PINS,
      `bundle (Q) { members (Q0, Q1); direction : output; function : "IQ"; ${LATCH_ARCS} }`,
    ),
    "M m (.G(clk), .D0(a), .D1(b), .Q0(y), .Q1(z));",
    BORROWING,
    { "m/D0": 0, y: 7.6 },
    {},
    "it lets no bundle of a bank borrow time",
  ],
  "a latch and a flip-flop in one cell": [
    cell(
      "M",
      'latch (L, LN) { enable : "G"; data_in : "D"; } ff (F, FN) { clocked_on : "!G"; next_state : "E"; }',
      input("G"),
      input("D", check("G", "setup_falling", 0.2)),
      input("E", check("G", "setup_falling", 0.2)),
      output("P", "F", arc("G", 0.5, "timing_type : falling_edge;")),
      output("Q", "L", LATCH_ARCS),
    ),
    "M m (.G(clk), .D(a), .E(b), .P(z), .Q(y));",
    BORROWING,
    { "m/D": 0, y: 7.6, "m/E": 3.8, z: 3.5 },
  ],
  "a clock gate with a latch group": [
    CLOCK_GATE + DFF,
    "G g (.CK(clk), .E(b), .GCK(k)); DFF r (.CK(k), .D(a), .Q(y));",
    "set_propagated_clock c",
    { "g/E": 8.75, "r/D": 9.3, y: 8 },
  ],
  "a flip-flop whose arcs have no type": [
    cell(
      "M",
      FF.replace("}", 'clear : "R"; }'),
      input("CK"),
      input("D"),
      input("R", check("CK", "setup_rising", 0.3)),
      output("Q", "IQ", arc("CK", 0.5, "") + arc("R", 7, "")),
    ),
    "M m (.CK(clk), .D(a), .R(b), .Q(y));",
    "",
    { y: 8.5, "m/R": 8.7 },
    { y: 1.5 },
  ],
  "non-sequential checks against a clock": [
    cell(
      "M",
      input("C"),
      input("D", check("C", "non_seq_setup_falling", 0.2) + check("C", "non_seq_hold_rising", 0.3)),
    ),
    "M m (.C(clk), .D(a));",
    "",
    { "m/D": 3.8 },
    { "m/D": 0.7 },
  ],
  "conditions on checks and arcs, under a constant": [
    CONDITIONAL(),
    "M m (.CK(clk), .S(b), .D(a), .Q(y));",
    "set_case_analysis 1 b",
    { "m/D": 7, y: 8 },
  ],
  "the same in a macro with many pins": [
    CONDITIONAL(Array.from({ length: 20 }, (_, i) => input(`A${i}`)).join(" ")),
    "M m (.CK(clk), .S(b), .D(a), .Q(y));",
    "set_case_analysis 1 b",
    { "m/D": 7, y: 8 },
  ],
  modes: [
    cell(
      "M",
      'mode_definition (speed) { mode_value (fast) { when : "S"; } mode_value (slow) { when : "!S"; } }',
      input("A"),
      input("S"),
      output("Y", "", arc("A", 1, "mode (speed, fast);") + arc("A", 4, "mode (speed, slow);")),
    ),
    "M m (.A(a), .S(b), .Y(y));",
    "set_case_analysis 1 b",
    { y: 7 },
  ],
  "a setup time over three variables": [LOADED, SHIFT, "set_load 0.15 y", { "r/D": 4.4 }],
  "retaining tables": [
    buffer("B", arc("A", 4, RETAINING, 0.2)) + buffer("C", arc("A", PLUS_SLEW)),
    TWO_GATES,
    "",
    { y: 2.8 },
    { y: 4.7 },
  ],
  "a bus to a bus, bit to bit": [
    cell("M", bus("D", "input"), bus("Q", "output", arc("D", 2))),
    BUS,
    LATE_A,
    { y: 2, z: 6 },
  ],
  "a wide bus to a narrow one": [
    cell("M", bus("D", "input", "", "three"), bus("Q", "output", arc("D", 2))),
    "M m (.D({a, a, b}), .Q({y, z}));",
    LATE_A,
    { y: 2, z: 6 },
  ],
  "a bus to one bit of a bus": [
    cell("M", bus("D", "input"), bus("Q", "output", `pin (Q[0]) { ${arc("D", 2)} }`)),
    BUS,
    LATE_A,
    { z: 2 },
  ],
  "another style of bus names": [
    `bus_naming_style : "%s<%d>"; ${cell("M", bus("D", "input"), bus("Q", "output", `pin ("Q<0>") { ${arc("D<1>", 2)} }`))}`,
    BUS,
    LATE_A,
    { z: 2 },
  ],
  "the sense of a three-state arc, from its condition": [
    cell(
      "M",
      input("A"),
      input("E"),
      output("Y", "A", `three_state : "!E"; ${arc("A", 1)} ${arc("E", 2, "timing_type : three_state_enable;")}`),
    ),
    "M m (.A(b), .E(a), .Y(y));",
    "set_input_delay 5 -fall -clock c [get_ports a]",
    { y: 6 },
  ],
  "a rising-only type with tables for both edges": [
    buffer("B", arc("A", 1) + arc("A", 3, "timing_type : combinational_rise;")),
    "B u (.A(a), .Y(y));",
    "set_input_delay 2 -fall -clock c [get_ports a]",
    { y: 5 },
  ],
  "the linear delay model": [
    `delay_model : generic_cmos; ${buffer("B", 'timing () { related_pin : "A"; intrinsic_rise : 1; intrinsic_fall : 0.5; rise_resistance : 20; fall_resistance : 10; }')}
${cell("DFF", FF, input("CK"), input("D", 'timing () { related_pin : "CK"; timing_type : setup_rising; intrinsic_rise : 0.3; intrinsic_fall : 0.3; }'), output("Q", "IQ"))}`,
    SHIFT,
    "",
    { "r/D": 7.5 },
  ],
  "k-factors under the default conditions": [
    `${BY_VOLTAGE} default_operating_conditions : low; k_volt_setup_rise : -2; k_volt_pin_cap : -2; ${buffer("B", arc("A", ["load", "1, 11"]))} ${DFF}`,
    SHIFT,
    "",
    { "r/D": 6.8, y: 8.25 },
  ],
  "k-factors under set_operating_conditions": [
    `${CONDITIONS} k_temp_cell_rise : 0.01; k_process_cell_rise : 0.5; ${buffer("B", arc("A", ["load", "1, 11"]))} ${DFF}`,
    SHIFT,
    "set_operating_conditions hot",
    { "r/D": 5.5, y: 7.5 },
  ],
  "different conditions for early and late": [
    `${BY_VOLTAGE} ${buffer("B", arc("A", 1))} ${DFF}`,
    SHIFT,
    "set_operating_conditions -max low -min hot",
    { "r/D": 7.3 },
    { "r/D": 1.9 },
  ],
  "a cell's own k-factors, and one on slews": [
    `${BY_VOLTAGE} default_operating_conditions : low; scaling_factors (own) { k_volt_rise_transition : -2; } ${buffer("B", arc("A", 1, undefined, 0.3), "scaling_factors : own;")} ${buffer("C", arc("A", PLUS_SLEW))}`,
    TWO_GATES,
    "",
    { y: 4.6 },
  ],
  "a scaled cell": [
    `${BY_VOLTAGE} ${buffer("B", arc("A", 1))} ${buffer("B, low", arc("A", 3)).replace("cell", "scaled_cell")}`,
    "B u (.A(a), .Y(y));",
    "set_operating_conditions low",
    { y: 5 },
  ],
  "a driver from a library with a slew derate": [
    [buffer("C", arc("A", PLUS_SLEW)), `slew_derate_from_library : 0.5; ${buffer("B", arc("A", 2, undefined, 0.8))}`],
    TWO_GATES,
    "",
    { y: 4.6 },
  ],
  "a sink from a library with other thresholds, by edge": [
    [
      buffer("B", arc("A", 2, undefined, 0.6)),
      `slew_lower_threshold_pct_fall : 10; slew_upper_threshold_pct_fall : 90; ${buffer("C", arc("A", PLUS_SLEW))}`,
    ],
    TWO_GATES,
    "",
    { y: 4.2 },
    { y: 5.6 },
  ],
  "a sink from a library with another input threshold": [
    [buffer("B", arc("A", 2, undefined, 0.6)), `${thresholds("input", 70)} ${buffer("C", arc("A", 1))}`],
    TWO_GATES,
    "",
    { y: 4.8 },
    { y: 4.8 },
  ],
  "a register from a library with other units and a derate": [
    [
      buffer("B", arc("A", 2, undefined, 0.6)),
      `time_unit : "100ps"; slew_derate_from_library : 0.5; ${cell("DFF", FF, input("CK"), input("D", check("CK", "setup_rising", ["both", "0, 1", "1, 2"])), output("Q", "IQ"))}`,
    ],
    SHIFT,
    "set_clock_transition 0.3 c",
    { "r/D": 5.5 },
  ],
};

/** OpenSTA tells a cell's pins apart by their lines. */
const onLines = (body) => body.replace(/\b(pin|bus|bundle) \(/g, "\n$&");

describe.each(Object.entries(CASES))("%s", (_, [bodies, instances, sdc, setup, hold = {}, whyOpenStaDiffers]) => {
  const files = {
    liberty: [bodies].flat().map((body, index) => library(onLines(body), `tiny${index}`)),
    ...around(instances, sdc),
  };
  const near = (slacks) =>
    Object.fromEntries(Object.entries(slacks).map(([name, slackNs]) => [name, expect.closeTo(slackNs, 4)]));
  const ours = () => {
    const { timer } = load(files);
    return [slacksOf(timer, 0), slacksOf(timer, 1)];
  };

  test("gives the slacks worked by hand", () => expect(ours()).toMatchObject([near(setup), near(hold)]));

  test.skipIf(!process.env.TAUTEN_OPENSTA || whyOpenStaDiffers)("agrees with a current OpenSTA", () =>
    expect(ours()).toEqual(openStaSlacks(files, process.env.TAUTEN_OPENSTA).map(near)),
  );
});

test("a condition that holds for one edge leaves the default arc's other edge", () => {
  const fallOnly = arc("A", 1, `timing_type : combinational_fall; ${when("S")}`).replace(
    /(cell_rise|rise_transition) \(.*?\}/g,
    "",
  );
  const liberty = library(cell("M", input("A"), input("S"), output("Y", "", arc("A", 3) + fallOnly)));
  const { timer } = load({ liberty, ...around("M m (.A(a), .S(b), .Y(y));", "set_case_analysis 1 b") });
  expect([slacksOf(timer, 0).y, slacksOf(timer, 1).y]).toEqual([5, 3]);
});

test("timing follows a resize to a cell of a library with other thresholds", () => {
  const liberty = [
    library(buffer("B", arc("A", 2, undefined, 0.6)) + buffer("C", arc("A", PLUS_SLEW))),
    library(`${thresholds("input", 70)} slew_derate_from_library : 0.5; ${buffer("D", arc("A", PLUS_SLEW))}`, "other"),
  ];
  const { design, timer } = load({ liberty, ...around(TWO_GATES) });
  expect(timer.worstSlackNs).toBeCloseTo(4.4, 5);
  design.resize(design.findInstance("v"), design.library.find("D"));
  expect(timer.worstSlackNs).toBeCloseTo(3.6, 5);
  expect(timer.worstSlackNs).toBe(new IncrementalTimer(design).worstSlackNs);
});

test("a setup time follows an edit to its output's load", () => {
  const { design, timer } = load({ liberty: library(LOADED), ...around(SHIFT) });
  expect(slacksOf(timer)["r/D"]).toBeCloseTo(6.9, 5);
  design.connect(design.pinOf(design.addInstance(design.library.find("B")), 0), design.findNet("y"));
  expect(slacksOf(timer)["r/D"]).toBeCloseTo(6.8, 5);
});
