import { type Design, definePlugin, defineTransform, Type } from "tauten";
import { cloneGate } from "tauten/design";
import { type Extract, extractNetwork } from "./extract.ts";
import { type Duplication, optimize } from "./gain.ts";
import { Network } from "./network.ts";

/** Makes a duplication in the design, and gives the copy the next node's place in the extract. */
function apply(design: Design, { gates, inputs }: Extract, { node, fanout, input }: Duplication): void {
  const copy = cloneGate(design, gates[node], [inputs[fanout][input]]);
  gates.push(copy);
  inputs.push(inputs[node].map((pin) => design.pinOf(copy, design.indexOf(pin))));
}

const duplicationGain = defineTransform({
  name: "duplication-gain",
  summary: "Gives the tightest fanout of each critical gate a copy of its own, in order of gain, before mapping.",
  needs: ["unmapped"],
  delayModel: "unit-fanout",
  options: Type.Object({
    epsilon: Type.Number({
      minimum: 0,
      default: 0.2,
      description: "How close to the worst slack a gate must be to count as critical, in gate delays.",
    }),
    passes: Type.Integer({ minimum: 1, default: 200, description: "The most passes over the critical gates." }),
  }),
  run({ design, timer, judge, random }, options) {
    const fanoutDelay = design.library.traits.logic?.fanoutDelay ?? 0;
    if (fanoutDelay === 0) return { tried: 0, kept: 0, stopped: "fanouts cost nothing under the unit model" };
    const extract = extractNetwork(timer, fanoutDelay);
    const { duplications, bestCount, stopped } = optimize(new Network(extract.nodes, fanoutDelay), {
      ...options,
      shuffle: (nodes) => random.shuffle(nodes),
    });
    // Each fall of the delay is put to the judge, so that a limit or a veto loses only what comes after it.
    const search = judge.beginSearch();
    let [kept, bestSlack] = [0, timer.worstSlackNs];
    for (const [index, duplication] of duplications.slice(0, bestCount).entries()) {
      if (!judge.propose(() => apply(design, extract, duplication)) || design.areaUm2 > judge.ceilingOf("area")) break;
      if (duplication.worstSlack > bestSlack && search.mark()) kept = index + 1;
      bestSlack = Math.max(bestSlack, duplication.worstSlack);
    }
    search.finish();
    return { tried: duplications.length, kept, stopped };
  },
});

export default definePlugin({ name: "duplication-gain", transforms: [duplicationGain] });
