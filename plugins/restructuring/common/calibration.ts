import type { WireRc } from "tauten/design";
import { bufferedNsPerUm } from "tauten/timing";
import { meanOf } from "../../kit/numbers.ts";
import type { Gates } from "./gates.ts";

/** The two constants of the delay model in which paths are restructured. */
export interface Constants {
  readonly gateNs: number;
  readonly wireNsPerUm: number;
}

export const [NAND2, NOR2] = ["1110", "1000"];
/** A typical gate drives this many inputs like its own, with their wires. */
const TYPICAL_FANOUT = 2;

/** A gate takes as long as the library's NAND2 and NOR2, and a wire as long as with the best repeater at its best spacing. */
export function constantsOf(gates: Gates, wire: WireRc): Constants {
  const simple = [NAND2, NOR2].flatMap((key) => gates.withFunction(key)?.sizes[0] ?? []);
  const delaysNs = simple.map(
    ({ delaysNs, nsPerFf, inputsFf }) => meanOf(delaysNs) + nsPerFf * TYPICAL_FANOUT * meanOf(inputsFf),
  );
  const repeaters = gates.repeaters.repeaters.map(({ driver, inputFf }) => ({
    intrinsicNs: driver.delayNs(0),
    nsPerFf: driver.nsPerFf,
    inputFf,
  }));
  return { gateNs: meanOf(delaysNs) || gates.repeaters.stageDelayNs, wireNsPerUm: bufferedNsPerUm(repeaters, wire) };
}
