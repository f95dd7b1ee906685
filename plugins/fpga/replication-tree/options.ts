import { type Static, Type } from "tauten";
import { growthOptions } from "../common/on-layout.ts";

const count = (fallback: number, minimum: number, description: string) =>
  Type.Integer({ default: fallback, minimum, maximum: 1_000_000, description });
const cost = (fallback: number, description: string) =>
  Type.Integer({ default: fallback, minimum: 0, maximum: 100, description });

export const schema = Type.Object({
  lex: Type.Integer({
    default: 3,
    minimum: 1,
    maximum: 5,
    description: "The N of Lex-N: how many of a tree's latest paths are compared. 1 is the plain embedding.",
  }),
  unify: Type.Enum(["harmless", "faster"], {
    default: "harmless",
    description: "A sink changes to a replica whenever that leaves it short of critical, or only if it is faster.",
  }),
  ...growthOptions(0.1),
  step: Type.Number({
    default: 0.03,
    exclusiveMinimum: 0,
    maximum: 1,
    description: "What one embedding aims to gain, as a share of the period. With 1, it aims at the lower bound.",
  }),
  reach: count(4, 1, "How many tiles one embedding may move a LUT, in x and in y."),
  replicaCost: cost(8, "What a replica costs, in tiles of wire."),
  occupiedCost: cost(3, "What a place in a full cluster costs, in tiles of wire."),
  iterations: count(600, 0, "The most trees to embed."),
  patience: count(150, 1, "It stops after so many trees without a shorter period."),
});

export type Options = Static<typeof schema>;
