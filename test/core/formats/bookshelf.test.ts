import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { openProject } from "tauten";
import { SiteIndex } from "tauten/physical";
import { openDesign, randomDesign } from "tauten/testing";
import { expect, test } from "vitest";
import { Random } from "../../../core/base/random.ts";
import { loadDesign } from "../../../core/formats/load-design.ts";
import { errorOf } from "../../support/designs.ts";
import { folderWith, needData, readText } from "../../support/outside.ts";

const row = (y, orientation, runs) =>
  `CoreRow Horizontal\n Coordinate : ${y}\n Height : 12\n Sitewidth : 1\n Sitespacing : 1\n Siteorient : ${orientation}\n Sitesymmetry : 1\n${runs}End\n`;
const FILES = {
  "x.aux": "RowBasedPlacement : x.nodes x.nets x.wts x.pl x.scl\n",
  "x.nodes":
    "UCLA nodes 1.0\n# A comment\n\nNumNodes : 5\nNumTerminals: 2\n\ta 4 12\n\tb 6 12\n\tc 4 12\n\tpad 1 1 terminal\n\tlid 8 8 terminal_NI\n",
  "x.nets": `UCLA nets 1.0\nNumNets : 2\nNumPins : 6
NetDegree : 3 n0\n a O : 1.5 -2\n b I : -3 0\n pad I\nNetDegree : 3\n b O : 2 4\n c I : 0 0\n lid B : -1 1\n`,
  "x.wts": "UCLA wts 1.0\n a 1\n b 1\n",
  "x.pl": "UCLA pl 1.0\na 0 0 : N\nb 10 12 : S\nc 30 0 : FN\npad -5.5 3 : N /FIXED\nlid 0 0 : N /FIXED_NI\n",
  "x.scl": `UCLA scl 1.0\nNumRows : 2\n${row(0, 1, " SubrowOrigin : 0 NumSites : 20\n SubrowOrigin : 25 Numsites : 15\n")}${row(12, "FS", " SubrowOrigin : 0 NumSites : 40\n")}`,
};

function read(changes = {}) {
  const files = { ...FILES, ...changes };
  const warnings = [];
  const fetch = (path) => Buffer.from(files[path.slice(path.lastIndexOf("x."))]);
  return { ...loadDesign({ bookshelf: "x.aux" }, (message) => warnings.push(message), undefined, fetch), warnings };
}

const edited = (name, from, to) => ({ [name]: FILES[name].replace(from, to) });

test("a worked example has the wirelength found by hand, and is legal beneath a cover", async () => {
  const { "x.nets": nets, ...others } = FILES;
  const folder = folderWith({ ...others, "x.nets.gz": gzipSync(nets) });
  const project = await openProject({ design: join(folder, "x.aux"), flow: "legalize" });
  // n0 joins (3.5, 4), (16, 18) and (−5, 3.5); the other net joins (11, 14), (32, 6) and (3, 5).
  expect(project.design.wirelengthUm).toBeCloseTo(21 + 14.5 + 29 + 9, 9);
  expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
  expect(project.design.instances().map((instance) => project.design.canMove(instance))).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);

  await project.run();
  project.write(join(folder, "out"));
  expect(readText(folder, "out", "design.pl")).toBe(FILES["x.pl"].replace("\n", "\n\n"));
  expect(readText(folder, "out", "design.nodes")).toContain("pad 1 1 terminal\nlid 8 8 terminal_NI\n");
  const again = await openProject({ design: join(folder, "out", "design.aux") });
  expect(again.design.floorplan).toEqual(project.design.floorplan);
  expect(again.design.wirelengthUm).toBe(project.design.wirelengthUm);
  await expect(openProject({ design: [join(folder, "x.aux"), { top: "x" }] })).rejects.toThrow("Leave out top");
});

