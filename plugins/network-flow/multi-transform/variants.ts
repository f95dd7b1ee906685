/** Section 2: the options of the five transforms at each near-critical gate, and the problem of choosing among them. */

import { type Cell, Limits, NONE, type PinId, type TransformContext } from "tauten";
import { canClone, canRewire } from "tauten/design";
import { type Point, pointOf } from "tauten/physical";
import { halfPerimeterUm } from "../../kit/geometry.ts";
import { linearDelayNs } from "../../kit/linear-gate.ts";
import { meanLoadFf } from "../../kit/pin-timing.ts";
import { inputsOf } from "../../kit/pins.ts";
import type { Shifts } from "../common/analytical.ts";
import type { Criticality } from "../common/criticality.ts";
import { fitArc, fitsOf, type GateNet, netsAround } from "../common/gates.ts";
import { type NetFunction, type OptionProblem, problemOf } from "../common/option-problem.ts";
import { type Buffer, criticalDelayNs, type NetShape, partsOf, type Sink, type Variant } from "./objective.ts";

export const TRANSFORMS = ["placement", "shielding", "sizing", "boosting", "replication"] as const;
export type Kind = (typeof TRANSFORMS)[number];

const STAY: Point = { xUm: 0, yUm: 0 };
const PARTITIONS = 3;
/** A gate keeps the combinations that are best at these prices of area, in its own net's cost for its own area. */
const AREA_PRICES = [0.003, 0.03, 0.1, 0.3];
const KEPT_AT_EACH = 3;
/** Other gates on a sink's paths change too, so one net may use only this share of its slack over the worst. */
const SLACK_SHARE = 0.3;

/** The cells that a variant adds up to: the gate, its replica and its buffers. */
export function cellsOf({ size, replicated, booster, shield }: Variant): Cell[] {
  return [size.cell, replicated && size.cell, booster?.cell, shield?.cell].filter((cell) => cell !== undefined);
}

interface NetModel extends GateNet {
  readonly shape: NetShape;
  readonly ends: readonly Sink[];
  readonly present: Variant;
  readonly allocatedNs: number;
}

export class Variants {
  /** By gate. The first changes nothing. */
  readonly options: Variant[][];
  readonly nets: readonly NetModel[];
  private readonly worstSlackNs: number;
  private readonly byDriver: ReadonlyMap<PinId, NetModel>;

  constructor(
    private readonly context: TransformContext,
    private readonly criticality: Criticality,
    drivers: readonly PinId[],
    private readonly shifts: Shifts,
    private readonly kinds: readonly Kind[],
    private readonly step: number,
  ) {
    this.worstSlackNs = context.timer.worstSlackNs;
    this.nets = netsAround(context.timer, drivers).map((net) => this.modelOf(net));
    this.byDriver = new Map(this.nets.map((net) => [net.driver, net]));
    this.options = this.nets.slice(0, drivers.length).map((net) => this.promising(net, this.allAt(net)));
  }

  problem(weightOf: (variant: Variant) => number, spare: number): OptionProblem {
    const { design } = this.context;
    const { options } = this;
    const nets = this.nets.map(
      (net): NetFunction => ({
        driver: net.set,
        sinks: net.sinkSets.filter((set) => set >= 0),
        cost: (option, set, other) => {
          const ends = net.ends.map((end, at) =>
            set < 0 || net.sinkSets[at] !== set ? end : seenAs(end, options[set][other], design.indexOf(net.sinks[at])),
          );
          return this.costOf(net, options[net.set]?.[option] ?? net.present, ends);
        },
      }),
    );
    const sets = options.map((own) => ({ costs: own.map(() => 0), weights: own.map(weightOf) }));
    return problemOf(
      sets,
      nets,
      sets.reduce((sum, { weights }) => sum + weights[0], spare),
    );
  }

  private costOf({ shape, allocatedNs }: NetModel, variant: Variant, ends: readonly Sink[]): number {
    return criticalDelayNs(this.context.design.wire, shape, variant, ends) / allocatedNs;
  }

  private modelOf(net: GateNet): NetModel {
    const { design, timer } = this.context;
    const { local } = timer;
    const { driver, sinks } = net;
    const critical = this.criticality.criticalAmong(sinks);
    const located = (pin: PinId): Point =>
      pointOf(design, [pin, driver, ...sinks].find((one) => !Number.isNaN(design.pinXUm(one))) ?? pin);
    const ends = sinks.map((sink) => ({
      ...located(sink),
      loadFf: local.pinLoadFf(sink),
      isCritical: critical.includes(sink),
    }));
    const at = located(driver);
    const [size] = fitsOf(timer, this.context.get(Limits), driver, false);
    // A buffer delays its sinks by about what the gate takes now, so they must have that to spare.
    const spareNs = this.worstSlackNs + linearDelayNs(size, meanLoadFf(timer.local, driver));
    const shielded = [...sinks.keys()].filter(
      (sink) => !ends[sink].isCritical && local.slackNs(sinks[sink]) > spareNs && !design.isPort(sinks[sink]),
    );
    const detour = local.wireLoadFf(driver) / (design.wire.ffPerUm * halfPerimeterUm([at, ...ends]));
    const present = { size, shift: STAY, replicated: undefined, booster: undefined, shield: undefined };
    const shape = { at, shielded, detour: Number.isFinite(detour) ? detour : 1 };
    const [whole] = partsOf(design.wire, shape, present, ends);
    return {
      ...net,
      ends: ends.map((end, sink) => ({
        ...end,
        budgetNs: whole.delayNs(end) + SLACK_SHARE * this.step * (local.slackNs(sinks[sink]) - this.worstSlackNs),
      })),
      present,
      shape,
      allocatedNs: this.criticality.allocatedNs(driver),
    };
  }

