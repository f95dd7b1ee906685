// The library of the awkward designs. Its figures are invented. Every table differs from every other and depends on both
// slew and load, so that taking a wrong arc, edge or bound shows in a slack.
import { Dice } from "./dice.mjs";

const dice = new Dice(0, "library");
const SLEWS_NS = [0.01, 0.1, 0.5];
const LOADS_FF = [1, 8, 40];

function table(name, template, columns, at) {
  const rows = SLEWS_NS.map((slewNs) => `"${columns.map((column) => at(slewNs, column).toFixed(5)).join(", ")}"`);
  return `${name} (${template}) { values (${rows.join(", ")}); }`;
}

function delayTable(name, baseNs) {
  const [ownNs, perSlew, nsPerFf] = [baseNs * dice.number(0.7, 1.3), dice.number(0.1, 0.3), dice.number(0.003, 0.007)];
  return table(name, "delay", LOADS_FF, (slewNs, loadFf) => ownNs + perSlew * slewNs + nsPerFf * loadFf ** 0.95);
}

function arc(from, attributes, delayNs = 0.05, edges = ["rise", "fall"]) {
  const tables = edges.flatMap((edge) => [delayTable(`cell_${edge}`, delayNs), delayTable(`${edge}_transition`, 0.02)]);
  return `timing () { related_pin : "${from}"; ${attributes}\n        ${tables.join("\n        ")} }`;
}

function check(clockPin, type, baseNs, edges = ["rise", "fall"]) {
  const tables = edges.map((edge) => {
    const [ownNs, perClock, perData] = [baseNs * dice.number(0.7, 1.3), dice.number(-0.1, 0.1), dice.number(0.05, 0.2)];
    const at = (clockNs, dataNs) => ownNs + perClock * clockNs + perData * dataNs;
    return table(`${edge}_constraint`, "check", SLEWS_NS, at);
  });
  return `timing () { related_pin : "${clockPin}"; timing_type : ${type};\n        ${tables.join("\n        ")} }`;
}

const setupAndHold = (edge) => [check("CK", `setup_${edge}`, 0.06), check("CK", `hold_${edge}`, 0.02)];
const sensed = (from, sense, more = "") => arc(from, `timing_sense : ${sense}_unate;${more}`);
const launch = (edge, delayNs = 0.12) => arc("CK", `timing_type : ${edge}_edge;`, delayNs);
const group = (head, lines) => `    ${head} {\n      ${lines.join("\n      ")}\n    }`;

function inputLines(lines) {
  const [riseFf, fallFf] = [dice.number(1, 2.5), dice.number(1, 2.5)];
  return [
    `direction : input; capacitance : ${riseFf};`,
    `rise_capacitance : ${riseFf}; fall_capacitance : ${fallFf};`,
    ...lines,
  ];
}

const input = (name, ...lines) => group(`pin (${name})`, inputLines(lines));
const clockPin = (...lines) => input("CK", "clock : true;", ...lines);
const output = (name, logic, ...lines) =>
  group(`pin (${name})`, [`direction : output; function : "${logic}";`, ...lines]);
const bus = (name, lines) => group(`bus (${name})`, ["bus_type : pair;", ...lines]);

function gate(logic, senses) {
  const arcs = Object.entries(senses).map(([from, sense]) => sensed(from, sense));
  return [...Object.keys(senses).map((name) => input(name)), output("Y", logic, ...arcs)];
}

function flipFlop(clockedOn, edge) {
  return [
    `    ff (IQ, IQN) { next_state : "D"; clocked_on : "${clockedOn}"; }`,
    clockPin(),
    input("D", ...setupAndHold(edge)),
    output("Q", "IQ", launch(edge)),
  ];
}

function latch(enable, opening, closing) {
  return [
    `    latch (IQ, IQN) { data_in : "D"; enable : "${enable}"; }`,
    clockPin(),
    input("D", ...setupAndHold(closing)),
    output("Q", "IQ", launch(opening), sensed("D", "positive")),
  ];
}

