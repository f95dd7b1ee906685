import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLiberty } from "../../../core/formats/liberty/syntax.ts";
import { errorOf, LIBERTY, load } from "../../support/designs.ts";

const CLEAN = `library (small) {
  time_unit : "1ns";
  capacitive_load_unit (1, ff);
  lu_table_template (t) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; index_1 ("0.1, 0.2"); index_2 ("1, 3"); }
  cell (G) {
    area : 2;
    pin (a) { direction : input; capacitance : 1.5; }
    pin (b) { direction : input; capacitance : 1.5; }
    pin (y) {
      direction : output;
      function : "!a & b";
      timing () { related_pin : "a b"; cell_rise (t) { values ("1, 2", "3, 4"); } }
    }
  }
}
`;
const verilog = "module top; endmodule";

function read(liberty) {
  const { areaUm2, pins, arcs } = load({ liberty, verilog }).design.library.find("G");
  const delaysNs = arcs.map((arc) => arc.delayNs.map((table) => table && Number(table.at(0.15, 4, 0).toFixed(9))));
  return { areaUm2, capacitanceFf: Number(pins[0].capacitanceFf.toFixed(9)), table: pins[2].function.key, delaysNs };
}

test("tables interpolate and extrapolate, and an arc without a sense takes its function's", () => {
  const none = undefined;
  expect(read(CLEAN)).toEqual({
    areaUm2: 2,
    capacitanceFf: 1.5,
    table: "0010",
    delaysNs: [
      [none, none, 3.5, none],
      [3.5, none, none, none],
    ],
  });
});

describe("the same library, written another way", () => {
  test.each(
    Object.entries({
      "an unquoted expression": CLEAN.replace('"!a & b";', "!(a+!b) ;"),
      "no semicolons at line ends": CLEAN.replace(/;\n/g, "\n"),
      "braces on the next line": CLEAN.replaceAll(") {", ")\n{"),
      "a space for AND, and a postfix NOT": CLEAN.replace("!a & b", "a' b"),
      "line continuations": CLEAN.replace('"1, 2", ', '\\\n"1, \\\n 2", \\ \r\n').replace("!a & b", "!a \\\n & b"),
      "a timing group without related_pin": CLEAN.replace(
        "timing () {",
        'timing () { cell_rise (scalar) { values ("9"); } }\ntiming () {',
      ),
      "unknown groups and attributes": CLEAN.replace(
        "cell_rise",
        'output_current_rise () { vector (v) { index_3 ("1"); reference_time : 1; } }\ncell_rise',
      ).replace("area", "define (x, cell, string); area"),
      "comments everywhere": CLEAN.replace("area : 2;", "/* } */ area : 2 /* { */ ; // }").replace(
        '"1, 2", ',
        '"1, 2", /* ) 7 */',
      ),
      "swapped axes": CLEAN.replace(/_1/g, "_0")
        .replace(/_2/g, "_1")
        .replace(/_0/g, "_2")
        .replace('"1, 2", "3, 4"', '"1, 3", "2, 4"'),
      "other units": CLEAN.replace("1ns", "10ps")
        .replace("1, ff", "0.1, pf")
        .replace('"0.1, 0.2"', '"10, 20"')
        .replace('"1, 3"', '"1e-2, .03"')
        .replaceAll("1.5", "0.015")
        .replace('"1, 2", "3, 4"', '"100, 200", "300, 400"'),
      "one group for two pins": CLEAN.replace(/pin \(a\).*\n.*pin \(b\)/, "pin (a, b)"),
      "a table of one axis": CLEAN.replace(" variable_2 : total_output_net_capacitance;", "").replace(
        '"1, 2", "3, 4"',
        '"3, 4"',
      ),
      "a scalar table": CLEAN.replace('(t) { values ("1, 2", "3, 4")', '(scalar) { values ("3.5")'),
    }),
  )("%s", (_, liberty) => {
    expect(liberty).not.toBe(CLEAN);
    expect(read(liberty)).toEqual(read(CLEAN));
    expect(read([LIBERTY, liberty])).toEqual(read(CLEAN));
  });
});

test.each([
  [CLEAN.slice(0, -5), /^liberty:14: The file ends inside the group "cell \(G\)"/],
  [CLEAN.replace("3, 4", "3"), /^liberty:12: .* has 3 values, but its indices call for 4/],
  [CLEAN.replace("area : 2", "area : 2x"), /^liberty:6: Expected a number, but found "2x"/],
  [CLEAN.replace('"a b"', '"a bb"'), /^liberty:12: Cell "G" has no pin "bb". Did you mean "b"/],
  [CLEAN.replace("!a & b", "!a & (b"), /^liberty:11: .* a bracket is not closed/],
  [CLEAN.replace("1ns", "1 furlong"), /^liberty:2: .* is not a time_unit/],
  [`library (x) { ${"g () { ".repeat(100_000)}`, /^liberty:1: Groups nest deeper than the limit/],
])("a fault gets its line and cause: %#", (liberty, message) => expect(errorOf(() => read(liberty))).toMatch(message));

test("numbers in any notation are read exactly", () => {
  const digits = fc.stringMatching(/^\d{1,10}$/);
  const number = fc
    .tuple(fc.constantFrom("", "-", "+"), digits, fc.option(digits), fc.stringMatching(/^([eE][+-]?0?\d\d?)?$/))
    .map(([sign, whole, fraction, exponent]) => `${sign}${whole}${fraction === null ? "" : `.${fraction}`}${exponent}`);
  fc.assert(
    fc.property(fc.array(number), (texts) => {
      const bytes = Buffer.from(`values (${texts.join(", ")});`);
      expect(parseLiberty("", (name) => ({ name, bytes }))[0].numbers).toEqual(texts.map(Number));
    }),
    { numRuns: 500 },
  );
});
