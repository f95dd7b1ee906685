/**
 * A design on an FPGA. Its floorplan is the grid, in which a tile is one database unit, and an instance's location is
 * its tile. All else follows from that: a cluster is the instances on one tile, and a flip-flop shares an element with
 * the LUT that feeds it, if that is on its tile and feeds nothing else.
 */
import { getOrCreate } from "../base/arrays.ts";
import type { Design } from "../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../design/ids.ts";
import { boxAt, type Floorplan, type PortSpot, UNPLACED } from "../design/layout/floorplan.ts";
import { type Fabric, type GridSize, tileKind } from "../design/library/fabric.ts";
import type { Port } from "../design/netlist/netlist.ts";

/** Either part may be `NONE`. A flip-flop without a LUT is fed through one that serves as a wire. */
export interface LogicElement {
  readonly lut: InstanceId;
  readonly flipFlop: InstanceId;
}

export interface Cluster {
  readonly x: number;
  readonly y: number;
  readonly elements: readonly LogicElement[];
  /** The nets that enter it. */
  readonly inputs: readonly NetId[];
  readonly clocks: readonly NetId[];
}

const [CLOCK_PIN, DATA_PIN] = [0, 1];

/** `padSpots` are in the order of the design's ports. */
export function gridFloorplan({ width, height }: GridSize, padSpots: readonly (PortSpot | null)[]): Floorplan {
  return { dbuPerUm: 1, die: boxAt(0, 0, width, height), rows: [], blockages: [], portSpots: padSpots };
}

export function gridSizeOf({ die }: Floorplan): GridSize {
  return { width: die.rightDbu, height: die.topDbu };
}

/** As in VPR, an input that nothing reads gets no pad. */
export function padsOf(design: Design): Port[] {
  return design.ports.filter(({ pin }) => design.netOf(pin) !== NONE && design.pinCountOf(design.netOf(pin)) > 1);
}

export function isFlipFlop(design: Design, instance: InstanceId): boolean {
  return design.cellOf(instance).storage !== undefined;
}

export function areOnOneTile(design: Design, first: InstanceId, second: InstanceId): boolean {
  return design.xDbu(first) === design.xDbu(second) && design.yDbu(first) === design.yDbu(second);
}

/** The LUT that shares a flip-flop's element, or `NONE`. Unplaced instances count as being on one tile. */
export function lutBefore(design: Design, flipFlop: InstanceId): InstanceId {
  const net = design.netOf(design.pinOf(flipFlop, DATA_PIN));
  const lut = net === NONE || design.driverOf(net) === NONE ? NONE : design.instanceOf(design.driverOf(net));
  const isOwn = lut !== NONE && !isFlipFlop(design, lut) && design.pinCountOf(net) === 2;
  return isOwn && areOnOneTile(design, lut, flipFlop) ? lut : NONE;
}

export function elementsOf(design: Design): LogicElement[] {
  const instances = design.instances();
  const flipFlops = instances.filter((instance) => isFlipFlop(design, instance));
  const registered = new Set(flipFlops.map((flipFlop) => lutBefore(design, flipFlop)));
  return instances.flatMap((instance) => {
    if (isFlipFlop(design, instance)) return { lut: lutBefore(design, instance), flipFlop: instance };
    return registered.has(instance) ? [] : { lut: instance, flipFlop: NONE };
  });
}

/** The pins through which data enters an element. */
export function inputPinsOf(design: Design, { lut, flipFlop }: LogicElement): PinId[] {
  if (lut === NONE) return [design.pinOf(flipFlop, DATA_PIN)];
  return Array.from({ length: design.cellOf(lut).inputCount }, (_, index) => design.pinOf(lut, index));
}

export function outputNetOf(design: Design, { lut, flipFlop }: LogicElement): NetId {
  return design.netOf(design.outputOf(flipFlop === NONE ? lut : flipFlop));
}

export function clockNetOf(design: Design, { flipFlop }: LogicElement): NetId {
  return flipFlop === NONE ? NONE : design.netOf(design.pinOf(flipFlop, CLOCK_PIN));
}

