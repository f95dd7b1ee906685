// What a library says and timing does not honour is reported with its line, but only for the cells in use.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { readInput } from "../../../core/formats/input.ts";
import { readLiberty } from "../../../core/formats/liberty/reader.ts";
import { errorOf, load, slacksOf } from "../../support/designs.ts";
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
import { needData } from "../../support/outside.ts";

const PLAIN = buffer("B", arc("A", 1));
const using = (name, body, sdc = "") =>
  load({ liberty: library(`${PLAIN}\n${body}`), ...around(`${name} u (.A(a), .Y(y));`, sdc) });
const withPin = (members) => cell("M", input("A", members), output("Y", "A", arc("A", 1)));
const over = (variable) =>
  `lu_table_template (t) { variable_1 : ${variable}; index_1 ("0, 1"); } ${buffer("M", arc("A", ["t", "1, 2"]))}`;

describe.each([
  [withPin(check("A", "skew_rising", 1)), /skew_rising check on A/],
  [withPin(check("A", "nochange_high_low", 1)), /nochange_high_low/],
  [withPin(arc("Y", 1)), /from Y to the input A/],
  [withPin("pulse_clock : rise_triggered_high_pulse;"), /pulse_clock/],
  [withPin('connection_class : "analog";'), /connection_class/],
  [withPin('timing () { related_pin : "A"; timing_type : setup_rising; }'), /no constraint table/],
  [buffer("M", ""), /no delay from A to Y/],
  [buffer("M", `timing () { related_pin : "A"; ${table("cell_rise", 1)} }`), /no falling delay/],
  [buffer("M", 'timing () { related_pin : "A"; output_current_rise () { } }'), /no cell_rise or cell_fall/],
  [buffer("M", arc("A", 1).replace('related_pin : "A";', "")), /no related_pin/],
  [cell("M", input("A"), output("Y", "AA", arc("A", 1))), /no pin or state "AA"/],
  [over("related_out_total_output_net_capacitance"), /table over related_out/],
  [
    cell(
      "M",
      'statetable ("G A", "IQ") { table : "H L : - : L"; }',
      input("G"),
      input("A", check("G", "setup_falling", 1)),
      output("Y", "", arc("A", 1) + arc("G", 1, RISING)),
    ),
    /looks like a latch/,
  ],
])("a cell that is not understood (%#)", (body, message) => {
  test("is reported where it is used, and is not resized", () => {
    const { warnings, design } = using("M", body);
    expect(warnings).toEqual([expect.stringMatching(message)]);
    expect(warnings[0]).toMatch(/^liberty:3: Cell "M"/);
    expect(design.library.sizesOf(design.library.find("M"))).toEqual([]);
  });

  test("is not mentioned otherwise, and cannot be brought in", () => {
    const { warnings, design } = using("B", body);
    expect(warnings).toEqual([]);
    expect(() => design.addInstance(design.library.find("M"))).toThrow(/dont-use/);
  });
});

test.each([
  [buffer("M", `timing () { related_pin : "A"; ${table("rise_propagation", 1)} }`), /^liberty:3: .*propagation tables/],
  [over("output_net_length"), /^liberty:3: .*output_net_length/],
])("a cell whose delays cannot be read is refused only if it is used (%#)", (body, message) => {
  expect(errorOf(() => using("M", body))).toMatch(message);
  expect(using("B", body).warnings).toEqual([]);
});

test.each([
  ["default_operating_conditions : typo;", /^liberty:3: No operating_conditions group is named "typo"/],
  ["default_wire_load : typo;", /^liberty:3: No wire_load group/],
  ["default_ocv_derate_group : deep;", /^liberty:3: default_ocv_derate_group is not honoured/],
])("%s is reported", (body, message) => expect(using("B", body).warnings).toEqual([expect.stringMatching(message)]));

