import { type InstanceId, type Services, Timer } from "tauten";
import type { Exchange } from "tauten/logic";

import { bottleneckMatching } from "tauten/solvers";
import { sourcesAfter } from "../../kit/pin-symmetries.ts";
import { SizeEstimator } from "../../kit/size-estimator.ts";
import { symmetriesOf } from "./symmetries.ts";

/** Finds the best order for a gate's inputs by slack (Murgai, §IV-F). It reads the timer's local values. */
export class PinMatcher {
  private readonly timer: Timer;
  private readonly estimator: SizeEstimator;

  constructor(services: Services) {
    this.timer = services.get(Timer);
    this.estimator = new SizeEstimator(services);
  }

  /** The swaps, in order, that would raise the gate's worst slack most; empty if none would. */
  bestExchange(instance: InstanceId): Exchange {
    const { classes, groups } = symmetriesOf(this.timer, instance);
    const { inputCount } = this.timer.design.cellOf(instance);
    const latenessOf = (exchange: Exchange): number =>
      Math.max(...sourcesAfter(exchange, inputCount).map((source, input) => this.latenessNs(instance, source, input)));
    let best: Exchange = [];
    for (const start of classes.length === 0 ? [] : [[], ...groups]) {
      const exchange = [...start];
      for (const members of classes) {
        const signals = members.map((input) => sourcesAfter(exchange, inputCount)[input]);
        const matched = bottleneckMatching(
          signals.map((signal) => members.map((input) => this.latenessNs(instance, signal, input))),
        );
        for (const [position, input] of members.entries()) {
          const holder = sourcesAfter(exchange, inputCount).indexOf(signals[matched[position]]);
          if (holder !== input) exchange.push([input, holder]);
        }
      }
      if (latenessOf(exchange) < latenessOf(best) - 1e-12) best = exchange;
    }
    return best;
  }

  /** The negated slack of the signal now at input `source`, through the gate, if it were at `input` instead. */
  private latenessNs(instance: InstanceId, source: number, input: number): number {
    const { design, local } = this.timer;
    const cell = design.cellOf(instance);
    const pin = design.pinOf(instance, source);
    const loadingNs =
      (cell.pins[input].capacitanceFf - cell.pins[source].capacitanceFf) * this.estimator.delayNsPerFf(pin);
    const { arcs, delayNs } = local.estimateGate(instance, cell, sourcesAfter([[source, input]], cell.inputCount));
    let latenessNs = -Number.MAX_VALUE;
    for (const arc of arcs.filter(({ from }) => from === input)) {
      for (let transition = 0; transition < 4; transition++) {
        const arrivalNs = local.arrivalNs(pin, transition >> 1) + loadingNs + delayNs[4 * arc.index + transition];
        const lateNs = arrivalNs - local.requiredNs(design.pinOf(instance, arc.to), transition & 1);
        if (lateNs > latenessNs) latenessNs = lateNs;
      }
    }
    return latenessNs;
  }
}
