import { InputError, type Place, type Warn } from "../base/errors.ts";
import { matchesGlob } from "../base/glob.ts";
import { hashOf } from "../base/hash.ts";
import { suggest } from "../base/spelling.ts";
import type { Design } from "../design/design.ts";
import { UNPLACED } from "../design/layout/floorplan.ts";
import type { Library } from "../design/library/library.ts";
import { protectClocks } from "../timing/graph/clock-network.ts";
import { readBookshelf } from "./bookshelf/reader.ts";
import { buildLibrary, typicalWire } from "./build-library.ts";
import { checkCells } from "./check-cells.ts";
import { checkFiles, type DesignFiles, fanoutDelayOf, isNetwork } from "./design-files.ts";
import { readFixedBlocks, readHypergraph } from "./hypergraph/reader.ts";
import { decodeInput, type Input, readStored } from "./input.ts";
import { checkOutlines } from "./lef-def/check-outlines.ts";
import { readDef } from "./lef-def/def-reader.ts";
import type { DefSource } from "./lef-def/def-source.ts";
import { readLef, Technology } from "./lef-def/lef-reader.ts";
import { readLiberty } from "./liberty/reader.ts";
import { rescale } from "./liberty/rescale.ts";
import { completeConstraints } from "./logic/default-constraints.ts";
import { parseGenlib } from "./logic/genlib-parser.ts";
import { buildLogicLibrary } from "./logic/logic-library.ts";
import { readBench, readBlif } from "./logic/network-reader.ts";
import { readSaif } from "./saif.ts";
import { readSdc } from "./sdc/reader.ts";
import { readSpef } from "./spef/reader.ts";
import { readVcd } from "./vcd.ts";
import { readVerilog } from "./verilog/reader.ts";
import type { Architecture } from "./vpr/architecture.ts";
import { readFpga } from "./vpr/reader.ts";

export interface LoadedDesign {
  readonly design: Design;
  /** The DEF that it came from, into which results are written. */
  readonly defSource: DefSource | undefined;
  /** Whether it came from BLIF or bench, where instances have no names of their own. */
  readonly isNetwork?: boolean;
  /** For an FPGA, the architecture in whose terms results are written. */
  readonly architecture?: Architecture;
  /** The SHA-256 of every file that was read, by path. */
  readonly inputHashes: ReadonlyMap<string, string>;
}

export type NetlistReader = (input: Input, library: Library, warn: Warn) => Design;

/** `readNetlist` reads `files.netlist`, if there is one. `fetch` gives a file's bytes as they are stored. */
export function loadDesign(
  files: DesignFiles,
  warn: Warn,
  readNetlist?: NetlistReader,
  fetch = readStored,
): LoadedDesign {
  const { liberty = [], genlib = [], lef = [], verilog = [], sdc = [] } = files;
  checkFiles(files);
  const inputHashes = new Map<string, string>();
  const read = (path: string, namedAt?: Place): Input => {
    const stored = fetch(path, namedAt);
    inputHashes.set(path, hashOf(stored));
    return decodeInput(path, stored);
  };
  if (files.bookshelf !== undefined)
    return { design: readBookshelf(files.bookshelf, read, warn), defSource: undefined, inputHashes };
  if (files.hgr !== undefined) {
    const design = readHypergraph(read(files.hgr));
    if (files.fix !== undefined) readFixedBlocks(read(files.fix), design);
    return { design, defSource: undefined, inputHashes };
  }
  if (files.arch !== undefined) {
    const { design, architecture } = readFpga(files, read, warn);
    forbidCells(design.library, new Technology(), files.dontUse ?? [], warn);
    readSdc(
      sdc.map((path) => read(path)),
      design,
      warn,
      read,
      files.sdcVariables,
    );
    completeConstraints(design);
    protectClocks(design);
    return { design, architecture, defSource: undefined, isNetwork: true, inputHashes };
  }
  const technology = new Technology();
  for (const path of lef) readLef(read(path), technology, warn);
  const libraries = readLiberty(liberty, read);
  const genlibs = genlib.map((path) => parseGenlib(read(path)));
  const library =
    liberty.length > 0
      ? buildLibrary(libraries, technology, warn)
      : buildLogicLibrary(genlibs, fanoutDelayOf(files), warn);

  let netlist = files.netlist === undefined ? undefined : readNetlist?.(read(files.netlist), library, warn);
  if (files.blif !== undefined) netlist = readBlif(read(files.blif), files.top, library, warn);
  if (files.bench !== undefined) netlist = readBench(read(files.bench), library, warn);
  if (verilog.length > 0)
    netlist = readVerilog(
      verilog.map((path) => read(path)),
      files.top,
      library,
      warn,
    );
  const defSource = files.def === undefined ? undefined : readDef(read(files.def), library, technology, warn, netlist);
  const design = (defSource?.design ?? netlist) as Design;
  if (lef.length > 0) design.process = technology;
  checkOutlines(design, technology, warn);
  design.wire = files.wire ?? typicalWire(technology);
  if (design.wire.ffPerUm === 0 && files.wire === undefined && files.spef === undefined && lef.length > 0) {
    warn("The LEF gives no wire capacitance, so placed wires are timed as ideal. Set wire: { ohmPerUm, ffPerUm }.");
  }
  const unplaced = defSource && design.instances().filter((instance) => design.statusOf(instance) === UNPLACED);
  if (unplaced?.length) {
    const example = design.instanceName(unplaced[0]);
    warn(
      `${unplaced.length} instances, such as "${example}", are not placed, so their wires are timed as without a placement.`,
      { file: files.def ?? "" },
    );
  }
  checkUntimedCells(design, warn);
  if (files.spef !== undefined) design.extractedWires = readSpef(read(files.spef), design, warn);
  if (files.saif !== undefined) readSaif(read(files.saif), design, warn);
  if (files.vcd !== undefined) readVcd(read(files.vcd), design, warn);
  design.maxDensity = files.maxDensity;
  forbidCells(library, technology, files.dontUse ?? [], warn);
  readSdc(
    sdc.map((path) => read(path)),
    design,
    warn,
    read,
    files.sdcVariables,
  );
  if (liberty.length === 0 || isNetwork(files)) completeConstraints(design);
  rescale(library, libraries, design.constraints.operatingConditions);
  checkCells(design, libraries, warn);
  warnOfUnmappedGates(design, warn);
  chooseWireLoad(design, files, warn);
  protectClocks(design);
  return { design, defSource, isNetwork: isNetwork(files), inputHashes };
}

