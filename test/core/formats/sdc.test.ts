import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { errorOf, load } from "../../support/designs.ts";
import { folderWith } from "../../support/outside.ts";

const verilog = `module top (clk, data, \\in[0].x , y); input clk, \\in[0].x ; input [2:0] data; output y;
  DFF_X1 \\core/r[0] (.CK(clk), .D(data[0]), .Q(n)); NAND2_X1 u (.A(n), .B(\\in[0].x ), .Y(y)); endmodule`;
const CLOCK = "create_clock -name clk -period 2 [get_ports clk]\n";

/** A script's value, read back through the name of a clock. */
const resultOf = (script, others) =>
  load({ verilog, others, sdc: `${CLOCK}create_clock -period 1 -name <[\n${script}\n]>` })
    .design.constraints.clocks.at(-1)
    .name.slice(1, -1);

describe("Tcl", () => {
  test.each([
    [`set a 3; set b(x) 4; expr {$a * $b(x) + \${a} ** 2}`, "21"],
    ["list [expr 7 / 2] [expr -7 / 2] [expr 7 / 2.0] [expr {2.0 * 3}] [expr -7 % 3]", "3 -4 3.5 6.0 2"],
    ['expr {1 < 2 && "a" ne "b" ? max(1, round(2.5)) : [error no]}', "3"],
    ["proc f {n {k 2} args} { if {$n <= 1} { return $k } else { expr {$n * [f [expr {$n - 1}] $k]} } }; f 4", "48"],
    ["set s {}; foreach {a b} {1 2 3 4} c {x y} { lappend s $a$c }; set s", "1x 3y"],
    ["set n 0; for {set i 0} {$i < 9} {incr i} { if {$i == 2} continue; if {$i > 4} break; incr n $i }; set n", "8"],
    ["set g 1; proc f {} { global g; incr g }; f; f; set ::g", "3"],
    ['lindex [list a "b c" {d {e f}}] end 1', "e f"],
    ["lsearch -inline -all -not -exact {a b c} b", "a c"],
    ["join [lsort -decreasing [split c,a,b ,]] -", "c-b-a"],
    ["format {%s_%02d_%.1f} x 7 1.26", "x_07_1.3"],
    ["list [catch {error boom} why] $why [info exists nothing] {*}{a b}", "1 boom 0 a b"],
    ["switch -glob ab { x - a* { set v yes } default { set v no } }", "yes"],
    ['# a comment with a { brace\nset v \\\n "a\\$b\\[c"', "a$b[c"],
  ])("%s", (script, expected) => expect(resultOf(script)).toBe(expected));

  test("source runs a file beside the one that names it, and blames it for its own faults", () => {
    expect(resultOf("source sub/a.tcl; set v", { "sub/a.tcl": "source b.tcl", "sub/b.tcl": "set v 5" })).toBe("5");
    expect(errorOf(() => resultOf("source a.tcl", { "a.tcl": "\nproc f {} {\n  set x $y\n}\nf" }))).toMatch(
      /^a.tcl:3: There is no variable "y"/,
    );
  });

  test("it cannot run programs, write files or open sockets", () => {
    const target = join(folderWith(), "made");
    const { warnings } = load({
      verilog,
      sdc: `exec touch {${target}}\nopen {${target}} w\nfile mkdir {${target}}\nsocket -server accept 0`,
    });
    expect(warnings).toEqual(
      [1, 2, 3, 4].map((line) => expect.stringMatching(new RegExp(`^sdc:${line}: .* cannot run programs`))),
    );
    expect(existsSync(target)).toBe(false);
  });

  test.each([
    ["while 1 { catch { while 1 {} } }", /limit of \d+ steps/],
    ["proc f {} { f }; f", /nest deeper than the limit/],
    ["source sdc", /nest deeper than the limit/],
    ["set s x; while 1 { append s $s }", /limit of \d+/],
    [`set x ${"[".repeat(100_000)}`, /nest deeper than the limit/],
    ["\nset x {a", /^sdc:2: The "\{" on this line is never closed/],
    ["\nexpr {1 / 0}", /^sdc:2: The expression divides by zero/],
    ["create_clock -perod 1 clk", /^sdc:1: create_clock has no option "-perod". Did you mean "-period"/],
    ["set_driving_cell -lib_cell BUF_X3 clk", /^sdc:1: No library has the cell "BUF_X3". Did you mean/],
    ["set_load heavy y", /^sdc:1: "heavy" is not a number/],
  ])("a fault or a limit gets its cause: %#", (sdc, message) =>
    expect(errorOf(() => load({ verilog, sdc }))).toMatch(message),
  );
});

test.each([
  ["get_ports {data[0]}", "data[0]"],
  ["get_ports data[*]", "data[2] data[1] data[0]"],
  ["get_ports data", "data[2] data[1] data[0]"],
  ["get_ports {data\\[1\\] y}", "data[1] y"],
  ["get_ports {in[0].x}", "in[0].x"],
  ["remove_from_collection [all_inputs -no_clocks] {data*}", "in[0].x"],
  ["get_ports * -filter {direction == out}", "y"],
  ["get_cells core", "core/r[0]"],
  ["get_pins */Q", "core/r[0]/Q"],
  ["all_registers -data_pins", "core/r[0]/D"],
  ["get_cells -of_objects [get_nets n] -filter {ref_name =~ NAND*}", "u"],
])("%s finds its objects", (query, names) => expect(resultOf(`get_full_name [${query}]`)).toBe(names));

test("what is not honoured, or matches nothing, is a warning with its line", () => {
  const sdc = `${CLOCK}foreach i {1 2} {\n  set_max_area 0\n}\nset_false_path -from [get_ports dat]\nset_input_dely 1\ncreate_clock -name v -period 2000`;
  const { design, warnings } = load({ verilog, sdc });
  expect(warnings).toEqual([
    expect.stringMatching(/^sdc:3: The command "set_max_area" is not honoured/),
    expect.stringMatching(/^sdc:5: No port matches "dat"/),
    expect.stringMatching(/^sdc:5: .* applies to no path/),
    expect.stringMatching(/^sdc:6: .* Did you mean "set_input_delay"/),
    expect.stringMatching(/^sdc:7: A period of 2000 ns looks a thousand times off/),
  ]);
  expect(design.constraints.exceptions).toEqual([]);
});
