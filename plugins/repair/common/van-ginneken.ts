/**
 * Van Ginneken's dynamic program (ISCAS 1990): from the sinks to the driver of a fixed tree, keep for each node and
 * polarity the ways of buffering what lies below that no other way beats.
 *
 * What it minimises is Σ λ·delay + priced area and wire + priced lateness at the driver's input. With no λ, that
 * is the classic problem, with area as the third coordinate. With Lagrange multipliers, delay is part of the cost (Liu et
 * al., ICCAD 1999), and a far shorter list will do.
 */
import { FALL, RISE } from "tauten";
import { IntList, withRoom } from "tauten/base";
import type { WireRc } from "tauten/design";
import { latenessPrice, type Rates } from "tauten/optimize";
import { type LinearDriver, NS_PER_OHM_FF, type Repeater } from "tauten/timing";
import { Candidates } from "./candidates.ts";
import type { Sink } from "./sinks.ts";
import type { Topology } from "./topology.ts";

export interface BufferingProblem {
  readonly driver: LinearDriver;
  readonly sinks: readonly Sink[];
  readonly repeaters: readonly Repeater[];
  /** By repeater: the price of having one. */
  readonly repeaterPrices: readonly number[];
  readonly wire: WireRc;
  readonly rates: Rates;
  readonly nominalSlewNs: number;
  /** The delay that a sink suffers for each nanosecond of slew over the nominal. */
  readonly delayPerSlew: number;
  readonly maxSlewNs: number;
  /**
   * `pareto` keeps every candidate that is best in some mix of load, required time and cost, and so is exact.
   * `hull` keeps only those that some price of load would pick.
   */
  readonly pruning: "pareto" | "hull";
}

export interface Buffering {
  /** Infinite if the repeaters cannot give every sink its polarity. */
  readonly cost: number;
  /** The required time at the driver's input. */
  readonly slackNs: number;
  /** By node: an index into the problem's repeaters, or −1. */
  readonly repeaterAt: Int32Array;
}

/** A Pareto list that grows beyond this is thinned, and exactness is lost. */
const MAX_PARETO_CANDIDATES = 48;
/** A single pole's 10–90% slew, for each unit of Elmore delay: the cautious end of libraries' thresholds. */
const SLEW_PER_ELMORE = 2.2;
/** The fit is only linear, so limits are approached no closer than this. */
const LIMIT_MARGIN = 0.95;

export class VanGinneken {
  private readonly candidates = new Candidates();
  /** Each node's candidates so far, as ranges of `stored`, by `2 * node + polarity`. A start of −1 means no child yet. */
  private readonly stored = new IntList();
  private starts: Int32Array = new Int32Array(0);
  private ends: Int32Array = new Int32Array(0);
  /** The λ through each node, by `2 * node + edge` at the driver. */
  private lambdas: Float64Array = new Float64Array(0);
  /** The candidates of the node in hand, by polarity. */
  private readonly lists = [new IntList(), new IntList()];
  private readonly joined = new IntList();
  private keys: Float64Array = new Float64Array(0);
  private maxLoadPrice = Infinity;
  private problem!: BufferingProblem;

  solve(topology: Topology, problem: BufferingProblem): Buffering {
    const { nodeCount } = topology;
    this.problem = problem;
    this.maxLoadPrice = maxLoadPriceOf(topology, problem);
    this.candidates.count = 0;
    this.stored.clear();
    this.starts = withRoom(this.starts, 2 * nodeCount).fill(-1, 0, 2 * nodeCount);
    this.ends = withRoom(this.ends, 2 * nodeCount);
    this.lambdas = withRoom(this.lambdas, 2 * nodeCount).fill(0, 0, 2 * nodeCount);
    for (let node = nodeCount - 1; node > 0; node--) {
      if (!this.collect(node, topology.sink[node])) continue;
      if (topology.isSite[node]) this.addRepeaters(node);
      this.addWire(node, topology.lengthUm(node));
      for (let polarity = 0; polarity < 2; polarity++) this.passUp(node, topology.parent[node], polarity);
    }
    return this.choose(nodeCount);
  }

