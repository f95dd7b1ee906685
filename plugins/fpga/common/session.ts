import { type Floorplan, gridSizeOf, type Stats, type TransformContext, Type } from "tauten";
import { apply, extract } from "./extract.ts";
import { Layout } from "./layout.ts";
import { Timing } from "./timing.ts";

export const lutIncreaseOption = Type.Number({
  default: 0.01,
  minimum: 0,
  maximum: 1,
  description: "The most LUTs to add, as a share of those at the start. A limit on the metric luts holds too.",
});

/** Lets `work` edit a layout of a packed design, with room for `lutIncrease` more LUTs, and makes the design follow. */
export async function onLayout(
  { design, timer, judge }: TransformContext,
  lutIncrease: number,
  work: (timing: Timing) => Promise<Stats>,
): Promise<Stats> {
  const lutCount = design.total((cell) => Number(cell.isCombinational));
  const spareCount = Math.max(Math.floor(Math.min(lutIncrease * lutCount, judge.ceilingOf("luts") - lutCount)), 0);
  const circuit = extract(timer, gridSizeOf(design.floorplan as Floorplan));
  const layout = new Layout(circuit, spareCount);
  const stats = await work(new Timing(layout));
  apply(design, circuit, layout);
  return stats;
}
