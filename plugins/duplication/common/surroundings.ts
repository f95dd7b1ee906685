import { type Design, type InstanceId, Limits, NONE, type PinId, type Services, Timer } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { type LocalTiming, meanSlewNs } from "tauten/timing";
import { minOf } from "../../kit/numbers.ts";
import { inputsOf } from "../../kit/pins.ts";
import { slackAfterSlewChangeNs } from "../../kit/slew-penalty.ts";

/** Slacks within about this share of the period of the worst one count along with it. */
const SOFTNESS = 0.01;

/** The inputs of a gate through which a timed path runs. */
export function timedInputs({ design, local }: Timer, gate: InstanceId): PinId[] {
  if (gate === NONE || !design.cellOf(gate).isCombinational) return [];
  return inputsOf(design, gate).filter((pin) => local.carriesData(pin) && local.slackNs(pin) < Infinity);
}

/** The net of a driver as a tree without repeaters, whose leaves are all its sinks. */
export function bareTreeAt(design: Design, root: PinId): RepeaterTree {
  const leaves = design.sinksOf(design.netOf(root));
  return { root, repeaters: [], leaves, inversions: leaves.map(() => false) };
}

/** The bare nets at a gate's timed inputs. */
export function faninNetsOf(timer: Timer, gate: InstanceId): RepeaterTree[] {
  return timedInputs(timer, gate).map((pin) => bareTreeAt(timer.design, timer.local.driverOf(pin)));
}

export interface LocalState {
  /** Each comes before the ones that it feeds. */
  readonly drivers: readonly PinId[];
  /** By leaf, with a change of slew charged. */
  readonly slacksNs: readonly number[];
  /** Over the electrical limits. */
  readonly excess: number;
}

/**
 * Some gates' trees and those at their inputs, which an edit will rearrange. Retiming just these says cheaply whether
 * the edit is worth a full timing update. Make it before the edit.
 */
export class Surroundings {
  /** The roots of the fanins. */
  readonly sources: ReadonlySet<PinId>;
  /** The pins at which it ends, with their slews before the edit. */
  readonly leaves = new Map<PinId, number>();
  readonly before: LocalState;
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly limits: Limits;

  constructor(
    services: Services,
    trees: readonly RepeaterTree[],
    fanins: readonly RepeaterTree[],
    private readonly delayPerSlew: number,
  ) {
    const { design, local } = services.get(Timer);
    this.design = design;
    this.local = local;
    this.limits = services.get(Limits);
    this.sources = new Set(fanins.map(({ root }) => root));
    const roots = trees.map(({ root }) => root);
    const inner = new Set([
      ...roots.map((root) => design.instanceOf(root)),
      ...fanins.flatMap(({ repeaters }) => repeaters),
    ]);
    const siblings = fanins.flatMap(({ leaves }) => leaves.filter((pin) => !inner.has(design.instanceOf(pin))));
    for (const pin of [...trees.flatMap(({ leaves }) => leaves), ...siblings]) this.leaves.set(pin, 0);
    this.retime(roots);
    for (const pin of this.leaves.keys()) this.leaves.set(pin, meanSlewNs(local, pin));
    this.before = this.measure(roots);
  }

  /** Retimes it, now that `roots` stand for the gates. */
  measure(roots: readonly PinId[]): LocalState {
    const { local } = this;
    const drivers = this.retime(roots);
    return {
      drivers,
      slacksNs: Array.from(this.leaves, ([pin, slewNs]) =>
        slackAfterSlewChangeNs(local, pin, slewNs, this.delayPerSlew),
      ),
      excess: drivers.reduce((sum, driver) => sum + this.limits.excessOf(driver), 0),
    };
  }

  /** What a soft minimum of the leaves' slacks has gained. It is −∞ if the nets have gone further over their limits. */
  gainNs(roots: readonly PinId[], periodNs: number): number {
    const { slacksNs, excess } = this.measure(roots);
    if (excess > this.before.excess + 1e-9) return -Infinity;
    return softMinimum(slacksNs, SOFTNESS * periodNs) - softMinimum(this.before.slacksNs, SOFTNESS * periodNs);
  }

  /** Refreshes the sources and the roots, each with the repeaters from there to the leaves. */
  private retime(roots: readonly PinId[]): PinId[] {
    const { design, local } = this;
    const drivers = new Set(this.sources);
    const spread = (from: Iterable<PinId>): void => {
      const pending = [...from];
      for (const driver of pending) {
        drivers.add(driver);
        local.refresh(driver);
        for (let pin = design.firstPin(design.netOf(driver)); pin !== NONE; pin = design.nextPin(pin)) {
          const instance = design.drives(pin) || this.leaves.has(pin) ? NONE : design.instanceOf(pin);
          if (instance !== NONE && design.cellOf(instance).repeater) pending.push(design.outputOf(instance));
        }
      }
    };
    spread(this.sources);
    spread(roots);
    return [...drivers];
  }
}

function softMinimum(values: readonly number[], scale: number): number {
  const lowest = minOf(values);
  return lowest - scale * Math.log(values.reduce((sum, value) => sum + Math.exp((lowest - value) / scale), 0));
}
