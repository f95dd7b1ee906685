/** Optimal embedding of a fan-in tree in a grid (§II and §VI-A), over plain data. */
import type { Region } from "../common/region.ts";
import { TIE_NS } from "../common/timing.ts";

export interface Gate {
  /** The gates that feed it, which come before it in the tree. */
  readonly children: readonly number[];
  /** A whole number, which includes the wires from its leaves. Infinite where it may not stand. */
  costAt(x: number, y: number): number;
  /** For each of its other inputs, which are fixed: when that signal would have come through the gate. */
  readonly leaves: readonly ((x: number, y: number) => number)[];
  /** From a child's output to its own. */
  stageNs(dx: number, dy: number): number;
  /** A solution in which its output is later than this is of no use. */
  dueNs(x: number, y: number): number;
}

export interface Problem {
  /** The last is the root. Each step of wire between two of them costs 1. */
  readonly gates: readonly Gate[];
  readonly region: Region;
  /** The N of Lex-N. */
  readonly pathCount: number;
  /** From this length on, each step adds the same delay to any wire. Shorter wires compete only with their equals. */
  readonly linearFrom: number;
}

/** A subtree with its root on one tile. */
export interface Solution {
  readonly x: number;
  readonly y: number;
  readonly cost: number;
  /** The latest paths, latest first, and then −∞. */
  readonly arrivalsNs: readonly number[];
  /** One for each child. */
  readonly parts: readonly Solution[];
}

/** For each tile that the root may take, the solutions that no other there beats in both cost and time, cheapest first. */
export function embed(problem: Problem): Solution[] {
  const embedder = new Embedder(problem);
  const solutions: Solution[][] = [];
  for (const gate of problem.gates) {
    const offers = gate.children.map((child) => embedder.propagate(solutions[child], gate));
    for (const child of gate.children) solutions[child] = [];
    solutions.push(embedder.join(gate, offers));
  }
  return solutions[solutions.length - 1];
}

/** Where a solution of the root puts each gate. */
export function reconstruct(gates: readonly Gate[], root: Solution): Solution[] {
  const chosen = gates.map(() => root);
  for (let gate = gates.length - 1; gate >= 0; gate--)
    for (const [index, child] of gates[gate].children.entries()) chosen[child] = chosen[gate].parts[index];
  return chosen;
}

/** Whether some arrivals, each delayed by `delayNs`, come lexicographically before those at `at` in `others`. */
export function isEarlier(arrivalsNs: ArrayLike<number>, delayNs: number, others: ArrayLike<number>, at = 0): boolean {
  for (let path = 0; path < arrivalsNs.length; path++) {
    const laterNs = arrivalsNs[path] + delayNs - others[at + path];
    if (laterNs < -TIE_NS) return true;
    if (laterNs > TIE_NS) return false;
  }
  return false;
}

const NO_PARTS: readonly Solution[] = [];

class Embedder {
  private readonly width: number;
  private readonly height: number;
  private readonly merged: Float64Array;

  constructor(private readonly problem: Problem) {
    const { left, right, bottom, top } = problem.region;
    this.width = right - left + 1;
    this.height = top - bottom + 1;
    this.merged = new Float64Array(problem.pathCount);
  }

