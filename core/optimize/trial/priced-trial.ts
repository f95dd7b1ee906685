import type { Services } from "../../base/services.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import { Legalizer } from "../../physical/legalizer.ts";
import type { LocalTiming } from "../../timing/estimate/local-timing.ts";
import { Timer } from "../../timing/timer.ts";
import { Prices } from "../price/prices.ts";
import type { Rates } from "../price/rates.ts";
import { type PriceTerm, PriceTerms } from "../price/terms.ts";
import { Rebufferer, Sizer } from "../services.ts";
import type { Candidate, CandidateEdit } from "./candidate.ts";
import { Editor } from "./editor.ts";
import { TrialRegion } from "./region.ts";
import { scopeOf } from "./scope.ts";
import type { Trial, TrialOptions, TrialOutcome } from "./trial.ts";

/** Of the candidates that come with estimates, at most this many get a trial. */
const MAX_ESTIMATED_TRIALS = 2;

const NOTHING_TRIED: TrialOutcome = { tried: 0, isKept: false, gainNs: 0 };

/** Prices a candidate by the sum of all price terms over its region, before and after. */
export class PricedTrial implements Trial {
  private readonly design: Design;
  private readonly local: LocalTiming;
  private readonly prices: Prices;
  private readonly terms: Required<PriceTerm>;
  private readonly editor: Editor;
  /** Refining a candidate runs trials within its own, and each depth needs a region. */
  private readonly regions: TrialRegion[] = [];
  private depth = 0;

  /** It asks for the `Sizer` and the `Rebufferer` only when it needs them, since they need it. */
  constructor(private readonly services: Services) {
    this.design = services.get(Timer).design;
    this.local = services.get(Timer).local;
    this.prices = services.get(Prices);
    this.terms = services.get(PriceTerms);
    this.editor = new Editor(this.design, services.get(Legalizer), this.prices);
  }

  keepBest(candidates: readonly Candidate[], options: TrialOptions = {}): TrialOutcome {
    if (candidates.length === 0) return NOTHING_TRIED;
    const needsRanking =
      candidates.length > 1 && candidates.some(({ estimatedGainNs }) => estimatedGainNs === undefined);
    const finalists = candidates
      .map((candidate) => ({
        candidate,
        expectedNs: needsRanking ? this.gainOf(candidate, options) : (candidate.estimatedGainNs ?? Infinity),
      }))
      .filter(({ candidate, expectedNs }) => expectedNs > (candidate.minGainNs ?? 0))
      .sort((a, b) => b.expectedNs - a.expectedNs)
      .slice(0, MAX_ESTIMATED_TRIALS);
    for (const [index, { candidate }] of finalists.entries()) {
      const { gainNs, isKept } = this.run(candidate, candidate.minGainNs ?? 0, options);
      if (isKept) return { tried: needsRanking ? candidates.length : index + 1, isKept, gainNs };
    }
    return { ...NOTHING_TRIED, tried: needsRanking ? candidates.length : finalists.length };
  }

  gainOf(candidate: Candidate, options: TrialOptions = {}): number {
    return this.run(candidate, Infinity, options).gainNs;
  }

  apply(edit: CandidateEdit): InstanceId[] | undefined {
    return this.editor.apply(edit);
  }

  settle(drivers: Iterable<PinId>): PinId[] {
    const { design, local } = this;
    const present = [...drivers].filter((driver) => design.hasPin(driver) && design.netOf(driver) !== NONE);
    // Any refresh brings the levels up to date.
    if (present.length > 0) local.refresh(present[0]);
    present.sort((a, b) => local.levelOf(a) - local.levelOf(b));
    for (const driver of present) local.refresh(driver);
    this.reprice(present);
    return present;
  }

  /** One trial. The candidate is kept if it gains more than `minGainNs` and no plugin vetoes it. */
  private run(
    candidate: Candidate,
    minGainNs: number,
    { judge, slackRates }: TrialOptions,
  ): Omit<TrialOutcome, "tried"> {
    const { design, prices } = this;
    if (candidate.edits.length === 0) return NOTHING_TRIED;
    const rates = slackRates ?? prices.rates;
    const hasMultipliers = slackRates === undefined;
    const refine = hasMultipliers ? candidate.refine : undefined;
    this.regions[this.depth] ??= new TrialRegion(design, this.local, prices);
    const region = this.regions[this.depth];
    const scope = scopeOf(design, candidate);
    region.open(scope, hasMultipliers);
    const priceBeforeNs = this.priceOf(region, rates);
    const areaBeforeUm2 = candidate.areaSurcharge ? design.areaUm2 : 0;

    let gainNs = -Infinity;
    const edit = (): boolean => {
      const gates = candidate.edits.flatMap((one) => this.editor.apply(one) ?? (NONE as InstanceId));
      if (gates.includes(NONE)) return false;
      if (refine !== undefined) this.refine(gates, refine, region);
      region.retime();
      gainNs = priceBeforeNs - this.priceOf(region, rates);
      if (candidate.areaSurcharge)
        gainNs -= candidate.areaSurcharge * rates.areaNsPerUm2 * Math.max(design.areaUm2 - areaBeforeUm2, 0);
      return gainNs > minGainNs;
    };
    const isKept = judge === undefined ? design.transact(edit) : judge.propose(edit);

    if (!isKept) region.restore(scope);
    if (hasMultipliers && isKept) this.updatePrices(candidate, region);
    else if (refine !== undefined) this.reprice(region.drivers);
    return { gainNs, isKept };
  }

  private updatePrices({ edits, refine }: Candidate, region: TrialRegion): void {
    const { prices } = this;
    for (const edit of edits) if (edit.kind === "swap-pins") prices.exchange(edit.instance, edit.exchange);
    // Without rewiring, the λ of the nets at a gate's inputs is as it was, and walking all their sinks would be wasted.
    if (refine === undefined && edits.every(({ kind }) => kind === "resize" || kind === "move"))
      for (const instance of region.instances) prices.repriceGate(instance);
    else this.reprice(region.drivers);
  }

  private priceOf(region: TrialRegion, rates: Rates): number {
    const { terms } = this;
    return this.design.total((cell) => terms.ofCell(cell, rates)) + terms.ofRegion(region, rates);
  }

  private refine(gates: readonly InstanceId[], how: Required<Candidate>["refine"], region: TrialRegion): void {
    const { design, services } = this;
    const resize = (gate: InstanceId): boolean => design.hasInstance(gate) && services.get(Sizer).resize(gate);
    const rebuffer = (gate: InstanceId): boolean =>
      design.hasInstance(gate) && services.get(Rebufferer).rebuffer(design.outputOf(gate));
    region.retime();
    this.reprice(region.drivers);
    this.depth++;
    try {
      for (const gate of gates.toReversed()) resize(gate);
      if (how === "size-and-buffer") for (const gate of gates) if (rebuffer(gate)) resize(gate);
    } finally {
      this.depth--;
    }
  }

  /** `drivers` are retimed, and each comes after those that feed it. */
  private reprice(drivers: readonly PinId[]): void {
    for (let at = drivers.length - 1; at >= 0; at--) {
      this.local.refreshRequired(drivers[at]);
      this.prices.reprice(drivers[at]);
    }
  }
}
