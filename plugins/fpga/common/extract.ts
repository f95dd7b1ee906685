/** From a design to the plugins' model of it, and back. */

import { type Cell, type Design, type InstanceId, type NetId, NONE, type PinId, type Timer } from "tauten";
import { canClone, type PortSpot } from "tauten/design";
import {
  clockNetOf,
  elementsOf,
  type Fabric,
  type GridSize,
  gridFloorplan,
  inputPinsOf,
  type LogicElement,
  outputNetOf,
  padsOf,
} from "tauten/fpga";
import { latestArrivalNs } from "../../kit/pin-timing.ts";
import {
  ABSENT,
  type Circuit,
  INPUT,
  type Layout,
  LUT,
  MAX_CLASS_SIZE,
  type NodeClass,
  OUTPUT,
  REGISTER,
} from "./layout.ts";

/** A node as the design has it: a pad's pin or an element, and the net that it drives. */
interface Part extends LogicElement {
  readonly pad: PinId;
  readonly net: NetId;
}

export interface Extract extends Circuit {
  readonly parts: readonly Part[];
}

/** What is not placed comes out on the tile (0, 0). */
export function extract(timer: Timer, size: GridSize): Extract {
  const { design } = timer;
  const rank = new Int32Array(design.pinIdLimit);
  for (const [index, driver] of timer.topologicalOrder().entries()) rank[driver] = index;
  const rankOf = ({ lut, flipFlop }: LogicElement): number => (flipFlop === NONE ? rank[design.outputOf(lut)] : -1);
  const parts: Part[] = [
    ...padsOf(design).map(({ pin }) => ({
      pad: pin,
      lut: NONE,
      flipFlop: NONE,
      net: design.drives(pin) ? design.netOf(pin) : NONE,
    })),
    ...elementsOf(design)
      .sort((a, b) => rankOf(a) - rankOf(b))
      .map((element) => ({ ...element, pad: NONE, net: outputNetOf(design, element) })),
  ];
  const drivers = new Map(parts.map(({ net }, node) => [net, node]));
  const classes: NodeClass[] = [];
  const classOf: number[] = [];
  const classSizes: number[] = [];
  const classByLogic = new Map<string, number>();
  const nodes = parts.map((part, node) => {
    const inputs = inputPins(design, part).map((pin) => drivers.get(design.netOf(pin)) as number);
    const traits = traitsOf(
      timer,
      part,
      inputs.every((from) => from < node),
    );
    const logic = traits.isCopyable
      ? `${design.cellOf(part.lut).id} ${inputs.map((from) => classOf[from])}`
      : `${node}`;
    classOf[node] = classByLogic.get(logic) ?? classes.push(traits) - 1;
    classSizes[classOf[node]] = (classSizes[classOf[node]] ?? 0) + 1;
    if (classSizes[classOf[node]] < MAX_CLASS_SIZE) classByLogic.set(logic, classOf[node]);
    else classByLogic.delete(logic);
    const pin = part.pad === NONE ? design.outputOf(instancesOf(part)[0]) : part.pad;
    return { class: classOf[node], inputs, x: design.pinXUm(pin) || 0, y: design.pinYUm(pin) || 0 };
  });
  return { fabric: design.fabric as Fabric, size, classes, nodes, parts };
}

function instancesOf({ lut, flipFlop }: LogicElement): InstanceId[] {
  return [lut, flipFlop].filter((instance) => instance !== NONE);
}

function inputPins(design: Design, part: Part): PinId[] {
  if (part.pad === NONE) return inputPinsOf(design, part);
  return design.drives(part.pad) ? [] : [part.pad];
}

/** Launch times and margins come from the timer, and so include what the constraints say of ports and registers. */
function traitsOf(timer: Timer, part: Part, followsItsInputs: boolean): NodeClass {
  const { design } = timer;
  const { pad, lut, flipFlop, net } = part;
  const kind = pad === NONE ? (flipFlop === NONE ? LUT : REGISTER) : net === NONE ? OUTPUT : INPUT;
  const arrivalNs = (pin: PinId): number => latestArrivalNs(timer, pin);
  const marginNs = (pin: PinId): number =>
    timer.endpointSlackNs(pin) < Infinity
      ? timer.clockPeriodNs - timer.endpointSlackNs(pin) - arrivalNs(pin)
      : -Infinity;
  const end = kind === REGISTER ? inputPinsOf(design, { lut: NONE, flipFlop })[0] : pad;
  const isFixed = instancesOf(part).some((instance) => !design.canMove(instance));
  const isClock = (pin: PinId): boolean => !design.isPort(pin) && design.cellPinOf(pin).isClock;
  return {
    kind,
    clock: clockNetOf(design, part),
    startNs: kind === INPUT ? arrivalNs(pad) : kind === REGISTER ? arrivalNs(design.outputOf(flipFlop)) : -Infinity,
    endNs: kind === OUTPUT || kind === REGISTER ? marginNs(end) : -Infinity,
    isFixed,
    isCopyable:
      kind === LUT && !isFixed && followsItsInputs && canClone(design, lut) && !design.sinksOf(net).some(isClock),
  };
}

/** Edits the design to be as the layout is. A new copy takes over a deleted one's instance, if there is one. */
export function apply(design: Design, { parts, nodes, classes }: Extract, layout: Layout): void {
  const cells: Cell[] = [];
  const partOf: Part[] = [];
  const deleted = classes.map((): Part[] => []);
  for (const [node, part] of parts.entries()) {
    if (part.lut !== NONE) cells[nodes[node].class] = design.cellOf(part.lut);
    if (layout.kind[node] !== ABSENT && layout.classOf[node] === nodes[node].class) partOf[node] = part;
    else deleted[nodes[node].class].push(part);
  }
  const addLut = (cell: Cell): Part => {
    const [lut, net] = [design.addInstance(cell), design.addNet()];
    design.connect(design.outputOf(lut), net);
    return { pad: NONE, lut, flipFlop: NONE, net };
  };
  for (const node of layout.nodes())
    partOf[node] ??= deleted[layout.classOf[node]].shift() ?? addLut(cells[layout.classOf[node]]);
  const padSpots: (PortSpot | null)[] = design.ports.map(() => null);
  for (const node of layout.nodes()) {
    const part = partOf[node];
    const spot = { xDbu: layout.x[node], yDbu: layout.y[node] };
    for (const [input, pin] of inputPins(design, part).entries())
      design.connect(pin, partOf[layout.source[node * layout.lutSize + input]].net);
    if (part.pad !== NONE) padSpots[design.indexOf(part.pad)] = spot;
    else if (!layout.traitsOf(node).isFixed)
      for (const instance of instancesOf(part)) design.move(instance, { ...spot, orientation: 0 });
  }
  for (const { lut } of deleted.flat()) design.removeInstance(lut);
  for (const { net } of deleted.flat()) design.removeNet(net);
  const floorplan = gridFloorplan(layout, padSpots);
  if (JSON.stringify(floorplan) !== JSON.stringify(design.floorplan)) design.setFloorplan(floorplan);
}
