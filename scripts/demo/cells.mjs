// An invented 40 nm-like cell library. Delays come from logical effort, bent by input slew as measured tables are.

export const SITE_UM = 0.2;
export const ROW_UM = 1.6;
const UNIT_INPUT_FF = 1.1;
const UNIT_NS_PER_FF = 0.0042;
const UNIT_PARASITIC_NS = 0.0045;
const SLEWS_NS = [0.005, 0.02, 0.06, 0.16, 0.45];
const UNIT_LOADS_FF = [0.4, 2, 7, 22, 60];

// name, sizes, inputs, outputs, width in sites at size 1, logical effort, parasitic delay, stages, rise over fall.
const GATES = [
  ["INV", [1, 2, 4, 8], "A", { Y: "!A" }, 2, 1, 1, 1, 1.15],
  ["BUF", [1, 2, 4, 8], "A", { Y: "A" }, 3, 0.8, 1, 2, 1.15],
  ["NAND2", [1, 2, 4], "A B", { Y: "!(A & B)" }, 3, 1.15, 1.7, 1, 0.95],
  ["NAND3", [1, 2, 4], "A B C", { Y: "!(A & B & C)" }, 4, 1.3, 2.5, 1, 0.8],
  ["NOR2", [1, 2, 4], "A B", { Y: "!(A | B)" }, 3, 1.25, 2, 1, 1.8],
  ["AND2", [1, 2, 4], "A B", { Y: "A & B" }, 4, 0.8, 1.9, 2, 1.15],
  ["AND2B", [1, 2], "A B", { Y: "!A & B" }, 5, 0.8, 2.4, 2, 1.15],
  ["OR2", [1, 2, 4], "A B", { Y: "A | B" }, 4, 0.8, 2.6, 2, 1.05],
  ["AOI21", [1, 2, 4], "A1 A2 B", { Y: "!((A1 & A2) | B)" }, 4, 1.35, 2.6, 1, 1.6],
  ["OAI21", [1, 2, 4], "A1 A2 B", { Y: "!((A1 | A2) & B)" }, 4, 1.35, 2.6, 1, 1.5],
  ["AOI22", [1, 2], "A1 A2 B1 B2", { Y: "!((A1 & A2) | (B1 & B2))" }, 5, 1.4, 3.2, 1, 1.6],
  ["XOR2", [1, 2, 4], "A B", { Y: "A ^ B" }, 6, 1.9, 4, 1, 1.5],
  ["MUX2", [1, 2], "A B S", { Y: "(A & !S) | (B & S)" }, 7, 0.9, 4, 2, 1.1],
  ["FA", [1, 2], "A B CI", { CO: "(A & B) | (CI & (A | B))", S: "A ^ B ^ CI" }, 16, 2.2, 7, 2, 1.1],
];

const numbers = (values) => `"${values.map((value) => Number(value.toPrecision(4))).join(", ")}"`;

function table(name, template, rows, columns, value) {
  const values = rows.map((row) => numbers(columns.map((column) => value(row, column))));
  return `${name} (${template}) { index_1 (${numbers(rows)}); index_2 (${numbers(columns)}); values (${values.join(", ")}); }`;
}

const loadTable = (name, template, size, value) =>
  table(
    name,
    template,
    SLEWS_NS,
    UNIT_LOADS_FF.map((load) => load * size),
    value,
  );
const group = (head, lines) => [`${head} {`, ...lines.flat().map((line) => `  ${line}`), "}"];

function arc(from, attributes, { size, parasitic, stages, skew }) {
  const tables = ["rise", "fall"].flatMap((edge) => {
    const strength = edge === "rise" ? Math.sqrt(skew) : 1 / Math.sqrt(skew);
    const innerNs = (stages - 1) * UNIT_PARASITIC_NS * (parasitic + 1.6 + 0.5 * Math.sqrt(size));
    const ownNs = (loadFf) =>
      strength * (UNIT_PARASITIC_NS * (stages > 1 ? 1 : parasitic) + (UNIT_NS_PER_FF * loadFf) / size);
    const delayNs = (slewNs, loadFf) =>
      innerNs + ownNs(loadFf) + (0.36 * slewNs) / (1 + Math.sqrt(slewNs / (stages > 1 ? 0.1 : 6 * ownNs(loadFf))));
    const slewNs = (inputNs, loadFf) => Math.hypot(1.5 * ownNs(loadFf), (stages > 1 ? 0.05 : 0.27) * inputNs);
    return [loadTable(`cell_${edge}`, "delay", size, delayNs), loadTable(`${edge}_transition`, "delay", size, slewNs)];
  });
  return group("timing ()", [`related_pin : "${from}";`, attributes, tables]);
}

function check(clock, type, baseNs) {
  const [sign, slews] = [/setup|recovery/.test(type) ? 1 : -1, [0.005, 0.06, 0.45]];
  const margin = (edge) => (clockNs, dataNs) =>
    baseNs * (edge === "rise" ? 1 : 1.3) + sign * (0.2 * dataNs - 0.1 * clockNs);
  const tables = ["rise", "fall"].map((edge) => table(`${edge}_constraint`, "check", slews, slews, margin(edge)));
  return group("timing ()", [`related_pin : "${clock}";`, `timing_type : ${type};`, tables]);
}

