// Small seeded designs with awkward constraints, for comparing the timer with OpenSTA.
import { CLASHES, UNSURE_SLEWS } from "./avoided.mjs";
import { Circuit } from "./circuit.mjs";
import { constraintsOf } from "./constraints.mjs";
import { Dice } from "./dice.mjs";
import { LIBERTY, SLEWLESS_LIBERTY } from "./library.mjs";
import { verilogOf } from "./netlist.mjs";

/** About how many features a design has. With many more, one feature would mostly hide another. */
const TYPICAL_COUNT = 10;

const EXCEPTIONS = ["false-paths", "multicycle-paths", "path-delays"];

/** Features that show only beside others. A design that has one also gets one from each list, if any is allowed. */
const COMPANIONS = {
  "module-pins": [["hierarchy"], ["throughs"], ["throughs", "case-analysis", "pin-latencies"]],
  "borrow-limits": [["latches"]],
  "gating-margins": [["plain-gating"]],
  "local-gating-margins": [["plain-gating"]],
  "clock-groups": [["several-clocks"]],
  throughs: [EXCEPTIONS],
  "exception-edges": [EXCEPTIONS],
  wildcards: [EXCEPTIONS],
  "register-queries": [EXCEPTIONS],
};

/** A netlist with its `sdc` lines, and the `features` that it has: some of those `allowed`, and all those `forced`. */
export function awkwardDesign(seed, allowed, forced = []) {
  const share = Math.min(TYPICAL_COUNT / allowed.length, 0.6);
  const features = new Set([...forced, ...allowed.filter((feature) => new Dice(seed, feature).chance(share))]);
  for (const feature of features) {
    for (const list of COMPANIONS[feature] ?? []) {
      const companions = list.filter((other) => allowed.includes(other));
      if (companions.length > 0) features.add(new Dice(seed, `beside ${feature}`).pick(companions));
    }
  }
  for (const [index, pair] of CLASHES.entries()) {
    if (!pair.every((list) => list.some((feature) => features.has(feature)))) continue;
    const dropped = new Dice(seed, `clash ${index}`).pick(pair);
    const isForced = (list) => list.some((feature) => forced.includes(feature));
    for (const feature of isForced(dropped) ? pair.find((list) => list !== dropped) : dropped)
      if (!forced.includes(feature)) features.delete(feature);
  }
  const circuit = new Circuit(seed, (feature) => features.has(feature));
  const { inputs, outputs, instances, unsureHolds } = circuit;
  return { seed, features: [...features], inputs, outputs, instances, unsureHolds, sdc: constraintsOf(seed, circuit) };
}

/** The design's files, by kind. */
export function textsOf(design) {
  const liberty = design.features.some((feature) => UNSURE_SLEWS.includes(feature)) ? SLEWLESS_LIBERTY : LIBERTY;
  return { liberty, verilog: verilogOf(design), sdc: `${design.sdc.join("\n")}\n` };
}
