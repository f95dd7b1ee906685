// The network simplex solver against HiGHS, on random networks of 100,000 arcs. HiGHS's time is without reading its input.
import { NetworkSimplex, Random } from "../../dist/entry/index.js";
import { flowProgram, highs, randomFlowProblem } from "../support/highs.mjs";
import { geometricMean, row } from "./measure.mjs";

function secondsOf(work) {
  const startMs = performance.now();
  return [work(), (performance.now() - startMs) / 1000];
}

row(["Nodes", "Ours (s)", "HiGHS (s)", "Ratio"], true);
const ratios = [2000, 10_000, 25_000].map((nodeCount) => {
  const problem = randomFlowProblem(new Random(nodeCount), nodeCount, 100_000);
  const [ours, seconds] = secondsOf(() => {
    const solver = new NetworkSimplex(problem.supplies);
    for (const arc of problem.arcs) solver.addArc(...arc);
    solver.solve();
    return problem.arcs.reduce((sum, [, , cost], arc) => sum + cost * solver.flow(arc), 0);
  });
  const program = flowProgram(problem);
  const [, reading] = secondsOf(() => highs.solve(program, { time_limit: 1e-9 }));
  const [{ ObjectiveValue }, theirs] = secondsOf(() => highs.solve(program));
  if (Math.abs(ObjectiveValue - ours) > 0.5) throw new Error(`The optima differ: ${ours} and ${ObjectiveValue}.`);
  const ratio = (theirs - reading) / seconds;
  row([nodeCount, seconds.toFixed(2), (theirs - reading).toFixed(1), `${ratio.toFixed(1)}×`]);
  return ratio;
});
row(["Geometric mean", "", "", `${geometricMean(ratios).toFixed(1)}×`]);
