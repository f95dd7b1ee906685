import { type Cell, definePlugin, defineTransform, type InstanceId, NONE } from "tauten";
import { UNPLACED } from "tauten/design";
import { Legalizer } from "tauten/physical";
import { usableCellsOf } from "../common/gates.ts";
import { isNand2, Rewriter } from "./rewriter.ts";

const GATES_PER_TURN = 1000;

const nandDecompose = defineTransform({
  name: "nand-decompose",
  summary: "Turns all logic into two-input NANDs and inverters, the form that duplication and mapping start from.",
  accept: "always",
  async run(context) {
    const { design, timer, judge } = context;
    const cells = usableCellsOf(design.library);
    const smallest = (fits: (cell: Cell) => boolean): Cell | undefined =>
      cells.filter(fits).sort((a, b) => a.areaUm2 - b.areaUm2)[0];
    const [nand, inverter] = [smallest(isNand2), smallest((cell) => cell.repeater === "inverter")];
    if (nand === undefined || inverter === undefined) throw new Error("The library lacks a usable NAND2 or inverter.");
    const rewriter = new Rewriter(design, nand, inverter);

    function replace(instance: InstanceId): boolean {
      const [status, { xDbu, yDbu }] = [design.statusOf(instance), design.spotOf(instance)];
      const made = rewriter.replace(instance);
      return status === UNPLACED || made.every((gate) => context.get(Legalizer).place(gate, xDbu, yDbu));
    }

    // A gate's fanins go first, so that it can take its complements from before their last inverters.
    const gates = [...new Set(timer.topologicalOrder().map((driver) => design.instanceOf(driver)))];
    const stats = { tried: 0, kept: 0 };
    for (const [index, gate] of gates.entries()) {
      if (index % GATES_PER_TURN === 0 && !(await context.proceed(index / gates.length)))
        return { ...stats, stopped: "interrupted" };
      if (gate === NONE || !design.hasInstance(gate) || !rewriter.applies(gate)) continue;
      stats.tried++;
      if (judge.propose(() => replace(gate))) stats.kept++;
    }
    return stats;
  },
});

export default definePlugin({ name: "nand-decompose", transforms: [nandDecompose] });