  /**
   * The generalised Dijkstra search: by vertex, the solutions that are worth wiring to a parent there, cheapest first.
   * All steps cost the same, so the queue is one wave for each cost.
   */
  propagate(solutions: readonly Solution[], parent: Gate): Solution[][] {
    const { width, height } = this;
    const { region, pathCount, linearFrom } = this.problem;
    const { left, right, bottom, top } = region;
    const lengthCount = Math.min(linearFrom, width + height) + 1;
    const earliestNs = new Float64Array(width * height * lengthCount * pathCount).fill(Infinity);
    const dueNs = new Float64Array(width * height).map((_, at) => parent.dueNs(left + (at % width), bottom + ((at / width) | 0)));
    const stageNs = dueNs.map((_, at) => parent.stageNs(at % width, (at / width) | 0));
    const offers = Array.from(dueNs, (): Solution[] => []);
    const waiting = solutions.toSorted((a, b) => b.cost - a.cost);
    let wave: Solution[] = [];
    let spots: number[] = [];
    const offer = (solution: Solution, x: number, y: number): void => {
      const vertex = (y - bottom) * width + x - left;
      const dx = Math.abs(x - solution.x);
      const dy = Math.abs(y - solution.y);
      const delayNs = stageNs[dy * width + dx];
      const at = (vertex * lengthCount + Math.min(dx + dy, lengthCount - 1)) * pathCount;
      const { arrivalsNs } = solution;
      if (arrivalsNs[0] + delayNs > dueNs[vertex] + TIE_NS || !isEarlier(arrivalsNs, delayNs, earliestNs, at)) return;
      for (let path = 0; path < pathCount; path++) earliestNs[at + path] = arrivalsNs[path] + delayNs;
      offers[vertex].push(solution);
      wave.push(solution);
      spots.push(x, y);
    };
    for (let cost = waiting.at(-1)?.cost ?? 0; wave.length + waiting.length > 0; cost++) {
      const [settled, settledSpots] = [wave, spots];
      [wave, spots] = [[], []];
      while (waiting.at(-1)?.cost === cost) {
        const solution = waiting.pop() as Solution;
        offer(solution, solution.x, solution.y);
      }
      for (let i = 0; i < settled.length; i++) {
        const solution = settled[i];
        const x = settledSpots[2 * i];
        const y = settledSpots[2 * i + 1];
        if (x >= solution.x && x < right) offer(solution, x + 1, y);
        if (x <= solution.x && x > left) offer(solution, x - 1, y);
        if (y >= solution.y && y < top) offer(solution, x, y + 1);
        if (y <= solution.y && y > bottom) offer(solution, x, y - 1);
      }
    }
    return offers;
  }

  /** Puts the gate on each vertex, with each worthwhile choice of what its children offer there. */
  join(gate: Gate, offers: readonly Solution[][][]): Solution[] {
    const { region, pathCount } = this.problem;
    const solutions: Solution[] = [];
    for (let y = region.bottom, vertex = 0; y <= region.top; y++) {
      for (let x = region.left; x <= region.right; x++, vertex++) {
        if (offers.some((offered) => offered[vertex].length === 0)) continue;
        const arrivalsNs: number[] = Array(pathCount).fill(-Infinity);
        for (const leaf of gate.leaves) insert(arrivalsNs, leaf(x, y));
        const cost = arrivalsNs[0] > gate.dueNs(x, y) + TIE_NS ? Infinity : gate.costAt(x, y);
        if (cost === Infinity) continue;
        let front: Solution[] = [{ x, y, cost, arrivalsNs, parts: NO_PARTS }];
        for (const offered of offers) front = this.combine(gate, front, offered[vertex]);
        for (const solution of front) solutions.push(solution);
      }
    }
    return solutions;
  }

  /** Adds one more child to a gate's front. Under Lex-N any pair may be worth keeping, so all are tried. */
  private combine(gate: Gate, front: readonly Solution[], offered: readonly Solution[]): Solution[] {
    const { merged } = this;
    const { x, y } = front[0];
    const result: Solution[] = [];
    for (const partial of front) {
      let at = 0;
      for (const child of offered) {
        const dx = Math.abs(child.x - x);
        const dy = Math.abs(child.y - y);
        const cost = partial.cost + child.cost + dx + dy;
        const delayNs = gate.stageNs(dx, dy);
        for (let path = 0, own = 0; path < merged.length; path++) {
          const childNs = child.arrivalsNs[path - own] + delayNs;
          merged[path] = partial.arrivalsNs[own] >= childNs ? partial.arrivalsNs[own++] : childNs;
        }
        while (at < result.length && result[at].cost <= cost) at++;
        if (at > 0 && !isEarlier(merged, 0, result[at - 1].arrivalsNs)) continue;
        if (at > 0 && result[at - 1].cost === cost) at--;
        let end = at;
        while (end < result.length && !isEarlier(result[end].arrivalsNs, 0, merged)) end++;
        const arrivalsNs = partial.arrivalsNs.slice();
        for (let path = 0; path < merged.length; path++) arrivalsNs[path] = merged[path];
        const solution = { x, y, cost, arrivalsNs, parts: partial.parts === NO_PARTS ? [child] : [...partial.parts, child] };
        if (end === at + 1 || at === result.length) result[at] = solution;
        else result.splice(at, end - at, solution);
      }
    }
    return result;
  }
}

/** Puts an arrival among the latest, if it is one of them. */
function insert(arrivalsNs: number[], arrivalNs: number): void {
  let at = arrivalsNs.length - 1;
  if (arrivalNs <= arrivalsNs[at]) return;
  for (; at > 0 && arrivalsNs[at - 1] < arrivalNs; at--) arrivalsNs[at] = arrivalsNs[at - 1];
  arrivalsNs[at] = arrivalNs;
}
