import { type Static, Type } from "tauten";
import { epsilonOption, passesOption } from "tauten/optimize";
import { MAX_CANDIDATES } from "./disjunctive-graph.ts";

export const ratchetOptions = Type.Object({
  targets: Type.Integer({
    minimum: 1,
    default: 100,
    description: "How many of the most critical gates a pass visits.",
  }),
  passes: passesOption(10),
  epsilon: { ...epsilonOption, default: 0.02 },
  gates: Type.Integer({ minimum: 1, maximum: 64, default: 8, description: "The most gates that move at once." }),
  hops: Type.Integer({ minimum: 0, default: 4, description: "How many nets away from the target they may be." }),
  candidates: Type.Integer({
    minimum: 2,
    maximum: MAX_CANDIDATES,
    default: 9,
    description: "The most candidates for a gate, its present one included.",
  }),
  resize: Type.Boolean({ default: true, description: "Whether candidates may have other sizes." }),
  areaWeight: Type.Number({
    minimum: 0,
    default: 0.2,
    description: "The per cent of period that is worth giving up to save one per cent of area.",
  }),
  objective: Type.Enum(["fom", "wns"], {
    default: "fom",
    description:
      "fom ranks by FOM all that keep the design's worst slack. wns ranks by the gates' WNS, and then by FOM.",
  }),
  search: Type.Enum(["branch-and-bound", "greedy"], {
    default: "branch-and-bound",
    description: "greedy changes one gate at a time over the same candidates, for comparison.",
  }),
  bound: Type.Enum(["by-candidate", "by-edge"], {
    default: "by-candidate",
    description: "by-edge is plain optimistic timing. by-candidate is tighter, and costs more for each node.",
  }),
  nodes: Type.Integer({ minimum: 1, default: 400, description: "The most nodes of one branch and bound." }),
});

export type RatchetOptions = Static<typeof ratchetOptions>;
