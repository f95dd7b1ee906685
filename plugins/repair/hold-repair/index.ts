import { definePlugin, defineTransform, type TransformContext, Type } from "tauten";
import { EARLY } from "tauten/design";
import { type Edit, passesOption, repeatPasses } from "tauten/optimize";
import { capOf, tnsGuard } from "../../kit/guards.ts";
import { DelayInserter } from "./delay-inserter.ts";

/** Hold means little before there is a clock tree, so with ideal clocks `input` only undoes what the flow has lost. */
function targetOf({ design, input }: TransformContext, target: "zero" | "input"): number {
  const isBuilt = design.constraints.clocks.some((clock) => clock.isPropagated);
  return target === "zero" ? 0 : (isBuilt ? Math.max : Math.min)(input.worstHoldSlackNs ?? 0, 0);
}

const holdRepair = defineTransform({
  name: "hold-repair",
  summary: "Delays the paths that violate hold, with buffers at pins that have setup slack to spare.",
  needs: ["clock", "repeaters"],
  improves: ["hold"],
  // The objective sees only the worst violation, so the transform keeps setup and the limit on area itself.
  accept: "always",
  options: Type.Object({
    target: Type.Enum(["zero", "input"], {
      default: "zero",
      description:
        "input keeps the worst hold slack that the flow began with, and after clock-tree synthesis at least zero.",
    }),
    marginNs: Type.Number({ minimum: 0, default: 0, description: "How much hold slack to leave beyond the target." }),
    passes: passesOption(50),
  }),
  async run(context, { target, marginNs, passes }) {
    const { design, timer, judge } = context;
    const targetNs = targetOf(context, target) + marginNs;
    const floorNs = Math.min(timer.worstSlackNs, 0);
    const keepsTns = tnsGuard(timer);
    const ceilingUm2 = capOf(judge, "area", design.areaUm2);
    const isAcceptable = (): boolean => timer.worstSlackNs >= floorNs && keepsTns() && design.areaUm2 <= ceilingUm2;
    const violators = (): number =>
      timer.endpoints.filter((pin) => timer.endpointSlackNs(pin, EARLY) < targetNs).length;
    const inserter = new DelayInserter(context);
    const stats = await repeatPasses(context, passes, (tally) => {
      const count = violators();
      const edits: Edit[] = count === 0 ? [] : inserter.editsFor(timer.worstPaths(count, EARLY), targetNs);
      tally.tried += edits.length;
      tally.kept += judge.proposeAll(edits, isAcceptable);
    });
    const left = violators();
    return { ...stats, left, stopped: left === 0 ? "hold is met" : stats.stopped };
  },
});

export default definePlugin({ name: "hold-repair", transforms: [holdRepair] });