  /** Fills `lists` with what lies at or below a node. False for a dead end, which has no sink. */
  private collect(node: number, sinkIndex: number): boolean {
    const { candidates, lists } = this;
    for (let polarity = 0; polarity < 2; polarity++) {
      lists[polarity].clear();
      const slot = 2 * node + polarity;
      for (let at = this.starts[slot]; at >= 0 && at < this.ends[slot]; at++) lists[polarity].push(this.stored.get(at));
    }
    if (sinkIndex < 0) return this.starts[2 * node] >= 0;
    const sink = this.problem.sinks[sinkIndex];
    const polarity = Number(sink.isInverted);
    const id = candidates.add(-1, -1, -1, node);
    candidates.loadFf[id] = sink.loadFf;
    candidates.requiredNs[id] = sink.requiredNs;
    candidates.slewPrice[id] = sink.slewPrice;
    candidates.cost[id] = candidates.elmoreNs[id] = 0;
    candidates.fanout[id] = 1;
    lists[polarity].push(id);
    for (let edge = RISE; edge <= FALL; edge++) this.lambdas[2 * node + edge] = sink.lambda[edge ^ polarity];
    return true;
  }

  private addRepeaters(node: number): void {
    const { candidates, lists, problem } = this;
    const { repeaters } = problem;
    const straightCount = lists[0].length;
    const invertedCount = lists[1].length;
    for (let polarity = 0; polarity < 2; polarity++) {
      const outputs = lists[polarity];
      const count = polarity === 0 ? straightCount : invertedCount;
      for (let index = 0; count > 0 && index < repeaters.length; index++) {
        const repeater = repeaters[index];
        const inputPolarity = repeater.inverts ? 1 - polarity : polarity;
        const rivalCount = inputPolarity === 0 ? straightCount : invertedCount;
        if (problem.pruning === "hull" && this.isHopeless(index, outputs, count, lists[inputPolarity], rivalCount))
          continue;
        for (let from = 0, step = problem.pruning === "hull" ? count : 1; from < count; from += step) {
          // They would all have this repeater's load, so the hull can use only the cheapest.
          const id = this.driveCheapest(repeater.driver, outputs, from, from + step, node, polarity);
          const lambda = this.lambdas[2 * node + RISE] + this.lambdas[2 * node + FALL];
          candidates.repeater[id] = index;
          candidates.loadFf[id] = repeater.inputFf;
          candidates.cost[id] += problem.repeaterPrices[index];
          candidates.slewPrice[id] =
            lambda * repeater.delayPerSlew + candidates.slewPrice[candidates.first[id]] * repeater.slewPerSlew;
          candidates.elmoreNs[id] = 0;
          candidates.fanout[id] = 1;
          lists[inputPolarity].push(id);
        }
      }
    }
    this.prune(lists[0]);
    this.prune(lists[1]);
  }

  /** Whether the repeater's price and input alone already lose to the lightest rival, at the highest price of load. */
  private isHopeless(index: number, outputs: IntList, count: number, rivals: IntList, rivalCount: number): boolean {
    if (rivalCount === 0) return false;
    const { cost, loadFf } = this.candidates;
    const rival = rivals.get(0);
    const leastCost = cost[outputs.get(count - 1)] + this.problem.repeaterPrices[index];
    return (
      leastCost - this.keyOf(rival) >
      Math.max(this.maxLoadPrice * (loadFf[rival] - this.problem.repeaters[index].inputFf), 0)
    );
  }

