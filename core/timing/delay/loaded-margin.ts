/** Setup and hold times that depend on the load of one of the register's outputs. */
import { type InstanceId, LATE, NONE, type PinId } from "../../design/ids.ts";
import type { LoadedMargins } from "../../design/library/cell.ts";
import { IDEAL_CLOCK, type TimingGraph } from "../graph/graph.ts";
import { type Loads, RECORD } from "./loads.ts";

interface Context {
  readonly graph: TimingGraph;
  readonly loads: Loads;
}

/** `slot` is `2 * bound + edge`. */
export function loadedMarginNs(
  { graph, loads }: Context,
  instance: InstanceId,
  { output, loadsFf, marginsNs }: LoadedMargins,
  slot: number,
  clockSlewNs: number,
  dataSlewNs: number,
): number {
  const vertex = graph.vertexOf[graph.design.pinOf(instance, output)] as PinId;
  loads.update(vertex, graph.role[vertex] === IDEAL_CLOCK);
  const loadFf = loads.records[RECORD * vertex + slot];
  let below = 0;
  while (below + 2 < loadsFf.length && loadFf > loadsFf[below + 1]) below++;
  const [low, high] = [below, below + 1].map((point) => marginsNs[point].at(clockSlewNs, dataSlewNs, LATE));
  return low + ((high - low) * (loadFf - loadsFf[below])) / (loadsFf[below + 1] - loadsFf[below]);
}

/** The pins whose checks depend on the load of a vertex. */
export function pinsCheckedUnder(graph: TimingGraph, vertex: PinId): PinId[] {
  const { design } = graph;
  const pins: PinId[] = [];
  for (let driver = design.hasPin(vertex) ? vertex : NONE; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
    const instance = design.instanceOf(driver);
    for (const { pin, byLoad } of instance === NONE ? [] : design.cellOf(instance).checks)
      if (byLoad !== undefined) pins.push(design.pinOf(instance, pin));
  }
  return pins;
}
