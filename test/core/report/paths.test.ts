import { expect, onTestFinished, test } from "vitest";
import { EARLY, LATE, NONE } from "../../../core/design/ids.ts";
import { readPathQuery } from "../../../core/formats/sdc/path-query.ts";
import { pathRecord } from "../../../core/report/path-record.ts";
import { formatPath } from "../../../core/report/path-report.ts";
import { matchingPaths } from "../../../core/timing/inspect/matching-paths.ts";
import { Comparer, differencesOf, formatDifference } from "../../support/awkward/compare.mjs";
import { awkwardDesign, textsOf } from "../../support/awkward/design.mjs";
import { Dice } from "../../support/awkward/dice.mjs";
import { featuresOf } from "../../support/awkward/features.mjs";
import { OpenSta } from "../../support/awkward/opensta.mjs";
import { errorOf, load } from "../../support/designs.ts";
import { needProgram } from "../../support/outside.ts";

const VERILOG = `module top (clk, a, y); input clk, a; output y;
  BUF_X2 root (.A(clk), .Y(c0));
  BUF_X1 left (.A(c0), .Y(c1));
  BUF_X4 right (.A(c0), .Y(c2));
  DFF_X1 r1 (.CK(c1), .D(a), .Q(q1));
  DFF_X1 r2 (.CK(c2), .D(a), .Q(q2));
  INV_X1 slow (.A(q1), .Y(n1));
  NAND3_X1 g (.A(n1), .B(q1), .C(q2), .Y(n2));
  DFF_X1 r3 (.CK(c2), .D(n2), .Q(y));
  DFF_X1 divider (.CK(c2), .D(half_n), .Q(half));
  INV_X1 flip (.A(half), .Y(half_n));
  DFF_X1 r4 (.CK(half), .D(q1));
endmodule`;
const SDC = `create_clock -name clk -period 1 [get_ports clk]
create_generated_clock -name half -source [get_ports clk] -divide_by 2 [get_pins divider/Q]
set_propagated_clock [all_clocks]
set_timing_derate -late 1.2
set_multicycle_path 2 -setup -from [get_cells r2]
set_load 5 [get_ports y]
`;

const open = (sdc = SDC) => load({ verilog: VERILOG, sdc, settings: { wireLoad: "none" } });
const names = (points) => points.map(({ pin }) => pin).join(" ");

function recordsOf({ design, timer }, texts, bound = LATE) {
  return matchingPaths(timer.engine, readPathQuery(texts, design), Infinity, bound).map((path) =>
    pathRecord(timer.engine, path),
  );
}

test("a path has its pins' nets, cells and loads, both clock paths, and the CRPR of their last shared pin", () => {
  const opened = open();
  const { design, timer } = opened;
  const [path] = recordsOf(opened, { to: ["r3"] });
  expect([path.launch, path, path.capture].map(({ points }) => names(points))).toEqual([
    "clk root/A root/Y left/A left/Y r1/CK",
    "r1/CK r1/Q slow/A slow/Y g/A g/Y r3/D",
    "clk root/A root/Y right/A right/Y r3/CK",
  ]);
  const pinLoadFf = (name) => design.cellPinOf(design.findPin(name)).loadFf[Number(path.points[1].edge === "fall")];
  expect(path.points[1]).toMatchObject({
    cell: "DFF_X1",
    net: "q1",
    fanout: 3,
    loadFf: expect.closeTo(pinLoadFf("slow/A") + pinLoadFf("g/B") + pinLoadFf("r4/D"), 9),
  });
  const [lateNs, earlyNs] = [LATE, EARLY].map((bound) => timer.arrivalNs(design.findPin("root/Y"), 0, bound));
  expect([path.launch.points[2].timeNs, path.capture.points[2].timeNs - 1]).toEqual([
    lateNs,
    expect.closeTo(earlyNs, 9),
  ]);
  expect(path).toMatchObject({ crprPin: "root/Y", crprNs: expect.closeTo(lateNs - earlyNs, 9), exceptions: [] });
  expect(formatPath(path)).toMatch(/ 3 +\d+\.\d\d( +\d\.\d{4}){3} +[v^] +r1\/Q \(DFF_X1\) +q1\n/);
});