  /** A new candidate: the cheapest of `driven[from]` to `driven[to − 1]` behind a driver, whose input is left unset. */
  private driveCheapest(
    driver: LinearDriver,
    driven: IntList,
    from: number,
    to: number,
    node: number,
    polarity: number,
  ): number {
    const { candidates } = this;
    const { rates, maxSlewNs, nominalSlewNs, delayPerSlew } = this.problem;
    const riseLambda = this.lambdas[2 * node + (RISE ^ polarity)];
    const fallLambda = this.lambdas[2 * node + (FALL ^ polarity)];
    const id = candidates.add(-1, -1, -1, node);
    let least = Infinity;
    for (let i = from; i < to; i++) {
      const below = driven.get(i);
      const loadFf = candidates.loadFf[below];
      const riseSlewNs = driver.riseSlewNs + driver.riseSlewNsPerFf * loadFf;
      const fallSlewNs = driver.fallSlewNs + driver.fallSlewNsPerFf * loadFf;
      const riseNs = driver.riseNs + driver.riseNsPerFf * loadFf;
      const fallNs = driver.fallNs + driver.fallNsPerFf * loadFf;
      const extraSlewNs = (riseSlewNs + fallSlewNs) / 2 - nominalSlewNs;
      const requiredNs = candidates.requiredNs[below] - (riseNs + fallNs) / 2 - delayPerSlew * extraSlewNs;
      let cost =
        candidates.cost[below] + riseLambda * riseNs + fallLambda * fallNs + candidates.slewPrice[below] * extraSlewNs;
      const gateSlewNs = Math.max(riseSlewNs, fallSlewNs);
      const wireSlewNs = SLEW_PER_ELMORE * candidates.elmoreNs[below];
      if (gateSlewNs + wireSlewNs > LIMIT_MARGIN * maxSlewNs || loadFf > LIMIT_MARGIN * driver.maxLoadFf) {
        const slewNs = Math.sqrt(gateSlewNs * gateSlewNs + wireSlewNs * wireSlewNs);
        cost += rates.excessNs * (Math.max(slewNs / maxSlewNs, loadFf / driver.maxLoadFf, LIMIT_MARGIN) - LIMIT_MARGIN);
      }
      if (candidates.fanout[below] > driver.maxFanout)
        cost += rates.excessNs * (candidates.fanout[below] / driver.maxFanout - 1);
      const key = cost + latenessPrice(rates, requiredNs);
      if (key >= least && i > from) continue;
      least = key;
      candidates.first[id] = below;
      candidates.cost[id] = cost;
      candidates.requiredNs[id] = requiredNs;
    }
    return id;
  }

  /** Whatever else was made from these candidates has taken their numbers already, so they can change in place. */
  private addWire(node: number, lengthUm: number): void {
    const { candidates, problem } = this;
    const wireFf = lengthUm * problem.wire.ffPerUm;
    const nsPerFf = lengthUm * problem.wire.ohmPerUm * NS_PER_OHM_FF;
    const lambda = this.lambdas[2 * node + RISE] + this.lambdas[2 * node + FALL];
    for (const list of this.lists) {
      for (let i = 0; i < list.length; i++) {
        const id = list.get(i);
        const wireNs = nsPerFf * (wireFf / 2 + candidates.loadFf[id]);
        candidates.loadFf[id] += wireFf;
        candidates.requiredNs[id] -= wireNs;
        candidates.elmoreNs[id] += wireNs;
        candidates.cost[id] += lambda * wireNs + problem.rates.wireNsPerUm * lengthUm;
      }
    }
  }

  /** Merges a node's candidates of one polarity with those of its siblings so far. */
  private passUp(node: number, parent: number, polarity: number): void {
    const { stored, joined, starts, ends } = this;
    const slot = 2 * parent + polarity;
    let list = this.lists[polarity];
    this.lambdas[slot] += this.lambdas[2 * node + polarity];
    if (starts[slot] >= 0) {
      joined.clear();
      for (let at = starts[slot]; at < ends[slot]; at++) {
        for (let i = 0; i < list.length; i++) joined.push(this.candidates.join(stored.get(at), list.get(i)));
        // Pruning as it goes keeps the list short enough for an insertion sort.
        this.prune(joined);
      }
      list = joined;
    }
    starts[slot] = stored.length;
    for (let i = 0; i < list.length; i++) stored.push(list.get(i));
    ends[slot] = stored.length;
  }

  /** A candidate's cost, with the least lateness that it can still come to. */
  private keyOf(id: number): number {
    const { candidates } = this;
    const { rates, driver } = this.problem;
    const lateNs = rates.slackFloorNs - candidates.requiredNs[id] + driver.delayNs(candidates.loadFf[id]);
    return candidates.cost[id] + (lateNs > 0 ? rates.lateness * lateNs : 0);
  }

  private prune(list: IntList): void {
    if (list.length < 2) return;
    this.candidates.sort(list);
    if (this.problem.pruning === "hull") this.keepHull(list);
    else this.keepPareto(list);
  }

