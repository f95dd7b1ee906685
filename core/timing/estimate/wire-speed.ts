import type { WireRc } from "../../design/layout/floorplan.ts";
import { NS_PER_OHM_FF } from "../delay/loads.ts";

/**
 * The delay per micron of a long two-pin wire with the best repeater at its best spacing. A stage of length l takes d +
 * (Rc + rC)·l + rc·l²/2, where d is the delay of the repeater driving a copy of itself. That delay divided by l is
 * least at l = √(2d / rc).
 */
export function bufferedNsPerUm(
  repeaters: readonly Readonly<Record<"intrinsicNs" | "nsPerFf" | "inputFf", number>>[],
  { ohmPerUm, ffPerUm }: WireRc,
): number {
  const nsPerFfUm = ohmPerUm * NS_PER_OHM_FF;
  return Math.min(
    ...repeaters.map(({ intrinsicNs, nsPerFf, inputFf }) => {
      const stageNs = Math.max(intrinsicNs + nsPerFf * inputFf, 0);
      return nsPerFf * ffPerUm + nsPerFfUm * inputFf + Math.sqrt(2 * stageNs * nsPerFfUm * ffPerUm);
    }),
  );
}
