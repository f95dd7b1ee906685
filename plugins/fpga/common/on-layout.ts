import { type Stats, type TransformContext, Type } from "tauten";
import type { Floorplan } from "tauten/design";
import { gridSizeOf } from "tauten/fpga";
import { apply, extract } from "./extract.ts";
import { Layout } from "./layout.ts";
import { NetBoxes } from "./net-boxes.ts";
import { Timing } from "./timing.ts";

export function growthOptions(wireIncrease: number) {
  return {
    lutIncrease: Type.Number({
      default: 0.01,
      minimum: 0,
      maximum: 1,
      description: "The most LUTs to add, as a share of those at the start. The flow's limit on `luts` holds too.",
    }),
    wireIncrease: Type.Number({
      default: wireIncrease,
      minimum: 0,
      description: "The same for wire, and the flow's limit on `wirelength`.",
    }),
  };
}

/** Lets `work` edit a layout of a packed design, which has room for the LUTs that may be added, and makes the design follow. */
export async function onLayout(
  { design, timer, judge }: TransformContext,
  { lutIncrease, wireIncrease }: { readonly lutIncrease: number; readonly wireIncrease?: number },
  work: (timing: Timing, mostWire: number) => Promise<Stats>,
): Promise<Stats> {
  const roomAbove = (metric: string, value: number, increase: number): number =>
    Math.max(Math.min(increase * value, judge.ceilingOf(metric) - value), 0);
  const lutCount = design.total((cell) => Number(cell.isCombinational));
  const circuit = extract(timer, gridSizeOf(design.floorplan as Floorplan));
  const layout = new Layout(circuit, Math.floor(roomAbove("luts", lutCount, lutIncrease)));
  const { wirelength } = new NetBoxes(layout);
  const mostWire =
    wireIncrease === undefined ? Infinity : wirelength + roomAbove("wirelength", wirelength, wireIncrease);
  const stats = await work(new Timing(layout), mostWire);
  apply(design, circuit, layout);
  return stats;
}
