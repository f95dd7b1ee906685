import { Type } from "../base/bundled/typebox.ts";

export interface DescentOptions {
  readonly sweeps: number;
  readonly areaWeight: number;
  readonly tnsWeight: number;
}

/** The schemas of `DescentOptions`, for a transform to spread among its own. */
export function descentOptions(defaultSweeps: number) {
  return {
    sweeps: Type.Integer({ minimum: 1, default: defaultSweeps, description: "The most sweeps of Lagrangian descent." }),
    areaWeight: Type.Number({
      exclusiveMinimum: 0,
      default: 0.2,
      description: "The per cent of period that is worth giving up to save one per cent of area.",
    }),
    tnsWeight: Type.Number({
      minimum: 0,
      default: 0.5,
      description: "The worth of the endpoints' mean negative slack, against 1 for the period.",
    }),
  };
}
