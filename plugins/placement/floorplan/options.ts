import { type Static, Type } from "tauten";

export const schema = Type.Object({
  utilization: Type.Number({
    exclusiveMinimum: 0,
    maximum: 1,
    default: 0.6,
    description: "The share of the rows that the cells fill. Macros and their halos come on top.",
  }),
  aspectRatio: Type.Number({ exclusiveMinimum: 0, default: 1, description: "The core's height over its width." }),
  coreUm: Type.Optional(
    Type.Array(Type.Number({ exclusiveMinimum: 0 }), {
      minItems: 2,
      maxItems: 2,
      description: "The core's width and height, in place of utilization and aspectRatio.",
    }),
  ),
  marginUm: Type.Number({ minimum: 0, default: 2, description: "The least distance from the rows to the die's edge." }),
  haloUm: Type.Number({ minimum: 0, default: 2, description: "The least distance from a macro to the rows." }),
});

export type Options = Static<typeof schema>;
