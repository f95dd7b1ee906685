import fc from "fast-check";
import { insertBuffer, removeBuffer } from "tauten/design";
import { DesignBuilder, openDesign, randomDesign } from "tauten/testing";
import { describe, expect, test } from "vitest";
import { writeDef } from "../../../core/formats/lef-def/def-writer.ts";
import { writeVerilog } from "../../../core/formats/verilog/writer.ts";
import { describeNetlist } from "../../../core/testing/observations.ts";
import { connectivityOf, errorOf, LEF, load, randomEditor, slacksOf } from "../../support/designs.ts";
import { folderWith, readText } from "../../support/outside.ts";

const builder = new DesignBuilder({ sizeUm: 20 }).input("a").output("y", "inner");
builder
  .gate("u", "INV_X1", { A: "a", Y: "n" })
  .gate("b", "BUF_X1", { A: "n", Y: "m" })
  .gate("v", "INV_X1", { A: "m", Y: "inner" });
const CLEAN = builder.toDef();

function read(given) {
  const { design, timer } = load({ def: CLEAN, sdc: builder.toSdc(), ...given });
  return [describeNetlist(design), design.floorplan, slacksOf(timer)];
}

describe("the same design, written another way", () => {
  const site = /SITE core\n.*?END core\n/s.exec(LEF)[0];
  test.each(
    Object.entries({
      "a coordinate with an exponent": { def: CLEAN.replace("( 4800 0 )", "( 4.8e+03 0.0 )") },
      "statements that we do not need": {
        def: CLEAN.replace(
          "COMPONENTS",
          'HISTORY by hand ;\nTRACKS X 0 DO 5 STEP 200 LAYER m1 ;\nPROPERTYDEFINITIONS\nDESIGN p STRING "a ; END b" ;\nEND PROPERTYDEFINITIONS\nVIAS 1 ;\n- v + RECT m1 ( 0 0 ) ( 1 1 ) ;\nEND VIAS # END DESIGN\nCOMPONENTS',
        ),
      },
      "a polygon die": {
        def: CLEAN.replace("( 0 0 ) ( 20000 20800 )", "( 0 0 ) ( 0 20800 ) ( 20000 * ) ( * 9000 ) ( 9000 * ) ( * 0 )"),
      },
      "polygon pins in ports": {
        def: CLEAN.replaceAll("+ LAYER m3 ( -40 -40 ) ( 40 40 )", "+ PORT + POLYGON m3 ( -9 -9 ) ( -9 9 ) ( 9 -9 )"),
      },
      "no space before semicolons": { def: CLEAN.replaceAll(" ;", ";"), lef: LEF.replaceAll(" ;", ";") },
      "SITE before UNITS": { lef: site + LEF.replace(site, "") },
      "polygon shapes and obstructions": {
        lef: LEF.replace(/RECT (\S+) (\S+) (\S+) (\S+) ;/g, "POLYGON $1 $2 $1 $4 $3 $4 $3 $2 ;").replaceAll(
          "SYMMETRY X Y ;",
          "OBS LAYER m1 ; RECT 0 0 1 1 ; END",
        ),
      },
      "the netlist from Verilog": {
        verilog:
          "module top (clk, a, y); input clk, a; output y; INV_X1 u (a, n); BUF_X1 b (n, m); INV_X1 v (m, y); endmodule",
      },
    }),
  )("%s", (_, given) => {
    expect([given.def, given.lef, given.verilog]).not.toEqual([CLEAN, undefined, undefined]);
    expect(JSON.stringify(read(given)).replace("m,y", "m,inner")).toBe(JSON.stringify(read({})));
  });
});

test("a port whose net has another name is wired right in the Verilog, and so is a net with a port's name", () => {
  const { design } = load({ def: CLEAN.replace("- n (", "- y (") });
  expect(connectivityOf(load({ verilog: writeVerilog(design) }).design)).toEqual(connectivityOf(design));
  expect(writeVerilog(design).toString()).toContain("INV_X1 v (.A(m), .Y(y));");
});

