import { definePlugin, defineTransform, Limits, Type } from "tauten";
import { violationGuard } from "../../kit/guards.ts";
import { extractGates } from "./extract.ts";
import { groupReplicas, replicate } from "./replicate.ts";
import { planReplicas, type Replica } from "./stages.ts";

/** A pass that shortens the period by less than this share is not worth its area. */
const LEAST_GAIN = 1e-3;
/** A plan that fails is halved only down to this many parts, since judging one can take a pass over the design. */
const MAX_BATCHES = 32;

const gateDuplication = defineTransform({
  name: "gate-duplication",
  summary: "Chooses which gates to duplicate, and how to share out their fanouts, by dynamic programming.",
  needs: ["clock"],
  options: Type.Object({
    method: Type.Enum(["epsilon", "unrestricted"], {
      default: "epsilon",
      description: "DUP_EPSILON, in which only critical gates have their fanouts duplicated, or DUP_HEU.",
    }),
    epsilon: Type.Number({
      minimum: 0,
      default: 0.05,
      description: "How close to the worst slack a gate must be to count as critical, as a share of the period.",
    }),
    passes: Type.Integer({
      minimum: 1,
      default: 8,
      description: "The most passes over the design. Each gives a gate at most one replica; the paper makes one.",
    }),
  }),
  async run(context, { method, epsilon, passes }) {
    const { design, timer, judge, random } = context;
    const limits = context.get(Limits);
    const cellCount = design.total(() => 1);
    let tried = 0;
    const stop = (stopped: string) => ({ tried, kept: design.total(() => 1) - cellCount, stopped });

    function duplicate(): boolean {
      const { periodNs, worstSlackNs } = timer;
      const keepsViolations = violationGuard(limits);
      const extract = extractGates(timer);
      const replicas = planReplicas(extract.gates, method === "epsilon" ? worstSlackNs + epsilon * periodNs : Infinity);
      const batches = Array.from({ length: MAX_BATCHES }, (): Replica[] => []);
      for (const [index, group] of random.shuffle(groupReplicas(replicas, extract)).entries())
        batches[index % MAX_BATCHES] = batches[index % MAX_BATCHES].concat(group);
      const edits = batches.filter((batch) => batch.length > 0).map((batch) => replicate(context, extract, batch));
      tried += replicas.length;
      judge.attemptAll(edits, keepsViolations);
      return timer.periodNs < (1 - LEAST_GAIN) * periodNs;
    }

    for (let pass = 0; pass < passes; pass++) {
      if (!(timer.worstSlackNs < 0)) return stop("no path is late");
      if (!(await context.proceed(pass / passes))) return stop("interrupted");
      if (!design.transact(duplicate)) return stop("the period stopped falling");
    }
    return stop("out of passes");
  },
});

export default definePlugin({ name: "gate-duplication", transforms: [gateDuplication] });
