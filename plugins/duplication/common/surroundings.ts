import {
  type Design,
  type InstanceId,
  Limits,
  type LocalTiming,
  meanSlewNs,
  NONE,
  type PinId,
  type RepeaterTree,
  type Services,
  Timer,
} from "tauten";

/** Slacks within about this share of the period of the worst one count along with it. */
const SOFTNESS = 0.01;

/** The inputs of a gate through which a timed path runs. */
export function timedInputs({ design, local }: Timer, gate: InstanceId): PinId[] {
  const count = gate !== NONE && design.cellOf(gate).isCombinational ? design.cellOf(gate).inputCount : 0;
  return Array.from({ length: count }, (_, index) => design.pinOf(gate, index)).filter(
    (pin) => local.carriesData(pin) && local.slackNs(pin) < Infinity,
  );
}

/** The net of a driver as a tree without repeaters, whose leaves are all its sinks. */
export function bareTreeAt(design: Design, root: PinId): RepeaterTree {
  const leaves = design.sinksOf(design.netOf(root));
  return { root, repeaters: [], leaves, inversions: leaves.map(() => false) };
}

/**
 * A gate's tree and those at its inputs, which an edit will rearrange. Retiming just these says cheaply whether the
 * edit is worth a full timing update. Make it before the edit, while timing is exact.
 */
export class Surroundings {
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly limits: Limits;
  private readonly sources: PinId[];
  /** The leaves, with their slews before the edit. */
  private readonly slewsNs = new Map<PinId, number>();
  private readonly scaleNs: number;
  private readonly before: { softSlackNs: number; excess: number };

  constructor(
    services: Services,
    tree: RepeaterTree,
    fanins: readonly RepeaterTree[],
    private readonly delayPerSlew: number,
  ) {
    const timer = services.get(Timer);
    const { design, local } = timer;
    this.design = design;
    this.local = local;
    this.limits = services.get(Limits);
    this.sources = fanins.map(({ root }) => root);
    const inner = new Set([design.instanceOf(tree.root), ...fanins.flatMap(({ repeaters }) => repeaters)]);
    const siblings = fanins.flatMap(({ leaves }) => leaves.filter((pin) => !inner.has(design.instanceOf(pin))));
    for (const pin of [...tree.leaves, ...siblings]) this.slewsNs.set(pin, meanSlewNs(local, pin));
    this.scaleNs = SOFTNESS * timer.periodNs;
    this.before = this.measure([tree.root]);
  }

  /**
   * What a soft minimum of the leaves' slacks has gained, now that `roots` stand for the gate. It is −∞ if the nets
   * have gone further over their electrical limits.
   */
  gainNs(roots: readonly PinId[]): number {
    const { softSlackNs, excess } = this.measure(roots);
    return excess > this.before.excess + 1e-9 ? -Infinity : softSlackNs - this.before.softSlackNs;
  }

  private measure(roots: readonly PinId[]): { softSlackNs: number; excess: number } {
    const { local, scaleNs } = this;
    const drivers = [...this.retime(this.sources), ...this.retime(roots)];
    const excess = drivers.reduce((sum, driver) => sum + this.limits.excessOf(driver), 0);
    const slacksNs = Array.from(
      this.slewsNs,
      ([pin, slewNs]) => local.slackNs(pin) - this.delayPerSlew * (meanSlewNs(local, pin) - slewNs),
    );
    const worstNs = slacksNs.reduce((least, slackNs) => Math.min(least, slackNs), Infinity);
    const weight = slacksNs.reduce((sum, slackNs) => sum + Math.exp((worstNs - slackNs) / scaleNs), 0);
    return { softSlackNs: worstNs - scaleNs * Math.log(weight), excess };
  }

  /** Refreshes some drivers and the repeaters from there to the leaves, and returns them all. */
  private retime(roots: readonly PinId[]): Set<PinId> {
    const { design, local } = this;
    const drivers = new Set(roots);
    for (const driver of drivers) {
      local.refresh(driver);
      for (const pin of design.sinksOf(design.netOf(driver))) {
        const instance = design.instanceOf(pin);
        if (!this.slewsNs.has(pin) && instance !== NONE && design.cellOf(instance).repeater)
          drivers.add(design.outputOf(instance));
      }
    }
    return drivers;
  }
}
