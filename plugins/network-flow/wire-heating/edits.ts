import { type Cell, type InstanceId, Limits, type PinId, type TransformContext } from "tauten";
import { cloneGate, UNPLACED } from "tauten/design";
import { Prices } from "tauten/optimize";
import { centreOf, Legalizer, placeAt } from "tauten/physical";
import { dataPinsOf } from "../../kit/pin-timing.ts";
import { SizeEstimator } from "../../kit/size-estimator.ts";
import type { HeatCaps } from "./caps.ts";
import type { Copies } from "./problem.ts";

/**
 * Makes what the flow has chosen. The flow sees a path's gates one pair at a time, so together they may overspend its
 * slack or a net's cap. Each change is therefore checked against the timing that those before it have left.
 */
export class Editor {
  private readonly estimator: SizeEstimator;

  constructor(
    private readonly context: TransformContext,
    private readonly caps: HeatCaps,
    private readonly floorNs: number,
  ) {
    this.estimator = new SizeEstimator(context);
  }

  apply(driver: PinId, [first, second]: Copies, replicated: readonly PinId[]): boolean {
    const { design, timer, judge, get } = this.context;
    const gate = design.instanceOf(driver);
    if (second === undefined && !this.isSafe(driver, first.cell as Cell)) return false;
    const gates = [gate];
    const excess = this.excessAround(gates);
    const isKept = judge.propose(() => {
      if (!this.estimator.apply(gate, first.cell as Cell)) return false;
      if (second !== undefined) {
        gates.push(cloneGate(design, gate, replicated, second.cell));
        if (design.statusOf(gate) !== UNPLACED && !placeAt(design, get(Legalizer), gates[1], centreOf(design, gate)))
          return false;
      }
      return this.excessAround(gates) <= excess;
    });
    if (!isKept) timer.local.refreshAround(gate);
    else if (second !== undefined) {
      get(Prices).inherit(gates[1], gate);
      for (const copy of gates) get(Prices).repriceGate(copy);
    }
    return isKept;
  }

  /** A size that cools a hot net at its inputs may cost slack. No other may, and none may overheat one. */
  private isSafe(driver: PinId, cell: Cell): boolean {
    const { design, timer } = this.context;
    const { local } = timer;
    const gate = design.instanceOf(driver);
    const present = design.cellOf(gate);
    const inputs = present.pins.slice(0, present.inputCount).flatMap(({ capacitanceFf }, input) => {
      const pin = design.pinOf(gate, input);
      return local.carriesData(pin)
        ? { net: local.driverOf(pin), addedFf: cell.pins[input].capacitanceFf - capacitanceFf }
        : [];
    });
    if (inputs.some(({ net, addedFf }) => addedFf > 0 && this.caps.ratioOf(net, addedFf) > 1)) return false;
    if (inputs.some(({ net, addedFf }) => addedFf < 0 && this.caps.ratioOf(net) > 1)) return true;
    return this.estimator.slackNs(gate, cell) >= Math.min(this.estimator.slackNs(gate, present), this.floorNs);
  }

  /** Retimes the gates' nets, and gives how far the worst is over its electrical limits. */
  private excessAround(gates: readonly InstanceId[]): number {
    const { timer, get } = this.context;
    for (const gate of gates) timer.local.refreshAround(gate);
    const pins = gates.flatMap((gate) => dataPinsOf(timer, gate));
    return Math.max(0, ...pins.map((pin) => get(Limits).excessOf(timer.local.driverOf(pin))));
  }
}