function input(name, capacitanceFf, ...more) {
  const capacitances = [
    ["", 1],
    ["rise_", 1.02],
    ["fall_", 0.96],
  ].map(([edge, factor]) => `${edge}capacitance : ${(factor * capacitanceFf).toFixed(3)};`);
  return group(`pin (${name})`, ["direction : input;", capacitances, ...more]);
}

function output(name, formula, size, sites, related, ...more) {
  const energyFj = (slewNs) => 0.12 * sites + 2 * slewNs * size;
  const power = group("internal_power ()", [
    `related_pin : "${related}";`,
    table("power", "energy", [0.005, 0.45], [0.4, 60], energyFj),
  ]);
  return group(`pin (${name})`, [
    "direction : output;",
    `function : "${formula}";`,
    `max_capacitance : ${60 * size};`,
    ...more,
    power,
  ]);
}

function senseOf(formula, pin, inputs) {
  const evaluate = new Function(...inputs, `return Number(${formula});`);
  const steps = Array.from({ length: 1 << inputs.length }, (_, bits) =>
    [1, 0]
      .map((level) => evaluate(...inputs.map((name, i) => (name === pin ? level : (bits >> i) & 1))))
      .reduce((high, low) => high - low),
  );
  return steps.includes(1) && steps.includes(-1)
    ? "non_unate"
    : steps.includes(1)
      ? "positive_unate"
      : "negative_unate";
}

function gate([family, , inputList, outputs, baseSites, effort, parasitic, stages, skew], size) {
  const inputs = inputList.split(" ");
  const sites = stages > 1 ? baseSites + size - 1 + (size >> 2) : 1 + (baseSites - 1) * size;
  const capacitanceFf = UNIT_INPUT_FF * effort * (stages > 1 ? size ** 0.55 : size);
  // An input further down a transistor stack is slower and a little heavier.
  const arcs = (formula) =>
    inputs.map((pin, depth) =>
      arc(pin, `timing_sense : ${senseOf(formula, pin, inputs)};`, {
        size,
        parasitic: parasitic * (1 + 0.25 * depth),
        stages,
        skew,
      }),
    );
  const body = [
    ...inputs.map((pin, depth) => input(pin, capacitanceFf * (1 + 0.03 * depth))),
    ...Object.entries(outputs).map(([pin, formula]) => output(pin, formula, size, sites, inputList, ...arcs(formula))),
  ];
  return { name: `${family}_X${size}`, sites, rows: 1, inputs, outputs: Object.keys(outputs), body };
}

function register(family, size) {
  const [isLatch, hasReset] = [family === "LATCH", family === "DFFR"];
  const sites = (isLatch ? 11 : hasReset ? 19 : 16) + size;
  const drive = { size, parasitic: isLatch ? 6 : 11, stages: 2, skew: 1.1 };
  const storage = isLatch
    ? group("latch (IQ, IQN)", ['enable : "CK";', 'data_in : "D";'])
    : group("ff (IQ, IQN)", ['clocked_on : "CK";', 'next_state : "D";', hasReset ? 'clear : "!RN";' : []]);
  const edge = isLatch ? "falling" : "rising";
  const body = [
    storage,
    input("CK", 0.9, "clock : true;"),
    input("D", 1.0, check("CK", `setup_${edge}`, 0.03), check("CK", `hold_${edge}`, 0.004)),
    hasReset ? input("RN", 1.6, check("CK", "recovery_rising", 0.02), check("CK", "removal_rising", 0.03)) : [],
    output(
      "Q",
      "IQ",
      size,
      sites,
      "CK",
      arc("CK", "timing_type : rising_edge;", drive),
      isLatch ? arc("D", "timing_sense : positive_unate;", { ...drive, parasitic: 4 }) : [],
    ),
  ];
  return {
    name: `${family}_X${size}`,
    sites,
    rows: 1,
    inputs: hasReset ? ["CK", "D", "RN"] : ["CK", "D"],
    outputs: ["Q"],
    body,
  };
}

function tristate() {
  const drive = { size: 1, parasitic: 3, stages: 2, skew: 1.2 };
  const controls = [
    ["enable", "positive"],
    ["disable", "negative"],
  ].map(([kind, sense]) => arc("EN", [`timing_type : three_state_${kind};`, `timing_sense : ${sense}_unate;`], drive));
  const body = [
    input("A", 1),
    input("EN", 1.4),
    output("Y", "A", 1, 7, "A", 'three_state : "!EN";', arc("A", "timing_sense : positive_unate;", drive), ...controls),
  ];
  return { name: "TBUF_X1", sites: 7, rows: 1, inputs: ["A", "EN"], outputs: ["Y"], body };
}

