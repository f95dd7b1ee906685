/** TIF (flow-place, section 4): decides by min-cost flow in which row each cell ends, and then packs the rows. */
import { getOrCreate } from "tauten/base";
import { Network } from "./network.ts";
import { type Item, RowGraph } from "./row-graph.ts";
import {
  fittedXUm,
  freeSites,
  type MovePrice,
  pack,
  type RowCell,
  type Segment,
  type Segments,
} from "./row-segments.ts";

const MAX_ROUNDS = 10;
const MAX_SOLVES = 25;
/** Overfilling a row costs as much as moving the costliest of the lifted cells this many rows. */
const SPILL_ROWS = 5;

/** A way for a cell into another segment. */
interface Hop {
  readonly rowCell: RowCell;
  readonly from: Segment | undefined;
  readonly to: Segment;
  readonly cost: number;
  readonly toll: number;
  readonly tail: number;
  readonly head: number;
  readonly arcs: number[];
}

/** A cell with its ways out. One that is lifted has no `item`. */
interface Mover {
  readonly item?: Item;
  hops: Hop[];
  stage: "first unit" | "open" | "gone";
}

export class FlowLegalizer {
  rounds = 0;
  vetoes = 0;
  /** The segment that each cell last left, to which it may not return at once. */
  private readonly left = new Map<RowCell, Segment>();
  private readonly changed = new Set<Segment>();

  /** With a finite `budget`, flows keep their toll within it if they can. */
  constructor(
    private readonly segments: Segments,
    private readonly price: MovePrice,
    private budget = Infinity,
  ) {}

  /** Gives the segments that have changed, or undefined if some stay overfull. */
  run(lifted: readonly RowCell[]): Segment[] | undefined {
    const { segments } = this;
    if (lifted.some((rowCell) => segments.around(rowCell).length === 0)) return undefined;
    const perUm = ({ id }: RowCell): number =>
      Math.max(...[-1, 1].flatMap((step) => [this.price(id, step, 0)[0], this.price(id, 0, step)[0]]));
    const rowCells = [...lifted, ...this.overfull().flatMap((segment) => segment.rowCells)];
    const spillCost =
      SPILL_ROWS *
      (segments.all[0]?.heightUm ?? 0) *
      rowCells.reduce((most, rowCell) => Math.max(most, perUm(rowCell)), 0);
    for (let waiting = lifted; waiting.length > 0 || this.overfull().length > 0; waiting = []) {
      if (this.rounds++ === MAX_ROUNDS) return undefined;
      for (const hop of this.detailedFlow(waiting, this.coarseFlow(waiting), spillCost * this.rounds)) this.move(hop);
    }
    for (const segment of this.changed) pack(segment, perUm);
    return [...this.changed];
  }

  private overfull(): Segment[] {
    return this.segments.all.filter((segment) => freeSites(segment) < 0);
  }

  private priceOfHop(rowCell: RowCell, to: Segment): readonly [number, number] {
    return this.price(rowCell.id, fittedXUm(to, rowCell.xUm, rowCell.sites) - rowCell.xUm, to.yUm - rowCell.yUm);
  }

  /** With one node for each segment and mean costs: between which segments must cells pass? */
  private coarseFlow(lifted: readonly RowCell[]): Map<Segment, Segment[]> {
    const { segments } = this;
    const network = new Network();
    const nodes = new Map(segments.all.map((segment) => [segment, network.addNode(Math.max(-freeSites(segment), 0))]));
    const nodeOf = (segment: Segment): number => nodes.get(segment) as number;
    for (const rowCell of lifted) {
      const source = network.addNode(rowCell.sites);
      for (const segment of segments.around(rowCell))
        network.addArc(source, nodeOf(segment), this.priceOfHop(rowCell, segment)[0] / rowCell.sites);
    }
    const wanted = new Map<Segment, number>();
    for (const rowCell of lifted)
      for (const segment of segments.around(rowCell)) wanted.set(segment, (wanted.get(segment) ?? 0) + rowCell.sites);
    // If every segment has room for all that might enter it, nothing need pass between them.
    if (segments.all.every((segment) => freeSites(segment) >= (wanted.get(segment) ?? 0))) return new Map();
    const links = segments.all.flatMap((from) => {
      network.addArc(nodeOf(from), network.sink, 0, Math.max(freeSites(from), 0));
      const sample = from.rowCells.filter((_, at) => at % Math.ceil(from.rowCells.length / 2) === 0);
      return segments.neighboursOf(from).flatMap((to) => {
        const able = sample.filter((rowCell) => this.left.get(rowCell) !== to);
        const cost =
          able.reduce((sum, rowCell) => sum + this.price(rowCell.id, 0, to.yUm - from.yUm)[0] / rowCell.sites, 0) /
          able.length;
        return able.length === 0 ? [] : { from, to, arc: network.addArc(nodeOf(from), nodeOf(to), cost) };
      });
    });
    network.solver.solve();
    const open = new Map<Segment, Segment[]>();
    for (const { from, to, arc } of links) if (network.solver.flow(arc) > 0) getOrCreate(open, from, () => []).push(to);
    return open;
  }

