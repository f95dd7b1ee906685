/**
 * The worst paths that match a `-from`, some `-through` lists and a `-to`.
 *
 * A second timer follows the query as it does an exception, though the query changes no check. Its tags then keep the
 * paths that match apart from those that do not, so the worst match is exact under every exception and under CRPR.
 */
import type { PathScope } from "../../design/constraints.ts";
import type { Bound, PinId } from "../../design/ids.ts";
import type { Capture } from "../search/capture.ts";
import { Engine } from "../search/engine.ts";
import { type TimingPath, tracePath, worstArrivalAt } from "../search/paths.ts";

/** The worst matching path into each of the `count` endpoints where that is worst, worst first. */
export function matchingPaths(like: Engine, query: PathScope, count: number, bound: Bound): TimingPath[] {
  const engine = new Engine(like.design, like.model, like.wires, query);
  try {
    const { tags, endpoints } = engine;
    const { store } = engine.update(bound);
    const matches = (pin: PinId, entry: number, { clock, waveformEdge }: Capture): boolean =>
      tags.exceptionsAt(tags.at(store.key[entry], pin), pin, clock, waveformEdge, bound).isQueried === true;
    return endpoints.pins
      .flatMap((pin) => worstArrivalAt(engine, pin, bound, (entry, capture) => matches(pin, entry, capture)) ?? [])
      .sort((a, b) => a.slackNs - b.slackNs)
      .slice(0, count)
      .map((end) => tracePath(engine, end, bound));
  } finally {
    engine.unsubscribe();
  }
}
