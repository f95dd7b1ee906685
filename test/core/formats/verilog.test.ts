import { describe, expect, test } from "vitest";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { connectivityOf, errorOf, load } from "../../support/designs.ts";

const CLEAN = `module top (a, y);
  input [1:0] a;
  output y;
  wire n;
  NAND2_X1 u (.A(a[1]), .B(a[0]), .Y(n));
  NAND2_X1 v (.A(n), .B(1'b1), .Y(y));
endmodule
`;
const read = (verilog) => connectivityOf(load({ verilog }).design);

function expectRoundTrip(verilog) {
  const { design } = load({ verilog });
  const again = load({ verilog: writeVerilog(design) }).design;
  expect(connectivityOf(again)).toEqual(connectivityOf(design));
  expect(again.ports.map(({ name, direction, bus }) => [name, direction, bus])).toEqual(
    design.ports.map(({ name, direction, bus }) => [name, direction, bus]),
  );
  return writeVerilog(design).toString();
}

test("a netlist is read pin by pin", () =>
  expect(read(CLEAN)).toEqual(["a[0] u/B", "a[1] u/A", "u/Y v/A", "v/B true", "v/Y y"]));

describe("the same netlist, written another way", () => {
  test.each(
    Object.entries({
      "an ANSI header": CLEAN.replace(/\(a, y\);.*?output y;/s, "#(parameter W = (2)) (input wire [1:0] a, output y);"),
      "concatenations and part selects on both sides": CLEAN.replace(
        "wire n;",
        "wire [0:3] w; wire p; assign {p, w[2:3]} = {w[1], {a[1:0]}}, w[1] = n;",
      )
        .replace("(a[1])", "(w[2])")
        .replace(".A(n)", ".A(p)"),
      "a replication": CLEAN.replace("wire n;", "wire [3:0] w = {2{a}};").replace("(a[1])", "(w[3])"),
      "an escaped name with its index on the next line": CLEAN.replace(
        "wire n;",
        "wire [1:0] \\w.x ; assign \\w.x = a;",
      ).replace("(a[1])", "(\\w.x \n [1])"),
      "escaped digits and keywords": CLEAN.replace("wire n;", "wire \\54y ; assign \\input = \\54y ;")
        .replace(".Y(n)", ".Y(\\54y )")
        .replace(".A(n)", ".A(\\input )"),
      "unsized constants": CLEAN.replace("1'b1", "1"),
      "a based constant with spaces": CLEAN.replace("1'b1", "'h 1"),
      "a constant through a wide assign": CLEAN.replace("wire n;", "wire [7:0] k; assign k = 4;").replace(
        "1'b1",
        "k[2]",
      ),
      "a supply net": CLEAN.replace("wire n;", "supply1 vdd;").replace("1'b1", "vdd"),
      "attributes, specify blocks and directives": `\`timescale 1ns / 1ps\n\`celldefine\n(* top = 1 *) ${CLEAN.replace("wire n;", '(* src = "x.v:1" *) wire n; specify (a *> y) = 1; endspecify')}`,
      "conditional text": `\`define A\n${CLEAN.replace(".Y(n)", "\n`ifdef B .Y(y)\n`elsif A .Y(n)\n`else .Y(a[0])\n`endif\n")}`,
      "positional pins": CLEAN.replace("(.A(a[1]), .B(a[0]), .Y(n))", "(a[1], a[0], n)"),
      "power pins": CLEAN.replaceAll(".A(", ".VDD(vdd), .VGND(1'b0), .A("),
      "a model of a library cell": `module NAND2_X1 (A, B, Y); input A, B; output Y; assign Y = ~(A & B); endmodule\n${CLEAN}`,
    }),
  )("%s", (_, verilog) => {
    expect(verilog).not.toBe(CLEAN);
    expect(read(verilog)).toEqual(read(CLEAN));
    expectRoundTrip(verilog);
  });
});

test("hierarchy is flattened with its names, across files and in any order", () => {
  const top = "module top (a, y); input [1:0] a; output y; pair p (.i(a), .o(n)); pair \\q.r ({n, 1'b0}, y); endmodule";
  const pair =
    "module pair (input [1:0] i, output o); wire w; NAND2_X1 u (.A(i[1]), .B(i[0]), .Y(w)); leaf l (w, o); endmodule module leaf (input i, output o); INV_X1 v (i, o); endmodule";
  const { design } = load({ verilog: [top, pair] });
  expect(connectivityOf(design)).toEqual([
    "a[0] p/u/B",
    "a[1] p/u/A",
    "p/l/v/A p/u/Y",
    "p/l/v/Y q.r/u/A",
    "q.r/l/v/A q.r/u/Y",
    "q.r/l/v/Y y",
    "q.r/u/B false",
  ]);
  expect(["n", "p/w", "q.r/w"].map((name) => design.findNet(name))).not.toContain(undefined);
  expectRoundTrip([top, pair]);
});

test("odd ports and names survive writing", () => {
  const text =
    expectRoundTrip(`module top (\\input , \\in[0].x , b, x, y, z, zero); input \\input , \\in[0].x ; input [0:1] b; output x, y, z, zero;
    NAND2_X1 \\54y (.A(\\in[0].x ), .B(b[0]), .Y(n)); INV_X1 n2 (.A(b[1]), .Y(\\b[1] )); assign x = n, y = n, z = \\input , zero = 1'b0; endmodule`);
  for (const line of [
    "input [0:1] b;",
    "NAND2_X1 \\54y  (",
    "assign y = x;",
    "assign z = \\input ;",
    "assign zero = 1'b0;",
  ])
    expect(text).toContain(line);
});

test("a cell that no library has is a filler only if it touches no signal", () => {
  const { design, warnings } = load({ verilog: CLEAN.replace("wire n;", "FILL4 f1 (); FILL4 f2 (.VDD(vdd));") });
  expect([design.instances().length, warnings]).toEqual([4, [expect.stringContaining("No library has FILL4.")]]);
});

test.each([
  [
    CLEAN.replace("NAND2_X1 v", "NAND2X1 v"),
    /^verilog:6: No library has the cell "NAND2X1" of instance "v". Did you mean "NAND2_X1"/,
  ],
  [CLEAN.replace(".B(a[0])", ".BB(a[0])"), /^verilog:5: Cell "NAND2_X1" has no pin "BB". Did you mean "B"/],
  [CLEAN.replace("a[0]", "a[2]"), /^verilog:5: \[2\] is not a part of "a\[1:0\]"/],
  [CLEAN.replace("a[0]", "a"), /^verilog:5: Pin B of "u" has 1 bits, but is given 2/],
  [CLEAN.replace("wire n;", "assign n = a[0] & a[1];"), /^verilog:4: .*synthesise the design first/],
  [CLEAN.replace("endmodule\n", ""), /^verilog:6: The file ends where/],
  [CLEAN.replace("wire n;", "wire [999999999:0] n;"), /^verilog:4: .* more than the limit/],
  [
    `${CLEAN.replace("wire n;", "inner i ();")}module inner; inner again (); endmodule`,
    /^verilog:8: Module "inner" contains itself/,
  ],
  [
    Array.from({ length: 60 }, (_, i) => `module m${i}; m${i + 1} a (), b (); endmodule`).join("\n"),
    /flattens to more than the limit/,
  ],
])("a fault gets its line and cause: %#", (verilog, message) => expect(errorOf(() => read(verilog))).toMatch(message));