  /** On the subgraph that the coarse flow induces. Gives the hops that carry flow in the end. */
  private detailedFlow(lifted: readonly RowCell[], open: ReadonlyMap<Segment, Segment[]>, spillCost: number): Hop[] {
    const network = new Network();
    const entering = [...lifted, ...[...open.keys()].flatMap(({ rowCells }) => rowCells)];
    const graph = new RowGraph(
      network,
      this.price,
      entering.reduce((most, { sites }) => Math.max(most, sites), 1),
      spillCost,
    );
    const hopOf = (rowCell: RowCell, from: Segment | undefined, to: Segment, tail: number): Hop => {
      const [cost, toll] = this.priceOfHop(rowCell, to);
      const head = graph.entryAt(to, fittedXUm(to, rowCell.xUm, rowCell.sites), rowCell.sites);
      // Section 4.4.1: any flow moves the whole cell, so its first unit pays for all. A lifted cell moves anyway.
      const sites = from === undefined ? rowCell.sites : 1;
      return {
        rowCell,
        from,
        to,
        cost,
        toll,
        tail,
        head,
        arcs: [network.addArc(tail, head, cost / sites, sites, toll / sites)],
      };
    };
    const movers = lifted.map((rowCell): Mover => {
      const source = network.addNode(rowCell.sites);
      return { hops: this.segments.around(rowCell).map((to) => hopOf(rowCell, undefined, to, source)), stage: "gone" };
    });
    for (const [from, targets] of open) {
      for (const item of graph.itemsOf(from)) {
        const { rowCell, node } = item;
        if (rowCell === undefined) continue;
        const able = targets.filter((to) => to.sites >= rowCell.sites && this.left.get(rowCell) !== to);
        movers.push({ item, hops: able.map((to) => hopOf(rowCell, from, to, node)), stage: "first unit" });
      }
    }
    const { solver } = network;
    const flowOf = ({ arcs }: Hop): number => arcs.reduce((sum, arc) => sum + solver.flow(arc), 0);
    for (let solves = 0; solves < MAX_SOLVES; solves++) {
      if (this.budget < Infinity) solver.solveWithin(this.budget);
      else solver.solve();
      if (!discretize(network, movers, flowOf)) break;
    }
    this.vetoes += solver.vetoes;
    return movers.flatMap(({ hops }) =>
      hops
        .sort((a, b) => flowOf(b) - flowOf(a))
        .slice(0, 1)
        .filter((hop) => flowOf(hop) > 0),
    );
  }

  private move({ rowCell, from, to, toll }: Hop): void {
    if (from !== undefined) {
      from.rowCells = from.rowCells.filter((other) => other !== rowCell);
      this.left.set(rowCell, from);
      this.changed.add(from);
    }
    [rowCell.xUm, rowCell.yUm] = [fittedXUm(to, rowCell.xUm, rowCell.sites), to.yUm];
    to.rowCells.push(rowCell);
    this.changed.add(to);
    this.budget -= toll;
  }
}

/** Section 4.4: closes all but the largest branch of a split flow, and widens arcs that are paid for. False if done. */
function discretize(network: Network, movers: readonly Mover[], flowOf: (hop: Hop) => number): boolean {
  let isChanged = false;
  const paying: Mover[] = [];
  for (const mover of movers) {
    const used = mover.hops.filter((hop) => flowOf(hop) > 0).sort((a, b) => flowOf(b) - flowOf(a));
    if (used.length === 0) continue;
    const [best] = used;
    if (used.length > 1) {
      for (const { arcs } of mover.hops.filter((hop) => hop !== best))
        for (const arc of arcs) network.solver.removeArc(arc);
      mover.hops = [best];
      isChanged = true;
    } else if (mover.stage === "first unit") paying.push({ ...mover, hops: [best] });
    else if (mover.stage === "open" && flowOf(best) >= best.rowCell.sites) {
      for (const { to } of mover.item?.arcs ?? []) network.addArc(best.tail, to, 0);
      mover.stage = "gone";
      isChanged = true;
    }
  }
  // One cell of a segment at a time, since its free units may well carry what the others' first units do.
  const segments = new Set<Segment | undefined>();
  for (const {
    item,
    hops: [hop],
  } of paying.sort((a, b) => a.hops[0].cost - b.hops[0].cost)) {
    if (segments.has(hop.from)) continue;
    segments.add(hop.from);
    network.solver.setCost(hop.arcs[0], 0);
    hop.arcs.push(network.addArc(hop.tail, hop.head, 0, hop.rowCell.sites - 1));
    for (const mover of movers) if (mover.item === item) mover.stage = "open";
  }
  return isChanged || paying.length > 0;
}
