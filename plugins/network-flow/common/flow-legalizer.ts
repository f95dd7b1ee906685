/** TIF (flow-place, section 4): decides by min-cost flow in which row each cell ends, and then packs the rows. */
import { getOrCreate } from "tauten/base";
import { fittedXUm, freeSites, type Lane, type Lanes, type MovePrice, type Piece, pack } from "./lanes.ts";
import { Network } from "./network.ts";
import { type Item, RowGraph } from "./row-graph.ts";

const MAX_ROUNDS = 10;
const MAX_SOLVES = 25;
/** Overfilling a row costs as much as moving the dearest of the lifted cells this many rows. */
const SPILL_ROWS = 5;

/** A way for a cell into another lane. */
interface Hop {
  readonly piece: Piece;
  readonly from: Lane | undefined;
  readonly to: Lane;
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
  /** The lane that each cell last left, to which it may not return at once. */
  private readonly left = new Map<Piece, Lane>();
  private readonly changed = new Set<Lane>();

  /** With a finite `budget`, flows keep their toll within it if they can. */
  constructor(
    private readonly lanes: Lanes,
    private readonly price: MovePrice,
    private budget = Infinity,
  ) {}

  /** Gives the lanes that have changed, or undefined if some stay overfull. */
  run(lifted: readonly Piece[]): Lane[] | undefined {
    const { lanes } = this;
    if (lifted.some((piece) => lanes.around(piece).length === 0)) return undefined;
    const perUm = ({ id }: Piece): number =>
      Math.max(...[-1, 1].flatMap((step) => [this.price(id, step, 0)[0], this.price(id, 0, step)[0]]));
    const pieces = [...lifted, ...this.overfull().flatMap((lane) => lane.pieces)];
    const spillCost =
      SPILL_ROWS * (lanes.all[0]?.heightUm ?? 0) * pieces.reduce((most, piece) => Math.max(most, perUm(piece)), 0);
    for (let waiting = lifted; waiting.length > 0 || this.overfull().length > 0; waiting = []) {
      if (this.rounds++ === MAX_ROUNDS) return undefined;
      for (const hop of this.detailedFlow(waiting, this.coarseFlow(waiting), spillCost * this.rounds)) this.move(hop);
    }
    for (const lane of this.changed) pack(lane, perUm);
    return [...this.changed];
  }

  private overfull(): Lane[] {
    return this.lanes.all.filter((lane) => freeSites(lane) < 0);
  }

  private priceOfHop(piece: Piece, to: Lane): readonly [number, number] {
    return this.price(piece.id, fittedXUm(to, piece.xUm, piece.sites) - piece.xUm, to.yUm - piece.yUm);
  }

  /** With one node for each lane and mean costs: between which lanes must cells pass? */
  private coarseFlow(lifted: readonly Piece[]): Map<Lane, Lane[]> {
    const { lanes } = this;
    const network = new Network();
    const nodes = new Map(lanes.all.map((lane) => [lane, network.addNode(Math.max(-freeSites(lane), 0))]));
    const nodeOf = (lane: Lane): number => nodes.get(lane) as number;
    for (const piece of lifted) {
      const source = network.addNode(piece.sites);
      for (const lane of lanes.around(piece))
        network.addArc(source, nodeOf(lane), this.priceOfHop(piece, lane)[0] / piece.sites);
    }
    const wanted = new Map<Lane, number>();
    for (const piece of lifted)
      for (const lane of lanes.around(piece)) wanted.set(lane, (wanted.get(lane) ?? 0) + piece.sites);
    // If every lane has room for all that might enter it, nothing need pass between them.
    if (lanes.all.every((lane) => freeSites(lane) >= (wanted.get(lane) ?? 0))) return new Map();
    const links = lanes.all.flatMap((from) => {
      network.addArc(nodeOf(from), network.sink, 0, Math.max(freeSites(from), 0));
      const sample = from.pieces.filter((_, at) => at % Math.ceil(from.pieces.length / 2) === 0);
      return lanes.neighboursOf(from).flatMap((to) => {
        const able = sample.filter((piece) => this.left.get(piece) !== to);
        const cost =
          able.reduce((sum, piece) => sum + this.price(piece.id, 0, to.yUm - from.yUm)[0] / piece.sites, 0) /
          able.length;
        return able.length === 0 ? [] : { from, to, arc: network.addArc(nodeOf(from), nodeOf(to), cost) };
      });
    });
    network.solver.solve();
    const open = new Map<Lane, Lane[]>();
    for (const { from, to, arc } of links) if (network.solver.flow(arc) > 0) getOrCreate(open, from, () => []).push(to);
    return open;
  }

  /** On the subgraph that the coarse flow induces. Gives the hops that carry flow in the end. */
  private detailedFlow(lifted: readonly Piece[], open: ReadonlyMap<Lane, Lane[]>, spillCost: number): Hop[] {
    const network = new Network();
    const entering = [...lifted, ...[...open.keys()].flatMap(({ pieces }) => pieces)];
    const graph = new RowGraph(
      network,
      this.price,
      entering.reduce((most, { sites }) => Math.max(most, sites), 1),
      spillCost,
    );
    const hopOf = (piece: Piece, from: Lane | undefined, to: Lane, tail: number): Hop => {
      const [cost, toll] = this.priceOfHop(piece, to);
      const head = graph.entryAt(to, fittedXUm(to, piece.xUm, piece.sites), piece.sites);
      // Section 4.4.1: any flow moves the whole cell, so its first unit pays for all. A lifted cell moves anyway.
      const sites = from === undefined ? piece.sites : 1;
      return {
        piece,
        from,
        to,
        cost,
        toll,
        tail,
        head,
        arcs: [network.addArc(tail, head, cost / sites, sites, toll / sites)],
      };
    };
    const movers = lifted.map((piece): Mover => {
      const source = network.addNode(piece.sites);
      return { hops: this.lanes.around(piece).map((to) => hopOf(piece, undefined, to, source)), stage: "gone" };
    });
    for (const [from, targets] of open) {
      for (const item of graph.itemsOf(from)) {
        const { piece, node } = item;
        if (piece === undefined) continue;
        const able = targets.filter((to) => to.sites >= piece.sites && this.left.get(piece) !== to);
        movers.push({ item, hops: able.map((to) => hopOf(piece, from, to, node)), stage: "first unit" });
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

  private move({ piece, from, to, toll }: Hop): void {
    if (from !== undefined) {
      from.pieces = from.pieces.filter((other) => other !== piece);
      this.left.set(piece, from);
      this.changed.add(from);
    }
    [piece.xUm, piece.yUm] = [fittedXUm(to, piece.xUm, piece.sites), to.yUm];
    to.pieces.push(piece);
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
    else if (mover.stage === "open" && flowOf(best) >= best.piece.sites) {
      for (const { to } of mover.item?.arcs ?? []) network.addArc(best.tail, to, 0);
      mover.stage = "gone";
      isChanged = true;
    }
  }
  // One cell of a lane at a time, since its free units may well carry what the others' first units do.
  const lanes = new Set<Lane | undefined>();
  for (const {
    item,
    hops: [hop],
  } of paying.sort((a, b) => a.hops[0].cost - b.hops[0].cost)) {
    if (lanes.has(hop.from)) continue;
    lanes.add(hop.from);
    network.solver.setCost(hop.arcs[0], 0);
    hop.arcs.push(network.addArc(hop.tail, hop.head, 0, hop.piece.sites - 1));
    for (const mover of movers) if (mover.item === item) mover.stage = "open";
  }
  return isChanged || paying.length > 0;
}
