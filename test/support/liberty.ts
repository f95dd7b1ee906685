// Writes small libraries, in nanoseconds and picofarads.

const THRESHOLDS = ["rise", "fall"]
  .map(
    (edge) => `input_threshold_pct_${edge} : 50; output_threshold_pct_${edge} : 50;
slew_lower_threshold_pct_${edge} : 20; slew_upper_threshold_pct_${edge} : 80;`,
  )
  .join(" ");

/** `body` starts on line 2. It may repeat an attribute of the header, and then wins. */
export function library(body, name = "tiny") {
  return `library (${name}) { delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf); \
voltage_unit : "1V"; pulling_resistance_unit : "1kohm"; leakage_power_unit : "1uW"; ${THRESHOLDS.replaceAll("\n", " ")} \
nom_voltage : 1; nom_process : 1; nom_temperature : 25; \
lu_table_template (slew) { variable_1 : input_net_transition; index_1 ("0, 1"); } \
lu_table_template (load) { variable_1 : total_output_net_capacitance; index_1 ("0, 1"); } \
lu_table_template (both) { variable_1 : related_pin_transition; variable_2 : constrained_pin_transition; index_1 ("0, 1"); index_2 ("0, 1"); } \
type (two) { base_type : array; data_type : bit; bit_width : 2; bit_from : 1; bit_to : 0; } \
type (three) { base_type : array; data_type : bit; bit_width : 3; bit_from : 2; bit_to : 0; }
${body}
}
`;
}

/** `values` is a number, or the name of a template and its rows. */
export function table(name, values) {
  const [template, ...rows] = Array.isArray(values) ? values : ["scalar", values];
  return `${name} (${template}) { values (${rows.map((row) => `"${row}"`).join(", ")}); }`;
}

export function arc(from, delay, more = "timing_sense : positive_unate;", slew = 0.1) {
  const tables = ["rise", "fall"].map((edge) => `${table(`cell_${edge}`, delay)} ${table(`${edge}_transition`, slew)}`);
  return `timing () { related_pin : "${from}"; ${more} ${tables.join(" ")} }`;
}

export function check(from, type, margin, more = "") {
  const tables = `${table("rise_constraint", margin)} ${table("fall_constraint", margin)}`;
  return `timing () { related_pin : "${from}"; timing_type : ${type}; ${more} ${tables} }`;
}

export const input = (name, more = "") => `pin (${name}) { direction : input; capacitance : 0.01; ${more} }`;
export const output = (name, logic, more = "") =>
  `pin (${name}) { direction : output; ${logic && `function : "${logic}";`} ${more} }`;
export const cell = (name, ...members) => `cell (${name}) { area : 1; ${members.join(" ")} }`;
export const buffer = (name, timing, ...more) => cell(name, input("A"), output("Y", "A", timing), ...more);

export const RISING = "timing_type : rising_edge;";
export const FF = 'ff (IQ, IQN) { clocked_on : "CK"; next_state : "D"; }';
export const DFF = cell(
  "DFF",
  FF,
  input("CK", "clock : true;"),
  input("D", check("CK", "setup_rising", 0.2) + check("CK", "hold_rising", 0.1)),
  output("Q", "IQ", arc("CK", 0.5, RISING)),
);

/** A module around `instances`, and constraints that give its inputs and outputs 1 ns of a 10 ns clock. */
export function around(instances, sdc = "") {
  const idle = ["y", "z"]
    .filter((name) => !instances.split(/\W/).includes(name))
    .map((name) => `assign ${name} = 1'b0;`);
  return {
    verilog: `module top (clk, a, b, y, z); input clk, a, b; output y, z; wire n, k; ${instances} ${idle.join(" ")} endmodule`,
    sdc: `create_clock -name c -period 10 [get_ports clk]
set_input_delay 1 -clock c [get_ports {a b}]
set_output_delay 1 -clock c [get_ports {y z}]
${sdc}
`,
  };
}