test("a generated clock's path begins at its master's source", () => {
  const [{ capture }] = recordsOf(open(), { to: ["half"] });
  expect(names(capture.points)).toBe("clk root/A root/Y right/A right/Y divider/CK divider/Q r4/CK");
});

test("an output's capture path goes to the port that forwards its clock", () => {
  const verilog = VERILOG.replace(
    "a, y); input clk, a; output y;",
    "a, y, out); input clk, a; output y, out; BUF_X1 pad (.A(c1), .Y(out));",
  );
  const forwarded = "create_generated_clock -name sent -source [get_ports clk] -divide_by 1 [get_ports out]\n";
  const sdc = `${SDC}${forwarded}set_propagated_clock sent\nset_output_delay 0.1 -clock sent y`;
  const [{ capture, crprPin }] = recordsOf(load({ verilog, sdc, settings: { wireLoad: "none" } }), { to: ["y"] });
  expect([names(capture.points), crprPin]).toEqual(["clk root/A root/Y left/A left/Y pad/A pad/Y out", "root/Y"]);
});

test("a pin at which a path delay starts paths can be asked for", () => {
  const [path] = recordsOf(open(`${SDC}set_max_delay 0.3 -from [get_pins slow/A]`), { from: ["slow/A"] });
  expect([names(path.points), path.exceptions]).toMatchObject([
    "slow/A slow/Y g/A g/Y r3/D",
    [{ command: "set_max_delay", line: 7 }],
  ]);
});

test("a path that is not the worst into its endpoint is found, and names its exception's line", () => {
  const opened = open();
  expect(recordsOf(opened, { through: ["g/B"] }).map(({ points }) => names(points))).toEqual([
    "r1/CK r1/Q g/B g/Y r3/D",
  ]);
  expect(recordsOf(opened, { through: ["q1", "n2"] })).toHaveLength(1);
  expect(recordsOf(opened, { through: ["n2", "q1"] })).toEqual([]);
  for (const bound of [LATE, EARLY]) {
    const [path] = recordsOf(opened, { from: ["r2/*"], to: ["[get_clocks clk]"] }, bound);
    expect(path.exceptions).toEqual([{ command: "set_multicycle_path -setup", value: 2, file: "sdc", line: 5 }]);
    expect(path.capture.edgeNs).toBe(bound === LATE ? 2 : 1);
    expect(formatPath(path)).toContain("Exception: set_multicycle_path -setup 2 (sdc:5)\n");
  }
});

test.each([
  [{ from: ["r1 r9"] }, /^--from: No .* matches "r9"/],
  [{ through: ["g/A", "nothing*"] }, /^--through: No .* matches "nothing\*"/],
  [{ to: ["[get_pins r3/X]"] }, /^--to: No pin matches "r3\/X"/],
  [{ to: ["slow/A"] }, /^--to: No path ends at "slow\/A". Try --through/],
  [{ to: [" "] }, /^--to: " " names nothing/],
  [{ from: ["{r1"] }, /^--from: .*brace/],
  [{ from: ["[set_false_path -to r3]"] }, /^--from: "set_false_path" is not a query/],
])("the query %j is refused", (texts, message) => {
  expect(errorOf(() => readPathQuery(texts, open().design))).toMatch(message);
});

