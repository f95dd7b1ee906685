/** Optimal embedding of a fan-in tree in a grid (§II and §VI-A), over plain data. */
import { NONE } from "tauten";
import { IntList, withRoom } from "tauten/base";
import { type Region, regionAround, type Tile } from "../common/region.ts";
import { TIE_NS } from "../common/timing.ts";
import { isEarlier, Solutions } from "./solutions.ts";

export interface Gate {
  /** The gates that feed it, which come before it in the tree. The last gate is the root. */
  readonly children: readonly number[];
  /** For each of its other inputs, which are fixed: when that signal would have come through the gate. */
  readonly leaves: readonly ((x: number, y: number) => number)[];
  /** Where it may stand. */
  readonly region: Region;
  /** A whole number, which includes the wires from its leaves, or infinite. Each step of wire to a child adds 1. */
  costAt(x: number, y: number): number;
  /** From a child's output to its own. */
  stageNs(dx: number, dy: number): number;
  /** A solution in which its output is later than this is of no use. */
  dueNs(x: number, y: number): number;
}

/** A solution for the whole tree. */
export interface Embedding {
  readonly cost: number;
  /** The latest paths, latest first, and then −∞. */
  readonly arrivalsNs: readonly number[];
  /** By gate. */
  readonly tiles: readonly Tile[];
}

/** By vertex of a gate's region, a list of one child's solutions that are worth wiring to it there. */
interface Offers {
  readonly first: Int32Array;
  /** By entry. */
  readonly next: IntList;
  readonly solution: IntList;
  readonly delayNs: number[];
}

const widthOf = ({ left, right }: Region): number => right - left + 1;
const areaOf = (region: Region): number => widthOf(region) * (region.top - region.bottom + 1);

export class Embedder {
  private readonly solutions: Solutions;
  private readonly merged: Float64Array;
  /** By cost, while one child is joined: the earliest arrivals, and the pair of solutions that gives them. */
  private bestNs = new Float64Array(0);
  private bestPair = new Int32Array(0);

  /**
   * `pathCount` is the N of Lex-N. From the length `linearFrom` on, each step must add the same delay to any wire.
   * Shorter wires compete only with their equals.
   */
  constructor(
    private readonly pathCount: number,
    private readonly linearFrom = 1,
  ) {
    this.solutions = new Solutions(pathCount);
    this.merged = new Float64Array(pathCount);
  }

  /** The embeddings that no other beats in both cost and time, cheapest first. */
  embed(gates: readonly Gate[]): Embedding[] {
    const { solutions, pathCount } = this;
    solutions.count = 0;
    const byGate: number[][] = [];
    for (const gate of gates) {
      const offers = gate.children.map((child) => this.propagate(byGate[child], gates[child].region, gate));
      byGate.push(this.join(gate, offers));
    }
    const { cost, arrivalsNs } = solutions;
    const front: number[] = [];
    for (const root of this.byCost(byGate[gates.length - 1])) {
      const last = front.at(-1) ?? NONE;
      if (last !== NONE && !isEarlier(arrivalsNs, root * pathCount, 0, arrivalsNs, last * pathCount, pathCount))
        continue;
      if (last !== NONE && cost[last] === cost[root]) front.pop();
      front.push(root);
    }
    return front.map((root) => this.reconstruct(gates, root));
  }

  private byCost(ids: readonly number[]): Int32Array {
    const { cost } = this.solutions;
    const starts = new Int32Array(ids.reduce((most, id) => Math.max(most, cost[id]), 0) + 2);
    for (const id of ids) starts[cost[id] + 1]++;
    for (let at = 1; at < starts.length; at++) starts[at] += starts[at - 1];
    const sorted = new Int32Array(ids.length);
    for (const id of ids) sorted[starts[cost[id]]++] = id;
    return sorted;
  }

