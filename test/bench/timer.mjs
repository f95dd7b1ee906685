// Sets the timer's speed beside Debian's OpenSTA on jpeg-nangate45. Each figure is the median of several runs.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Random } from "../../dist/core/base/random.js";
import { openProject } from "../../dist/entry/index.js";
import { data, median, row, scratch, tauten, timed } from "./measure.mjs";

const RUNS = 5;
const RESIZES = 301;

const design = {
  liberty: join(scratch, "cells.lib"),
  verilog: join(scratch, "design.v"),
  sdc: data("data/asic/jpeg-nangate45/final.sdc"),
};
writeFileSync(design.liberty, gunzipSync(readFileSync(data("data/pdk/nangate45/nangate45_typ.lib.gz"))));
writeFileSync(design.verilog, gunzipSync(readFileSync(data("data/asic/jpeg-nangate45/final.v.gz"))));

function openSta(commands) {
  writeFileSync(
    join(scratch, "run.tcl"),
    `read_liberty cells.lib\nread_verilog design.v\nlink_design jpeg_encoder\nsource {${design.sdc}}\n${commands}\n`,
  );
  const result = timed("sta", ["-no_splash", "-exit", "run.tcl"]);
  return {
    ...result,
    timesMs: [...result.stdout.matchAll(/^@ (\d+)/gm)].map(([, microseconds]) => microseconds / 1000),
  };
}

function elapsedMs(action) {
  const startMs = performance.now();
  action();
  return performance.now() - startMs;
}

// OpenSTA applies the library's wire load here, so we are given the same work.
const flags = Object.entries(design).flatMap(([key, path]) => [`--${key}`, path]);
const { design: netlist, timer } = await openProject({ design: { ...design, wireLoad: "default" } });
const firstMs = elapsedMs(() => timer.worstSlackNs);
const fullUpdateMs = () => elapsedMs(() => [timer.invalidate(), timer.worstSlackNs]);

const random = new Random(1);
const othersOf = (instance) =>
  netlist.library.sizesOf(netlist.cellOf(instance)).filter((cell) => cell !== netlist.cellOf(instance));
const gates = random.shuffle(
  netlist
    .instances()
    .filter(
      (instance) =>
        netlist.canResize(instance) && othersOf(instance).length > 0 && /^\w+$/.test(netlist.instanceName(instance)),
    ),
);
const resizes = gates.slice(0, RESIZES).map((instance) => ({ instance, cell: random.pick(othersOf(instance)) }));
// These are timed before any other process is started, since that makes every page of this one fault on its next write.
const ourResizeMs = median(
  resizes.map(({ instance, cell }) => elapsedMs(() => [netlist.resize(instance, cell), timer.worstSlackNs])),
);

// The two sides take turns, so that a slow spell of the machine falls on both.
const pairs = Array.from({ length: RUNS }, () => ({
  ours: tauten("sta", ...flags, "--wire-load", "default"),
  theirs: openSta('puts "@ [time {sta::worst_slack -max}]"\nreport_tns'),
  fullMs: median(Array.from({ length: RUNS }, fullUpdateMs)),
}));
const fullMs = median(pairs.map((pair) => pair.fullMs));
const script = resizes.map(
  ({ instance, cell }) =>
    `set u [get_cells ${netlist.instanceName(instance)}]; set c [get_lib_cells */${cell.name}]; puts "@ [time {replace_cell $u $c; sta::worst_slack -max}]"`,
);
const theirResizeMs = median(openSta(`sta::worst_slack -max\n${script.join("\n")}`).timesMs);

const compare = (label, ours, theirs) =>
  row([label, ours.toPrecision(3), theirs.toPrecision(4), `${(theirs / ours).toFixed(1)}×`]);
const ofPairs = (pick) => ["ours", "theirs"].map((side) => median(pairs.map((pair) => pick(pair[side]))));
const theirUpdateMs = median(pairs.map(({ theirs }) => theirs.timesMs[0]));
row(["", "Tauten", "OpenSTA", "Faster by"], true);
compare("Whole process (s)", ...ofPairs(({ seconds }) => seconds));
compare("Whole process, CPU (s)", ...ofPairs(({ cpuSeconds }) => cpuSeconds));
compare("Full update, against OpenSTA's first (ms)", fullMs, theirUpdateMs);
compare("First update, with cold code (ms)", firstMs, theirUpdateMs);
compare("Resize and worst slack (ms)", ourResizeMs, theirResizeMs);
row(["Peak memory (MB)", Math.max(...pairs.map(({ ours }) => ours.peakMb)).toFixed(0), "", ""]);
