import type { Timer } from "tauten";
import type { AigLiteral } from "tauten/logic";
import type { Mapper, Prices, WindowInput } from "tauten/optimize";
import { distanceUm, medianOf, medianPoints, pointOf } from "tauten/physical";
import { meanArrivalNs } from "tauten/timing";
import { meanLoadFf } from "../../kit/pin-timing.ts";
import type { Constants } from "../common/calibration.ts";
import type { Gates } from "../common/gates.ts";
import type { Candidate } from "../common/path-optimizer.ts";
import type { Subpath } from "../common/subpaths.ts";
import { TimedGraph } from "../common/timed-graph.ts";
import { rootOf, sourceFor } from "../common/window.ts";
import { type Circuit, optimizePath } from "./kernel.ts";

/** Its times are in gate delays. */
class UnitGraph extends TimedGraph {
  protected timeGate(a: number, b: number): number {
    return Math.max(this.timesNs[a], this.timesNs[b]) + 1;
  }
}

export interface Tools {
  readonly timer: Timer;
  readonly prices: Prices;
  readonly mapper: Mapper;
  readonly constants: Constants;
  readonly gates: Gates;
}

/** A mapping may spend the area of an inverter to gain this share of a gate's delay. */
const GATE_WORTH = 0.03;

export function candidateOf({ window, sources, arrivalsNs, points, runs }: Subpath, tools: Tools): Candidate {
  const { timer, prices, mapper, gates } = tools;
  const { gateNs, wireNsPerUm } = tools.constants;
  const { design, local } = timer;
  const root = rootOf(window);
  const sinks = design.sinksOf(design.netOf(root)).map((sink) => pointOf(design, sink));
  const end = medianOf([...sinks, pointOf(design, root)]);
  const travelsNs = points.map((point) => wireNsPerUm * distanceUm(point, end));
  const graph = new UnitGraph();
  const literals = arrivalsNs.map((timeNs, source) => graph.addInput((timeNs + travelsNs[source]) / gateNs));

  // The kernel's inputs run from the output back. The path's own run gives the last two, of which one is its latest signal.
  const [first, ...others] = runs.map(({ terms }) =>
    terms.map((term) => graph.build(term)).sort((a, b) => graph.timeOf(a) - graph.timeOf(b)),
  );
  const sides = [first.slice(0, -1), ...others].flatMap((terms, at) =>
    terms.length === 0 ? [] : graph.gather(runs[at].isAnd, terms),
  );
  const inputs = [...sides.reverse(), first[first.length - 1]];
  const circuit = optimizePath(
    inputs.map((input) => Math.max(graph.timeOf(input), 0)),
    runs[runs.length - 1].isAnd,
  );
  const build = (part: Circuit): AigLiteral =>
    "input" in part ? inputs[part.input] : graph.gather(part.isAnd, part.fanins.map(build));

  return {
    estimatedGainNs: meanArrivalNs(local, root) - circuit.time * gateNs,
    replacement() {
      const inputOf = (source: number, literal: AigLiteral): WindowInput => ({
        literal,
        arrivalNs: arrivalsNs[source] + travelsNs[source],
        nsPerFf: prices.delayNsPerFf(sources[source].driver),
        price: 0,
        pricePerFf: 0,
      });
      // Each source serves as itself, and as the complement of any other that has the opposite polarity.
      const uses = sources.flatMap(({ literal }, source) => [
        { source, literal: literals[source] },
        ...[sourceFor(sources, literal ^ 1)].flatMap((other) =>
          other < 0 ? [] : { source: other, literal: literals[source] ^ 1 },
        ),
      ]);
      const mapping = mapper.mapWindow({
        aig: graph.aig,
        roots: [build(circuit)],
        sources: uses.map(({ source, literal }) => inputOf(source, literal)),
        lambdas: [],
        loadFf: meanLoadFf(local, root),
        wireFf: gates.wireFf,
        areaNsPerUm2: (GATE_WORTH * gateNs) / (gates.inverters?.cell.areaUm2 || 1),
        requiredNs: 0,
        lateness: 1,
      });
      const starts = uses.map(({ source }) => points[source]);
      return (
        mapping && {
          window,
          sources: uses.map(({ source }) => sources[source]),
          gates: mapping.gates,
          points: medianPoints(starts, mapping.gates, end),
        }
      );
    },
  };
}
