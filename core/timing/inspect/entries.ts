import { type Bound, LATE, NONE, type PinId } from "../../design/ids.ts";
import { RECORD } from "../delay/loads.ts";
import { IDEAL_CLOCK } from "../graph/graph.ts";
import type { Engine } from "../search/engine.ts";
import type { Tag } from "../search/tag.ts";

/** The entries of the arrival store for the vertex that drives a pin. */
export function entriesAt(engine: Engine, bound: Bound, pin: PinId): number[] {
  const { first, count } = engine.update(bound).store;
  const vertex = engine.graph.vertexOf[pin];
  return vertex === NONE ? [] : Array.from({ length: count[vertex] }, (_, index) => first[vertex] + index);
}

/** The edges of clocks that reach a pin. `edge` is the one that each makes there. */
export function clocksAt(engine: Engine, bound: Bound, pin: PinId): { entry: number; tag: Tag; edge: number }[] {
  return entriesAt(engine, bound, pin).flatMap((entry) => {
    const edge = engine.results[bound].store.key[entry] & 1;
    const tag = engine.clockPaths.clockAt(bound, entry, pin, edge);
    return tag === undefined ? [] : { entry, tag, edge };
  });
}

/** The load of the net on a pin. Undefined if it is not timed, as for an ideal clock. */
export function loadAtFf(engine: Engine, bound: Bound, pin: PinId, edge: number): number | undefined {
  const { graph, loads } = engine;
  engine.update(LATE);
  const vertex = graph.vertexOf[pin];
  if (vertex === NONE || graph.role[vertex] === IDEAL_CLOCK) return undefined;
  return loads.records[RECORD * vertex + 2 * bound + edge];
}
