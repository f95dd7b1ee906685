import { type BoxProgram, solveBoxProgram } from "tauten/solvers";
import type { Window } from "../common/balance.ts";
import { type Bisection, byQuality, type Proceed } from "../common/fm.ts";
import type { Hypergraph } from "../common/hypergraph.ts";
import { Anchors } from "./anchors.ts";

/** The quadratic program of one round. */
export function programOf(anchors: Anchors, window: Window): BoxProgram {
  const { graph, model, force } = anchors;
  const [costs, sizes] = [new Float64Array(model.vertexCount), new Float64Array(model.vertexCount)];
  sizes.set(graph.weights);
  for (let vertex = 0; vertex < graph.vertexCount; vertex++) costs[vertex] = force * anchors.pullOn(vertex);
  return { graph: model, costs, sizes, ...window };
}

/**
 * Phase I, which ignores timing: anchors `first` to side 0, and then solves and anchors until no vertex is free.
 * Each round anchors at least `pace` of the free vertices, and one. Once `proceed` says no, it anchors half of them.
 */
export async function anchorAll(graph: Hypergraph, window: Window, first: number, pace: number, proceed: Proceed) {
  const anchors = new Anchors(graph, window.most);
  const x = new Float64Array(anchors.model.vertexCount).fill(0.5);
  let rounds = 0;
  for (anchors.anchor(first, 0); anchors.freeCount > 0; rounds++) {
    const share = (await proceed(1 - anchors.freeCount / graph.vertexCount)) ? pace : 0.5;
    for (let vertex = 0; vertex < graph.vertexCount; vertex++)
      if (anchors.pullOn(vertex) !== 0) x[vertex] = anchors.sides[vertex];
    solveBoxProgram(programOf(anchors, window), x);
    anchors.advance(x, Math.max(Math.floor(share * anchors.freeCount), 1));
  }
  return { sides: Uint8Array.from(anchors.sides), rounds };
}

export async function minimizeCut(
  graph: Hypergraph,
  window: Window,
  starts: number,
  pace: number,
  proceed: Proceed,
): Promise<Uint8Array> {
  const results: Bisection[] = [];
  for (const first of new Anchors(graph, window.most).byDegree().slice(0, starts)) {
    const { sides } = await anchorAll(graph, window, first, pace, (fraction) =>
      proceed((results.length + fraction) / starts),
    );
    const excess = Math.max(Math.max(...graph.blockWeights(sides, 2)) - window.most, 0);
    results.push({ sides, cut: graph.cutOf(sides), excess });
    if (!(await proceed(results.length / starts))) break;
  }
  return results.sort(byQuality)[0].sides;
}
