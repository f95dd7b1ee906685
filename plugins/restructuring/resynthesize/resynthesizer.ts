import { type Cell, FALL, type MoveGenerator, type PinId, RISE, type Services } from "tauten";
import { latenessPrice, Mapper, type WindowInput } from "tauten/optimize";
import { meanArrivalNs } from "tauten/timing";
import { faninsOf, meanLoadFf, totalLambda } from "../../kit/pin-timing.ts";
import { slewPenaltyNs } from "../../kit/slew-penalty.ts";
import { Builder } from "../common/builder.ts";
import { Gates } from "../common/gates.ts";
import { PricedWindows } from "../common/priced-windows.ts";
import type { Replacement } from "../common/replace.ts";
import { MAX_VARIABLES, truthOfLiteral } from "../common/truth.ts";
import { lambdaOf } from "../common/ways.ts";
import { buildWindow, freedBy, isFree, rootOf, sourcesOf, type Window, windowOf } from "../common/window.ts";

/** A window grows by so many gates at most, and the largest few on the way are mapped. */
const [MAX_GROWTH, MAX_WINDOWS] = [6, 2];
/** A signal that is nearly as late as the latest counts for at least this share of the root's λ. */
const LEAST_SHARE = 0.05;
/** A trial takes long, so a proposal must promise this share of a stage's delay. */
const LEAST_PROMISE = 0.02;

interface Proposal extends Replacement {
  readonly gain: number;
}

function familiesOf(cells: readonly Cell[]): string {
  return cells
    .map(({ family }) => family)
    .sort()
    .join();
}

/** Collapses the logic behind a driver, rebuilds it for its signals' prices, and maps it. */
export class Resynthesizer {
  readonly move: MoveGenerator;
  private readonly windows: PricedWindows;
  private readonly gates: Gates;
  private readonly mapper: Mapper;

  constructor(services: Services) {
    this.gates = new Gates(services);
    this.windows = new PricedWindows(services, this.gates);
    this.mapper = services.get(Mapper);
    this.move = this.windows.moveOf((root) => this.bestAt(root));
  }

  private bestAt(root: PinId): Replacement[] {
    const { windows, gates } = this;
    const { timer, prices } = windows;
    if (timer.design.cellOf(timer.design.instanceOf(root)).repeater === "buffer") return [];
    const lambda = totalLambda(prices, root);
    const [best] = this.windowsAt(root)
      .flatMap((window) => this.propose(window) ?? [])
      .sort((a, b) => b.gain - a.gain);
    return best !== undefined && best.gain >= LEAST_PROMISE * lambda * gates.repeaters.stageDelayNs ? [best] : [];
  }

  /** Windows of growing size. Each takes in the gate of the leaf with the most λ that leaves it narrow enough. */
  private windowsAt(root: PinId): Window[] {
    const { timer } = this.windows;
    const grown = [windowOf(timer, [root])];
    for (let last = grown[0]; grown.length <= MAX_GROWTH; last = grown[grown.length - 1]) {
      const ways = this.windows.waysThrough(last);
      let next: Window | undefined;
      for (const leaf of last.leaves.toSorted((a, b) => lambdaOf(ways.get(b)) - lambdaOf(ways.get(a)))) {
        next = isFree(timer, leaf) ? windowOf(timer, [...last.inner, leaf]) : undefined;
        if (next !== undefined && next.leaves.length <= MAX_VARIABLES) break;
        next = undefined;
      }
      if (next === undefined) break;
      grown.push(next);
    }
    return grown.filter(({ leaves }) => leaves.length > 1).slice(-MAX_WINDOWS);
  }