test("the writer keeps what was not edited, and drops only stale routing", () => {
  const routed = CLEAN.replace(/(- (?:a|n) \(.*\)) ;/g, "$1 + USE SIGNAL\n + ROUTED m1 ( 0 0 ) ( 9 * ) + WEIGHT 2 ;")
    .replace("- v INV_X1", "- v\\[0\\] INV_X1 + SOURCE NETLIST")
    .replaceAll("( v ", "( v\\[0\\] ")
    .replace("( * VDD )", "( u VDD ) ( b VDD )")
    .replace("COMPONENTS", "# kept\nTRACKS X 0 DO 5 STEP 200 LAYER m1 ;\nCOMPONENTS");
  const { design, defSource } = load({ def: routed });
  const words = (text) => text.toString().split(/\s+/);
  expect(words(writeDef(defSource))).toEqual(words(routed));
  removeBuffer(design, design.findInstance("b"));
  design.resize(design.findInstance("v[0]"), design.library.find("INV_X2"));
  design.move(insertBuffer(design, design.library.find("BUF_X2"), [design.findPin("y")]), {
    xDbu: 0,
    yDbu: 3200,
    orientation: 0,
  });
  const written = words(writeDef(defSource)).join(" ");
  for (const part of [
    "# kept TRACKS X",
    "- a ( PIN a ) ( u A ) + USE SIGNAL + ROUTED m1 ( 0 0 ) ( 9 * ) + WEIGHT 2 ;",
    "- n ( u Y ) ( v\\[0\\] A ) + USE SIGNAL + WEIGHT 2 ;",
    "- v\\[0\\] INV_X2 + SOURCE NETLIST + PLACED ( 9600 0 ) N ;",
    "- VDD ( u VDD ) ( tauten_cell3 VDD ) + USE POWER ;",
    "- y + NET tauten_net5 +",
  ])
    expect(written).toContain(part);
});

test("after random edits, a written design reads back the same, from DEF and from Verilog", () =>
  fc.assert(
    fc.asyncProperty(fc.nat(), async (seed) => {
      const source = randomDesign({ seed, gateCount: 40 });
      const project = await openDesign(source);
      const edit = randomEditor(project, seed, true);
      for (let i = 0; i < 40; i++) edit();
      const folder = folderWith();
      project.write(folder);
      const [def, verilog] = ["design.def", "design.v"].map((name) => readText(folder, name));
      const again = load({ def, sdc: source.toSdc() });
      expect(describeNetlist(again.design)).toEqual(describeNetlist(project.design));
      expect(slacksOf(again.timer)).toEqual(slacksOf(project.timer));
      expect(connectivityOf(load({ verilog }).design)).toEqual(connectivityOf(project.design));
      expect(connectivityOf(load({ verilog, def }).design)).toEqual(connectivityOf(project.design));
    }),
    { numRuns: 8, endOnFailure: true },
  ));

test.each([
  [
    { def: CLEAN.replace("b BUF_X1", "b BUF_X3") },
    /^def:20: No library has the cell "BUF_X3" of instance "b". Did you mean "BUF_X/,
  ],
  [{ def: CLEAN.replace("( b A )", "( bb A )") }, /^def:\d+: COMPONENTS has no "bb". Did you mean "b"/],
  [{ def: CLEAN.replace("( b A )", "( v A )") }, /^def:\d+: Pin "v\/A" is on both/],
  [
    { def: CLEAN.replace("+ PLACED", "+ PLACE") },
    /^def:19: "PLACE" is not an option of a component. Did you mean "PLACED"/,
  ],
  [{ def: CLEAN.replace("0 ) N ;\n  - b", "0 ) N\n  - b") }, /^def:20: Expected the ";"/],
  [{ def: CLEAN.replace("END DESIGN", "") }, /^def:\d+: The file ends where "END DESIGN" should follow/],
  [{ lef: LEF.slice(0, 3000) }, /^lef:\d+: (The file ends|Expected)/],
  [
    {
      verilog:
        "module top (clk, a, y); input clk, a; output y; INV_X1 u (a, n); BUF_X1 b (a, m); INV_X1 v (m, y); endmodule",
    },
    /joins other pins here than in the Verilog/,
  ],
])("a fault gets its line and cause: %#", (given, message) => expect(errorOf(() => read(given))).toMatch(message));
