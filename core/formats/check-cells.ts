/** Tells the user what the libraries say, of the cells in use, that timing does not take into account. */
import { InputError, type Warn } from "../base/errors.ts";
import type { Clock } from "../design/constraints.ts";
import type { Design } from "../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../design/ids.ts";
import type { Cell } from "../design/library/cell.ts";
import { ActiveArcs } from "../timing/graph/active-arcs.ts";
import { pinsOfClock } from "../timing/graph/clock-network.ts";
import type { LibertyLibrary } from "./liberty/reader.ts";
import type { Caveat, ClockLimits, SmallPrint } from "./liberty/small-print.ts";

type ByCell = (SmallPrint | undefined)[];

/** Also makes the cells that are not understood dont-use, so it comes after the netlist is read. */
export function checkCells(design: Design, sources: readonly LibertyLibrary[], warn: Warn): void {
  const { library } = design;
  const byCell: ByCell = [];
  for (const { cells, smallPrints } of sources)
    for (const [index, { name }] of cells.entries()) byCell[(library.find(name) as Cell).id] ??= smallPrints[index];
  for (const cell of library.cells)
    if (byCell[cell.id]?.caveats.some(({ effect }) => effect !== "note")) library.forbid(cell);
  const clocked = clockedPins(design);
  checkCaveats(design, byCell, clocked, warn);
  checkWaveforms(design, byCell, clocked, warn);
}

function checkCaveats(design: Design, byCell: ByCell, clocked: ReadonlyMap<PinId, Clock>, warn: Warn): void {
  const told = new Set<Caveat>();
  let arcs: ActiveArcs | undefined;
  const isConstant = (pin: PinId): boolean => {
    if (arcs === undefined) {
      arcs = new ActiveArcs(design);
      arcs.rebuild();
    }
    return arcs.isBlocked(pin) || (design.netOf(pin) === NONE && !design.cellPinOf(pin).isInternal);
  };
  const applies = ({ pins }: Caveat, instance: InstanceId): boolean =>
    pins === undefined ||
    (!clocked.has(design.pinOf(instance, pins[0])) && !pins.some((pin) => isConstant(design.pinOf(instance, pin))));
  for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
    if (!design.hasInstance(instance)) continue;
    for (const caveat of byCell[design.cellOf(instance).id]?.caveats ?? []) {
      if (told.has(caveat) || !applies(caveat, instance)) continue;
      if (caveat.effect === "refuse") throw new InputError(caveat.message, caveat.locate());
      told.add(caveat);
      warn(caveat.message + (caveat.effect === "freeze" ? " Its instances keep this cell." : ""), caveat.locate());
    }
  }
}

/** The pins that clocks reach, each with the clock of the shortest pulse. */
function clockedPins(design: Design): Map<PinId, Clock> {
  const clocked = new Map<PinId, Clock>();
  for (const clock of design.constraints.clocks.toSorted((a, b) => shortestPulseNs(b) - shortestPulseNs(a))) {
    for (const pin of pinsOfClock(design, clock, (instance) => design.cellOf(instance).arcs)) clocked.set(pin, clock);
  }
  return clocked;
}

function shortestPulseNs({ edgeNs, periodNs }: Clock): number {
  return Math.min(...edgeNs.map((timeNs, edge) => (edgeNs[edge + 1] ?? edgeNs[0] + periodNs) - timeNs));
}

/** What is too short about a clock's ideal waveform, whichever way round it arrives. */
function shortfallOf(clock: Clock, { highNs, lowNs, periodNs }: ClockLimits): string | undefined {
  const ns = (value: number): string => `${Number(value.toPrecision(4))} ns`;
  const shortNs = shortestPulseNs(clock);
  if (clock.periodNs < periodNs) return `a period of ${ns(periodNs)}`;
  const isMet = shortNs >= Math.min(highNs, lowNs) && clock.periodNs - shortNs >= Math.max(highNs, lowNs);
  return isMet ? undefined : `pulses of ${ns(highNs)} high and ${ns(lowNs)} low`;
}

function checkWaveforms(design: Design, byCell: ByCell, clocked: ReadonlyMap<PinId, Clock>, warn: Warn): void {
  const told = new Set<Clock>();
  for (const [pin, clock] of clocked) {
    const limits = design.isPort(pin)
      ? undefined
      : byCell[design.cellOf(design.instanceOf(pin)).id]?.clockLimits[design.indexOf(pin)];
    const need = limits && clock.periodNs > 0 && !told.has(clock) ? shortfallOf(clock, limits) : undefined;
    if (need === undefined) continue;
    told.add(clock);
    warn(
      `The clock "${clock.name}" is too fast for ${design.pinName(pin)}, which needs ${need}. No slack shows this.`,
      limits?.locate(),
    );
  }
}
