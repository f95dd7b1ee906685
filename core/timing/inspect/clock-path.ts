import type { Clock } from "../../design/constraints.ts";
import { type Bound, EARLY, NONE, type PinId } from "../../design/ids.ts";
import type { Engine } from "../search/engine.ts";
import { driverOf, type PathPoint, stepBack, type TimingPath } from "../search/paths.ts";
import { clocksAt } from "./entries.ts";

/** Less than this is rounding. */
const LEAST_NS = 1e-9;

/** How a clock's edge comes to a register. */
export interface ClockPath {
  readonly bound: Bound;
  /** When the edge occurs, in the cycle that a report shows. */
  readonly edgeNs: number;
  readonly latencyNs: number;
  readonly isPropagated: boolean;
  /**
   * From the clock's source, or for a generated clock from its master's, to the register's clock pin. An ideal clock
   * takes no way through the design, so it has only that pin. For a register outside the design, it ends at
   * the source of a generated clock, and is otherwise empty.
   */
  readonly points: readonly PathPoint[];
}

export function launchPathOf(engine: Engine, path: TimingPath): ClockPath {
  const { design } = engine;
  const { bound, clock, clockEdge, waveformEdge = clockEdge, latencyNs, points } = path;
  const [{ pin }] = points;
  const stated = { bound, clock, waveformEdge, edgeNs: clock?.edgeNs[waveformEdge] ?? 0, latencyNs };
  if (!startsAtOpenLatch(engine, path))
    return clockPathTo(engine, design.isPort(pin) ? undefined : design.drives(pin) ? NONE : pin, stated, latencyNs);
  // Borrowing is measured from the early clock, as the latch's own check has it.
  const instance = design.instanceOf(pin);
  const opens = design
    .cellOf(instance)
    .arcs.find(({ kind, to }) => kind === "launch" && to === design.indexOf(points[1].pin));
  return clockPathTo(engine, opens === undefined ? NONE : design.pinOf(instance, opens.from), {
    ...stated,
    bound: EARLY,
  });
}

export function capturePathOf(engine: Engine, { bound, capture }: TimingPath): ClockPath {
  const { clock, waveformEdge, edgeNs, clockPin, latencyNs } = capture;
  const stated = { bound: (1 - bound) as Bound, clock, waveformEdge, edgeNs, latencyNs };
  return clockPathTo(engine, clockPin === NONE ? undefined : clockPin, stated, latencyNs);
}

export function startsAtOpenLatch({ design }: Engine, { points: [{ pin }] }: TimingPath): boolean {
  const arcs = design.isPort(pin) ? [] : design.cellOf(design.instanceOf(pin)).arcs;
  return arcs.some(({ kind, from }) => kind === "latch" && from === design.indexOf(pin));
}

/** What a timing path itself says of a clock. */
interface StatedClock extends Pick<ClockPath, "bound" | "edgeNs" | "latencyNs"> {
  readonly clock: Clock | undefined;
  readonly waveformEdge: number;
}

/** Of the ways by which the edge comes to a register's clock pin, that which takes `wantedNs`. */
function clockPathTo(engine: Engine, register: PinId | undefined, stated: StatedClock, wantedNs?: number): ClockPath {
  const { bound, clock, waveformEdge, edgeNs } = stated;
  // A register outside the design has a generated clock as that is at its source.
  const outside = clock?.master !== undefined && clock.isPropagated ? clock.sources[0] : undefined;
  const clockPin = register ?? outside ?? NONE;
  const arrival = (clockPin === NONE ? [] : clocksAt(engine, bound, clockPin))
    .filter(({ tag }) => tag.clock === clock && tag.clockEdge === waveformEdge)
    .map((found) => ({ ...found, latencyNs: engine.clockPaths.latencyNs(bound, found.entry, clockPin, found.tag) }))
    .find(({ latencyNs }) => Math.abs(latencyNs - (wantedNs ?? latencyNs)) < LEAST_NS);
  if (arrival === undefined)
    return { bound, edgeNs, latencyNs: stated.latencyNs, isPropagated: clock?.isPropagated ?? false, points: [] };
  const { entry, tag, latencyNs } = arrival;
  const { store, delays } = engine.results[bound];
  const stops = [
    ...(tag.isPropagated ? stopsBefore(engine, bound, clockPin, entry) : []),
    { pin: clockPin, entry, latencyNs },
  ];
  const points = stops.map((stop) => {
    const edge = store.key[stop.entry] & 1;
    return { pin: stop.pin, edge, timeNs: edgeNs + stop.latencyNs, slewNs: delays.slewNs[2 * stop.pin + edge] };
  });
  return { bound, edgeNs, latencyNs, isPropagated: tag.isPropagated, points };
}

interface Stop {
  readonly pin: PinId;
  readonly entry: number;
  readonly latencyNs: number;
}

/** The pins that a propagated clock passes before `clockPin`, in order. */
function stopsBefore(engine: Engine, bound: Bound, clockPin: PinId, last: number): Stop[] {
  const { tags, crpr, clockPaths } = engine;
  const { store } = engine.results[bound];
  const stops: Stop[] = [];
  for (let [sink, entry] = [clockPin, last]; entry !== NONE; ) {
    const step = stepBack(engine, bound, sink, entry);
    if (step === undefined && store.origin[entry] !== NONE) {
      // A generated clock starts here, and its master's arrival on the same net goes on.
      entry = crpr.entryOf(bound, store.origin[entry]);
      continue;
    }
    const driver = driverOf(engine, sink, step);
    if (driver !== sink && tags.of(store.key[entry]).waits === undefined)
      stops.push({ pin: driver, entry, latencyNs: clockPaths.sinceEdgeNs(bound, entry, NONE) });
    if (step?.arc === undefined) break;
    [sink, entry] = [step.input, step.entry];
    stops.push({ pin: sink, entry, latencyNs: clockPaths.sinceEdgeNs(bound, entry, sink) });
  }
  return stops.reverse();
}
