/** Puts a BLIF's design on an FPGA, as VPR's files say. */
import { InputError, type Warn } from "../../base/errors.ts";
import type { Design } from "../../design/design.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import type { PortSpot } from "../../design/layout/floorplan.ts";
import { type Fabric, type GridSize, smallestGrid, tileKind, tilesOf } from "../../design/library/fabric.ts";
import { Library } from "../../design/library/library.ts";
import { gridFault, gridFloorplan, isFlipFlop, padsOf } from "../../physical/fpga-grid.ts";
import type { DesignFiles } from "../design-files.ts";
import type { Input } from "../input.ts";
import { buildLogicLibrary } from "../logic/logic-library.ts";
import { FEEDTHROUGH_SUFFIX, readBlif } from "../logic/network-reader.ts";
import { type Architecture, readArchitecture } from "./architecture.ts";
import { cleanNetlist } from "./clean.ts";
import { type PackedBlock, type Packing, type Primitive, readPacking } from "./net-reader.ts";
import { type Placement, readDelayTable, readPlacement } from "./tables.ts";

const SAME_FILES = "Was it made from this BLIF?";

export function readFpga(
  files: DesignFiles,
  read: (path: string) => Input,
  warn: Warn,
): { design: Design; architecture: Architecture } {
  const architecture = readArchitecture(read(files.arch as string), warn);
  const table = files.delayTable === undefined ? undefined : readDelayTable(read(files.delayTable));
  const placement = files.place === undefined ? undefined : readPlacement(read(files.place));
  const size = agreedSize([
    [files.arch, architecture.fabric.size],
    [files.delayTable, table?.size],
    [files.place, placement?.size],
  ]);
  const fabric = { ...architecture.fabric, ...table, size };
  const library = new Library({ ...buildLogicLibrary([], 0, warn).traits, logic: undefined, fabric });
  const design = readBlif(read(files.blif as string), files.top, library, warn);
  const packing = files.net === undefined ? undefined : readPacking(read(files.net), architecture.types);
  const primitives = packing?.blocks.flatMap((block) => (block.isCluster ? block.primitives : [])) ?? [];
  cleanNetlist(design, fabric, new Set(primitives.map(({ name }) => name)), files.blif as string, warn);
  if (packing !== undefined) {
    const pins = matchPrimitives(design, packing);
    const spots =
      placement === undefined
        ? anySpots(fabric, packing)
        : givenSpots(fabric, packing, placement, files.place as string);
    putOnGrid(design, fabric, packing, pins, spots);
  }
  return { design, architecture };
}

function agreedSize(
  claims: readonly (readonly [file: string | undefined, GridSize | undefined])[],
): GridSize | undefined {
  const [first, ...others] = claims.flatMap(([file = "", size]) =>
    size ? { file, size, text: `${size.width} × ${size.height}` } : [],
  );
  const conflicting = others.find(({ text }) => text !== first.text);
  if (conflicting === undefined) return first?.size;
  throw new InputError(`Its grid is ${conflicting.text}, but that of "${first.file}" is ${first.text}.`, {
    file: conflicting.file,
  });
}

/** Gives each primitive its port or its instance's output, and checks that the two netlists are wired alike. */
function matchPrimitives(design: Design, { file, blocks }: Packing): Map<Primitive, PinId> {
  const pinOf = ({ kind, name }: Primitive): PinId | undefined => {
    if (kind === "input" || kind === "output") {
      const ports = [name, name + FEEDTHROUGH_SUFFIX].map((one) => design.findPort(one));
      return ports.find((port) => port?.direction === kind)?.pin;
    }
    const instance = design.findInstance(name);
    return instance === undefined || isFlipFlop(design, instance) !== (kind === "flip-flop")
      ? undefined
      : design.outputOf(instance);
  };
  const pins = new Map<Primitive, PinId>();
  const packed = new Set<PinId>();
  for (const primitive of blocks.flatMap((block) => block.primitives)) {
    const { kind, name, element } = primitive;
    const pin = pinOf(primitive);
    if (pin === undefined) throw file.error(element, `The BLIF has no ${kind} "${name}". ${SAME_FILES}`);
    if (packed.has(pin)) throw file.error(element, `The ${kind} "${name}" is packed twice.`);
    pins.set(primitive, pin);
    packed.add(pin);
  }
  const wanted = [
    ...design.instances().map((instance) => design.outputOf(instance)),
    ...padsOf(design).map(({ pin }) => pin),
  ];
  const missing = wanted.find((pin) => !packed.has(pin));
  if (missing !== undefined) {
    const name = design.isPort(missing) ? design.pinName(missing) : design.instanceName(design.instanceOf(missing));
    throw new InputError(`No block holds "${name}". ${SAME_FILES}`, { file: file.name });
  }
  const nets = new Map([...pins].map(([{ net }, pin]) => [net, design.netOf(pin)]));
  for (const [{ kind, name, reads, element }, pin] of pins) {
    if (kind === "input") continue;
    const instance = design.instanceOf(pin);
    const isData = (index: number): boolean => !design.cellOf(instance).pins[index].isClock;
    const inputs =
      instance === NONE
        ? [pin]
        : [...Array(design.cellOf(instance).inputCount).keys()]
            .filter(isData)
            .map((index) => design.pinOf(instance, index));
    const [own, theirs] = [
      new Set(inputs.map((input) => design.netOf(input))),
      new Set(reads.map((net) => nets.get(net))),
    ];
    if (own.size !== theirs.size || [...own].some((net) => !theirs.has(net)))
      throw file.error(element, `The ${kind} "${name}" reads other nets here than in the BLIF. ${SAME_FILES}`);
  }
  return pins;
}

