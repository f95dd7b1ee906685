import {
  type Cell,
  canClone,
  type Design,
  definePlugin,
  defineTransform,
  type InstanceId,
  Legalizer,
  mergeNets,
  type NetId,
  NONE,
  type PinId,
  passesOption,
  repeatPasses,
  sweepTogether,
  Type,
  UNPLACED,
} from "tauten";
import { centreOf } from "../common/copies.ts";
import { distanceUm } from "../common/geometry.ts";
import { repeaterLibraryOf } from "../common/linear-gate.ts";
import { bareTreeAt, faninNetsOf, Surroundings } from "../common/surroundings.ts";
import { findTwins, inputNetsOf } from "./twins.ts";

/** A gate is tried with this many of its twins, nearest first. */
const PARTNERS = 2;

function hasPort(design: Design, gate: InstanceId): boolean {
  return design.pinsOn(design.netOf(design.outputOf(gate))).some((pin) => design.isPort(pin));
}

/** Two ports never come to share a net. */
function partnersOf(design: Design, gate: InstanceId, twins: readonly InstanceId[]): InstanceId[] {
  const gapUm = (twin: InstanceId): number => distanceUm(centreOf(design, twin), centreOf(design, gate));
  return twins
    .filter((twin) => twin !== gate && design.hasInstance(twin) && !(hasPort(design, gate) && hasPort(design, twin)))
    .sort((a, b) => gapUm(a) - gapUm(b))
    .slice(0, PARTNERS);
}

/** The keeper's own size, and then the larger ones that still take less area than the two gates. */
function sizesFor(design: Design, keeper: InstanceId, dropped: InstanceId): Cell[] {
  const present = design.cellOf(keeper);
  const bothUm2 = present.areaUm2 + design.cellOf(dropped).areaUm2;
  const sizes = design.canResize(keeper) ? design.library.sizesOf(present) : [];
  return [present, ...sizes.filter((cell) => cell !== present && cell.areaUm2 >= present.areaUm2 && cell.areaUm2 < bothUm2)];
}

/** Removes the gates that drive only these nets, if the nets have no sinks left, and so on backwards. */
function removeUnused(design: Design, nets: readonly NetId[]): void {
  const pending = [...nets];
  for (const net of pending) {
    const driver = design.hasNet(net) && design.pinCountOf(net) === 1 ? design.driverOf(net) : NONE;
    const gate = driver === NONE ? NONE : design.instanceOf(driver);
    if (gate === NONE || !canClone(design, gate)) continue;
    pending.push(...inputNetsOf(design, gate).filter((input) => input !== NONE));
    design.removeInstance(gate);
    design.removeNet(net);
  }
}

const mergeDuplicates = defineTransform({
  name: "merge-duplicates",
  summary: "Rejoins gates that compute the same signal, where timing and the electrical limits can do with one.",
  options: Type.Object({ passes: passesOption(3) }),
  run(context, { passes }) {
    const { design, timer } = context;
    const { delayPerSlew } = repeaterLibraryOf(context);

    function join(keeper: InstanceId, dropped: InstanceId, cell: Cell): boolean {
      const nets = [keeper, dropped].map((gate) => design.netOf(design.outputOf(gate)));
      design.removeInstance(dropped);
      mergeNets(design, nets[0], nets[1]);
      if (cell === design.cellOf(keeper)) return true;
      design.resize(keeper, cell);
      return design.statusOf(keeper) === UNPLACED || context.get(Legalizer).place(keeper, design.xDbu(keeper), design.yDbu(keeper));
    }

    /** Merges if every sink nearby keeps a non-negative slack, or one no worse than it had. */
    function merge(keeper: InstanceId, dropped: InstanceId): boolean {
      const roots = [keeper, dropped].map((gate) => design.outputOf(gate));
      const trees = roots.map((root) => bareTreeAt(design, root));
      const surroundings = new Surroundings(context, trees, faninNetsOf(timer, keeper), delayPerSlew);
      const { before } = surroundings;
      const inputs = inputNetsOf(design, dropped);
      const holds = (): boolean => {
        const { slacksNs, excess } = surroundings.measure([roots[0]]);
        return excess <= before.excess && slacksNs.every((slackNs, leaf) => slackNs >= Math.min(before.slacksNs[leaf], 0));
      };
      const isMerged = sizesFor(design, keeper, dropped).some((cell) => design.transact(() => join(keeper, dropped, cell) && holds()));
      if (isMerged) {
        removeUnused(design, inputs);
        timer.local.refreshRequired(roots[0]);
      } else surroundings.measure(roots);
      return isMerged;
    }

    return repeatPasses(context, passes, (tally) => {
      const twins = findTwins(timer);
      const mergeAt = (driver: PinId): boolean => {
        const gate = design.instanceOf(driver);
        return partnersOf(design, gate, twins.get(gate) ?? []).some((twin) => merge(twin, gate) || merge(gate, twin));
      };
      sweepTogether(context, mergeAt, tally);
    });
  },
});

export default definePlugin({ name: "merge-duplicates", transforms: [mergeDuplicates] });
