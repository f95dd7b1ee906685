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
      "positional pins in the order of the cell's model": `module NAND2_X1 #(parameter P = (1)) (output reg Y = 0, input [0:0] B, A); endmodule
        ${CLEAN.replace("(.A(a[1]), .B(a[0]), .Y(n))", "(n, a[0], a[1])")}`,
      "a constant that fills any width": CLEAN.replace("wire n;", "wire [40:0] k = '1;").replace("1'b1", "k[39]"),
      "delays, brackets and parameters": CLEAN.replace(
        "wire n;",
        "parameter P = 1, Q = f(2, 3); wire #1 m; assign #(1, 2) m = (n);",
      ).replace(".A(n)", ".A(m)"),
      "a macro of several lines, and an attribute with its closer in a string": `\`define M a \\\n b\n(* src = "keep *) \\" x", keep = 0 *) ${CLEAN}`,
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

test("a macro stays defined in later files", () =>
  expect(read(["`define A", CLEAN.replace(".Y(n)", "\n`ifdef A .Y(n)\n`endif\n")])).toEqual(read(CLEAN)));

test.each([
  ["s", "s[1] s[1] s[1] s[0]"],
  ["s[1:0]", "0 0 s[1] s[0]"],
  ["{s}", "0 0 s[1] s[0]"],
  ["$unsigned(s)", "0 0 s[1] s[0]"],
  ["$signed({s[0], s[1]})", "s[0] s[0] s[0] s[1]"],
  ["2'sb10", "1 1 1 0"],
  ["2'b10", "0 0 1 0"],
  ["'sb10", "0 0 1 0"],
  ["3'sd1", "0 0 0 1"],
  ["6'o52", "1 0 1 0"],
  ["{3{s}}", "s[1] s[0] s[1] s[0]"],
])("%s is extended or cut to four bits as the standard says", (value, bits) => {
  const { design } = load({
    verilog: `module top (s, y); input [1:0] s; wire signed [1:0] s; output [3:0] y; assign y = ${value}; endmodule`,
  });
  const nets = [3, 2, 1, 0].map((bit) => design.netOf(design.findPin(`y[${bit}]`)));
  expect(
    nets.map((net) => (design.tieOf(net) === undefined ? design.netName(net) : Number(design.tieOf(net)))).join(" "),
  ).toBe(bits);
});

test("an array shares out wide connections from the left, and repeats narrow ones", () => {
  const verilog = `module top (input [3:0] a, input e, output [0:1] y, output [1:0] z);
      NAND2_X1 g [2:3] (.A(a[1:0]), .B(e), .Y(y)), h [0:0] (1, e, );
      pair p [1:0] (a, z);
    endmodule
    module pair (input [1:0] i, output o); NAND2_X1 u (i[1], i[0], o); endmodule`;
  expect(read(verilog)).toEqual([
    "a[0] g[3]/A p[0]/u/B",
    "a[1] g[2]/A p[0]/u/A",
    "a[2] p[1]/u/B",
    "a[3] p[1]/u/A",
    "e g[2]/B g[3]/B h[0]/B",
    "g[2]/Y y[0]",
    "g[3]/Y y[1]",
    "h[0]/A true",
    "p[0]/u/Y z[0]",
    "p[1]/u/Y z[1]",
  ]);
  expectRoundTrip(verilog);
});

test.each([
  ["(.i({p, q[0]}), .o(r))", "(.i(a), .o(y))"],
  ["({p, q[0]}, , r)", "(a, , y)"],
  ["(.q(p), .p(q[0]), .unused(), r)", "(.p(a[0]), .q(a[1]), .r(y))"],
])("the header %s names ports apart from their wires", (header, connections) =>
  expect(
    read(`module top (.a(b), y); input [1:0] b; output y; sub s ${connections.replace(/(?<!\.)\ba\b/g, "b")}; endmodule
      module sub ${header}; input p; input [1:0] q; output r; NAND2_X1 u (p, q[0], r); endmodule`),
  ).toEqual(["a[0] s/u/B", "a[1] s/u/A", "s/u/Y y"]),
);

test("a port of the top module without a name gives way to its wires", () =>
  expect(read(CLEAN.replace("(a, y)", "({a, y})"))).toEqual(read(CLEAN)));

test.each([
  [CLEAN.replace(".A(n)", ".A(m)"), /^verilog:6: Nothing drives the net "m"/],
  [CLEAN.replace(".Y(y)", ".Y()"), /^verilog:3: Nothing drives the net "y"/],
  [CLEAN.replace("wire n;", "INV_X1 w (a[0], n);"), /^verilog:5: The net "n" has several drivers/],
  [CLEAN.replace("wire n;", "assign a[0] = a[1];"), /^verilog:2: The net "a\[1\]" has several drivers/],
  [CLEAN.replace("wire n;", "supply0 n;"), /^verilog:5: The net "n" has a driver, but is also tied/],
  [CLEAN.replace("wire n;", "input c;"), /^verilog:4: "c" has a direction, but is no port/],
  [CLEAN.replace("X1 v", "X1 #(.INIT(4'h7)) v"), /^verilog:6: The parameters of this "NAND2_X1"/],
  [CLEAN.replace("wire n;", "defparam u.INIT = 1;"), /^verilog:4: The defparam for "u"/],
  [CLEAN.replace("wire n;", '(* src = "x", DONT_TOUCH = "true" *) wire n;'), /^verilog:4: The attribute "DONT_TOUCH"/],
  [CLEAN.replace("wire n;", "// synopsys translate_off"), /^verilog:4: The text after "translate_off"/],
  [
    `${CLEAN.replace("wire n;", "probe p (n);")}module probe (inout x); endmodule`,
    /^verilog:4: The module "probe" is empty/,
  ],
])("what is not honoured gets a warning with its line: %#", (verilog, message) =>
  expect(load({ verilog }).warnings).toEqual([expect.stringMatching(message)]),
);

test("gates in parallel are no conflict", () =>
  expect(load({ verilog: CLEAN.replace("wire n;", "NAND2_X2 w (a[1], a[0], n);") }).warnings).toEqual([]));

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
  [CLEAN.replace("wire n;", "assign k = 1'b0, m = k;\nsupply1 m;"), /^verilog:5: The net "k" is tied to both 0 and 1/],
  [
    CLEAN.replace("wire n;", "localparam m = 1;").replace("1'b1", "m"),
    /^verilog:6: The parameter "m" stands for a signal/,
  ],
  [CLEAN.replace("wire n;", "tri1 n;"), /^verilog:4: "tri1" is not a library cell/],
  [CLEAN.replace("output y;", "output wand y;"), /^verilog:3: A net of the kind "wand"/],
  [CLEAN.replace("wire n;", "input y;"), /^verilog:4: "y" is declared both output and input/],
  [`\`unconnected_drive pull1\n${CLEAN}`, /^verilog:1: `unconnected_drive pull1 gives nets values/],
  [CLEAN.replace(".B(a[0])", "a[0]"), /^verilog:5: .* all by name or all by position/],
  [
    CLEAN.replace("u (.A(a[1])", "u [2:0] (.A(a)"),
    /^verilog:5: Pin A of the array "u" takes 1 or 3 bits, but is given 2/,
  ],
  [
    `${CLEAN.replace("wire n;", "sub s (.i(n), .i(y));")}module sub (input i); INV_X1 g (i, ); endmodule`,
    /^verilog:4: Port "i" is connected twice/,
  ],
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
