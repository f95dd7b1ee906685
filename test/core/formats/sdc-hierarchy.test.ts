import { describe, expect, test } from "vitest";
import { errorOf, LIBERTY, load, slacksOf } from "../../support/designs.ts";
import { folderWith, run } from "../../support/outside.ts";

const verilog = `module leaf (ck, d, q); input ck; input [1:0] d; output q;
  NAND2_X1 g (.A(d[0]), .B(d[1]), .Y(w)); DFF_X1 sync_r (.CK(ck), .D(w), .Q(q)); INV_X1 tap (.A(q), .Y(unused)); endmodule
module wires (i, o); input i; output o; assign o = i; endmodule
module mid (ck, i, o); input ck, i; output o;
  leaf l (.ck(ck), .d({i, o}), .q(n)); BUF_X1 b (.A(n), .Y(o)); endmodule
module top (clk, clk2, rn, sel, data, y, z); input clk, clk2, rn, sel; input [2:0] data; output y, z;
  mid u1 (.ck(clk), .i(data[0]), .o(n1));
  INV_X1 ci (.A(clk), .Y(clkn));
  mid u2 (.ck(clkn), .i(n1), .o(n2));
  wires f (.i(n2), .o(n3));
  MUX2_X1 cm (.A(clk), .B(clk2), .S(sel), .Y(mck));
  DFFR_X1 sync_t (.CK(mck), .RN(rn), .D(n3), .Q(y));
  LATCH_X1 \\flat/lat[0]  (.CK(clk2), .D(n1), .Q(\\flat/n ));
  AND2_X1 a (.A(\\flat/n ), .B(data[1]), .Y(z));
endmodule`;
const CLOCKS =
  "create_clock -name a -period 2 clk; create_clock -name b -period 3 clk2; create_clock -name v -period 1\n";

const namesOf = (query) => `[join [lsort -unique [lmap object [${query}] {get_full_name $object}]]]`;
const rowsOf = (table) =>
  table
    .trim()
    .split("\n")
    .map((row) => row.split("→").map((cell) => cell.trim()));

function ask(query) {
  const { design, warnings } = load({ verilog, sdc: `${CLOCKS}create_clock -period 1 -name <${namesOf(query)}>` });
  return { names: design.constraints.clocks.at(-1).name.slice(1, -1), warnings };
}