  private propose(window: Window): Proposal | undefined {
    const { gates } = this;
    const { forms, wireFf } = gates;
    const { timer, prices } = this.windows;
    const { design, local } = timer;
    const { rates } = prices;
    const { delayPerSlew, nominalSlewNs, stageDelayNs } = gates.repeaters;
    const root = rootOf(window);
    const ways = this.windows.waysThrough(window);
    const slewCostNs = (driver: PinId): number => slewPenaltyNs(local, driver, nominalSlewNs, delayPerSlew);
    const timesNs = window.leaves.map((leaf) => {
      const { delaysNs } = ways.get(leaf) ?? { delaysNs: [Number.NaN, Number.NaN] };
      return meanArrivalNs(local, leaf) + (delaysNs[RISE] + delaysNs[FALL]) / 2 + slewCostNs(root);
    });
    if (!timesNs.every(Number.isFinite)) return undefined;
    const latestNs = Math.max(...timesNs);
    const leastLambda = LEAST_SHARE * lambdaOf(ways.get(root));
    const lambdas = window.leaves.map(
      (leaf, at) => lambdaOf(ways.get(leaf)) + leastLambda * Math.exp((timesNs[at] - latestNs) / stageDelayNs),
    );

    const builder = new Builder((a, b) => a + b);
    const inputs = lambdas.map((lambda) => builder.addInput(lambda));
    const present = buildWindow(timer, window, forms, builder, inputs).get(root) as number;
    const truth = truthOfLiteral(builder.aig, present);
    const others = [
      forms.compact(truth),
      ...forms.flat(truth),
      ...forms.expanded(truth, lambdas.indexOf(Math.max(...lambdas))),
    ];
    const roots = [...new Set([present, ...others.map((form) => builder.build(form, inputs))])];

    const freed = freedBy(timer, window);
    const cellPriceOf = (driver: PinId): number =>
      freed.has(driver) ? prices.ofCell(design.cellOf(design.instanceOf(driver))) : 0;
    const sidePriceOf = (driver: PinId): number =>
      prices.loadPrice(driver) * Math.max(1 - lambdaOf(ways.get(driver)) / totalLambda(prices, driver) || 0, 0);
    /** By driver: the load that goes with the old logic. */
    const shedFf = new Map<PinId, number>();
    let oldPrice = lambdas.reduce((sum, lambda, at) => sum + lambda * timesNs[at], 0);
    for (const driver of freed) {
      oldPrice += cellPriceOf(driver);
      for (const [input, fanin] of faninsOf(timer, driver).entries()) {
        const loadFf = design.cellOf(design.instanceOf(driver)).pins[input].capacitanceFf + wireFf;
        oldPrice += sidePriceOf(fanin) * loadFf;
        shedFf.set(fanin, (shedFf.get(fanin) ?? 0) + loadFf);
      }
    }
    const sources = sourcesOf(timer, window);
    const keepingPrices = new Map<PinId, number>();
    const inputsOffered = sources.map(({ driver, literal }): WindowInput => {
      const nsPerFf = prices.delayNsPerFf(driver);
      const upstream = freed.has(driver) ? (keepingPrices.get(faninsOf(timer, driver)[0]) ?? 0) : 0;
      keepingPrices.set(driver, upstream + cellPriceOf(driver));
      return {
        literal: inputs[literal >> 1] ^ (literal & 1),
        arrivalNs: meanArrivalNs(local, driver) + slewCostNs(driver) - nsPerFf * (shedFf.get(driver) ?? 0),
        nsPerFf,
        price: upstream + cellPriceOf(driver),
        pricePerFf: sidePriceOf(driver),
      };
    });
    const mapping = this.mapper.mapWindow({
      aig: builder.aig,
      roots,
      sources: inputsOffered,
      lambdas,
      loadFf: meanLoadFf(local, root),
      wireFf,
      areaNsPerUm2: rates.areaNsPerUm2,
      cellPrice: (cell) => prices.ofCell(cell),
      requiredNs: latestNs + local.slackNs(root) - rates.slackFloorNs,
      lateness: rates.lateness,
    });
    const old = Array.from(freed, (driver) => design.cellOf(design.instanceOf(driver)));
    // The same gates again are a matter for sizing and pin swapping, which are cheaper.
    if (mapping === undefined || familiesOf(mapping.gates.map(({ cell }) => cell)) === familiesOf(old))
      return undefined;
    const gain = oldPrice + latenessPrice(rates, local.slackNs(root)) - mapping.price;
    return { window, sources, gates: mapping.gates, gain };
  }
}
