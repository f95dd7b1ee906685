import {
  type Cell,
  type Design,
  defineMove,
  definePlugin,
  defineTransform,
  type InstanceId,
  type PinId,
  Type,
} from "tauten";
import { mergeGates } from "tauten/design";
import { passesOption, repeatPasses, sweepTogether } from "tauten/optimize";
import { Legalizer, resizeInPlace } from "tauten/physical";
import { repeaterLibraryOf } from "../../kit/linear-repeaters.ts";
import { bareTreeAt, faninNetsOf, Surroundings } from "../common/surroundings.ts";
import { partnersOf } from "./partners.ts";
import { pricedMerge } from "./priced-merge.ts";
import { findTwins } from "./twins.ts";

/** The keeper's own size, and then the larger ones that still take less area than the two gates. */
function sizesFor(design: Design, keeper: InstanceId, dropped: InstanceId): Cell[] {
  const present = design.cellOf(keeper);
  const bothUm2 = present.areaUm2 + design.cellOf(dropped).areaUm2;
  const sizes = design.canResize(keeper) ? design.library.sizesOf(present) : [];
  return [
    present,
    ...sizes.filter((cell) => cell !== present && cell.areaUm2 >= present.areaUm2 && cell.areaUm2 < bothUm2),
  ];
}

const mergeDuplicates = defineTransform({
  name: "merge-duplicates",
  summary: "Rejoins gates that compute the same signal, where timing and the electrical limits can do with one.",
  options: Type.Object({ passes: passesOption(3) }),
  run(context, { passes }) {
    const { design, timer } = context;
    const { delayPerSlew } = repeaterLibraryOf(context);

    function joinAs(keeper: InstanceId, dropped: InstanceId, cell: Cell): boolean {
      mergeGates(design, dropped, keeper);
      return cell === design.cellOf(keeper) || resizeInPlace(design, context.get(Legalizer), keeper, cell);
    }

    /** Merges if every sink nearby keeps a non-negative slack, or one no worse than it had. */
    function merge(keeper: InstanceId, dropped: InstanceId): boolean {
      const roots = [keeper, dropped].map((gate) => design.outputOf(gate));
      const trees = roots.map((root) => bareTreeAt(design, root));
      const surroundings = new Surroundings(context, trees, faninNetsOf(timer, keeper), delayPerSlew);
      const { before } = surroundings;
      const holds = (): boolean => {
        const { slacksNs, excess } = surroundings.measure([roots[0]]);
        return (
          excess <= before.excess && slacksNs.every((slackNs, leaf) => slackNs >= Math.min(before.slacksNs[leaf], 0))
        );
      };
      const isMerged = sizesFor(design, keeper, dropped).some((cell) =>
        design.transact(() => joinAs(keeper, dropped, cell) && holds()),
      );
      if (isMerged) timer.local.refreshRequired(roots[0]);
      else surroundings.measure(roots);
      return isMerged;
    }

    return repeatPasses(context, passes, (tally) => {
      const twins = findTwins(timer);
      const mergeAt = (driver: PinId): boolean => {
        const gate = design.instanceOf(driver);
        const kind = twins.get(gate);
        return (
          kind !== undefined && partnersOf(design, gate, kind).some((twin) => merge(twin, gate) || merge(gate, twin))
        );
      };
      sweepTogether(context, mergeAt, tally);
    });
  },
});

export default definePlugin({
  name: "merge-duplicates",
  transforms: [mergeDuplicates],
  moves: [
    defineMove({
      name: "merge",
      summary: "Joins a gate to another that computes the same signal.",
      create: pricedMerge,
    }),
  ],
});