interface Spots {
  readonly size: GridSize;
  /** In the order of the packing's blocks. */
  readonly tiles: readonly { readonly x: number; readonly y: number }[];
}

/** A cluster is identified by its tile, so a packing without a placement gets an arbitrary legal one. */
function anySpots(fabric: Fabric, { file, blocks }: Packing): Spots {
  const clusterCount = blocks.filter(({ isCluster }) => isCluster).length;
  const size = fabric.size ?? smallestGrid(fabric, clusterCount, blocks.length - clusterCount);
  const clusterTiles = tilesOf(fabric, size, "cluster");
  const padTiles = tilesOf(fabric, size, "pads").flatMap((tile) => Array(fabric.padsPerTile).fill(tile));
  const tiles = blocks.map(({ isCluster }) => (isCluster ? clusterTiles : padTiles).pop());
  if (!tiles.includes(undefined)) return { size, tiles };
  throw new InputError(`Its blocks do not fit the grid of ${size.width} × ${size.height}.`, { file: file.name });
}

function givenSpots(fabric: Fabric, { blocks }: Packing, placement: Placement, file: string): Spots {
  const names = new Set(blocks.map(({ name }) => name));
  for (const [name, { place }] of placement.blocks)
    if (!names.has(name))
      throw new InputError(`The packed netlist has no block "${name}". Was it made from that file?`, place);
  const taken = new Map<string, string>();
  const tileOf = ({ name, isCluster }: PackedBlock) => {
    const placed = placement.blocks.get(name);
    if (placed === undefined) throw new InputError(`The block "${name}" is not placed. Is the file whole?`, { file });
    const { x, y, slot, place } = placed;
    const site = `(${x}, ${y}), slot ${slot}`;
    if (
      tileKind(fabric, placement.size, x, y) !== (isCluster ? "cluster" : "pads") ||
      slot >= (isCluster ? 1 : fabric.padsPerTile)
    )
      throw new InputError(`The ${isCluster ? "cluster" : "pad"} "${name}" cannot stand at ${site}.`, place);
    if (taken.has(site)) throw new InputError(`Both "${taken.get(site)}" and "${name}" stand at ${site}.`, place);
    taken.set(site, name);
    return placed;
  };
  return { size: placement.size, tiles: blocks.map(tileOf) };
}

function putOnGrid(
  design: Design,
  fabric: Fabric,
  { file, blocks }: Packing,
  pins: ReadonlyMap<Primitive, PinId>,
  { size, tiles }: Spots,
): void {
  const padSpots: (PortSpot | null)[] = design.ports.map(() => null);
  for (const [index, { primitives }] of blocks.entries()) {
    const spot = { xDbu: tiles[index].x, yDbu: tiles[index].y };
    for (const pin of primitives.map((primitive) => pins.get(primitive) as PinId)) {
      if (design.isPort(pin)) padSpots[design.indexOf(pin)] = spot;
      else design.move(design.instanceOf(pin), { ...spot, orientation: 0 });
    }
  }
  const floorplan = gridFloorplan(size, padSpots);
  design.setFloorplan(floorplan);
  const fault = gridFault(design, fabric, floorplan);
  if (fault !== undefined) throw new InputError(`It does not fit the architecture: ${fault}.`, { file: file.name });
}