const CELLS = {
  BUF: gate("A", { A: "positive" }),
  CKBUF: gate("A", { A: "positive" }),
  INV: gate("!A", { A: "negative" }),
  AND2: gate("A & B", { A: "positive", B: "positive" }),
  OR2: gate("A | B", { A: "positive", B: "positive" }),
  NAND2: gate("!(A & B)", { A: "negative", B: "negative" }),
  NOR2: gate("!(A | B)", { A: "negative", B: "negative" }),
  XOR2: gate("A ^ B", { A: "non", B: "non" }),
  AOI21: gate("!((A & B) | C)", { A: "negative", B: "negative", C: "negative" }),
  MUX2: gate("(A & !S) | (B & S)", { A: "positive", B: "positive", S: "non" }),
  XNOR2: [
    input("A"),
    input("B"),
    output(
      "Y",
      "!(A ^ B)",
      sensed("A", "positive", ' when : "B";'),
      sensed("A", "negative", ' when : "!B";'),
      sensed("B", "positive", ' when : "A";'),
      sensed("B", "negative", ' when : "!A";'),
    ),
  ],
  TBUF: [
    input("A"),
    input("E"),
    output(
      "Y",
      "A",
      'three_state : "!E";',
      sensed("A", "positive"),
      sensed("E", "positive", " timing_type : three_state_enable;"),
      sensed("E", "negative", " timing_type : three_state_disable;"),
    ),
  ],
  TIE0: [output("Y", "0")],
  TIE1: [output("Y", "1")],
  DFF: flipFlop("CK", "rising"),
  DFFN: flipFlop("!CK", "falling"),
  DFFR: [
    '    ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; clear : "!RN"; }',
    clockPin(),
    input("D", ...setupAndHold("rising")),
    input("RN", check("CK", "recovery_rising", 0.05, ["rise"]), check("CK", "removal_rising", 0.08, ["rise"])),
    output(
      "Q",
      "IQ",
      launch("rising"),
      arc("RN", "timing_type : clear; timing_sense : positive_unate;", 0.1, ["fall"]),
    ),
  ],
  LATCH: latch("CK", "rising", "falling"),
  LATCHN: latch("!CK", "falling", "rising"),
  ICG: [
    "    clock_gating_integrated_cell : latch_posedge;",
    '    latch (IQ, IQN) { data_in : "E"; enable : "!CK"; }',
    clockPin("clock_gate_clock_pin : true;"),
    input("E", "clock_gate_enable_pin : true;", ...setupAndHold("rising")),
    output("Y", "CK & IQ", "clock_gate_out_pin : true;", sensed("CK", "positive")),
  ],
  RAM: [
    "    is_macro_cell : true;",
    clockPin(),
    input("OE"),
    bus("A", inputLines(setupAndHold("rising"))),
    bus("D", inputLines(setupAndHold("falling"))),
    bus("Q", ["direction : output;", launch("rising", 0.3), sensed("OE", "non")]),
  ],
};

const thresholds = ["rise", "fall"].map(
  (edge) => `  slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80;
  input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50;`,
);

export const LIBERTY = `library (awkward) {
  delay_model : table_lookup;
  time_unit : "1ns"; voltage_unit : "1V"; current_unit : "1mA"; leakage_power_unit : "1nW";
  pulling_resistance_unit : "1kohm";
  capacitive_load_unit (1, ff);
  nom_voltage : 1;
${thresholds.join("\n")}
  lu_table_template (delay) {
    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
    index_1 ("${SLEWS_NS.join(", ")}"); index_2 ("${LOADS_FF.join(", ")}");
  }
  lu_table_template (check) {
    variable_1 : related_pin_transition; variable_2 : constrained_pin_transition;
    index_1 ("${SLEWS_NS.join(", ")}"); index_2 ("${SLEWS_NS.join(", ")}");
  }
  type (pair) { base_type : array; data_type : bit; bit_width : 2; bit_from : 1; bit_to : 0; downto : true; }
${Object.entries(CELLS)
  .map(([name, lines]) => `  cell (${name}) {\n    area : 1;\n${lines.join("\n")}\n  }`)
  .join("\n")}
}
`;

/** The same cells, with every delay and check at its value for the least slew. */
export const SLEWLESS_LIBERTY = LIBERTY.replace(/\((delay|check)\) \{ values \("([^"]*)".*\);/g, (_, template, row) => {
  const values = template === "delay" ? row : row.replace(/[^, ]+/g, row.split(",")[0]);
  return `(${template}) { values (${SLEWS_NS.map(() => `"${values}"`).join(", ")});`;
});

const macroOf = ([name, lines]) => {
  const pins = [...lines.join("\n").matchAll(/(pin|bus) \((\w+)\)/g)].flatMap(([, kind, pin]) =>
    kind === "bus" ? [`${pin}[1]`, `${pin}[0]`] : pin,
  );
  const ports = pins.map((pin) => `PIN ${pin} PORT LAYER m1 ; RECT 0.1 0.4 0.2 0.9 ; END END ${pin}`);
  return `MACRO ${name} CLASS CORE ; SIZE 0.8 BY 1.6 ; SITE core ;\n${ports.join("\n")}\nEND ${name}\n`;
};

/** The cells' outlines, for the demo's technology. */
export const MACROS = Object.entries(CELLS).map(macroOf).join("");
