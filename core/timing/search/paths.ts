import type { Clock } from "../../design/constraints.ts";
import { type Bound, NONE, type PinId } from "../../design/ids.ts";
import { launchingEdgeOf } from "../../design/library/arcs.ts";
import type { Arc } from "../../design/library/cell.ts";
import { Capture } from "./capture.ts";
import type { Engine } from "./engine.ts";

export interface PathPoint {
  readonly pin: PinId;
  readonly edge: number;
  readonly timeNs: number;
  readonly slewNs: number;
}

export interface TimingPath {
  readonly bound: Bound;
  readonly slackNs: number;
  readonly clock: Clock | undefined;
  readonly clockEdge: number;
  /** @internal Which of the edges in its clock's waveform `clockEdge` is. */
  readonly waveformEdge?: number;
  /** The latency of the clock that launches the path, at a register inside or outside the design. */
  readonly latencyNs: number;
  /** From a clock pin, an input or the data pin of an open latch, to the endpoint. */
  readonly points: readonly PathPoint[];
  readonly capture: Readonly<Omit<Capture, "copy">>;
}

/** An entry of an endpoint's vertex, and the check that it meets there. */
export interface CheckedArrival {
  readonly endpoint: PinId;
  readonly entry: number;
  readonly slackNs: number;
  readonly capture: Capture;
}

/** The arrival and check that have the least slack, of those that `admits` accepts. Undefined if there are none. */
export function worstArrivalAt(
  engine: Engine,
  endpoint: PinId,
  bound: Bound,
  admits: (entry: number, capture: Capture) => boolean = () => true,
): CheckedArrival | undefined {
  const { store, checks, sign } = engine.update(bound);
  const vertex = engine.graph.vertexOf[endpoint];
  if (vertex === NONE) return undefined;
  const worst = { endpoint, entry: NONE as number, slackNs: Infinity, capture: new Capture() };
  for (let entry = store.first[vertex]; entry < store.first[vertex] + store.count[vertex]; entry++) {
    checks.visit(endpoint, entry, (capture) => {
      const slackNs = sign * capture.requiredNs - checks.arrivalNs(endpoint, entry);
      if (!(slackNs < worst.slackNs && admits(entry, capture))) return;
      worst.entry = entry;
      worst.slackNs = slackNs;
      worst.capture.copy(capture);
    });
  }
  return worst.entry === NONE ? undefined : worst;
}

/** Paths are not stored: each step back recomputes the vertex's arrivals. */
export function tracePath(engine: Engine, end: CheckedArrival, bound: Bound): TimingPath {
  const { design, tags, clockPaths } = engine;
  const { store, delays, checks, sign } = engine.update(bound);
  const { endpoint, slackNs, capture } = end;
  const pointAt = (pin: PinId, edge: number, timeNs: number): PathPoint => ({
    pin,
    edge,
    timeNs,
    slewNs: delays.slewNs[2 * pin + edge],
  });
  const sinkPoint = (pin: PinId, entry: number): PathPoint =>
    pointAt(pin, store.key[entry] & 1, sign * checks.arrivalNs(pin, entry));

  const { clock, clockEdge, launchLatency } = tags.of(store.key[end.entry]);
  const edgeNs = clock?.edgeNs[clockEdge] ?? 0;
  const points = [sinkPoint(endpoint, end.entry)];
  let latencyNs =
    clock === undefined || launchLatency === "omitted" ? 0 : clockPaths.externalLatencyNs(bound, clock, clockEdge);
  for (let [sink, entry] = [endpoint, end.entry]; ; ) {
    const step = stepBack(engine, bound, sink, entry);
    const driver = driverOf(engine, sink, step);
    // A path that starts at a load pin has not come by that pin's driver.
    if (driver !== sink && tags.of(store.key[entry]).waits === undefined)
      points.push(pointAt(driver, store.key[entry] & 1, sign * store.timeNs[entry]));
    if (step === undefined) latencyNs = points[points.length - 1].timeNs - edgeNs;
    if (step?.arc === undefined) break;
    if (step.arc.kind === "logic") {
      points.push(sinkPoint(step.input, step.entry));
      [sink, entry] = [step.input, step.entry];
      continue;
    }
    const inputEdge = step.entry === NONE ? launchingEdgeOf(step.arc) : store.key[step.entry] & 1;
    const at = 4 * (design.firstArcOf(design.instanceOf(driver)) + step.arc.index);
    const startNs = sign * store.timeNs[entry] - delays.arcNs[at + 2 * inputEdge + (store.key[entry] & 1)];
    points.push(pointAt(step.input, inputEdge, startNs));
    if (step.arc.kind === "launch") latencyNs = startNs - edgeNs;
    break;
  }
  points.reverse();
  return { bound, slackNs, clock, clockEdge: clockEdge & 1, waveformEdge: clockEdge, latencyNs, points, capture };
}

/** How an arrival reaches a vertex: from an entry of the vertex of `input`, through an arc. Without one it starts there. */
export interface Step {
  readonly entry: number;
  readonly input: PinId;
  readonly arc: Arc | undefined;
}

/** Where an entry of the vertex of `sink` came from. Undefined at the source of a clock. */
export function stepBack(engine: Engine, bound: Bound, sink: PinId, target: number): Step | undefined {
  const { store, arrivals } = engine.analyses[bound];
  let current: Step | undefined;
  let found: Step | undefined;
  arrivals.replay(engine.graph.vertexOf[sink] as PinId, {
    from: (entry, input, arc) => {
      current = { entry, input, arc };
    },
    offer: (key, timeNs, origin) => {
      if (key === store.key[target] && timeNs === store.timeNs[target] && origin === store.origin[target])
        found ??= current;
    },
  });
  return found;
}

/** Which of its net's drivers a step to `sink` passes. */
export function driverOf({ design, graph }: Engine, sink: PinId, step: Step | undefined): PinId {
  if (step === undefined) return graph.vertexOf[sink] as PinId;
  return step.arc === undefined ? step.input : design.pinOf(design.instanceOf(step.input), step.arc.to);
}