/** The clusters of a design that is on its grid. */
export function clustersOf(design: Design): Cluster[] {
  const anchorOf = ({ lut, flipFlop }: LogicElement): InstanceId => (lut === NONE ? flipFlop : lut);
  const byTile = new Map<string, LogicElement[]>();
  for (const element of elementsOf(design))
    getOrCreate(byTile, `${design.xDbu(anchorOf(element))} ${design.yDbu(anchorOf(element))}`, () => []).push(element);
  return [...byTile.values()].map((elements) => {
    const made = new Set([NONE, ...elements.map((element) => outputNetOf(design, element))]);
    const read = new Set(elements.flatMap((element) => inputPinsOf(design, element)).map((pin) => design.netOf(pin)));
    return {
      x: design.xDbu(anchorOf(elements[0])),
      y: design.yDbu(anchorOf(elements[0])),
      elements,
      inputs: [...read].filter((net) => !made.has(net)),
      clocks: [...new Set(elements.map((element) => clockNetOf(design, element)))].filter((net) => net !== NONE),
    };
  });
}

/** Why the fabric cannot hold an instance on any tile, if it cannot. */
export function misfitOf(design: Design, { lutSize }: Fabric, instance: InstanceId): string | undefined {
  const { generic, inputCount, name } = design.cellOf(instance);
  const subject = `"${design.instanceName(instance)}"`;
  if (generic?.kind === "gate")
    return inputCount > lutSize ? `${subject} has ${inputCount} inputs, but a LUT has ${lutSize}` : undefined;
  const isPlain = generic?.kind === "latch" && (generic.type === "re" || generic.type === "global");
  return isPlain ? undefined : `${subject} is a ${name}, but an element has a plain rising-edge flip-flop`;
}

/** The first rule of the fabric that a design with a floorplan breaks, if any. */
export function gridFault(design: Design, fabric: Fabric, floorplan: Floorplan): string | undefined {
  const size = gridSizeOf(floorplan);
  if (fabric.size !== undefined && (size.width !== fabric.size.width || size.height !== fabric.size.height))
    return `the grid is ${size.width} × ${size.height}, not ${fabric.size.width} × ${fabric.size.height}`;
  for (const instance of design.instances()) {
    const kind = tileKind(fabric, size, design.xDbu(instance), design.yDbu(instance));
    if (design.statusOf(instance) === UNPLACED || kind !== "cluster")
      return `"${design.instanceName(instance)}" is not on a tile for clusters`;
    const misfit = misfitOf(design, fabric, instance);
    if (misfit !== undefined) return misfit;
  }
  for (const { x, y, elements, inputs, clocks } of clustersOf(design)) {
    const needs = [
      ["elements", elements.length, fabric.clusterSize],
      ["inputs", inputs.length, fabric.clusterInputs],
      ["clocks", clocks.length, fabric.clusterClocks],
    ] as const;
    for (const [what, count, limit] of needs)
      if (count > limit) return `the cluster at (${x}, ${y}) needs ${count} ${what}, but has ${limit}`;
  }
  const padCounts = new Int32Array(size.width * size.height);
  for (const { pin, name } of padsOf(design)) {
    const spot = floorplan.portSpots[design.indexOf(pin)];
    if (!spot || tileKind(fabric, size, spot.xDbu, spot.yDbu) !== "pads") return `"${name}" is not on a tile for pads`;
    if (++padCounts[spot.yDbu * size.width + spot.xDbu] > fabric.padsPerTile)
      return `the tile at (${spot.xDbu}, ${spot.yDbu}) has more than its ${fabric.padsPerTile} pads`;
  }
  return undefined;
}

/** The sum of the nets' half-perimeters, in tiles. Clocks and constants are not routed, and do not count. */
export function gridWirelength(design: Design): number {
  let total = 0;
  for (const net of design.nets()) {
    const driver = design.driverOf(net);
    if (driver === NONE || (!design.isPort(driver) && design.cellOf(design.instanceOf(driver)).inputCount === 0))
      continue;
    let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity];
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      const [x, y] = [design.pinXUm(pin), design.pinYUm(pin)];
      if (Number.isNaN(x) || (!design.isPort(pin) && design.cellPinOf(pin).isClock)) continue;
      [left, right, bottom, top] = [Math.min(left, x), Math.max(right, x), Math.min(bottom, y), Math.max(top, y)];
    }
    if (left <= right) total += right - left + top - bottom;
  }
  return total;
}
