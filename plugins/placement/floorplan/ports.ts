import { type Design, InputError, NONE } from "tauten";
import type { Random } from "tauten/base";
import {
  type Box,
  boxAroundBoth,
  boxAt,
  type Port,
  type PortSpot,
  type Process,
  type RoutingLayer,
} from "tauten/design";

/** Ports take every other track. */
const TRACKS_PER_SLOT = 2;
/** The lowest layers are the cells' own and too resistive for ports, unless there are no others. */
const LOCAL_LAYERS = 3;

/**
 * The places for ports: on the tracks of a vertical layer along the die's bottom and top, and of a horizontal one up
 * its sides. Without any layer, tracks are `spareUm` apart.
 */
export function slotsAround(die: Box, dbuPerUm: number, process: Process | undefined, spareUm: number): PortSpot[] {
  const layers = [...(process?.routingLayers ?? [])];
  const preferred = [...layers.slice(LOCAL_LAYERS), ...layers.slice(0, LOCAL_LAYERS).reverse()];
  return [true, false].flatMap((isVertical) => {
    const [layer, tracks] = preferred.find(([, other]) => other.isVertical === isVertical) ?? preferred[0] ?? [];
    const { widthUm = 0, pitchUm = spareUm, offsetUm = 0 }: Partial<RoutingLayer> = tracks ?? {};
    const [widthDbu, pitchDbu, offsetDbu] = [widthUm, pitchUm, offsetUm].map((um) => Math.round(um * dbuPerUm));
    const [across, up] = [
      [die.leftDbu, die.rightDbu],
      [die.bottomDbu, die.topDbu],
    ];
    const [[fromDbu, toDbu], [nearDbu, farDbu]] = isVertical ? [across, up] : [up, across];
    const stepDbu = TRACKS_PER_SLOT * Math.max(pitchDbu, 1);
    const insetDbu = Math.ceil(widthDbu / 2);
    const slots: PortSpot[] = [];
    // The corners stay empty, so that ports on two sides never meet.
    for (
      let atDbu = offsetDbu + stepDbu * Math.ceil((fromDbu - offsetDbu) / stepDbu + 1);
      atDbu + stepDbu <= toDbu;
      atDbu += stepDbu
    ) {
      for (const edgeDbu of [nearDbu + insetDbu, farDbu - insetDbu])
        slots.push(isVertical ? { xDbu: atDbu, yDbu: edgeDbu, layer } : { xDbu: edgeDbu, yDbu: atDbu, layer });
    }
    return slots;
  });
}

/** Gives each port that lacks a position the free slot that lengthens its net least, as the cells now stand. */
export function assignSlots(design: Design, slots: readonly PortSpot[], random: Random): PortSpot[] {
  const spots = design.ports.map((_, index) => design.floorplan?.portSpots[index] ?? undefined);
  const free = withoutTaken(slots, spots);
  const waiting = random.shuffle([...spots.keys()].filter((index) => spots[index] === undefined));
  if (waiting.length > free.length) {
    throw new InputError(
      `The design does not fit: ${waiting.length} ports need a place on the die's edge, which has ${free.length}. Give it a larger die.`,
    );
  }
  for (const index of waiting) {
    const { leftDbu, bottomDbu, rightDbu, topDbu } =
      boxOfNet(design, design.ports[index]) ?? boxOfSpot(random.pick(free));
    let [best, leastDbu] = [0, Infinity];
    for (let slot = 0; slot < free.length; slot++) {
      const { xDbu, yDbu } = free[slot];
      const addedDbu = Math.max(leftDbu - xDbu, xDbu - rightDbu, 0) + Math.max(bottomDbu - yDbu, yDbu - topDbu, 0);
      // Of slots that are equally good, the one that faces the net's middle wins.
      const costDbu =
        addedDbu + 1e-3 * (Math.abs(2 * xDbu - leftDbu - rightDbu) + Math.abs(2 * yDbu - bottomDbu - topDbu));
      if (costDbu < leastDbu) [best, leastDbu] = [slot, costDbu];
    }
    [spots[index]] = free.splice(best, 1);
  }
  return spots as PortSpot[];
}

/** Each port that has a position takes the two slots nearest it out of use. */
function withoutTaken(slots: readonly PortSpot[], spots: readonly (PortSpot | undefined)[]): PortSpot[] {
  const taken = new Set<PortSpot>();
  for (const spot of spots.filter((other) => other !== undefined)) {
    const distanceDbu = (slot: PortSpot): number => Math.hypot(slot.xDbu - spot.xDbu, slot.yDbu - spot.yDbu);
    for (const slot of slots.toSorted((a, b) => distanceDbu(a) - distanceDbu(b)).slice(0, 2)) taken.add(slot);
  }
  return slots.filter((slot) => !taken.has(slot));
}

function boxOfSpot({ xDbu, yDbu }: PortSpot): Box {
  return boxAt(xDbu, yDbu, 0, 0);
}

function boxOfNet(design: Design, { pin: own }: Port): Box | undefined {
  const net = design.netOf(own);
  const pins = net === NONE ? [] : design.pinsOn(net).filter((pin) => !Number.isNaN(design.pinXUm(pin)));
  if (pins.length === 0) return undefined;
  const { dbuPerUm } = design;
  return pins
    .map((pin) => boxOfSpot({ xDbu: design.pinXUm(pin) * dbuPerUm, yDbu: design.pinYUm(pin) * dbuPerUm }))
    .reduce(boxAroundBoth);
}