  /** Keeps the lower convex hull of (load, key), as far as it falls, and from where it falls slowly enough. */
  private keepHull(list: IntList): void {
    if (list.length > this.keys.length) this.keys = withRoom(this.keys, list.length);
    const { keys, maxLoadPrice } = this;
    const { loadFf } = this.candidates;
    let kept = 0;
    for (let i = 0; i < list.length; i++) {
      const id = list.get(i);
      const key = this.keyOf(id);
      if (kept > 0 && key >= keys[kept - 1]) continue;
      while (kept > 0 && keys[kept - 1] - key > maxLoadPrice * (loadFf[id] - loadFf[list.get(kept - 1)])) kept--;
      for (; kept > 1; kept--) {
        const baseFf = loadFf[list.get(kept - 2)];
        if (
          (keys[kept - 1] - keys[kept - 2]) * (loadFf[id] - baseFf) <
          (key - keys[kept - 2]) * (loadFf[list.get(kept - 1)] - baseFf)
        )
          break;
      }
      keys[kept] = key;
      list.set(kept++, id);
    }
    list.length = kept;
  }

  private keepPareto(list: IntList): void {
    const { cost, requiredNs } = this.candidates;
    let kept = 0;
    for (let i = 0; i < list.length; i++) {
      const id = list.get(i);
      let rival = 0;
      while (rival < kept && (cost[list.get(rival)] > cost[id] || requiredNs[list.get(rival)] < requiredNs[id]))
        rival++;
      if (rival === kept) list.set(kept++, id);
    }
    list.length = kept;
    if (kept <= MAX_PARETO_CANDIDATES) return;
    // Neighbours in load are played off in pairs.
    for (let i = 0; i < kept; i += 2) {
      const [a, b] = [list.get(i), list.get(Math.min(i + 1, kept - 1))];
      list.set(i / 2, this.keyOf(a) <= this.keyOf(b) ? a : b);
    }
    list.length = Math.ceil(kept / 2);
  }

  private choose(nodeCount: number): Buffering {
    const { candidates, problem, lists } = this;
    const repeaterAt = new Int32Array(nodeCount).fill(-1);
    this.collect(0, -1);
    if (lists[0].length === 0) return { cost: Infinity, slackNs: -Infinity, repeaterAt };
    const id = this.driveCheapest(problem.driver, lists[0], 0, lists[0].length, 0, 0);
    const slackNs = candidates.requiredNs[id];
    candidates.trace(id, repeaterAt);
    return {
      cost: candidates.cost[id] + latenessPrice(problem.rates, slackNs),
      slackNs,
      repeaterAt,
    };
  }
}

/** The most that a femtofarad can cost anywhere in the tree: all the λ, behind the weakest driver and all the wire. */
function maxLoadPriceOf(topology: Topology, { driver, sinks, repeaters, wire, maxSlewNs }: BufferingProblem): number {
  let [lambda, slewPrice, loadFf, lengthUm] = [0, 0, 0, 0];
  for (const sink of sinks) {
    lambda += sink.lambda[RISE] + sink.lambda[FALL];
    slewPrice += sink.slewPrice;
    loadFf += sink.loadFf;
  }
  for (let node = 1; node < topology.nodeCount; node++) lengthUm += topology.lengthUm(node);
  loadFf += lengthUm * wire.ffPerUm;
  const wireNsPerFf = lengthUm * wire.ohmPerUm * NS_PER_OHM_FF;
  // Near a limit, shedding load can be worth any price.
  const slewNs = Math.max(
    driver.riseSlewNs + driver.riseSlewNsPerFf * loadFf,
    driver.fallSlewNs + driver.fallSlewNsPerFf * loadFf,
  );
  const strain = Math.max(
    (slewNs + wireNsPerFf * loadFf) / maxSlewNs,
    loadFf / driver.maxLoadFf,
    sinks.length / driver.maxFanout,
  );
  if (strain > LIMIT_MARGIN) return Infinity;
  const priceBehind = (source: LinearDriver): number =>
    lambda * (wireNsPerFf + Math.max(source.riseNsPerFf, source.fallNsPerFf)) +
    (slewPrice * (source.riseSlewNsPerFf + source.fallSlewNsPerFf)) / 2;
  return Math.max(priceBehind(driver), priceBehind(repeaters[0]?.driver ?? driver));
}
