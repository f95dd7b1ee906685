import { insertBuffer } from "tauten/design";
import { randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { writeSpef } from "../../../core/formats/spef/writer.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { errorOf, load, slacksOf } from "../../support/designs.ts";

const verilog =
  "module top (a, y); input a; output y; wire \\n[0] ; INV_X1 u (a, \\n[0] ); INV_X1 \\v/w (\\n[0] , y); endmodule";
const SPEF = `*SPEF "IEEE 1481-1999"
*DIVIDER /
*DELIMITER :
*C_UNIT 1 PF
*R_UNIT 1 KOHM
*NAME_MAP
*1 n\\[0\\]
*2 u
*3 v/w
*PORTS
a I *C 0 0
*D_NET *1 0.009 // with a neighbour
*CONN
*I *2:Y O *D INV_X1
*I *3:A I *C 1 2 *L 0.001
*CAP
1 *1:1 0.004
2 y:7 *1:1 0.002
3 *3:A 0.001:0.003:0.005
*RES
1 *2:Y *1:1 0.1
2 *3:A *1:1 0.2
*END
`;

function wireOf({ design, timer }) {
  timer.update();
  return [timer.local.wireLoadFf(design.findPin("u/Y")), timer.local.elmoreNs(design.findPin("v/w/A"))];
}

test("name maps, units, triplets and coupling give the wire worked by hand", () => {
  const pinFf = 1.089;
  const expected = [expect.closeTo(9, 9), expect.closeTo(100e-6 * (9 + pinFf) + 200e-6 * (3 + pinFf), 9)];
  const loaded = load({ verilog, spef: SPEF });
  expect(wireOf(loaded)).toEqual(expected);
  expect(loaded.warnings).toEqual([
    expect.stringMatching(/^spef:19: Of each min:typ:max triplet, the typical/),
    expect.stringContaining('2 nets, such as "a", have no parasitics here'),
  ]);
  const other = SPEF.replace("1 PF", "1000 FF")
    .replace("1 KOHM", "1e3 OHM")
    .replace("DIVIDER /", "DIVIDER .")
    .replace("v/w", "v.w");
  expect(wireOf(load({ verilog, spef: other }))).toEqual(expected);
});

test("an edited net gets an estimate, and its extraction back when the edit is undone", () => {
  const loaded = load({ verilog, spef: SPEF });
  const { design } = loaded;
  const transaction = design.begin();
  insertBuffer(design, design.library.find("BUF_X1"), [design.findPin("v/w/A")]);
  expect(wireOf(loaded)[0]).toBeCloseTo(2.5 * 0.16, 9);
  transaction.rollback();
  expect(wireOf(loaded)[0]).toBeCloseTo(9, 9);
});

test("written wires give a bare netlist the timing of its placement", () => {
  const builder = randomDesign();
  const { design, timer } = load({ def: builder.toDef(), sdc: builder.toSdc() });
  const again = load({ verilog: writeVerilog(design), spef: writeSpef(design, timer.wireModel), sdc: builder.toSdc() });
  expect(again.warnings.filter((warning) => warning.startsWith("spef"))).toEqual([]);
  expect(slacksOf(again.timer)).toEqual(
    Object.fromEntries(Object.entries(slacksOf(timer)).map(([name, slackNs]) => [name, expect.closeTo(slackNs, 6)])),
  );
});

test.each([
  [SPEF.replace("*END", ""), /^spef:23: The file ends where "\*END"/],
  [SPEF.replace("*I *3", "*I *9"), /^spef:15: "\*9:A" is not in the name map/],
  [SPEF.replace("0.2", "0.2k"), /^spef:22: Expected a number/],
  [SPEF.replace(/\*D_NET.*/s, ""), /None of its nets matches/],
])("a fault gets its line and cause: %#", (spef, message) =>
  expect(errorOf(() => load({ verilog, spef }))).toMatch(message),
);