const AS_OPENSTA = rowsOf(String.raw`
get_cells * → a ci cm f flat/lat[0] sync_t u1 u2
get_cells → a ci cm f flat/lat[0] sync_t u1 u2
get_cells */* → u1/b u1/l u2/b u2/l
get_cells */*/* → u1/l/g u1/l/sync_r u1/l/tap u2/l/g u2/l/sync_r u2/l/tap
get_cells u?/l → u1/l u2/l
get_cells u1/l/g → u1/l/g
get_cells -hier sync_* → sync_t u1/l/sync_r u2/l/sync_r
get_cells -hier l → u1/l u2/l
get_cells -hier l/g →
get_cells -hier *lat* → flat/lat[0]
get_cells -hier lat* →
get_cells *r →
get_cells flat/* → flat/lat[0]
get_cells {flat/lat[0]} → flat/lat[0]
get_cells {flat\/lat\[0\]} → flat/lat[0]
get_cells {*[0]} → flat/lat[0]
get_cells -hsc @ u1@b → u1/b
get_cells -regexp {u.*/.*} → u1/b u1/l u2/b u2/l
get_cells -regexp -nocase {SYNC_.*} → sync_t
get_cells -hier -regexp {sync_[rt]} → sync_t u1/l/sync_r u2/l/sync_r
get_cells -hier -regexp {.*\[0\]} → flat/lat[0]
get_cells -hier -filter is_hierarchical * → f u1 u1/l u2 u2/l
get_cells -hier -filter {ref_name == leaf || is_buffer} * → u1/b u1/l u2/b u2/l
get_cells -hier -filter {!is_hierarchical && full_name =~ u1/*} * → u1/b u1/l/g u1/l/sync_r u1/l/tap
get_cells -hier -filter {ref_name =~ INV* && !(name == tap)} * → ci
get_cells -filter {liberty_cell == INV_X1} c? → ci
get_cells -of_objects [get_nets n1] → flat/lat[0] u1 u2
get_cells -of_objects [get_nets u1/o] → u1/b u1/l
get_cells -of_objects [get_pins u1/o] → u1
get_cells -of_objects [get_ports clk] → ci cm u1
get_cells -of_objects u1/b/A → u1/b
get_pins */D → flat/lat[0]/D sync_t/D
get_pins */*/*/D → u1/l/sync_r/D u2/l/sync_r/D
get_pins u1/* → u1/ck u1/i u1/o
get_pins u1/l/d → u1/l/d[0] u1/l/d[1]
get_pins u1/l/d[0] → u1/l/d[0]
get_pins u1/l/d* → u1/l/d[0] u1/l/d[1]
get_pins */ck → u1/ck u2/ck
get_pins */*/ck → u1/l/ck u2/l/ck
get_pins -hier */ck → u1/ck u1/l/ck u2/ck u2/l/ck
get_pins -hier */D → flat/lat[0]/D sync_t/D u1/l/sync_r/D u2/l/sync_r/D
get_pins -hier *D → flat/lat[0]/D sync_t/D u1/l/sync_r/D u2/l/sync_r/D
get_pins -hier l/* → u1/l/ck u1/l/d[0] u1/l/d[1] u1/l/q u2/l/ck u2/l/d[0] u2/l/d[1] u2/l/q
get_pins -hier u1/* → u1/ck u1/i u1/o
get_pins {flat/lat[0]/D} → flat/lat[0]/D
get_pins flat*/Q → flat/lat[0]/Q
get_pins flat/* →
get_pins -regexp {u./[io]} → u1/i u1/o u2/i u2/o
get_pins -hier -regexp {sync.*D} → sync_t/D u1/l/sync_r/D u2/l/sync_r/D
get_pins -hier -filter {is_register_clock} * → flat/lat[0]/CK sync_t/CK u1/l/sync_r/CK u2/l/sync_r/CK
get_pins -filter {direction == output && is_hierarchical} * → f/o u1/o u2/o
get_pins -hier -filter {lib_pin_name == RN} */* → sync_t/RN
get_pins -of_objects u1 → u1/ck u1/i u1/o
get_pins -of_objects [get_cells a] → a/A a/B a/Y
get_pins -of_objects [get_nets n1] → flat/lat[0]/D u1/o u2/i
get_pins -of_objects [get_nets u1/o] → u1/b/Y u1/l/d[0]
get_pins -of_objects [get_nets clk] → ci/A cm/A u1/ck
get_pins -of_objects [get_nets n3] → f/o sync_t/D
get_nets n* → n1 n2 n3
get_nets * → clk clk2 clkn data[0] data[1] data[2] flat/n mck n1 n2 n3 rn sel y z
get_nets u1/* → u1/ck u1/i u1/n u1/o
get_nets u1/l/d[0] → u1/l/d[0]
get_nets -hier ck → u1/ck u1/l/ck u2/ck u2/l/ck
get_nets -hier w → u1/l/w u2/l/w
get_nets -hier n → u1/n u2/n
get_nets f/* → f/i f/o
get_nets flat/n → flat/n
get_nets -of_objects [get_pins u1/b/Y] → u1/o
get_nets -of_objects [get_pins u1/o] → n1
get_nets -of_objects [get_cells u2] → clkn n1 n2
get_nets -hier -filter {name == o} * → f/o u1/o u2/o
get_ports data → data[0] data[1] data[2]
get_ports d?ta → data[0] data[1] data[2]
get_ports {data[1:0]} → data[0] data[1]
get_ports -regexp {clk\d?} → clk clk2
get_ports -regexp {cl} →
get_ports -regexp {y|clk} → clk y
get_ports -of_objects [get_nets y] → y
get_ports -filter {direction == input && name !~ data*} * → clk clk2 rn sel
all_inputs -no_clocks → data[0] data[1] data[2] rn sel
all_outputs → y z
all_registers → flat/lat[0] sync_t u1/l/sync_r u2/l/sync_r
all_registers -clock a → sync_t u1/l/sync_r u2/l/sync_r
all_registers -clock b → flat/lat[0] sync_t
all_registers -clock {a b} -edge_triggered → sync_t u1/l/sync_r u2/l/sync_r
all_registers -rise_clock a → sync_t u1/l/sync_r
all_registers -fall_clock a → u2/l/sync_r
all_registers -rise_clock b → flat/lat[0] sync_t
all_registers -fall_clock b →
all_registers -clock v →
all_registers -level_sensitive -data_pins → flat/lat[0]/D
all_registers -clock_pins → flat/lat[0]/CK sync_t/CK u1/l/sync_r/CK u2/l/sync_r/CK
all_registers -output_pins -clock b → flat/lat[0]/Q sync_t/Q
set_case_analysis 1 sel; all_registers -clock a → sync_t u1/l/sync_r u2/l/sync_r
get_clocks -filter is_virtual * → v
get_clocks -filter {is_virtual == false && name != a} * → b
get_property [get_pins sync_t/CK] clocks → a b
get_property [get_clocks a] sources → clk
get_libs → tauten_demo
get_lib_cells */BUF_X1* → tauten_demo/BUF_X1 tauten_demo/BUF_X16
get_lib_cells tauten_demo/TIE? → tauten_demo/TIE0 tauten_demo/TIE1
get_lib_cells -filter is_inverter *X1 → tauten_demo/INV_X1
get_lib_cells -of_objects [get_cells a] → tauten_demo/AND2_X1
get_lib_pins -filter {direction == output} FA_X1/* → CO S
get_lib_pins -filter {direction == tristate} TBUF_X1/* → Y
get_lib_pins -of_objects [get_lib_cells MUX2_X1] → A B S Y
current_instance u1; get_cells * → u1/b u1/l
current_instance u1; get_cells -hier * → u1/b u1/l u1/l/g u1/l/sync_r u1/l/tap
current_instance u1/l; get_pins */D → u1/l/sync_r/D
current_instance u1; get_pins l/d → u1/l/d[0] u1/l/d[1]
current_instance u1; get_nets * → u1/ck u1/i u1/n u1/o
current_instance u1; get_ports y → y
current_instance u1; current_instance u2; get_cells b → u2/b
current_instance u1; current_instance; get_cells a → a
current_instance u1; all_registers → flat/lat[0] sync_t u1/l/sync_r u2/l/sync_r
get_fanin -to z → a/A a/B a/Y data[1] flat/lat[0]/CK flat/lat[0]/Q z
get_fanin -to z -flat -startpoints_only → data[1] flat/lat[0]/CK
get_fanin -to sync_t/D -flat → sync_t/D u2/b/A u2/b/Y u2/l/sync_r/CK u2/l/sync_r/Q
get_fanin -to sync_t/D → sync_t/D
get_fanin -to sync_t/D -flat -only_cells → sync_t u2/b u2/l/sync_r
get_fanin -to sync_t/D -flat -levels 1 → sync_t/D u2/b/A u2/b/Y
get_fanin -to sync_t/D -flat -pin_levels 3 → sync_t/D u2/b/A u2/b/Y u2/l/sync_r/Q
get_fanin -to u1/o -flat → u1/b/A u1/b/Y u1/l/sync_r/CK u1/l/sync_r/Q
get_fanin -to [get_nets n1] -flat → u1/b/A u1/b/Y u1/l/sync_r/CK u1/l/sync_r/Q
get_fanout -from clk -flat → ci/A ci/Y clk cm/A cm/Y sync_t/CK u1/l/sync_r/CK u2/l/sync_r/CK
get_fanout -from clk → ci/A ci/Y clk cm/A cm/Y sync_t/CK
get_fanout -from clk -flat -endpoints_only → sync_t/CK u1/l/sync_r/CK u2/l/sync_r/CK
get_fanout -from u1/l/sync_r/Q -flat -levels 1 → u1/b/A u1/b/Y u1/l/sync_r/Q u1/l/tap/A u1/l/tap/Y
get_fanout -from u1/o -flat → flat/lat[0]/D u2/l/g/B u2/l/g/Y u2/l/sync_r/D
get_fanout -from sel -flat -endpoints_only → sync_t/CK
set_disable_timing ci; get_fanout -from clk -flat -endpoints_only → ci/A sync_t/CK u1/l/sync_r/CK
delete_from_list [get_ports c*] [get_ports clk] → clk2
set_sense -type clock -stop_propagation -clocks a cm/A; all_registers -clock a → u1/l/sync_r u2/l/sync_r
`);

