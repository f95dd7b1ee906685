/** Sections 3 and 5: leakage plus weighted delay, slew and load, over the sizes and replicas of some gates. */

import { type Cell, Limits, type PinId, type TransformContext } from "tauten";
import { canClone } from "tauten/design";
import { Prices } from "tauten/optimize";
import { linearDelayNs } from "../../kit/linear-gate.ts";
import { totalLambda } from "../../kit/pin-timing.ts";
import { inputsOf } from "../../kit/pins.ts";
import { type Fit, fitsOf, type GateNet, netsAround } from "../common/gates.ts";
import { type NetFunction, type OptionProblem, problemOf } from "../common/option-problem.ts";
import type { HeatCaps } from "./caps.ts";
import { partitionSinks } from "./partition.ts";

/** A gate's size, or those of its two copies. */
export type Copies = readonly Fit[];

export interface Multipliers {
  /** The price of a microwatt of leakage, in nanoseconds, as the timing multipliers are. */
  readonly leakage: number;
  /** The price of a net at twice its cap on load. */
  loadOf(driver: PinId): number;
}

export interface Gate {
  readonly options: readonly Copies[];
  /** The sinks of its second copy. */
  readonly replicated: readonly PinId[];
}

/** A gate keeps its present size and the best few others. With replicas, it keeps as many pairs besides. */
const KEPT_SIZES = 3;
/** Loads are held this far inside their caps, since several sinks may grow at once. */
const CAP_MARGIN = 0.97;

interface NetModel extends GateNet {
  readonly replicated: readonly boolean[];
  /** With a change in load at some sinks: `addedFf` for each copy. */
  cost(copies: Copies, addedFf: readonly number[]): number;
}

export function heatProblem(
  context: TransformContext,
  caps: HeatCaps,
  multipliers: Multipliers,
  drivers: readonly PinId[],
  mayReplicate: boolean,
): { problem: OptionProblem; gates: Gate[] } {
  const { design, timer } = context;
  const limits = context.get(Limits);
  const nets = netsAround(timer, drivers).map((net) => modelOf(context, caps, multipliers, net, mayReplicate));
  const presents = new Map(nets.map((net) => [net.driver, { net, copies: fitsOf(timer, limits, net.driver, false) }]));
  const leakageOf = (copies: Copies): number =>
    copies.reduce((sum, { cell }) => sum + multipliers.leakage * (cell as Cell).leakageUw, 0);
  const addedAt = (pin: PinId, copies: Copies): number =>
    copies.reduce(
      (sum, { cell }) => sum + (cell as Cell).pins[design.indexOf(pin)].capacitanceFf,
      -design.cellPinOf(pin).capacitanceFf,
    );

  const gates = nets.slice(0, drivers.length).map((net): Gate => {
    const gate = design.instanceOf(net.driver);
    const inputs = inputsOf(design, gate);
    const localCostOf = (copies: Copies): number =>
      inputs.reduce(
        (sum, pin) => {
          const from = presents.get(timer.local.driverOf(pin));
          return sum + (from?.net.cost(from.copies, [addedAt(pin, copies), 0]) ?? 0);
        },
        leakageOf(copies) + net.cost(copies, [0, 0]),
      );
    const best = (all: Copies[]): Copies[] =>
      all
        .map((copies) => ({ copies, cost: localCostOf(copies) }))
        .sort((a, b) => a.cost - b.cost)
        .slice(0, KEPT_SIZES)
        .map(({ copies }) => copies);
    const [present, ...others] = fitsOf(timer, limits, net.driver, true);
    const sizes = net.replicated.includes(true)
      ? design.library
          .sizesOf(present.cell as Cell)
          .flatMap((cell) => [present, ...others].find((fit) => fit.cell === cell) ?? [])
      : [];
    const likely = best(sizes.map((size) => [size, size])).map(([size]) => size);
    const pairs = best(likely.flatMap((first) => likely.map((second) => [first, second])));
    return {
      options: [[present], ...best(others.map((size) => [size])), ...pairs],
      replicated: net.sinks.filter((_, sink) => net.replicated[sink]),
    };
  });
  const functions = nets.map(
    (net): NetFunction => ({
      driver: net.set,
      sinks: net.sinkSets.filter((set) => set >= 0),
      cost(option, set, other) {
        const addedFf = [0, 0];
        for (const [sink, pin] of net.sinks.entries())
          if (set >= 0 && net.sinkSets[sink] === set)
            addedFf[Number(net.replicated[sink])] += addedAt(pin, gates[set].options[other]);
        return net.cost(gates[net.set]?.options[option] ?? presents.get(net.driver)?.copies, addedFf);
      },
    }),
  );
  return {
    problem: problemOf(
      gates.map(({ options }) => ({ costs: options.map(leakageOf) })),
      functions,
      Infinity,
    ),
    gates,
  };
}

function modelOf(
  { design, timer, get }: TransformContext,
  caps: HeatCaps,
  multipliers: Multipliers,
  net: GateNet,
  mayReplicate: boolean,
): NetModel {
  const { local } = timer;
  const prices = get(Prices);
  const { driver, sinks, set } = net;
  const isCandidate =
    mayReplicate &&
    set >= 0 &&
    sinks.length > 1 &&
    caps.ratioOf(driver) > CAP_MARGIN &&
    canClone(design, design.instanceOf(driver));
  const second = new Set(
    isCandidate
      ? partitionSinks(
          sinks.map((sink) => ({ loadFf: local.pinLoadFf(sink), latenessNs: Math.max(-local.slackNs(sink), 0) })),
        )
      : [],
  );
  // A port keeps its net.
  const replicated = sinks.map((sink, at) => second.has(at) && !design.isPort(sink));
  const sumOver = (side: boolean, value: (sink: PinId) => number): number =>
    sinks.reduce((sum, sink, at) => sum + (replicated[at] === side ? value(sink) : 0), 0);
  const [pinsFf, lambdas] = [(sink: PinId) => local.pinLoadFf(sink), (sink: PinId) => totalLambda(prices, sink)].map(
    (value) => [false, true].map((side) => sumOver(side, value)),
  );
  const [wireFf, capFf, loadPrice] = [
    local.wireLoadFf(driver),
    CAP_MARGIN * caps.capFf(driver),
    multipliers.loadOf(driver),
  ];
  // The timer's pin loads depend on the edge, and differ a little from the nominal ones.
  const scale = (caps.loadFf(driver) - caps.wireShare * wireFf) / (pinsFf[0] + pinsFf[1]) || 1;
  const driverCost = (fit: Fit, lambda: number, ownPinsFf: number, ownWireFf: number): number => {
    const ratio = Math.max(
      (scale * ownPinsFf + caps.wireShare * ownWireFf) / capFf,
      (ownPinsFf + ownWireFf) / (CAP_MARGIN * fit.maxLoadFf),
    );
    return lambda * linearDelayNs(fit, ownPinsFf + ownWireFf) + loadPrice * Math.max(ratio - 1, 0);
  };
  return {
    ...net,
    replicated,
    cost: (copies, addedFf) =>
      copies.length === 1
        ? driverCost(copies[0], lambdas[0] + lambdas[1], pinsFf[0] + pinsFf[1] + addedFf[0] + addedFf[1], wireFf)
        : // A tree's length grows as the root of its sinks, so each copy has more than half of the wire.
          copies.reduce(
            (sum, fit, copy) =>
              sum + driverCost(fit, lambdas[copy], pinsFf[copy] + addedFf[copy], Math.SQRT1_2 * wireFf),
            0,
          ),
  };
}
