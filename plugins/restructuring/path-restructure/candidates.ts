import type { Timer } from "tauten";
import { distanceUm, pointOf } from "tauten/physical";
import { meanArrivalNs } from "tauten/timing";
import type { Constants } from "../common/calibration.ts";
import type { Candidate } from "../common/path-optimizer.ts";
import type { Subpath } from "../common/subpaths.ts";
import { rootOf, sourceFor } from "../common/window.ts";
import { PlacedGraph, pairsOf, restructure } from "./kernel.ts";
import { type CmosCells, sweep } from "./sweep.ts";

/** A subpath's four variants: its function or the dual, each with an inverter at the end or without. */
export function candidatesOf(timer: Timer, subpath: Subpath, constants: Constants, cells: CmosCells): Candidate[] {
  const { window, sources, arrivalsNs, points, runs } = subpath;
  const root = rootOf(window);
  const graph = new PlacedGraph(constants);
  for (const [source, timeNs] of arrivalsNs.entries()) graph.addInputAt(timeNs, points[source]);
  const sets = runs.map(({ isAnd, terms }) =>
    graph.gather(
      isAnd,
      terms.map((term) => graph.build(term)),
    ),
  );
  const outputs = [0, 1].map((dual) => {
    const pairs = pairsOf(
      sets.map((set) => set ^ dual),
      runs[0].isAnd !== (dual === 1),
    );
    return restructure(graph, pairs).f ^ dual;
  });
  return [...new Set(outputs)]
    .filter((output) => graph.aig.isAnd(output >> 1))
    .flatMap((output) => {
      const wireNs = constants.wireNsPerUm * distanceUm(graph.points[output >> 1], pointOf(timer.design, root));
      const gainNs = meanArrivalNs(timer.local, root) - graph.timeOf(output) - wireNs;
      return [false, true].map((isInverted) => ({
        estimatedGainNs: gainNs - (isInverted ? constants.gateNs / 2 : 0),
        replacement: () => ({
          window,
          sources,
          ...sweep(graph, output, isInverted, cells, (source) => sourceFor(sources, sources[source].literal ^ 1)),
        }),
      }));
    });
}