describe("queries", () => {
  test("find what OpenSTA finds", () => {
    // Those that change no constraint share one design.
    const asked = AS_OPENSTA.map(([query]) => query).filter((query) => !query.startsWith("set_"));
    const answers = asked.map((query, i) => `set name${i} ${namesOf(query)}; current_instance`);
    const telling = asked.map((_, i) => `create_clock -period 1 -name ${i}:$name${i}`);
    const { clocks } = load({ verilog, sdc: CLOCKS + [...answers, ...telling].join("\n") }).design.constraints;
    const answerTo = (query) => clocks[3 + asked.indexOf(query)].name.replace(/^\d+:/, "");
    const found = AS_OPENSTA.map(([query]) => [query, asked.includes(query) ? answerTo(query) : ask(query).names]);
    expect(found).toEqual(AS_OPENSTA);
  });

  test("a current OpenSTA confirms those answers", (context) => {
    if (process.env.TAUTEN_OPENSTA === undefined) context.skip("needs a current OpenSTA in TAUTEN_OPENSTA");
    const reset = "current_instance; unset_case_analysis sel; unset_disable_timing ci";
    const queries = AS_OPENSTA.map(([query]) => `puts "@${namesOf(query)}"; ${reset}`).join("\n");
    const script = `read_liberty cells.lib; read_verilog top.v; link_design top\n${CLOCKS}${queries}\n`;
    const folder = folderWith({ "cells.lib": LIBERTY, "top.v": verilog, "run.tcl": script });
    const { stdout } = run(process.env.TAUTEN_OPENSTA, ["-no_splash", "-exit", "run.tcl"], folder);
    expect(stdout.match(/(?<=^@).*/gm)).toEqual(AS_OPENSTA.map(([, names]) => names));
  });

  test.each(
    rowsOf(String.raw`
get_cells -regexp {u\d} → u1 u2
get_cells -filter {undefined(liberty_cell)} → f u1 u2
get_cells -nocase U1/B → u1/b
get_cells -hier -filter {is_sequential && ref_name !~ "DFF_*"} → flat/lat[0] sync_t
get_pins -leaf -of_objects [get_nets u2/i] → flat/lat[0]/D u1/b/Y u1/l/g/A u2/l/g/B
get_clocks -of_objects u2/ck → a
get_clocks -filter {period > 1.5 && period != 3} → a
all_registers -async_pins → sync_t/RN
all_registers -edge_triggered -data_pins -clock b → sync_t/D
all_registers -no_hierarchy → flat/lat[0] sync_t
set_input_delay 1 -clock b sel; set_input_delay 1 -clock a rn; all_inputs -clock b → sel
set_output_delay 1 -clock a y; all_outputs -clock a → y
all_fanout -from rn -flat -only_cells → sync_t
current_instance u1; current_instance l; current_instance ../../u2; get_cells b → u2/b
set_hierarchy_separator .; get_pins u1.b.A → u1/b/A
filter_collection [all_inputs] {name =~ c*} → clk clk2
append_to_collection c [get_ports y]; append_to_collection c [get_ports z]; index_collection $c 1 → z
remove_from_collection -intersect [all_inputs] {y sel} → sel
sta::all_output → y z`),
  )("%s", (query, names) => expect(ask(query)).toEqual({ names, warnings: [] }));

  test.each([
    ["get_cells sync_r", "", /stops at a module's boundary; -hierarchical looks inside/],
    ["get_cells -hier u1/b", "u1/b", /is taken for a path/],
    ["get_cells flat", "flat/lat[0]", /is taken for "flat\/\*"/],
    ["catch {get_ports -bogus}; list", "", /get_ports failed, and the script catches that/],
    ["set sta_crpr_enabled 0; list", "", /sta_crpr_enabled is not honoured/],
  ])("%s gets a warning", (query, names, warning) =>
    expect(ask(query)).toEqual({ names, warnings: [expect.stringMatching(warning)] }),
  );

  test.each([
    ["catch {all_inputs -level_sensitive}", /-level_sensitive of all_inputs is not supported/],
    ["catch {get_pins -filter {slack_max < 0} *}", /"slack_max" is not known while constraints are read/],
    ["get_cells -filter {is_bufer} *", /no property "is_bufer". Did you mean "is_buffer"/],
    ["get_cells -filter {name ~= u1} *", /goes wrong at "~= u1"/],
    ["get_cells -filter {(name == u1} *", /is incomplete/],
    ["get_pins */A -of_objects a", /Patterns cannot go with -of_objects/],
    ["current_instance flat", /not one instance of a module/],
    ["current_design mid", /not the top module/],
    ["read_sdc -mode scan other.sdc", /-mode of read_sdc is not supported/],
    ["remove_from_collection [all_inputs] [my_clocks]", /needs the result of "my_clocks" \(sdc:2\)/],
    ["set kept [list [exec cat ports]]; foreach port $kept {}", /needs the result of "exec"/],
    ["set n [get_timing_edges]; if {$n ne {}} {}", /needs the result of "get_timing_edges"/],
  ])("%s is refused", (query, message) => {
    const error = errorOf(() => ask(query));
    expect(error).toMatch(/^sdc:2: /);
    expect(error).toMatch(message);
  });
});

describe("a constraint on the hierarchy", () => {
  const PORTS = "create_clock -name a -period 2 {clk clk2}; set_input_delay 0.3 -clock a data[0]\n";
  const slacksUnder = (sdc) => slacksOf(load({ verilog, sdc: PORTS + sdc }).timer);

  // The net n1 leaves u1 by the pin o. It has a load inside u1, one inside u2, and one in the top.
  test.each(
    rowsOf(`
set_false_path -through [get_pins u1/o] → set_false_path -through {u2/l/g/B flat/lat[0]/D}
set_false_path -through [get_nets n1] → set_false_path -through {u2/l/g/B flat/lat[0]/D}
set_false_path -through [get_nets u1/o] → set_false_path -through u1/b/Y
set_false_path -through [get_nets u2/i] → set_false_path -through u2/l/g/B
set_false_path -through [get_cells u1] → set_false_path -through {u1/l/g/B u2/l/g/B flat/lat[0]/D}
set_false_path -through f/i → set_false_path -through sync_t/D
set_case_analysis 0 u2/i → set_case_analysis 0 u2/l/g/B
set_clock_latency 0.3 u1/ck → set_clock_latency 0.3 u1/l/sync_r/CK
current_instance u2/l; set_max_delay 0.5 -to */D → set_max_delay 0.5 -to u2/l/sync_r/D`),
  )("%s", (sdc, onLeaves) => {
    expect(slacksUnder(sdc)).toEqual(slacksUnder(onLeaves));
    expect(slacksUnder(sdc)).not.toEqual(slacksUnder(""));
  });

  test.each(["-from [get_pins u1/ck]", "-to [get_pins f/o]", "-to [get_cells u*]"])("%s names no path", (end) => {
    const { design, warnings } = load({ verilog, sdc: `${PORTS}set_false_path ${end}` });
    expect(design.constraints.exceptions).toEqual([]);
    expect(warnings[0]).toMatch(/^sdc:2: No path starts or ends at a module or its pin/);
  });

  test("protects a module's cells, and the loads of its pins", () => {
    const { design } = load({ verilog, sdc: "set_dont_touch [get_cells u1/l]; set_case_analysis 0 u2/i" });
    const kept = design.instances().filter((instance) => !design.canRemove(instance));
    expect(kept.map((instance) => design.instanceName(instance)).sort()).toEqual([
      "u1/l/g",
      "u1/l/sync_r",
      "u1/l/tap",
      "u2/l/g",
    ]);
  });

  test("crosses a bidirectional pin away from the driver", () => {
    const text = `module m (p); inout p; BUF_X1 inner (.A(p)); endmodule
      module top (a); input a; m u (.p(a)); BUF_X1 outer (.A(a)); endmodule`;
    const { design } = load({ verilog: text, sdc: "set_case_analysis 1 u/p" });
    expect([...design.constraints.caseValues.keys()].map((pin) => design.pinName(pin))).toEqual(["u/inner/A"]);
  });
});

test("the design keeps each module's instance, with its module's name and its connections", () => {
  const { modules, pins, segments } = load({ verilog }).design.hierarchy;
  const written = modules.slice(1).map(({ moduleName, prefix, pins: own }) => {
    const connections = own.map((pin) => `${pins[pin].name}=${segments[pins[pin].outer].name}`);
    return `${moduleName} ${prefix} ${connections.join(" ")}`;
  });
  expect(written).toEqual([
    "mid u1/ ck=clk i=data[0] o=n1",
    "mid u2/ ck=clkn i=n1 o=n2",
    "wires f/ i=n2 o=n3",
    "leaf u1/l/ ck=ck d[1]=i d[0]=o q=n",
    "leaf u2/l/ ck=ck d[1]=i d[0]=o q=n",
  ]);
});
