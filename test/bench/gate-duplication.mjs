// Srivastava et al.'s Tables I and II: duplication after plain mapping to lib2, and after fanout optimisation too.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { row, scratch } from "./measure.mjs";
import { abc, LIB2, mapTrees, mean, percent, prepared, runProved, save } from "./networks.mjs";

const CIRCUITS = `C880 C7552 apex6 c8 cc cht cm138a cm150a count cu dalu des frg1 frg2 i10 i7 my_adder pair pcle pcler8
  tcon ttt2 too_large x4 x3`.split(/\s+/);

// lib2 has no buffer, which ABC needs for fanout trees and for wires between ports.
// These are inv1x into inv2x, and inv2x into inv4x.
const BUFFERED = save(
  "buffered.genlib",
  `${readFileSync(LIB2, "utf8")}
  GATE buf2x 1856 O = a; PIN a NONINV 0.0514 999 1.083 1.98 1.185 1.82
  GATE buf4x 2320 O = a; PIN a NONINV 0.1009 999 0.865 1.08 0.946 0.85`,
);

/** The genlib as Liberty, the only form in which ABC buffers and sizes. */
function libertyOf(library) {
  const table = (name, values) => `${name} (line) { values ("${values}", "${values}"); }`;
  const timing = ({ pins }, arc) => {
    const { transitions, delayNs } = arc.variants[0];
    const sense = { 9: "positive_unate", 6: "negative_unate", 15: "non_unate" }[transitions];
    const [rise, fall] = delayNs.map((delay) => [0, 10].map((load) => delay.at(0, load, 0)).join(", "));
    const slews = ["rise_transition", "fall_transition"].map((name) => table(name, "0.01, 0.01")).join(" ");
    return `timing () { related_pin : "${pins[arc.from].name}"; timing_sense : ${sense};
      ${table("cell_rise", rise)} ${table("cell_fall", fall)} ${slews} }`;
  };
  const formula = ({ pins }) => {
    const literals = ({ care, value }) =>
      pins.flatMap(({ name }, i) => ((care >> i) & 1 ? ((value >> i) & 1 ? name : `!${name}`) : []));
    const cubes = pins.at(-1).function.cover();
    return cubes.map((cube) => `(${literals(cube).join(" & ") || 1})`).join(" | ") || 0;
  };
  const cells = library.cells.map((cell) => {
    const inputs = cell.pins
      .slice(0, -1)
      .map((pin) => `pin (${pin.name}) { direction : input; capacitance : ${pin.capacitanceFf}; }`);
    return `cell (${cell.name}) { area : ${cell.areaUm2}; ${inputs.join("\n")}
      pin (O) { direction : output; function : "${formula(cell)}"; ${cell.arcs.map((arc) => timing(cell, arc)).join("\n")} } }`;
  });
  return `library (lib2) { time_unit : "1ns"; capacitive_load_unit (1, pf);
    lu_table_template (line) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;
      index_1 ("0, 10"); index_2 ("0, 10"); }\n${cells.join("\n")}\n}\n`;
}

/** The three netlists that duplication starts from. */
async function mappings(circuit) {
  const { original, blif } = prepared(circuit);
  const plain = save("plain.blif", mapTrees((await runProved(["nand-decompose"], { blif }, original)).design));
  const { design } = await runProved([], { blif: plain, genlib: BUFFERED }, original);
  save("lib2.lib", libertyOf(design.library));
  save("ports.txt", "set_driving_cell inv2x\nset_load 100.9\n");
  const optimise = "topo; buffer -p -N 4; upsize; dnsize";
  abc(`read_lib lib2.lib; read_constr ports.txt; read plain.blif; ${optimise}; write_blif buffered.blif`);
  abc(`read_library ${BUFFERED}; read ${circuit}.blif; strash; map; write_blif abc.blif`);
  return { original, plain, buffered: join(scratch, "buffered.blif"), abc: join(scratch, "abc.blif") };
}

const COLUMNS = [
  ["Tree-mapped: DUP_HEU, one pass", "plain", { method: "unrestricted", passes: 1 }],
  ["DUP_EPSILON, one pass", "plain", { passes: 1 }],
  ["defaults", "plain", {}],
  ["ABC's map: one pass", "abc", { passes: 1 }],
  ["defaults", "abc", {}],
  ["Fanout-optimised: one pass", "buffered", { passes: 1 }],
  ["defaults", "buffered", {}],
];

const results = COLUMNS.map(() => ({ delays: [], areas: [] }));
const summary = (pick) => results.map(({ delays, areas }) => `${percent(pick(delays))}, ${percent(pick(areas))}`);
console.log("Each entry is the change in delay, and then in area.\n");
row(["Circuit", ...COLUMNS.map(([title]) => title)], true);
for (const circuit of CIRCUITS) {
  const files = await mappings(circuit);
  for (const [column, [, start, options]] of COLUMNS.entries()) {
    const flow = [{ use: "gate-duplication", with: options }];
    const { before, after } = await runProved(flow, { blif: files[start], genlib: BUFFERED }, files.original);
    results[column].delays.push(after.period / before.period);
    results[column].areas.push(after.areaUm2 / before.areaUm2);
  }
  row([circuit, ...summary((ratios) => ratios.at(-1))]);
}
row(["Mean", ...summary(mean)]);