  private allAt(net: NetModel): Variant[] {
    const { design, timer } = this.context;
    const { driver, ends, shape, present, sinks } = net;
    const gate = design.instanceOf(driver);
    const may = (kind: Kind): boolean => this.kinds.includes(kind);
    const isOpen =
      canRewire(design, design.netOf(driver)) && sinks.length > 0 && !sinks.some((sink) => design.isPort(sink));
    const shieldedFf = shape.shielded.reduce((sum, sink) => sum + ends[sink].loadFf, 0);
    const choices = {
      size: fitsOf(timer, this.context.get(Limits), driver, may("sizing")).slice(1),
      shift: may("placement") ? [this.shifts.get(gate) ?? STAY] : [],
      replicated: may("replication") && isOpen && canClone(design, gate) ? this.partitions(net) : [],
      booster: may("boosting") && isOpen ? this.buffersFor(net, meanLoadFf(timer.local, driver)) : [],
      shield: may("shielding") && isOpen && shieldedFf > 0 ? this.buffersFor(net, shieldedFf) : [],
    };
    let all = [present];
    for (const [key, values] of Object.entries(choices))
      all = [...all, ...values.flatMap((value) => all.map((variant) => ({ ...variant, [key]: value })))];
    return all.filter(
      ({ replicated, shield }) => !(shield && replicated?.some((sink) => shape.shielded.includes(sink))),
    );
  }

  /** The best cuts of the sinks in order of slack. The replica takes the more critical. */
  private partitions(net: NetModel): number[][] {
    const { local } = this.context.timer;
    const order = [...net.sinks.keys()].sort((a, b) => local.slackNs(net.sinks[a]) - local.slackNs(net.sinks[b]));
    const cuts = order.slice(1).map((_, count) => order.slice(0, count + 1));
    const costs = new Map(
      cuts.map((replicated) => [replicated, this.costOf(net, { ...net.present, replicated }, net.ends)]),
    );
    return cuts.sort((a, b) => (costs.get(a) as number) - (costs.get(b) as number)).slice(0, PARTITIONS);
  }

  /** The buffer that is fastest between the gate and a load, and the smallest that may drive that load. */
  private buffersFor({ present }: NetModel, loadFf: number): Buffer[] {
    const { design, timer } = this.context;
    const buffers = design.library.repeaters
      .filter((cell) => cell.repeater === "buffer")
      .map((cell) => ({
        ...fitArc(
          timer,
          this.context.get(Limits),
          cell,
          0,
          1,
          present.size.nsPerFf * cell.pins[0].capacitanceFf,
          loadFf,
        ),
        inputFf: cell.pins[0].capacitanceFf,
      }));
    const totalNs = (buffer: Buffer): number => present.size.nsPerFf * buffer.inputFf + linearDelayNs(buffer, loadFf);
    const [fastest] = buffers.toSorted((a, b) => totalNs(a) - totalNs(b));
    return [...new Set([fastest, buffers.find((buffer) => totalNs(buffer) < 1.5 * totalNs(fastest))])].filter(
      (buffer) => buffer !== undefined,
    );
  }

  /** The few combinations that are best with all other gates as they are, and the best that stays and that moves. */
  private promising(net: NetModel, all: readonly Variant[]): Variant[] {
    const { design, timer } = this.context;
    const gate = design.instanceOf(net.driver);
    const inputs = inputsOf(design, gate);
    const known = new Map<string, number>();
    const inputCostOf = (variant: Variant): number =>
      inputs.reduce((sum, pin) => {
        const from = this.byDriver.get(timer.local.driverOf(pin) ?? NONE);
        const ends = from?.ends.map((end, at) =>
          from.sinks[at] === pin ? seenAs(end, variant, design.indexOf(pin)) : end,
        );
        return from && ends ? sum + this.costOf(from, from.present, ends) : sum;
      }, 0);
    const costs = all.map((variant) => {
      const key = centreOf(variant);
      if (!known.has(key)) known.set(key, inputCostOf(variant));
      return (known.get(key) as number) + this.costOf(net, variant, net.ends);
    });
    const areas = all.map((variant) => cellsOf(variant).reduce((sum, cell) => sum + cell.areaUm2, 0));
    const scale = this.costOf(net, net.present, net.ends) / areas[0];
    const best = AREA_PRICES.flatMap((price) => {
      const ranked = [...all.keys()].sort((a, b) => costs[a] - costs[b] + price * scale * (areas[a] - areas[b]));
      return [...ranked.slice(0, KEPT_AT_EACH), ranked.find((at) => all[at].shift !== all[ranked[0]].shift) ?? 0];
    });
    return Array.from(new Set([0, ...best]), (at) => all[at]);
  }
}

/** Variants with one centre look alike to their drivers. */
export function centreOf({ size, shift, replicated }: Variant): string {
  return [size.cell?.id, shift === STAY, replicated === undefined].join();
}

/** A sink whose gate takes a variant. A replica doubles its load. */
function seenAs(end: Sink, { size, shift, replicated }: Variant, input: number): Sink {
  const loadFf = (replicated ? 2 : 1) * (size.cell as Cell).pins[input].capacitanceFf;
  return { ...end, xUm: end.xUm + shift.xUm, yUm: end.yUm + shift.yUm, loadFf };
}
