import { removeRedundancy } from "../common/copies.ts";
import { REGISTER } from "../common/layout.ts";
import { legalize } from "../common/ripple.ts";
import { TIE_NS, type Timing } from "../common/timing.ts";
import { weighByPaths } from "../common/weights.ts";
import { Embedder } from "./embedding.ts";
import { gatesOf } from "./gates.ts";
import { rippleRules } from "./ripple-cost.ts";
import { replicate, slowestPathsTree } from "./tree.ts";
declare const P: any;
export function optimize(timing: Timing, random: any) {
  const { layout } = timing;
  const w = new Float64Array(timing.edgeNs.length);
  const embedder = new Embedder(P.lex ?? 3);
  let best = layout.save(), bestNs = timing.update();
  const T0 = bestNs;
  let sinceBest = 0, kept = 0, it = 0, illegal = 0, over = 0, none = 0, worse = 0, te = 0, ta = 0;
  const stuck = new Map<number, number>();
  let soft = weighByPaths(timing, P.sh ?? 100, w, T0);
  const trace = [];
  for (; it < (P.iters ?? 400) && sinceBest < (P.pat ?? 1e9); it++, sinceBest++) {
    const T = timing.periodNs;
    if (it % 100 == 0) trace.push((bestNs / T0).toFixed(3));
    const score = (e: number) => timing.intoNs(e) - (stuck.get(e) ?? 0) * (P.rot ?? 0.002) * T;
    const sink = timing.ends.reduce((a, b) => (score(b) > score(a) ? b : a));
    const fails = stuck.get(sink) ?? 0;
    const tree = slowestPathsTree(timing, sink, (fails % (P.cyc ?? 5)) * (P.es ?? 0.02) * T, P.size ?? 24);
    const movesSink = fails % 2 === 1 && layout.kind[sink] === REGISTER;
    const pathNs = timing.intoNs(sink);
    const goal = pathNs - (P.step ?? 0.03) * T * (P.rnd ? 2 * random.fraction() : 1);
    const harmlessNs = pathNs - (P.hm ?? 0.02) * T;
    const t0 = performance.now();
    const sols = embedder.embed(gatesOf(timing, tree, { replicaCost: P.rep ?? 8, occupiedCost: P.occ ?? 3, reach: P.reach ?? 4, movesSink, harmlessNs, noise: () => fails > 0 ? random.below(P.nz ?? 3) : 0 }));
    const t1 = performance.now(); te += t1 - t0;
    const after = timing.afterNs(sink);
    let first = sols.findIndex((s) => s.arrivalsNs[0] + after <= goal);
    if (first < 0) first = sols.length - 1;
    const saved = layout.save();
    let improved = false;
    const classes = new Set(tree.nodes.map((n) => layout.classOf[n]));
    for (let k = 0, at = first; k < (P.tries ?? 3) && at >= 0; k++, at = at == 0 ? -1 : at >> 1) {
      const chosen = sols[at];
      if (chosen.tiles.every((t, g) => t.x === layout.x[tree.nodes[g]] && t.y === layout.y[tree.nodes[g]])) { none++; break; }
      replicate(timing, tree, chosen.tiles);
      timing.update();
      removeRedundancy(timing, harmlessNs, layout.copiesLeft <= 0 ? undefined : classes); timing.update();
      let ok = layout.copiesLeft >= 0;
      if (!ok) over++;
      else if (!(ok = legalize(layout, rippleRules(timing)))) illegal++;
      if (ok) {
        timing.update();
        const now = weighByPaths(timing, P.sh ?? 100, w, T0);
        improved = now < soft - 1e-5 * T;
        if (now < soft + (P.tol ?? 0) * T * fails) { soft = now; break; }
        worse++;
      }
      layout.restore(saved); timing.update();
    }
    ta += performance.now() - t1;
    if (improved) { kept++; if (P.clr) stuck.clear(); else stuck.delete(sink); } else stuck.set(sink, fails + 1);
    if (timing.periodNs < bestNs - TIE_NS) { bestNs = timing.periodNs; best = layout.save(); sinceBest = 0; }
  }
  if (P.q) console.log(JSON.stringify({ it, kept, illegal, over, none, worse, sinceBest, left: layout.copiesLeft, te: te | 0, ta: ta | 0 }), trace.join(" "));
  layout.restore(best);
  return { tried: it, kept };
}
