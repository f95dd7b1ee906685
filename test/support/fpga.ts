// FPGA designs for tests: architectures of any size, random LUT networks, and layouts that are written out by hand.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDesign } from "tauten/testing";
import { getOrCreate } from "../../core/base/arrays.ts";
import { Random } from "../../core/base/random.ts";
import { INPUT, Layout, LUT, OUTPUT, REGISTER } from "../../plugins/fpga/common/layout.ts";
import { Timing } from "../../plugins/fpga/common/timing.ts";

/**
 * Delays in ns: pads 0.03 in and 0.02 out, crossbar 0.05 from outside and 0.04 from inside, LUT 0.2, clock to Q 0.1,
 * setup 0.06, a segment 0.1 and an input pin 0.07.
 */
export function architecture({ lutSize = 4, clusterSize = 4, inputs = 10, side = 0, segment = 1 } = {}) {
  const [open, close] = side
    ? [`<fixed_layout name="part" width="${side}" height="${side}">`, "</fixed_layout>"]
    : ['<auto_layout aspect_ratio="1">', "</auto_layout>"];
  const delay = (ns, from, to) => `<delay_constant max="${ns}e-9" in_port="${from}" out_port="${to}"/>`;
  const cells = `cell[${clusterSize - 1}:0]`;
  return `<architecture>
<models/>
<layout>${open}
<perimeter type="pad" priority="2"/>
<corners type="EMPTY" priority="3"/>
<fill type="slice" priority="1"/>
${close}</layout>
<device><connection_block input_switch_name="pin"/></device>
<switchlist>
<switch type="mux" name="track" R="0" Cin="0" Cout="0" Tdel="0.1e-9"/>
<switch type="mux" name="pin" R="0" Cin="0" Cout="0" Tdel="0.07e-9"/>
</switchlist>
<segmentlist><segment freq="1" length="${segment}" type="unidir" Rmetal="0" Cmetal="0"><mux name="track"/></segment></segmentlist>
<complexblocklist>
<pb_type name="pad" capacity="2">
<input name="off" num_pins="1"/><output name="on" num_pins="1"/><clock name="clock" num_pins="1"/>
<mode name="entry"><pb_type name="source" blif_model=".input" num_pb="1"><output name="on" num_pins="1"/></pb_type>
<interconnect><direct name="receive" input="source.on" output="pad.on">${delay(0.03, "source.on", "pad.on")}</direct></interconnect></mode>
<mode name="exit"><pb_type name="drain" blif_model=".output" num_pb="1"><input name="off" num_pins="1"/></pb_type>
<interconnect><direct name="send" input="pad.off" output="drain.off">${delay(0.02, "pad.off", "drain.off")}</direct></interconnect></mode>
</pb_type>
<pb_type name="slice">
<input name="I" num_pins="${inputs}" equivalent="full"/><output name="O" num_pins="${clusterSize}"/><clock name="C" num_pins="1"/>
<pb_type name="cell" num_pb="${clusterSize}">
<input name="a" num_pins="${lutSize}"/><output name="y" num_pins="1"/><clock name="c" num_pins="1"/>
<pb_type name="table" blif_model=".names" num_pb="1" class="lut">
<input name="in" num_pins="${lutSize}" port_class="lut_in"/><output name="out" num_pins="1" port_class="lut_out"/>
${delay(0.2, "table.in", "table.out")}
</pb_type>
<pb_type name="reg" blif_model=".latch" num_pb="1" class="flipflop">
<input name="D" num_pins="1" port_class="D"/><output name="Q" num_pins="1" port_class="Q"/><clock name="clk" num_pins="1" port_class="clock"/>
<T_setup value="0.06e-9" port="reg.D" clock="clk"/><T_clock_to_Q max="0.1e-9" port="reg.Q" clock="clk"/>
</pb_type>
<interconnect>
<direct name="address" input="cell.a" output="table.in"/>
<direct name="data" input="table.out" output="reg.D"/>
<direct name="tick" input="cell.c" output="reg.clk"/>
<mux name="bypass" input="reg.Q table.out" output="cell.y"/>
</interconnect>
</pb_type>
<interconnect>
<complete name="matrix" input="slice.I ${cells}.y" output="${cells}.a">
${delay(0.05, "slice.I", `${cells}.a`)}${delay(0.04, `${cells}.y`, `${cells}.a`)}
</complete>
<complete name="ticks" input="slice.C" output="${cells}.c"/>
<direct name="results" input="${cells}.y" output="slice.O"/>
</interconnect>
</pb_type>
</complexblocklist>
</architecture>
`;
}

