// Power and activities, worked by hand. The clock's period is 10 ns, so inputs toggle 0.01 times a nanosecond by default.
import { measurePower } from "tauten/power";
import { expect, test } from "vitest";
import { Activities } from "../../../core/power/activities.ts";
import { errorOf, load } from "../../support/designs.ts";
import { arc, around, buffer, cell, DFF, input, library, output, table } from "../../support/liberty.ts";

const AND = (...more) => cell("AND", input("A"), input("B"), output("Y", "A & B", arc("A", 1) + arc("B", 1)), ...more);
const GATE = "AND u (.A(a), .B(b), .Y(y));";
const energy = (pj, more = "") => `internal_power () { ${more} ${table("power", pj)} }`;
const leakage = (uw, when) => `leakage_power () { value : ${uw}; ${when && `when : "${when}";`} }`;

function loaded(body, instances, sdc, vcd) {
  return load({ liberty: library(body), ...around(instances, sdc), others: { vcd }, settings: vcd && { vcd: "vcd" } });
}

/** Toggles per nanosecond, and duty. */
function activityAt(name, { design, timer }) {
  const { togglesPerNs, duty } = new Activities(timer);
  const { pin } = design.findPort(name);
  return [togglesPerNs[pin], duty[pin]].map((value) => Number(value.toFixed(5)));
}

test.each([
  ["", [0.01, 0.25]],
  ["set_power_activity -input -activity 0.4 -duty 0.25", [0.02, 0.0625]],
  ["set_power_activity -input_ports a -density 0.1 -duty 1", [0.06, 0.5]],
  ["set_power_activity -pins u/Y -activity 3", [0.3, 0.5]],
  ["set_power_activity -global -activity 2 -duty 0.1", [0.2, 0.1]],
])("the activity of a gate after %j", (sdc, expected) =>
  expect(activityAt("y", loaded(AND(), GATE, sdc))).toEqual(expected),
);

test("set_power_activity needs one rate", () =>
  expect(errorOf(() => loaded(AND(), GATE, "set_power_activity -input"))).toMatch(/^sdc:4: .*-activity or -density/));

test("a register passes on slow data, and samples fast data", () => {
  const after = (rate) =>
    activityAt(
      "y",
      loaded(DFF, "DFF r (.CK(clk), .D(a), .Q(y));", `set_power_activity -input -activity ${rate} -duty 0.25`),
    );
  expect([after(0.9), after(5)]).toEqual([
    [0.09, 0.25],
    [0.075, 0.25],
  ]);
});

test("a gated clock toggles while its enable is high", () => {
  const gate = cell(
    "G",
    'clock_gating_integrated_cell : latch_posedge; statetable ("CK E", "IQ") { table : "L L : - : L"; }',
    input("CK", "clock_gate_clock_pin : true;"),
    input("E", "clock_gate_enable_pin : true;"),
    output("GCK", "", `clock_gate_out_pin : true; ${arc("CK", 1)}`),
  );
  const sdc = "set_power_activity -input -activity 0 -duty 0.25";
  expect(activityAt("y", loaded(gate, "G g (.CK(clk), .E(a), .GCK(y));", sdc))).toEqual([0.05, 0.125]);
});

test("leakage is weighted by state, and an output in a condition stands for its function", () => {
  const body = AND(leakage(8, "A & B & Y"), leakage(2, "!A & !Y"), leakage(4, ""));
  const leakageUw = (sdc) => measurePower(loaded(body, GATE, sdc).timer).leakageUw;
  expect(["", "set_case_analysis 0 a", "set_case_analysis 1 {a b}"].map(leakageUw)).toEqual([
    8 / 4 + 2 / 2 + 4 / 4,
    2,
    8,
  ]);
});

test("an output's energy is that of the inputs that cause its toggles, from each supply", () => {
  const groups = [
    energy(1, "related_pin : A; related_pg_pin : V;"),
    energy(5, "related_pin : B; related_pg_pin : V;"),
    energy(0.5, "related_pin : A; related_pg_pin : G;"),
  ];
  const body = AND(`pin (Y) { ${groups.join(" ")} } pin (A) { ${energy(2, 'when : "!B";')} }`);
  const { timer } = loaded(body, GATE, "set_power_activity -input_ports a -density 0.03");
  // A causes 0.015 toggles a nanosecond and B 0.005. Half of A's own 0.03 are blocked.
  expect(measurePower(timer).internalUw).toBeCloseTo(1000 * (0.015 * 1 + 0.005 * 5 + 0.02 * 0.5 + 0.015 * 2), 3);
});

test("an output swings over its own supply", () => {
  const supplied = "pg_pin (VH) { pg_type : primary_power; voltage_name : HIGH; } pin (Y) { related_power_pin : VH; }";
  const { timer } = loaded(
    `voltage_map (HIGH, 3); ${buffer("B", arc("A", 1), supplied)}`,
    "B u (.A(a), .Y(y));",
    "set_load 1 y",
  );
  expect(measurePower(timer).switchingUw).toBeCloseTo(0.5 * 1000 * 9 * 0.01, 3);
});

const VCD = `$date today $end $timescale 1 ns $end
$scope module bench $end $var real 1 % period $end $scope module dut $end
$var wire 1 ! a $end $var wire 2 " pair [1:0] $end $var wire 1 # clk $end $var wire 1 $ b $end
$upscope $end $upscope $end $enddefinitions $end
#100 $dumpvars x! b1 " r1.5 % 0# 1$ $end
#110 1! b10 "
#150 0! b0 "
#160 1!
#200
`;

test("a VCD file gives each bit its toggles and duty, from the instance that is the design", () => {
  const instances =
    "wire [1:0] pair; B u (.A(a), .Y(pair[1])); B v (.A(pair[1]), .Y(y)); B w (.A(b), .Y(pair[0])); B x (.A(pair[0]), .Y(z));";
  const design = loaded(buffer("B", arc("A", 1)), instances, "", VCD);
  expect(["a", "y", "z"].map((name) => activityAt(name, design))).toEqual([
    [0.025, 0.8],
    [0.02, 0.4],
    [0.01, 0.1],
  ]);
  expect(design.warnings).toEqual([]);
});

test.each([
  [VCD.slice(0, 60), /^vcd:2: .*cut short/],
  [VCD.replace("#150", "#105"), /^vcd:7: Time runs backwards/],
  [VCD.replace("0!", "0?"), /^vcd:7: No \$var has the code "\?"/],
  [VCD.replace("1 ns", "1 pear"), /\$timescale/],
  ["(SAIFILE)", /^vcd:1: Expected a value change/],
])("a bad VCD file is refused (%#)", (vcd, message) =>
  expect(errorOf(() => loaded(AND(), GATE, "", vcd))).toMatch(message),
);
