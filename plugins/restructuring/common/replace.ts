import type { Design } from "tauten";
import type { LogicReplacement, MappedGate } from "tauten/optimize";
import type { Point } from "tauten/physical";
import { rootOf, type Source, type Window } from "./window.ts";

/** New logic for a window. Its last gate takes over the root's net. */
export interface Replacement {
  readonly window: Window;
  readonly sources: readonly Source[];
  readonly gates: readonly MappedGate[];
  /** Where each gate is wanted. By default, at the median of its inputs and the root. */
  readonly points?: readonly Point[];
}

/** The edit that makes a replacement. `lambdas`, by leaf, say how the new gates divide their multipliers. */
export function editOf(
  design: Design,
  { window, sources, gates, points }: Replacement,
  lambdas: readonly number[],
): LogicReplacement {
  const repeaters = sources.slice(window.leaves.length).map(({ driver }) => driver);
  return {
    kind: "replace",
    root: rootOf(window),
    replaced: [...window.inner, ...repeaters].map((driver) => design.instanceOf(driver)),
    inputs: sources.map(({ driver }) => driver),
    lambdas: sources.map(({ literal }) => lambdas[literal >> 1] ?? 0),
    gates,
    points,
  };
}
