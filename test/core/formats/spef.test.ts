import { insertBuffer } from "tauten/design";
import { randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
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

// The inverter's input: the mean of its late rise and fall capacitances, and its nominal one.
const [PIN_FF, NOMINAL_FF] = [1.089, 1.1];

function wireOf({ design, timer }) {
  timer.update();
  return [timer.local.wireLoadFf(design.findPin("u/Y")), timer.local.elmoreNs(design.findPin("v/w/A"))];
}

test("name maps, units, triplets and coupling give the wire worked by hand", () => {
  const expected = [expect.closeTo(9, 9), expect.closeTo(100e-6 * (9 + PIN_FF) + 200e-6 * (3 + PIN_FF), 9)];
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

const HEADER = '*SPEF "x"\n*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n';
const CONN = "*CONN *I u:Y O *I v/w:A I";
const withNet = (text, header = "") => load({ verilog, spef: `${HEADER}${header}\n${text}\n*END` });

test.each([
  ["NONE", `9 ${CONN}`, 9],
  ["INPUT_OUTPUT", `9 ${CONN}`, 9 - NOMINAL_FF],
  ["INPUT_OUTPUT", "9 *CONN *I u:Y O *L 2 *I v/w:A I *L 3", 4],
  ["INPUT_ONLY", "9 *CONN *I u:Y O *L 2 *I v/w:A I *L 3", 6],
  ["INPUT_ONLY", `9 ${CONN} *L 3 *CAP`, 6],
  ["INPUT_ONLY", `9 ${CONN} *L 3 *CAP 1 u:Y 2 2 v/w:A 4`, 6],
  ["INPUT_ONLY", `9 ${CONN} *L 3 *CAP 1 u:Y 2 2 v/w:A 7`, 6],
  ["INPUT_ONLY", `9 ${CONN} *L 3 *CAP 1 u:Y 8 2 v/w:A 1`, 6],
])("with PIN_CAP %s, the net %s has %d fF of wire", (pinCap, net, wireFf) =>
  expect(wireOf(withNet(`*D_NET n\\[0\\] ${net}`, `*DESIGN_FLOW "PIN_CAP ${pinCap}"`))[0]).toBeCloseTo(wireFf, 9),
);

test("a reduced net has its pi model and its Elmore delays, and is written as it came", () => {
  const net = "*R_NET n\\[0\\] 9 *DRIVER u:Y *CELL INV_X1 *C2_R1_C1 2 100 7 *LOADS *RC v/w:A 12 *Q 1 -3 *K 1 3";
  const loaded = withNet(net);
  expect(wireOf(loaded)).toEqual([expect.closeTo(9 - NOMINAL_FF, 9), expect.closeTo(0.012, 9)]);
  expect(wireOf(withNet(net, '*DESIGN_FLOW "PIN_CAP NONE"'))[0]).toBeCloseTo(9, 9);
  expect(loaded.design.extractedWires.missingNets().map((id) => loaded.design.netName(id))).toEqual(["a", "y"]);
  const again = load({ verilog, spef: writeSpef(loaded.design, loaded.timer.wireModel) });
  expect(wireOf(again)).toEqual(wireOf(loaded).map((value) => expect.closeTo(value, 6)));
});

test("a mesh of resistors has the Elmore delay that relaxation gives it", () => {
  const random = new Random(1);
  for (let round = 0; round < 12; round++) {
    const names = ["u:Y", "v/w:A", ...Array.from({ length: round }, (_, node) => `n\\[0\\]:${node}`)];
    const wireFf = names.map(() => random.below(5));
    const resistors = names.slice(1).map((_, node) => [node + 1, random.below(node + 1), 10 + random.below(90)]);
    for (let loop = 0; loop <= round; loop++)
      resistors.push([random.below(names.length), random.below(names.length), 50]);
    const delays = names.map(() => 0);
    for (let sweep = 0; sweep < 2000; sweep++) {
      for (let node = 1; node < names.length; node++) {
        const links = resistors.flatMap(([a, b, ohm]) =>
          a !== b && (a === node || b === node) ? [[a + b - node, ohm]] : [],
        );
        const inflow = links.reduce(
          (sum, [other, ohm]) => sum + delays[other] / ohm,
          wireFf[node] + (node === 1 ? PIN_FF : 0),
        );
        delays[node] = inflow / links.reduce((sum, [, ohm]) => sum + 1 / ohm, 0);
      }
    }
    const capacitors = names.map((name, node) => `${node + 1} ${name} ${wireFf[node]}`).join(" ");
    const branches = resistors.map(([a, b, ohm], index) => `${index + 1} ${names[a]} ${names[b]} ${ohm}`).join(" ");
    const [, elmoreNs] = wireOf(withNet(`*D_NET n\\[0\\] 1 ${CONN} *CAP ${capacitors} *RES ${branches}`));
    expect(elmoreNs * 1e6).toBeCloseTo(delays[1], 4);
  }
});

test.each([
  ["*NAME_MAP *1 v *2 w *3 A", "*1/*2:*3"],
  ["*DIVIDER | *DELIMITER .", "v|w.A"],
  ["*DIVIDER . *DELIMITER .", "v.w.A"],
  ["*BUS_DELIMITER < >", "v\\/w:A"],
])("after %s, a pin is %s", (header, pin) => {
  const driver = header.includes("*DELIMITER") ? "u.Y" : "u:Y";
  const net = `*D_NET x 3 *CONN *I ${driver} O *I ${pin} I *CAP 1 7up:1 ${pin} 1 *SC 1:0.1 2 other mid 2 *RES 1 ${driver} mid 100 2 mid ${pin} 0`;
  const loaded = withNet(net, header);
  expect(wireOf(loaded)).toEqual([expect.closeTo(3, 9), expect.closeTo(100e-6 * (3 + PIN_FF), 9)]);
  expect(loaded.warnings).toHaveLength(1);
});

test.each([
  [`${CONN} *I diode:A I`, "", /^spef:6: The pin "diode:A" is not in the design/],
  ["*CONN *I u:Y O", "", /^spef:6: The net "n" lacks pins/],
  [`${CONN} *RES 1 u:Y n:1 5`, "", /^spef:6: No resistors join the pin "v\/w\/A"/],
  [`${CONN} *CAP 1 n:1 1 *RES 1 u:Y v/w:A 5`, "", /^spef:6: The net "n" has capacitance that no resistor reaches/],
  [`${CONN} *INDUC 1 u:Y v/w:A 1`, "", /^spef:6: The inductance of the net "n"/],
  [`${CONN} *END\n*D_NET m 1 ${CONN}`, "", /^spef:7: The net "m" is described a second time/],
  [`${CONN} *END\n*D_NET m 1 *CONN *P a I *P y O`, "", /^spef:7: The net "m" joins other pins/],
  [CONN, '*DEFINE v "block"', /^spef:5: The wires inside "v" are left to another SPEF/],
  [CONN, "*PORTS y O *L 4", /^spef:5: The load "\*L" of a port is not applied/],
  [CONN, "*DIVIDOR .", /^spef:5: "\*DIVIDOR" is not a SPEF keyword/],
])("what is not honoured gets a warning with its line: %#", (net, header, message) =>
  expect(withNet(`*D_NET n 1 ${net}`, header).warnings).toEqual([
    expect.stringMatching(message),
    expect.stringContaining("no parasitics"),
  ]),
);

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