test("a design from LEF and DEF is written in database units, with the same wires and a legal placement", async () => {
  const folder = folderWith();
  const project = await openDesign(randomDesign(), { config: { outputs: ["bookshelf"] } });
  project.write(folder);
  const again = await openProject({ design: join(folder, "design.aux") });
  expect(again.design.wirelengthUm / 1000).toBeCloseTo(project.design.wirelengthUm, 4);
  expect(again.get(SiteIndex).illegalInstances()).toEqual([]);
});

test("movable nodes that all stand on one point are unplaced", () => {
  const { design } = read(edited("x.pl", /10 12|30 0/g, "0 0"));
  expect(design.instances().map((instance) => design.statusOf(instance))).toEqual([0, 0, 0, 2, 2]);
});

test("offsets from the corner, strangers in the placement and weights each get a warning", () => {
  const { design, warnings } = read({
    "x.nets": "UCLA nets 1.0\nNetDegree : 2\n a I : 4 6\n c I : 1 12\n",
    "x.pl": `${FILES["x.pl"]}stranger 1 1 : N\n`,
    "x.wts": "UCLA wts 1.0\n n0 2\n n1 1\n",
  });
  expect(warnings).toEqual([/Weights/, /"stranger"/, /lower left corner/].map((text) => expect.stringMatching(text)));
  expect(design.wirelengthUm).toBeCloseTo(33 - 4 + 6, 9);
});

test.each([
  ["x.aux", " x.scl", "", /x.aux:1: It lists no .scl file/],
  ["x.nodes", "UCLA nodes", "UCLA nets", /x.nodes:1: Expected the heading/],
  ["x.nodes", "b 6", "a 6", /x.nodes:7: Two nodes are named "a"/],
  ["x.nodes", "b 6", "b -6", /x.nodes:7: -6 is not between 0 and/],
  ["x.nodes", "1 terminal", "1 terminus", /x.nodes:9: Unexpected "terminus"/],
  ["x.nodes", /\tlid.*/, "", /NumNodes announces 5, but the file has 4/],
  ["x.nets", "pad I", "pat I", /x.nets:7: There is no node "pat". Did you mean "pad"/],
  ["x.nets", "3 n0", "4 n0", /x.nets:8: A net announces 4 pins, but has 3/],
  ["x.nets", "-3 0", "-3", /x.nets:6: A number should follow "-3"/],
  ["x.pl", "10 12", "10 twelve", /x.pl:3: Expected a number/],
  ["x.pl", /pad.*/, "", /The terminal "pad" has no position/],
  ["x.scl", /End\n$/, "", /ends where "End" should follow/],
  ["x.scl", "Height : 12", "", /x.scl:12: A row needs/],
])("%s with %s changed to %j is refused", (name, from, to, message) => {
  expect(errorOf(() => read(edited(name, from, to)))).toMatch(message);
});

test("garbled files are read or refused, and never crash the reader", () => {
  const random = new Random(1);
  for (let round = 0; round < 400; round++) {
    const name = random.pick(Object.keys(FILES).slice(1));
    const words = FILES[name].split(/(?<=\s)/);
    words[random.below(words.length)] = random.pick([
      "",
      "0 ",
      "-1 ",
      "1e99 ",
      "0.00001 ",
      "\n",
      "End ",
      random.pick(words),
    ]);
    try {
      read({ [name]: words.join("") });
    } catch (error) {
      expect(error.name, error.stack).toBe("InputError");
    }
  }
});

test("Dragon's placement of ibm01 is legal, and has its published length between the cells' centres", async (context) => {
  const project = await openProject({ design: needData(context, "data/bookshelf/ibm01/ibm01.aux") });
  const { design } = project;
  const span = (values) => Math.max(...values) - Math.min(...values);
  const lengths = design.nets().map((net) => {
    const cells = design.pinsOn(net).map((pin) => design.instanceOf(pin));
    return (
      span(cells.map((cell) => design.xDbu(cell) + design.cellOf(cell).widthUm / 2)) +
      span(cells.map((cell) => design.yDbu(cell)))
    );
  });
  expect(lengths.reduce((sum, length) => sum + length)).toBe(51_641_058);
  expect(project.get(SiteIndex).illegalInstances()).toEqual([]);
});
