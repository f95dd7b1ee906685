/** Builds the disjunctive timing graph of a window. Each net gives a rising and a falling vertex, at its driver. */
import type { PinId, Timer } from "tauten";
import type { Exit, WindowNet } from "../common/timing-window.ts";
import { conflictsAmong } from "./candidates.ts";
import type { Cost, DelayTable, DisjunctiveGraph, Edge, Vertex } from "./disjunctive-graph.ts";
import { type CostRates, type Movables, type NetTables, presentTables, tabulateNet } from "./net-tables.ts";

interface TabulatedNet extends WindowNet {
  /** Its probes are its links, and then these. */
  readonly exitGroups: readonly Exit[][];
  readonly tables: NetTables;
}

export function extractGraph(
  timer: Timer,
  window: readonly WindowNet[],
  movables: Movables,
  costRates: CostRates,
): DisjunctiveGraph & { readonly queries: number } {
  const extraction = new Extraction(timer, window, movables, costRates);
  const { candidateCounts, nets, vertices } = extraction;
  return {
    candidateCounts,
    vertices,
    edges: nets.flatMap((net, index) => extraction.edgesFrom(net, index)),
    costs: [...extraction.areaCosts(costRates), ...nets.flatMap((net) => extraction.costsOf(net))],
    conflicts: conflictsAmong(timer.design, movables.candidates),
    queries: nets.reduce((sum, { tables }) => sum + tables.queries, 0),
  };
}

class Extraction {
  readonly candidateCounts: readonly number[];
  readonly nets: readonly TabulatedNet[];
  readonly vertices: Vertex[];
  /** All the fixed gates count as one, after the movable ones, with a single candidate. */
  private readonly fixed: number;

  constructor(
    private readonly timer: Timer,
    window: readonly WindowNet[],
    private readonly movables: Movables,
    costRates: CostRates,
  ) {
    this.fixed = movables.gates.length;
    this.candidateCounts = [...movables.candidates.map(({ length }) => length), 1];
    this.nets = window.map((net) => {
      const exitGroups = this.groupExits(net.exits);
      const probes = [...net.links.map(({ sink, edge }) => [{ sink, edge, requiredNs: 0 }]), ...exitGroups];
      const tables = net.isDisturbed
        ? tabulateNet(timer, net, probes, movables, costRates)
        : presentTables(timer, net, probes);
      return { ...net, exitGroups, tables };
    });
    this.vertices = this.nets.flatMap(({ driver, tables }) =>
      tables.entryNs.map((arrivalNs) => ({ gate: this.gateOf(driver), arrivalNs, requiredNs: Infinity })),
    );
  }

  /** It adds the vertices at which the net's exits end. */
  edgesFrom({ links, exitGroups, tables }: TabulatedNet, index: number): Edge[] {
    const { vertices, nets, candidateCounts } = this;
    /** `sinkNs` is the time that the sink's own gate takes, by its candidate. */
    const edgeOf = (probe: number, edge: number, to: number, sinkNs: (j: number) => number): Edge => {
      const [{ gate, delayNs }, ...siblings] = this.termsOf(tables, probe, vertices[to].gate);
      for (let j = 0, count = candidateCounts[gate]; j < count; j++)
        for (let at = j, addedNs = sinkNs(j); at < delayNs.length; at += count) delayNs[at] += addedNs;
      return { from: 2 * index + edge, to, delayNs, siblings };
    };
    const onward = links.map(({ edge, to, slot, arcDelayNs }, probe) =>
      edgeOf(probe, edge, 2 * to + (slot & 1), (j) => (j === 0 ? arcDelayNs : nets[to].tables.arcDelayNs[j][slot])),
    );
    const outward = exitGroups.map(([{ sink, edge }], group) => {
      const gate = this.gateOf(sink);
      const arrivalNs = new Float64Array(candidateCounts[gate]).fill(-Infinity);
      return edgeOf(links.length + group, edge, vertices.push({ gate, arrivalNs, requiredNs: 0 }) - 1, (j) =>
        j === 0 ? 0 : this.timer.local.setupChangeNs(sink, edge, this.movables.candidates[gate][j].cell),
      );
    });
    return [...onward, ...outward];
  }

  areaCosts({ areaNsPerUm2 }: CostRates): Cost[] {
    return this.movables.candidates.map((candidates, gate) => ({
      rowGate: gate,
      columnGate: this.fixed,
      costNs: Float64Array.from(candidates, ({ cell }) => areaNsPerUm2 * cell.areaUm2),
    }));
  }

  costsOf({ driver, isDisturbed, tables }: TabulatedNet): Cost[] {
    const [first = this.fixed] = tables.bySink.keys();
    const terms = isDisturbed ? this.termsOf(tables, tables.alone.length - 1, first) : [];
    return terms.map(({ gate, delayNs }) => ({ rowGate: this.gateOf(driver), columnGate: gate, costNs: delayNs }));
  }

  private gateOf(pin: PinId): number {
    const gate = this.movables.gates.indexOf(this.timer.design.instanceOf(pin));
    return gate < 0 ? this.fixed : gate;
  }

  /** A net's fixed sinks share a vertex for each edge. A movable register captures at vertices of its own. */
  private groupExits(exits: readonly Exit[]): Exit[][] {
    const groups = new Map<number, Exit[]>();
    for (const exit of exits) {
      const key = 2 * this.gateOf(exit.sink) + exit.edge;
      if (!groups.has(key)) groups.set(key, []);
      groups.get(key)?.push(exit);
    }
    return [...groups.values()];
  }

  /** A probe's reading as a sum of tables: that of `gate` whole, and of each other movable sink's just the change. */
  private termsOf(tables: NetTables, probe: number, gate: number): DelayTable[] {
    const alone = tables.alone[probe];
    const others = [...tables.bySink.keys()].filter((other) => other !== gate);
    return [gate, ...others].map((sink) => {
      const count = this.candidateCounts[sink];
      const readings = tables.bySink.get(sink)?.[probe];
      const delayNs = new Float64Array(alone.length * count);
      for (let at = 0; at < delayNs.length; at++) {
        const aloneNs = alone[Math.floor(at / count)];
        delayNs[at] = (readings === undefined ? aloneNs : readings[at]) - (sink === gate ? 0 : aloneNs);
      }
      return { gate: sink, delayNs };
    });
  }
}