test.each([
  "dont_touch : TRUE;",
  "retention_cell : one;",
  'pin_opposite ("A", "B");',
  "pin (Y) { driver_type : open_drain; }",
])("a buffer with %s is no size of a plain one", (member) => {
  const { library: cells } = using("B", buffer("M", arc("A", 1), member)).design;
  expect(cells.repeaters.map(({ name }) => name)).toEqual(["B"]);
  expect(cells.sizesOf(cells.find("B"))).toHaveLength(1);
});

test("a generated clock is reported unless the constraints put one on its pin", () => {
  const body = buffer(
    "M",
    arc("A", 1),
    'generated_clock (half) { clock_pin : "Y"; master_pin : "A"; divided_by : 2; }',
  );
  expect(using("M", body).warnings).toEqual([expect.stringMatching(/^liberty:3: .*"half".*create_generated_clock/)]);
  expect(using("M", body, "create_clock -name half -period 20 [get_pins u/Y]").warnings).toEqual([]);
});

test("a check between two data pins is reported unless one of them is constant", () => {
  const resets = FF.replace("}", 'clear : "R"; preset : "S"; }');
  const liberty = library(
    cell(
      "M",
      resets,
      input("CK"),
      input("D"),
      input("R", check("S", "non_seq_setup_rising", 1)),
      input("S"),
      output("Q", "IQ"),
    ),
  );
  const warningsWith = (set) => load({ liberty, ...around(`M m (.CK(clk), .R(a), .S(${set}));`) }).warnings;
  expect(warningsWith("b")).toEqual([expect.stringMatching(/^liberty:2: .*data-to-data/)]);
  expect(warningsWith("1'b0")).toEqual([]);
});

test.each([
  ["min_pulse_width_high : 5.5;", /"c" is too fast for r\/CK, which needs pulses of 5.5 ns high/],
  [check("CK", "minimum_period", 11), /needs a period of 11 ns/],
  [check("CK", "min_pulse_width", 4.9), undefined],
])("a clock's waveform is held against its pins' limits (%#)", (limit, message) => {
  const { warnings } = load({
    liberty: library(DFF.replace("clock : true;", limit)),
    ...around("DFF r (.CK(clk), .D(a), .Q(y));"),
  });
  expect(warnings).toEqual(message ? [expect.stringMatching(message)] : []);
});

test("conditions that no library has, and analysis types, are reported at their lines", () => {
  const { warnings } = using("B", "", "set_operating_conditions -analysis_type bc_wc slow");
  expect(warnings).toEqual([expect.stringMatching(/^sdc:4: .*bc_wc/), expect.stringMatching(/^sdc:4: .*"slow"/)]);
  expect(errorOf(() => using("B", "", "read_sdf top.sdf"))).toMatch(/^sdc:4: SDF is not read/);
});

describe("include_file", () => {
  const loadWith = (others) =>
    load({ liberty: library("include_file (parts/cells.lib);"), others, ...around("B u (.A(a), .Y(y));") });

  test("reads a file in place, relative to the one that names it", () => {
    const { timer, inputHashes } = loadWith({
      "parts/cells.lib": buffer("B", "include_file (arc.lib);"),
      "parts/arc.lib": arc("A", 3),
    });
    expect(slacksOf(timer).y).toBe(5);
    expect([...inputHashes.keys()]).toContain("parts/arc.lib");
  });

  test("names the included file in its errors, and refuses a circle", () => {
    expect(errorOf(() => loadWith({ "parts/cells.lib": "\ncell (B) { area : x; }" }))).toMatch(/^parts\/cells.lib:2: /);
    expect(errorOf(() => loadWith({ "parts/cells.lib": "include_file (cells.lib);" }))).toMatch(/includes itself/);
  });
});

test("open libraries have no cell that is not understood", (context) => {
  const folder = needData(context, "data/pdk");
  const paths = readdirSync(folder, { recursive: true }).filter((path) => /(_typ|SEQ_RVT).*\.lib(\.gz)?$/.test(path));
  expect(paths.length).toBeGreaterThan(3);
  const cells = paths.flatMap((path) => readLiberty([join(folder, path)], readInput)[0].smallPrints);
  expect(cells.flatMap(({ caveats }) => caveats.filter(({ pins }) => pins === undefined))).toEqual([]);
});
