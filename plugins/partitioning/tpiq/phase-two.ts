/** Phase II: releases the vertices on late paths, and anchors them again under the timing constraints. */

import { range } from "../../kit/numbers.ts";
import { NOISE, type Proceed } from "../common/fm.ts";
import { type Hypergraph, listAt } from "../common/hypergraph.ts";
import { BOTH } from "../common/replication.ts";
import { Anchors } from "./anchors.ts";
import { TimedProgram, type TimingProblem } from "./timed-program.ts";

/** A coordinate this near to an end is there. */
const INTEGRAL = 1e-3;
const MOST_WIDENINGS = 12;
const MOST_FLIPS = 10;
/** A round anchors at least this share of the free vertices, and that share of all the released ones. */
const PACE = 0.25;
const LEAST_PACE = 0.02;
/** The solver's tolerance in rounds that only decide what to anchor next. */
const ROUGH = 1e-3;

/** Sides, some of them `BOTH`, that meet the required time or else come nearest to it. */
export async function meetTiming(
  graph: Hypergraph,
  problem: TimingProblem,
  first: Uint8Array,
  proceed: Proceed,
): Promise<Uint8Array> {
  const { paths, requiredTime, isRigid, window } = problem;
  const x = Float64Array.from(first);
  const released = new Set<number>();
  let best = first;
  for (let widening = 0; widening < MOST_WIDENINGS && paths.longest(best) > requiredTime + NOISE; widening++) {
    const { slacks } = paths.time(x, requiredTime);
    const late = range(graph.vertexCount).filter((vertex) => slacks[vertex] < -INTEGRAL * paths.extraCrossingDelay);
    const isStuck = late.every((vertex) => released.has(vertex));
    const neighbours = () =>
      [...new Set([...released].flatMap((vertex) => [...listAt(graph.nets, vertex)]))].flatMap((net) => [
        ...listAt(graph.pins, net),
      ]);
    for (const vertex of isStuck ? late.concat(neighbours()) : late) released.add(vertex);
    if (!(await proceed(widening / MOST_WIDENINGS))) break;
    if (!(await reanchor(graph, problem, [...released], x, proceed))) continue;
    for (const vertex of released)
      if (isRigid[vertex] || Math.abs(x[vertex] - Math.round(x[vertex])) < INTEGRAL) x[vertex] = Math.round(x[vertex]);
    const sides = Uint8Array.from(x, (value) => (Number.isInteger(value) ? value : BOTH));
    reduceFloating(graph, problem, sides);
    const isBalanced = graph
      .blockWeights(sides, 3)
      .slice(0, 2)
      .every((weight) => weight <= window.most + NOISE);
    if (isBalanced && paths.longest(sides) < paths.longest(best)) best = sides;
  }
  return best;
}

/** Moves the released vertices in `x`. False if the others leave no way to be in time, or if it is told to stop. */
async function reanchor(
  graph: Hypergraph,
  problem: TimingProblem,
  released: readonly number[],
  x: Float64Array,
  proceed: Proceed,
): Promise<boolean> {
  const anchors = new Anchors(graph, problem.window.most);
  const isReleased = new Set(released);
  for (let vertex = 0; vertex < graph.vertexCount; vertex++)
    if (!isReleased.has(vertex)) anchors.anchor(vertex, x[vertex]);
  const program = new TimedProgram(problem, anchors, released, x);
  if (program.solve(ROUGH) > INTEGRAL) return false;
  while (anchors.freeCount > 0) {
    if (!(await proceed(1 - anchors.freeCount / released.length))) return false;
    anchors.advance(x, Math.ceil(Math.max(PACE * anchors.freeCount, LEAST_PACE * released.length)));
    program.solve(anchors.freeCount > 0 ? ROUGH : undefined);
  }
  // Two vertices that may not float can have been anchored further apart than their paths allow. One anchor must flip.
  const anchorDistance = (vertex: number): number => Math.abs(x[vertex] - anchors.sides[vertex]);
  for (let flip = 0; flip < MOST_FLIPS; flip++) {
    const floating = released.filter(
      (vertex) => problem.isRigid[vertex] && Math.abs(x[vertex] - Math.round(x[vertex])) > INTEGRAL,
    );
    if (floating.length === 0) break;
    const { sides } = anchors;
    const side = sides[floating.reduce((a, b) => (anchorDistance(b) > anchorDistance(a) ? b : a))];
    for (const vertex of floating) sides[vertex] = 1 - side;
    program.solve();
  }
  return true;
}

/** Our reading of the paper's "reduction": a copy goes if that costs neither a cut net, nor time, nor balance. */
function reduceFloating(graph: Hypergraph, { paths, requiredTime, window }: TimingProblem, sides: Uint8Array): void {
  const { wiring } = paths;
  const allowed = Math.max(paths.longest(sides), requiredTime) + NOISE;
  wiring.dropUnusedCopies(sides);
  const loads = graph.blockWeights(sides, 3);
  const keepsOne = (vertex: number): boolean => {
    const cutAround = (): number => listAt(wiring.nets, vertex).filter((net) => wiring.isCut(net, sides)).length;
    const before = cutAround();
    for (const side of [0, 1]) {
      sides[vertex] = side;
      if (loads[side] + graph.weights[vertex] > window.most || cutAround() > before || paths.longest(sides) > allowed)
        continue;
      loads[side] += graph.weights[vertex];
      return true;
    }
    sides[vertex] = BOTH;
    return false;
  };
  while (paths.order.filter((vertex) => sides[vertex] === BOTH && keepsOne(vertex)).length > 0);
  wiring.dropUnusedCopies(sides);
}
