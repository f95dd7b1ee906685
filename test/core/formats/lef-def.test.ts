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
const VERILOG =
  "module top (clk, a, y); input clk, a; output y; INV_X1 u (a, n); BUF_X1 b (n, m); INV_X1 v (m, y); endmodule";
const inBuffer = (text) => LEF.replace("MACRO BUF_X1\n", `$&${text}\n`);
const beforeNets = (text) => CLEAN.replace("\nNETS", `\n${text}\nNETS`);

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
      "keywords in lower case": {
        def: CLEAN.replace(/(?<= |^)(?!VDD|VSS)[A-Z]{2,}(?=\s)/gm, (word) => word.toLowerCase()),
        lef: `Via v DEFAULT Layer m1 ; End v\n${LEF.replace(/(?<= |^)(?!VDD|VSS|CK|GCK|RN|SN|EN|QN)[A-Z]{3,}(?=\s)/gm, (word) => word.toLowerCase())}`,
      },
      "a port's shape away from its point": {
        def: CLEAN.replace(
          /\( -40 -40 \) \( 40 40 \) \+ (\w+) \( (\d+) (\d+) \) N/g,
          (_, status, x, y) => `( 60 260 ) ( 140 340 ) + ${status} ( ${Number(x) + 300} ${y - 100} ) W`,
        ),
      },
      "a port's further shape": { def: CLEAN.replace("END PINS", "- a.extra1 + NET a + DIRECTION INPUT ;\nEND PINS") },
      "the netlist from Verilog": { verilog: VERILOG },
    }),
  )("%s", (_, given) => {
    expect([given.def, given.lef, given.verilog]).not.toEqual([CLEAN, undefined, undefined]);
    expect(JSON.stringify(read(given)).replace("m,y", "m,inner")).toBe(JSON.stringify(read({})));
  });
});

test("a DEF's own divider finds the instances of a hierarchical netlist", () => {
  const verilog = `${VERILOG.replace("BUF_X1 b", "sub s")} module sub (input i, output o); BUF_X1 b (i, o); endmodule`;
  const { design, warnings } = load({
    verilog,
    def: CLEAN.replace("DESIGN", 'DIVIDERCHAR "|" ;\nDESIGN').replaceAll(" b ", " s|b "),
  });
  expect([design.isPlaced, warnings]).toEqual([true, []]);
});

test("bus characters are read in a LEF and a DEF, and written back", () => {
  const lef = `${LEF.replace("END LIBRARY", "")} BUSBITCHARS "<>" ; MACRO RAM CLASS BLOCK ; SIZE 2 BY 2 ; PIN D<0> PORT RECT 0 0 1 1 ; END END D<0> END RAM`;
  const def = CLEAN.replace("DESIGN", 'BUSBITCHARS "<>" ;\nDESIGN')
    .replace("- a +", "- a<1> +")
    .replace("( PIN a )", "( PIN a<1> ) ( r D<0> )")
    .replace("END COMPONENTS", "- r RAM + FIXED ( 0 9600 ) N ;\nEND COMPONENTS");
  const { design, defSource } = load({ lef, def });
  expect(connectivityOf(design)).toContain("a[1] r/D[0] u/A");
  design.move(design.findInstance("u"), { xDbu: 0, yDbu: 3200, orientation: 0 });
  expect(writeDef(defSource).toString()).toContain("( PIN a<1> ) ( r D<0> )");
});

test.each([
  ["N", [1, 3], "left"],
  ["W", [1, 1], "bottom"],
  ["S", [9, 1], "right"],
  ["E", [3, 9], "top"],
  ["FN", [9, 3], "right"],
  ["FW", [3, 1], "bottom"],
  ["FS", [1, 1], "left"],
  ["FE", [1, 9], "top"],
])("a macro placed %s has its pin at %j, and the halo of its left side at the %s", (orientation, pinUm, side) => {
  const lef = `${LEF.replace("END LIBRARY", "")} MACRO RAM CLASS BLOCK ; SIZE 10 BY 4 ; PIN D PORT RECT 0 2 2 4 ; END END D END RAM`;
  const { design } = load({
    lef,
    def: CLEAN.replace("END COMPONENTS", `- r RAM + HALO 500 0 0 0 + FIXED ( 0 0 ) ${orientation} ;\nEND COMPONENTS`),
  });
  const pin = design.findPin("r/D");
  const [rightDbu, topDbu] = /[WE]/.test(orientation) ? [4000, 10000] : [10000, 4000];
  const halo = { leftDbu: 0, bottomDbu: 0, rightDbu, topDbu };
  halo[`${side}Dbu`] += side === "left" || side === "bottom" ? -500 : 500;
  expect([design.pinXUm(pin), design.pinYUm(pin), design.floorplan.blockages]).toEqual([...pinUm, [halo]]);
});

