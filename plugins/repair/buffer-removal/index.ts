import { type Design, definePlugin, defineTransform, type InstanceId, Limits, NONE, type PinId, Type } from "tauten";
import { canRemoveBuffer, isRebuildable, mergeNets, removeBuffer, removeDeadGates } from "tauten/design";
import { passesOption, repeatPasses, sweepTogether } from "tauten/optimize";
import { meanSlewNs } from "tauten/timing";
import { hasPort } from "../../kit/pins.ts";
import { slackAfterSlewChangeNs } from "../../kit/slew-penalty.ts";

/** The repeaters whose going leaves `instance`'s sinks with the same signal: a buffer, or an inverter behind another. */
function removableChain(design: Design, instance: InstanceId): InstanceId[] {
  if (instance === NONE) return [];
  if (canRemoveBuffer(design, instance)) return [instance];
  const isInverter = (other: InstanceId): boolean =>
    isRebuildable(design, other) && design.cellOf(other).repeater === "inverter";
  if (!isInverter(instance)) return [];
  const first = design.instanceOf(design.driverOf(design.netOf(design.pinOf(instance, 0))));
  if (!isInverter(first) || first === instance) return [];
  const ends = [design.pinOf(first, 0), design.outputOf(instance)];
  return ends.every((end) => hasPort(design, design.netOf(end))) ? [] : [first, instance];
}

/** The first inverter goes too, unless it has other sinks. */
function removeInverterPair(design: Design, first: InstanceId, second: InstanceId): void {
  const [input, output] = [design.pinOf(first, 0), design.outputOf(second)].map((pin) => design.netOf(pin));
  design.removeInstance(second);
  mergeNets(design, input, output);
  removeDeadGates(design, [first]);
}

const bufferRemoval = defineTransform({
  name: "buffer-removal",
  summary: "Removes the buffers and inverter pairs that timing and the electrical limits can do without.",
  needs: ["clock"],
  options: Type.Object({ passes: passesOption(3) }),
  run(context, { passes }) {
    const { design, timer } = context;
    const { local } = timer;
    const limits = context.get(Limits);

    function remove(output: PinId): boolean {
      const chain = removableChain(design, design.instanceOf(output));
      if (chain.length === 0) return false;
      const driver = local.driverOf(design.pinOf(chain[0], 0));
      const sinks = [driver, output]
        .flatMap((pin) => design.sinksOf(design.netOf(pin)))
        .filter((pin) => design.instanceOf(pin) !== chain[0]);
      const before = sinks.map((pin) => ({
        pin,
        slackNs: Math.min(local.slackNs(pin), 0),
        slewNs: meanSlewNs(local, pin),
      }));
      const excess = Math.max(limits.excessOf(driver), limits.excessOf(output));
      const isKept = design.transact(() => {
        if (chain.length === 1) removeBuffer(design, chain[0]);
        else removeInverterPair(design, chain[0], chain[1]);
        // If the pair drove nothing, its driver may have gone with it.
        if (!design.hasPin(driver)) return true;
        local.refresh(driver);
        const holds = before.every(({ pin, slackNs, slewNs }) => slackAfterSlewChangeNs(local, pin, slewNs) >= slackNs);
        return holds && limits.excessOf(driver) <= excess;
      });
      if (!isKept) for (const instance of chain) local.refreshAround(instance);
      return isKept;
    }

    return repeatPasses(context, passes, (tally) => sweepTogether(context, remove, tally));
  },
});

export default definePlugin({ name: "buffer-removal", transforms: [bufferRemoval] });
