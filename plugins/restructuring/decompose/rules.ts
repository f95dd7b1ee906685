import type { PinId } from "tauten";
import { Aig } from "tauten/logic";
import { faninsOf } from "../../kit/pin-timing.ts";
import { Builder } from "../common/builder.ts";
import { MAX_LEAVES } from "../common/cuts.ts";
import { symmetricGate } from "../common/direct.ts";
import type { Gates } from "../common/gates.ts";
import type { PricedWindows } from "../common/priced-windows.ts";
import type { Replacement } from "../common/replace.ts";
import { truthOfLiteral } from "../common/truth.ts";
import { lambdaOf } from "../common/ways.ts";
import { buildWindow, freedBy, isFree, sourceFor, sourcesOf, windowOf } from "../common/window.ts";
import { keyOf, simpleGateOf, splitsOf } from "./simple-gates.ts";

/** Two gates for a simple one of three or more inputs. The inputs with the least λ go to the inner gate. */
export function decompositions(root: PinId, windows: PricedWindows, gates: Gates): Replacement[] {
  const { timer } = windows;
  const gate = simpleGateOf(timer.design.cellPinOf(root).function?.key ?? "");
  if (gate === undefined) return [];
  const window = windowOf(timer, [root]);
  const [sources, ways] = [sourcesOf(timer, window), windows.waysThrough(window)];
  const signals = faninsOf(timer, root)
    .sort((a, b) => lambdaOf(ways.get(b)) - lambdaOf(ways.get(a)))
    .map((fanin) => sources.findIndex(({ driver }) => driver === fanin));
  return splitsOf(gate).flatMap(({ inner, outer, invertsRest }) => {
    const [first, second] = [inner, outer].map((one) => gates.withFunction(keyOf(one)));
    const rest = signals
      .slice(0, -inner.inputCount)
      .map((own) => (invertsRest ? sourceFor(sources, sources[own].literal ^ 1) : own));
    if (first === undefined || second === undefined || rest.includes(-1)) return [];
    const pair = [
      symmetricGate(first, signals.slice(-inner.inputCount)),
      symmetricGate(second, [...rest, sources.length]),
    ];
    return { window, sources, gates: pair };
  });
}

/** One gate for two, where the first feeds nothing but the second. */
export function collapses(root: PinId, windows: PricedWindows, gates: Gates): Replacement[] {
  const { timer } = windows;
  return windowOf(timer, [root]).leaves.flatMap((leaf) => {
    if (!isFree(timer, leaf)) return [];
    const window = windowOf(timer, [root, leaf]);
    if (window.leaves.length > MAX_LEAVES || !freedBy(timer, window).has(leaf)) return [];
    const builder = new Builder();
    const inputs = window.leaves.map(() => builder.addInput());
    const truth = truthOfLiteral(
      builder.aig,
      buildWindow(timer, window, gates.forms, builder, inputs).get(root) ?? Aig.FALSE,
    );
    const sources = sourcesOf(timer, window);
    return gates.matches.of(Number(BigInt.asIntN(32, truth))).flatMap(({ gate, leaves }) => {
      const signals = Array.from(leaves, (literal) => sourceFor(sources, literal));
      return signals.includes(-1) ? [] : { window, sources, gates: [{ cell: gate.cell, inputs: signals }] };
    });
  });
}