test("signal pins on special nets are connected, protected, and not written twice", () => {
  const special = "- n ( u Y ) ( b A ) + USE CLOCK ;\n- high ( v A ) + USE POWER ;\nEND SPECIALNETS";
  const def = CLEAN.replace(/ *- n \(.*\n/, "")
    .replace(" ( v A )", "")
    .replace("END SPECIALNETS", special);
  const { design, defSource } = load({ def });
  expect(connectivityOf(design)).toEqual(expect.arrayContaining(["b/A u/Y", "v/A true"]));
  expect(design.canResize(design.findInstance("u"))).toBe(false);
  expect(
    writeDef(defSource)
      .toString()
      .match(/\( (u Y|v A) \)/g),
  ).toHaveLength(2);
});

test.each([
  ["lacks a pin", CLEAN.replace(" ( b A )", "")],
  ["lacks a net", CLEAN.replace(/ *- n \(.*\n/, "").replace(/\nNETS (\d+)/, (_, count) => `\nNETS ${count - 1}`)],
  [
    "splits a net",
    CLEAN.replace(" ( b A )", " ; - other ( b A )").replace(
      /\nNETS (\d+)/,
      (_, count) => `\nNETS ${Number(count) + 1}`,
    ),
  ],
])("a DEF that %s of the Verilog gets a warning, and is written whole", (_, def) => {
  const { design, defSource, warnings } = load({ def, verilog: VERILOG });
  expect(warnings).toEqual([expect.stringMatching(/^def:\d+: The Verilog connects the pin "(b\/A|u\/Y)"/)]);
  const connected = (some) => connectivityOf(some).filter((net) => net.includes(" "));
  expect(connected(load({ def: writeDef(defSource) }).design)).toEqual(connected(design));
});

test.each([
  [{ def: CLEAN.replace(" ( u Y )", "") }, /Nothing drives the net "n"/],
  [
    {
      def: CLEAN.replace(" ( v Y )", "")
        .replace("( u Y )", "( u Y ) ( v Y )")
        .replace("( PIN y )", "")
        .replace("NET inner", "NET n"),
    },
    /The net "n" has several drivers/,
  ],
  [{ def: CLEAN.replace("( b A )", "( b A ) + NONDEFAULTRULE wide") }, /The net "n" has a non-default rule/],
  [{ def: CLEAN.replace("( b A )", "( b A ) + FIXED m1 ( 0 0 ) ( 9 * )") }, /The net "n" has fixed wiring/],
  [{ def: CLEAN.replace("b BUF_X1", "b BUF_X1 + HALO SOFT 1 1 1 1") }, /The soft halo of "b"/],
  [{ def: CLEAN.replace("b BUF_X1", "b BUF_X1 + HALO 1 1 1 1") }, /"b" is not fixed, and its halo/],
  [{ def: CLEAN.replace(/(- a \+ NET a \+ DIRECTION INPUT)[^;]*/, "$1 ") }, /The port "a" has no position/],
  [
    { def: CLEAN.replace("NET a + DIRECTION INPUT", "NET a + DIRECTION OUTPUT"), verilog: VERILOG },
    /"a" has another direction/,
  ],
  [{ def: CLEAN.replace("ROW", "ROW turned core 0 0 E ;\nROW") }, /The row "turned" is turned/],
  [
    { def: beforeNets("BLOCKAGES 1 ; - PLACEMENT + PARTIAL 40 RECT ( 0 0 ) ( 9 9 ) ; END BLOCKAGES") },
    /"PARTIAL" blockage/,
  ],
  [{ def: beforeNets("REGIONS 1 ; - r ( 0 0 ) ( 9 9 ) + TYPE FENCE ; END REGIONS") }, /The region "r"/],
  [{ def: beforeNets("TIMINGDISABLES 1 ; - THRUPIN u A ; END TIMINGDISABLES") }, /TIMINGDISABLES is kept/],
  [{ lef: inBuffer('PROPERTY LEF58_EDGETYPE "EDGETYPE LEFT E ;" ;') }, /"BUF_X1" has an edge type/],
  [{ lef: LEF.replace(/(MACRO BUF_X1\n.*?SYMMETRY X) Y/s, "$1") }, /The SYMMETRY of the cell "BUF_X1"/],
  [{ lef: LEF.replace(/(MACRO BUF_X1\n.*? BY) 1.6/s, "$1 3.2") }, /"BUF_X1" spans an even number of rows/],
  [{ lef: inBuffer("PIN EN END EN") }, /"BUF_X1\/EN" is not a signal pin in Liberty/],
  [{ lef: `MACRO BUF_X1 SIZE 9 BY 9 ; END BUF_X1\n${LEF}` }, /"BUF_X1" is defined again/],
  [{ lef: `UNIT DATABASE 5 ;\n${LEF}` }, /"UNIT" is not a LEF statement.*Did you mean "UNITS"/],
])("what is not honoured gets a warning with its line: %#", (given, message) => {
  const { warnings } = load({ def: CLEAN, ...given });
  expect(warnings).toEqual([expect.stringMatching(message)]);
  expect(warnings[0]).toMatch(/^[dl]ef:\d+: /);
});

test.each([
  ["CORE", true, false],
  ["CORE WELLTAP", false, false],
  ["ENDCAP PRE", false, false],
  ["COVER BUMP", false, true],
])("a cell named FILLTIE of the class %s", (kind, isFiller, isCover) => {
  const lef = `MACRO FILLTIE CLASS ${kind} ; SIZE 1 BY 1.6 ; PIN VNB END VNB END FILLTIE\n${LEF}`;
  expect(load({ def: CLEAN, lef }).design.library.find("FILLTIE")).toMatchObject({ isFiller, isCover });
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
