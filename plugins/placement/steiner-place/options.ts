import { type Static, Type } from "tauten";
import { epsilonOption } from "tauten/optimize";

export const steinerPlaceOptions = Type.Object({
  paths: Type.Integer({
    minimum: 1,
    default: 10,
    description: "How many paths a round takes. Each draws its own number, from a third to three times this.",
  }),
  rounds: Type.Integer({ minimum: 1, default: 30, description: "The most rounds of timing, solving and legalising." }),
  epsilon: epsilonOption,
  steps: Type.Integer({ minimum: 1, default: 30, description: "The most steps of the solver in a round." }),
  reachRows: Type.Number({
    exclusiveMinimum: 0,
    default: 10,
    description: "How far a round may send a cell along each axis, in row heights.",
  }),
  smoothingRows: Type.Number({
    exclusiveMinimum: 0,
    default: 0.5,
    description: "√β, the length over which spans are rounded off, in row heights.",
  }),
  wireWeight: Type.Number({
    minimum: 0,
    default: 0.1,
    description: "The per cent of period that is worth giving up to save one per cent of wire.",
  }),
  steinerPoints: Type.Enum(["movable", "fixed"], {
    default: "movable",
    description: "fixed moves only the cells, and corrects no topology, for comparison.",
  }),
  judgedOn: Type.Enum(["rebuilt", "kept"], {
    default: "rebuilt",
    description: "The trees on which rounds are timed and judged. kept is the paper's experiment.",
  }),
});

export type SteinerPlaceOptions = Static<typeof steinerPlaceOptions>;
