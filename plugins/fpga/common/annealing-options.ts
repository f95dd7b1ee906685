import { Type } from "tauten";

const share = (fallback: number, description: string) =>
  Type.Number({ default: fallback, minimum: 0, maximum: 1, description });

/** The options of an `Annealer`, with a transform's own defaults for two. */
export function annealingOptions(effort: number, tradeoff: number) {
  return {
    effort: Type.Number({
      default: effort,
      exclusiveMinimum: 0,
      description: "The moves at each temperature, as a multiple of the number of blocks to the power 4/3.",
    }),
    heat: Type.Number({
      default: 0.3,
      minimum: 0,
      description: "The first temperature, in units of a mean net's cost. A disordered placement starts hotter.",
    }),
    tradeoff: share(tradeoff, "The share of the cost that is delay, and not wire."),
    weights: Type.Enum(["paths", "criticality"], {
      default: "paths",
      description: "What a connection's delay weighs: the slow paths through it, or a power of its criticality.",
    }),
    sharpness: Type.Number({
      default: 40,
      minimum: 0,
      description: "A path counts a^(−slack / period). This is ln a, at the last temperature.",
    }),
    elementMoves: share(0.5, "The share of moves that take one element to another cluster. With 0, the packing stays."),
    movePads: Type.Boolean({ default: true, description: "With false, pads stay where they are." }),
  };
}