  /** The generalised Dijkstra search. All steps cost the same, so the queue is one wave for each cost. */
  private propagate(ids: readonly number[], from: Region, parent: Gate): Offers {
    const { pathCount } = this;
    const { x: xs, y: ys, cost: costs, arrivalsNs } = this.solutions;
    const to = parent.region;
    const graph = regionAround(
      [from, to].flatMap((box) => [
        { x: box.left, y: box.bottom },
        { x: box.right, y: box.top },
      ]),
    );
    const width = widthOf(graph);
    const stageNs = new Float64Array(areaOf(graph));
    const dueNs = new Float64Array(areaOf(graph));
    for (let at = 0; at < dueNs.length; at++) {
      stageNs[at] = parent.stageNs(at % width, (at / width) | 0);
      dueNs[at] = parent.dueNs(graph.left + (at % width), graph.bottom + ((at / width) | 0)) + TIE_NS;
    }
    const longest = this.linearFrom;
    const earliestNs = new Float64Array(areaOf(graph) * (longest + 1) * pathCount).fill(Infinity);
    const offers: Offers = {
      first: new Int32Array(areaOf(to)).fill(NONE),
      next: new IntList(),
      solution: new IntList(),
      delayNs: [],
    };
    let [wave, settled] = [new IntList(), new IntList()];
    const reach = (id: number, x: number, y: number): void => {
      const vertex = (y - graph.bottom) * width + x - graph.left;
      const dx = Math.abs(x - xs[id]);
      const dy = Math.abs(y - ys[id]);
      const delayNs = stageNs[dy * width + dx];
      const own = id * pathCount;
      const at = (vertex * (longest + 1) + Math.min(dx + dy, longest)) * pathCount;
      if (arrivalsNs[own] + delayNs > dueNs[vertex] || !isEarlier(arrivalsNs, own, delayNs, earliestNs, at, pathCount))
        return;
      for (let path = 0; path < pathCount; path++) earliestNs[at + path] = arrivalsNs[own + path] + delayNs;
      wave.push(id);
      wave.push((y << 16) | x);
      if (x < to.left || x > to.right || y < to.bottom || y > to.top) return;
      const spot = (y - to.bottom) * widthOf(to) + x - to.left;
      offers.next.push(offers.first[spot]);
      offers.first[spot] = offers.solution.length;
      offers.solution.push(id);
      offers.delayNs.push(delayNs);
    };
    const waiting = this.byCost(ids);
    for (let next = 0, cost = 0; wave.length > 0 || next < waiting.length; cost++) {
      [wave, settled] = [settled, wave];
      wave.clear();
      for (; next < waiting.length && costs[waiting[next]] === cost; next++)
        reach(waiting[next], xs[waiting[next]], ys[waiting[next]]);
      // A wire only ever grows away from its solution, and toward the parent's region.
      for (let i = 0; i < settled.length; i += 2) {
        const id = settled.get(i);
        const x = settled.get(i + 1) & 0xffff;
        const y = settled.get(i + 1) >> 16;
        if (x >= xs[id] && x < to.right) reach(id, x + 1, y);
        if (x <= xs[id] && x > to.left) reach(id, x - 1, y);
        if (y >= ys[id] && y < to.top) reach(id, x, y + 1);
        if (y <= ys[id] && y > to.bottom) reach(id, x, y - 1);
      }
    }
    return offers;
  }

  /** Puts the gate on each vertex, with each worthwhile choice of what its children offer there. */
  private join(gate: Gate, offers: readonly Offers[]): number[] {
    const { solutions, merged } = this;
    const { region } = gate;
    const joined: number[] = [];
    for (let y = region.bottom, vertex = 0; y <= region.top; y++) {
      for (let x = region.left; x <= region.right; x++, vertex++) {
        if (offers.some(({ first }) => first[vertex] === NONE)) continue;
        merged.fill(-Infinity);
        for (const leaf of gate.leaves) insert(merged, leaf(x, y));
        const cost = merged[0] > gate.dueNs(x, y) + TIE_NS ? Infinity : gate.costAt(x, y);
        if (cost === Infinity) continue;
        let front = solutions.add(x, y, cost, merged);
        for (const offered of offers) front = this.combine(front, offered, vertex);
        for (let id = front; id < solutions.count; id++) joined.push(id);
      }
    }
    return joined;
  }

