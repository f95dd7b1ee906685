import type { PinId } from "tauten";
import type { MappedGate } from "tauten/optimize";
import { faninsOf } from "../../kit/pin-timing.ts";
import type { Gates } from "../common/gates.ts";
import type { PricedWindows } from "../common/priced-windows.ts";
import type { Replacement } from "../common/replace.ts";
import { isFree, isRepeater, sourceFor, sourcesOf, windowOf } from "../common/window.ts";

/**
 * The gate at a driver, or the one before an inverter there, on the complements of its inputs. Those come from before
 * or beside an inverter where there is one. The dual gives the complement of the output, and its own complement the output.
 */
export function duals(root: PinId, { timer }: PricedWindows, gates: Gates): Replacement[] {
  const { design } = timer;
  const isBehindInverter = design.cellOf(design.instanceOf(root)).repeater === "inverter";
  const driver = isBehindInverter ? faninsOf(timer, root)[0] : root;
  if (gates.inverters === undefined || !isFree(timer, driver) || isRepeater(timer, driver)) return [];
  const inverter = gates.inverters.cell;
  const window = windowOf(timer, [root, driver]);
  const sources = sourcesOf(timer, window);
  const inverters: MappedGate[] = [];
  const inputs = faninsOf(timer, driver).map((fanin) => {
    const own = sources.findIndex((source) => source.driver === fanin);
    const other = sourceFor(sources, sources[own].literal ^ 1);
    return other >= 0 ? other : sources.length + inverters.push({ cell: inverter, inputs: [own] }) - 1;
  });
  // Read backward, a truth table is that of the same function on complemented inputs.
  const rows = [...(design.cellPinOf(driver).function?.key ?? "")].reverse();
  return [false, true].flatMap((isInverted) => {
    const family = gates.withFunction(rows.map((row) => Number(row) ^ Number(isInverted)).join(""));
    if (family === undefined) return [];
    const made = [...inverters, { cell: family.cell, inputs }];
    const restorer = { cell: inverter, inputs: [sources.length + made.length - 1] };
    return { window, sources, gates: isInverted === isBehindInverter ? made : [...made, restorer] };
  });
}
