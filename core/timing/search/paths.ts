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
  /** The latency of the clock that launches the path, at a register inside or outside the design. */
  readonly latencyNs: number;
  /** From a clock pin, an input or the data pin of an open latch, to the endpoint. */
  readonly points: readonly PathPoint[];
  readonly capture: Readonly<Omit<Capture, "copy">>;
}

/**
 * The worst path into a constrained endpoint. Paths are not stored: each step back recomputes the vertex's arrivals.
 */
export function tracePath(engine: Engine, endpoint: PinId, bound: Bound): TimingPath {
  const { design, graph, tags, clockPaths } = engine;
  const { store, delays, checks, sign } = engine.update(bound);
  const pointAt = (pin: PinId, edge: number, timeNs: number): PathPoint => ({
    pin,
    edge,
    timeNs,
    slewNs: delays.slewNs[2 * pin + edge],
  });
  const sinkPoint = (pin: PinId, entry: number): PathPoint =>
    pointAt(pin, store.key[entry] & 1, sign * checks.arrivalNs(pin, entry));

  let vertex = graph.vertexOf[endpoint] as PinId;
  let entry: number = NONE;
  let slackNs = Infinity;
  const capture = new Capture();
  for (let other = store.first[vertex]; other < store.first[vertex] + store.count[vertex]; other++) {
    const otherSlackNs = checks.requiredNs(endpoint, other) - checks.arrivalNs(endpoint, other);
    if (otherSlackNs >= slackNs) continue;
    [entry, slackNs] = [other, otherSlackNs];
    capture.copy(checks.tightest);
  }

  const { clock, clockEdge } = tags.all[store.key[entry] >> 1];
  const edgeNs = clock?.edgeNs[clockEdge] ?? 0;
  const points = [sinkPoint(endpoint, entry)];
  let latencyNs = clock === undefined ? 0 : clockPaths.externalLatencyNs(bound, clock, clockEdge);
  for (;;) {
    const step = stepBack(engine, bound, vertex, entry);
    const start = step === undefined ? vertex : step.input;
    const output = step?.arc === undefined ? start : design.pinOf(design.instanceOf(step.input), step.arc.to);
    points.push(pointAt(output, store.key[entry] & 1, sign * store.timeNs[entry]));
    if (step?.arc === undefined) break;
    if (step.arc.kind === "logic") {
      points.push(sinkPoint(step.input, step.entry));
      [vertex, entry] = [graph.vertexOf[step.input] as PinId, step.entry];
      continue;
    }
    const inputEdge = step.entry === NONE ? launchingEdgeOf(step.arc) : store.key[step.entry] & 1;
    const arcNs =
      delays.arcNs[
        4 * (design.firstArcOf(design.instanceOf(output)) + step.arc.index) + 2 * inputEdge + (store.key[entry] & 1)
      ];
    const startNs = sign * store.timeNs[entry] - arcNs;
    points.push(pointAt(step.input, inputEdge, startNs));
    if (step.arc.kind === "launch") latencyNs = startNs - edgeNs;
    break;
  }
  return { bound, slackNs, clock, clockEdge: clockEdge & 1, latencyNs, points: points.reverse(), capture };
}

interface Step {
  readonly entry: number;
  readonly input: PinId;
  readonly arc: Arc | undefined;
}

/** Where an entry came from. Undefined at the source of a clock. */
function stepBack(engine: Engine, bound: Bound, vertex: PinId, target: number): Step | undefined {
  const { store, arrivals } = engine.analyses[bound];
  let current: Step | undefined;
  let found: Step | undefined;
  arrivals.replay(vertex, {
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