const tie = (value) => ({
  name: `TIE${value}`,
  sites: 2,
  rows: 1,
  inputs: [],
  outputs: ["Y"],
  body: [group("pin (Y)", ["direction : output;", `function : "${value}";`])],
});

export const CELLS = [
  ...GATES.flatMap((family) => family[1].map((size) => gate(family, size))),
  { ...gate(GATES[1], 16), sites: 12, rows: 2 },
  ...["DFF", "DFFR", "LATCH"].flatMap((family) => [1, 2].map((size) => register(family, size))),
  tristate(),
  tie(0),
  tie(1),
  { name: "TAP", sites: 1, rows: 1, inputs: [], outputs: [] },
];

export function liberty() {
  const template = (kind, name, first, second) =>
    group(`${kind}_template (${name})`, [
      `variable_1 : ${first};`,
      `variable_2 : ${second};`,
      'index_1 ("1, 2");',
      'index_2 ("1, 2");',
    ]);
  const thresholds = ["rise", "fall"].flatMap((edge) =>
    [
      ["slew_lower", 20],
      ["slew_upper", 80],
      ["input", 50],
      ["output", 50],
    ].map(([name, percent]) => `${name}_threshold_pct_${edge} : ${percent};`),
  );
  const cells = CELLS.filter(({ body }) => body).map(({ name, sites, rows, body }) =>
    group(`cell (${name})`, [
      `area : ${(sites * rows * SITE_UM * ROW_UM).toFixed(2)};`,
      `cell_leakage_power : ${(4.5 * sites * rows).toFixed(1)};`,
      ...body,
    ]),
  );
  return group("library (tauten_demo)", [
    [
      "delay_model : table_lookup;",
      'time_unit : "1ns";',
      'voltage_unit : "1V";',
      'current_unit : "1mA";',
      'leakage_power_unit : "1nW";',
    ],
    [
      'pulling_resistance_unit : "1kohm";',
      "capacitive_load_unit (1, ff);",
      "nom_voltage : 1.1;",
      "default_max_transition : 0.45;",
    ],
    thresholds,
    group("wire_load (small)", [
      "capacitance : 0.16;",
      "resistance : 0.004;",
      "slope : 3;",
      "fanout_length (1, 2.5);",
      "fanout_length (4, 10);",
    ]),
    "default_wire_load : small;",
    template("lu_table", "delay", "input_net_transition", "total_output_net_capacitance"),
    template("lu_table", "check", "related_pin_transition", "constrained_pin_transition"),
    template("power_lut", "energy", "input_transition_time", "total_output_net_capacitance"),
    ...cells,
  ]);
}

export function lef() {
  const block = (kind, name, lines) => [`${kind} ${name}`, ...lines.flat().map((line) => `  ${line}`), `END ${name}`];
  const layer = (name, index) =>
    block("LAYER", name, [
      "TYPE ROUTING ;",
      `DIRECTION ${index % 2 ? "VERTICAL" : "HORIZONTAL"} ;`,
      "PITCH 0.2 ;",
      "WIDTH 0.08 ;",
      "RESISTANCE RPERSQ 0.32 ;",
      "CAPACITANCE CPERSQDIST 0.0005 ;",
      "EDGECAPACITANCE 0.00006 ;",
    ]);
  const pin = (name, use, direction, box) =>
    block("PIN", name, [
      `DIRECTION ${direction} ;`,
      `USE ${use} ;`,
      `PORT LAYER m1 ; RECT ${box.map((um) => um.toFixed(2)).join(" ")} ; END`,
    ]);
  const macro = ({ name, sites, rows, inputs, outputs }) => {
    const widthUm = sites * SITE_UM;
    const signals = [...inputs, ...outputs].map((signal, i, all) => {
      const xUm = (widthUm * (i + 0.5)) / all.length;
      return pin(signal, "SIGNAL", i < inputs.length ? "INPUT" : "OUTPUT", [
        xUm - 0.04,
        0.4,
        xUm + 0.04,
        i < inputs.length ? 0.9 : 1.2,
      ]);
    });
    const supplies = [
      pin("VDD", "POWER", "INOUT", [0, ROW_UM - 0.08, widthUm, ROW_UM + 0.08]),
      pin("VSS", "GROUND", "INOUT", [0, -0.08, widthUm, 0.08]),
    ];
    return block("MACRO", name, [
      "CLASS CORE ;",
      `SIZE ${widthUm.toFixed(1)} BY ${(rows * ROW_UM).toFixed(1)} ;`,
      "SYMMETRY X Y ;",
      "SITE core ;",
      ...signals,
      ...supplies,
    ]);
  };
  return [
    ["VERSION 5.8 ;", "UNITS", "  DATABASE MICRONS 1000 ;", "END UNITS"],
    ...["m1", "m2", "m3"].map(layer),
    block("SITE", "core", ["CLASS CORE ;", `SIZE ${SITE_UM} BY ${ROW_UM} ;`]),
    ...CELLS.map(macro),
    "END LIBRARY",
  ].flat();
}
