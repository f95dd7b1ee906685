import { removeRedundancy } from "../common/copies.ts";
import { REGISTER } from "../common/layout.ts";
import { legalize } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";
import { weighByPaths } from "../common/weights.ts";
import { embed, isEarlier, reconstruct, type Solution } from "./embedding.ts";
import { rippleRules } from "./ripple-cost.ts";
import { problemOf, replicate, slowestPathsTree } from "./tree.ts";
declare const P: any;
export function optimize(timing: Timing, random: any) {
  const { layout } = timing;
  const w = new Float64Array(timing.edgeNs.length);
  let best = layout.save(), bestNs = timing.update();
  let fails = 0, sinceBest = 0, kept = 0, it = 0, illegal = 0;
  const stuck = new Map<number, number>();
  for (; it < (P.iters ?? 300) && sinceBest < (P.pat ?? 1e9); it++, sinceBest++) {
    const T = timing.periodNs;
    const soft = weighByPaths(timing, P.sh ?? 100, w, T);
    const score = (e: number) => timing.intoNs(e) - (stuck.get(e) ?? 0) * (P.rot ?? 0) * T;
    const sink = timing.ends.reduce((a, b) => (score(b) > score(a) ? b : a));
    fails = stuck.get(sink) ?? 0;
    const tree = slowestPathsTree(timing, sink, (fails % (P.cyc ?? 10)) * (P.es ?? 0.02) * T, P.size ?? 40);
    const movesSink = fails % 2 === 1 && layout.kind[sink] === REGISTER;
    const problem = problemOf(timing, tree, { replica: layout.copiesLeft <= 0 ? (P.full ?? 1000) : P.rep ?? 4, occupied: P.occ ?? 2 }, P.lex ?? 3, movesSink);
    let sols = embed(problem);
    const after = timing.afterNs(sink);
    if (movesSink) sols = sols.filter((s) => timing.arrivalNs[sink] + timing.tailAtNs(sink, s.x, s.y) <= Math.max(T * (P.ffd ?? 1), 0) + TIE_NS);
    sols.sort((a, b) => a.cost - b.cost);
    const bound = timing.intoNs(sink) - after - (P.step ?? 1) * T * (P.rnd ? random.fraction() : 1);
    let chosen = sols.find((s) => (P.all ? s.arrivalsNs[0] <= bound : s.arrivalsNs[0] <= bound));
    chosen ??= sols.reduce((a: Solution | undefined, b) => (a === undefined || isEarlier(b.arrivalsNs, 0, a.arrivalsNs) ? b : a), undefined);
    const saved = layout.save();
    let ok = chosen !== undefined;
    const pathNs = timing.intoNs(sink);
    if (chosen) {
      const classes = new Set(tree.nodes.map((n) => layout.classOf[n]));
      replicate(timing, tree, reconstruct(problem.gates, chosen));
      timing.update();
      if (P.uni) { removeRedundancy(timing, T * P.uni, P.glob && layout.copiesLeft <= 0 ? undefined : classes); timing.update(); }
      ok = legalize(layout, rippleRules(timing));
      if (!ok) illegal++;
      timing.update();
      ok &&= layout.copiesLeft >= 0;
    }
    const now = weighByPaths(timing, P.sh ?? 100, w, T);
    if (P.v) console.log(it, sink, fails, tree.nodes.length, sols.length, T.toFixed(3), pathNs.toFixed(3), ((chosen?.arrivalsNs[0] ?? 0) + after).toFixed(3), timing.intoNs(sink).toFixed(3), timing.periodNs.toFixed(3), (now - soft).toFixed(4), layout.copiesLeft, ok);
    const improved = ok && now < soft - 1e-4 * T;
    if (improved) { kept++; if (P.clr) stuck.clear(); else stuck.delete(sink); } else stuck.set(sink, fails + 1);
    if (!ok || now > soft + (P.tol ?? 0) * T) { layout.restore(saved); timing.update(); }
    if (timing.periodNs < bestNs - TIE_NS) { bestNs = timing.periodNs; best = layout.save(); sinceBest = 0; }
  }
  if (P.s) console.log({ it, kept, illegal, sinceBest, left: layout.copiesLeft });
  layout.restore(best);
  return { tried: it, kept };
}