function warnOfUnmappedGates(design: Design, warn: Warn): void {
  const count = design.total((cell) => Number(cell.generic?.kind === "gate" && cell.inputCount > 0));
  if (count > 0 && design.library.traits.logic?.fanoutDelay === undefined)
    warn(`${count} gates are not mapped to the library. Each is timed as its smallest inverter.`);
}

/** With any LEF at all, a cell that lacks an outline cannot be placed, and so is dont-use too. */
function forbidCells(library: Library, technology: Technology, patterns: readonly string[], warn: Warn): void {
  for (const cell of library.cells) {
    const lacksOutline = technology.outlines.size > 0 && !technology.outlines.has(cell.name);
    if (cell.isMarkedDontUse || lacksOutline || patterns.some((pattern) => matchesGlob(pattern, cell.name)))
      library.forbid(cell);
  }
  for (const pattern of patterns) {
    if (!library.cells.some((cell) => matchesGlob(pattern, cell.name)))
      warn(`No cell matches the dontUse pattern "${pattern}".`);
  }
}

/** A cell without timing is harmless as a tap or a diode, but one that drives a net cuts every path through it. */
function checkUntimedCells(design: Design, warn: Warn): void {
  for (const cell of design.library.cells) {
    if (cell.hasTiming || !cell.pins.some((pin) => pin.direction === "output")) continue;
    const count = design.total((other) => Number(other === cell));
    if (count === 0) continue;
    const reason = `No Liberty file has the cell "${cell.name}", of which the design has ${count}.`;
    if (!cell.isMacro) throw new InputError(`${reason} Add its library under liberty.`);
    warn(`${reason} Paths through it are not timed.`);
  }
}

/**
 * The config decides, then the constraints, then the library. A wire-load model predicts a layout yet to be made, so it
 * is not assumed for a netlist that already has its clock tree, where it would add skew that is not real.
 */
function chooseWireLoad(design: Design, { wireLoad: name, spef }: DesignFiles, warn: Warn): void {
  const { wireLoads, defaultWireLoad } = design.library.traits;
  if (name !== undefined) {
    const choices = new Map([["none", undefined], ["default", defaultWireLoad], ...wireLoads]);
    if (!choices.has(name))
      throw new InputError(`The first library has no wire load "${name}".${suggest(name, choices.keys())}`);
    design.wireLoad = choices.get(name);
  } else if (design.wireLoad !== undefined || defaultWireLoad === undefined || design.isPlaced) return;
  else if (spef !== undefined || !design.constraints.clocks.some((clock) => clock.isPropagated))
    design.wireLoad = defaultWireLoad;
  else {
    warn(
      "The clocks are propagated, but there is neither SPEF nor a placement, so wires are timed as ideal. Give either, or set wireLoad: default.",
    );
  }
}
