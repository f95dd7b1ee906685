import type { Stats, TransformContext } from "tauten";
import { Annealer } from "../common/annealer.ts";
import { removeRedundancy } from "../common/copies.ts";
import { NetBoxes } from "../common/net-boxes.ts";
import type { Timing } from "../common/timing.ts";
import { Duplicator } from "./duplicator.ts";
import type { Options } from "./options.ts";

/** The one round after placement may make as many duplications as this many temperatures' rounds. */
const LAST_ROUND_SIZE = 10;

export async function placeAndDuplicate(
  timing: Timing,
  { random, proceed }: Pick<TransformContext, "random" | "proceed">,
  options: Options,
  mostWire = Infinity,
): Promise<Stats> {
  const { layout } = timing;
  const duplicator = new Duplicator(timing, options);
  const limit = Math.ceil(Math.log2(layout.nodes().length));
  const afterTemperature = (): void => {
    removeRedundancy(timing, timing.update());
    duplicator.run(limit);
  };
  const annealer = new Annealer(timing, random, options, mostWire);
  const moves = await annealer.run(proceed, options.mode === "interleaved" ? afterTemperature : undefined);
  if (options.mode !== "none" && (await proceed(1))) {
    const placed = layout.save();
    duplicator.run(LAST_ROUND_SIZE * limit);
    removeRedundancy(timing, timing.periodNs);
    if (new NetBoxes(layout).wirelength > mostWire) layout.restore(placed);
  }
  return { ...moves, duplicationsTried: duplicator.tried, duplicationsKept: duplicator.kept };
}