/** Random LUTs between pads and flip-flops on `clockCount` clocks, with a constant and some nets of high fanout. */
export function randomLuts({ seed = 1, lutCount = 60, lutSize = 4, clockCount = 1 } = {}) {
  const random = new Random(seed);
  const named = (prefix, length) => Array.from({ length }, (_, i) => `${prefix}${i}`);
  const [inputs, states, clocks] = [named("in", 6), named("state", 6), named("clk", clockCount)];
  const nets = ["one", ...inputs, ...states];
  const unused = new Set(["one", ...states]);
  const pick = () => {
    const net = random.pick(random.below(2) === 0 ? nets.filter((_, i) => i % 7 === 4) : nets.slice(-24));
    unused.delete(net);
    return net;
  };
  const luts = named("n", lutCount).map((name) => {
    const fanins = [...new Set(Array.from({ length: 2 + random.below(lutSize - 1) }, pick))];
    const cube = (first) => `${fanins.map((_, i) => (i === 0 ? first : random.below(2))).join("")} 1`;
    unused.add(nets[nets.push(name) - 1]);
    return [`.names ${fanins.join(" ")} ${name}`, cube(0), ...(fanins.length > 1 ? [cube(1)] : [])].join("\n");
  });
  const latches = states.map((state, i) => `.latch ${pick()} ${state} re ${clocks[i % clockCount]} ${i % 2}`);
  const ports = [`.inputs ${[...inputs, ...clocks].join(" ")}`, `.outputs ${[...unused].join(" ")}`];
  return [".model top", ...ports, ".names one\n1", ...latches, ...luts, ".end\n"].join("\n");
}

/** Runs a flow, and gives its report, and the files that it would write, as a design that can be opened again. */
export async function runFpga(design, flow, config = {}) {
  const project = await openDesign(design, { config: { flow, ...config } });
  const report = await project.run();
  const folder = mkdtempSync(join(tmpdir(), "tauten-"));
  project.write(folder);
  const [blif, arch, net, place] = ["blif", "xml", "net", "place"].map((extension) =>
    readFileSync(join(folder, `design.${extension}`), "utf8"),
  );
  rmSync(folder, { recursive: true });
  return { ...report, project, files: { blif, arch, net, place } };
}

const placed = new Map();

/** Random LUTs, packed and roughly placed on a grid with room to spare. */
export function placedLuts(options = {}) {
  return getOrCreate(placed, JSON.stringify(options), () => packAndPlace(options));
}

async function packAndPlace(options) {
  const design = { blif: randomLuts(options), arch: architecture({ side: 8, ...options }) };
  return (await runFpga(design, ["fpga-pack", { use: "fpga-place", with: { effort: 0.2, tradeoff: 0 } }])).files;
}

const KINDS = { input: INPUT, output: OUTPUT, lut: LUT, register: REGISTER };

/**
 * A layout from rows of `kind name x y inputs…`, in topological order. `a'` is a copy of `a`. Unless `fabric` says
 * otherwise, a LUT and each tile of wire take 1, all else takes nothing, and a cluster holds one element.
 */
export function timingOf(
  rows,
  { width = 9, height = 9, spare = 10, fixed = [], endNs = 0, delays = {}, ...fabric } = {},
) {
  const words = rows.map((row) => row.split(" "));
  const ids = Object.fromEntries(words.map(([, name], node) => [name, node]));
  const originals = words.filter(([, name]) => !name.endsWith("'"));
  const circuit = {
    fabric: {
      ...{ lutSize: 4, clusterSize: 1, clusterInputs: 16, clusterClocks: 1, padsPerTile: 4, hardColumns: [] },
      wireNs: (dx, dy) => dx + dy,
      ...fabric,
      delays: {
        inputPadNs: 0,
        outputPadNs: 0,
        intoClusterNs: 0,
        outOfClusterNs: 0,
        withinClusterNs: 0,
        lutNs: 1,
        ...delays,
      },
    },
    size: { width, height },
    classes: originals.map(([kind, name]) => {
      const isFixed = fixed.includes(name);
      return { kind: KINDS[kind], clock: -1, startNs: 0, endNs, isFixed, isCopyable: kind === "lut" && !isFixed };
    }),
    nodes: words.map(([, name, x, y, ...inputs]) => ({
      class: originals.findIndex(([, original]) => original === name.replace(/'+$/, "")),
      inputs: inputs.map((input) => ids[input]),
      x: Number(x),
      y: Number(y),
    })),
  };
  const layout = new Layout(circuit, spare);
  return { ids, layout, timing: new Timing(layout) };
}

/** Rows for `timingOf`: random LUTs on the given tiles, one for each, between pads. */
export function randomRows(random, tiles, { side = 9, inputCount = 4, maxFanin = 3 } = {}) {
  const onEdge = () => `${random.pick([0, side - 1])} ${1 + random.below(side - 2)}`;
  const names = Array.from({ length: inputCount }, (_, i) => `i${i}`);
  const rows = names.map((name) => `input ${name} ${onEdge()}`);
  const unused = new Set();
  for (const [index, [x, y]] of tiles.entries()) {
    const inputs = new Set(Array.from({ length: 1 + random.below(maxFanin) }, () => random.pick(names)));
    for (const input of inputs) unused.delete(input);
    rows.push(`lut n${index} ${x} ${y} ${[...inputs].join(" ")}`);
    unused.add(names[names.push(`n${index}`) - 1]);
  }
  return [...rows, ...[...unused].map((name) => `output o${name} ${onEdge()} ${name}`)];
}

/** The first `count` of a grid's tiles for clusters, in a random order, with each there `times` times. */
export function randomTiles(random, count, side = 9, times = 1) {
  const inner = side - 2;
  const tiles = Array.from({ length: inner * inner * times }, (_, i) => [
    1 + (i % inner),
    1 + (Math.floor(i / inner) % inner),
  ]);
  return random.shuffle(tiles).slice(0, count);
}