test("on awkward designs, each report's delays add up, and its clock paths lead to its registers", () => {
  let clockPathCount = 0;
  for (let seed = 1; seed <= 60; seed++) {
    const { timer } = load(textsOf(awkwardDesign(seed, featuresOf("all"))));
    for (const path of [LATE, EARLY].flatMap((bound) => timer.worstPaths(100, bound))) {
      const record = pathRecord(timer.engine, path);
      const text = formatPath(record);
      const [arrival, required] = text.split("\n\n").slice(1);
      for (const [part, total] of [
        [arrival, "data arrival time"],
        [required, "data required time"],
      ]) {
        const times = part
          .split(total)[0]
          .split("\n")
          .slice(-2)
          .map((line) => Number(line.match(/-?\d+\.\d{4}/g).at(-1)));
        expect(Math.abs(times[0] - times[1]), `seed ${seed}\n${text}`).toBeLessThan(1.5e-4);
      }
      expect(text).not.toMatch(/NaN|undefined|null/);
      const { isPropagated, points } = record.capture;
      if (!isPropagated || points.length === 0) continue;
      clockPathCount++;
      const { clockPin, clock } = path.capture;
      expect(points.at(-1).pin).toBe(timer.design.pinName(clockPin === NONE ? clock.sources[0] : clockPin));
      for (const [index, point] of points.entries())
        if (index > 0 && !point.isDriver) expect(point.net, `seed ${seed}\n${text}`).toBe(points[index - 1].net);
    }
  }
  expect(clockPathCount).toBeGreaterThan(100);
});

/** A query made of the points of real paths, so that some path mostly matches it. */
function randomQuery({ design, timer }, dice) {
  const paths = [LATE, EARLY].flatMap((bound) => timer.worstPaths(100, bound));
  const { points, clock, capture } = dice.pick(paths);
  const object = ({ pin }) => `[get_${design.isPort(pin) ? "ports" : "pins"} {${design.pinName(pin)}}]`;
  const end = (point, ofClock) => [dice.chance(0.3) && ofClock ? `[get_clocks ${ofClock.name}]` : object(point)];
  const inner = points.slice(1, -1);
  const through = inner.filter(() => dice.chance(1 / inner.length)).map(object);
  const hasFrom = dice.chance(0.5);
  const hasTo = dice.chance(0.3) || (!hasFrom && through.length === 0);
  return { from: hasFrom ? end(points[0], clock) : [], through, to: hasTo ? end(points.at(-1), capture.clock) : [] };
}

test("the worst matching path into each endpoint has the slack that OpenSTA finds", async (context) => {
  const program = process.env.TAUTEN_OPENSTA;
  if (program === undefined) needProgram(context, "sta");
  const openSta = new OpenSta(program ?? "sta");
  onTestFinished(() => openSta.close());
  const features = featuresOf(
    program ? "all" : "several-clocks,negative-edges,false-paths,multicycle-paths,path-delays",
  );
  const findings = [];
  let slackCount = 0;
  for (let seed = 1; seed <= 30; seed++) {
    const design = awkwardDesign(seed, features, ["propagated-clocks", "derates"]);
    if ((await new Comparer(load, openSta).compare(design)).verdict !== "agrees") continue;
    const [texts, dice] = [textsOf(design), new Dice(seed, "queries")];
    const opened = load(texts);
    for (let round = 0; round < 4 && opened.timer.worstSlackNs < Infinity; round++) {
      const query = randomQuery(opened, dice);
      const options = Object.entries(query).flatMap(([role, lists]) => lists.map((list) => `-${role} ${list}`));
      const { slacks } = await openSta.time(texts, options.join(" "));
      if (slacks === undefined) continue;
      const ours = [LATE, EARLY].map((bound) =>
        Object.fromEntries(recordsOf(opened, query, bound).map(({ points, slackNs }) => [points.at(-1).pin, slackNs])),
      );
      slackCount += slacks.flatMap(Object.keys).length;
      findings.push(
        ...differencesOf(ours, slacks).map((one) => `seed ${seed}, ${options.join(" ")}: ${formatDifference(one)}`),
      );
    }
  }
  expect(findings).toEqual([]);
  expect(slackCount).toBeGreaterThan(100);
});