  /**
   * Adds one more child to a gate's front, which is the solutions from `front` on, and returns where the new one
   * starts. Under Lex-N any pair may be worth keeping, so all are tried.
   */
  private combine(front: number, offers: Offers, vertex: number): number {
    const { solutions, merged, pathCount } = this;
    const { x: xs, y: ys, cost: costs, arrivalsNs, count } = solutions;
    const [x, y] = [xs[front], ys[front]];
    const wired = (child: number): number => costs[child] + Math.abs(xs[child] - x) + Math.abs(ys[child] - y);
    const maxCost = costs[count - 1] + wired(offers.solution.get(offers.first[vertex]));
    this.bestNs = withRoom(this.bestNs, (maxCost + 1) * pathCount);
    this.bestPair = withRoom(this.bestPair, 2 * (maxCost + 1));
    const { bestNs, bestPair } = this;
    let minCost = maxCost + 1;
    for (let entry = offers.first[vertex]; entry !== NONE; entry = offers.next.get(entry)) {
      const child = offers.solution.get(entry);
      const [childCost, delayNs] = [wired(child), offers.delayNs[entry]];
      while (minCost > childCost + costs[front]) bestNs[--minCost * pathCount] = Infinity;
      for (let partial = front; partial < count; partial++) {
        for (let path = 0, own = partial * pathCount, other = child * pathCount; path < pathCount; path++)
          merged[path] =
            arrivalsNs[own] >= arrivalsNs[other] + delayNs ? arrivalsNs[own++] : arrivalsNs[other++] + delayNs;
        const cost = childCost + costs[partial];
        if (!isEarlier(merged, 0, 0, bestNs, cost * pathCount, pathCount)) continue;
        for (let path = 0; path < pathCount; path++) bestNs[cost * pathCount + path] = merged[path];
        bestPair[2 * cost] = child;
        bestPair[2 * cost + 1] = partial;
      }
    }
    for (let cost = minCost, last = minCost; cost <= maxCost; cost++) {
      if (cost > minCost && !isEarlier(bestNs, cost * pathCount, 0, bestNs, last * pathCount, pathCount)) continue;
      solutions.add(x, y, cost, bestNs, cost * pathCount, bestPair[2 * cost], bestPair[2 * cost + 1]);
      last = cost;
    }
    return count;
  }

  /** From the root down. */
  private reconstruct(gates: readonly Gate[], root: number): Embedding {
    const { x, y, cost, arrivalsNs, child, before, pathCount } = this.solutions;
    const chosen = gates.map(() => root);
    for (let gate = gates.length - 1; gate >= 0; gate--) {
      const { children } = gates[gate];
      for (let index = children.length - 1, id = chosen[gate]; index >= 0; index--, id = before[id])
        chosen[children[index]] = child[id];
    }
    return {
      cost: cost[root],
      arrivalsNs: [...arrivalsNs.subarray(root * pathCount, (root + 1) * pathCount)],
      tiles: chosen.map((id) => ({ x: x[id], y: y[id] })),
    };
  }
}

/** Puts an arrival among the latest, if it is one of them. */
function insert(arrivalsNs: Float64Array, arrivalNs: number): void {
  let at = arrivalsNs.length - 1;
  if (arrivalNs <= arrivalsNs[at]) return;
  for (; at > 0 && arrivalsNs[at - 1] < arrivalNs; at--) arrivalsNs[at] = arrivalsNs[at - 1];
  arrivalsNs[at] = arrivalNs;
}
