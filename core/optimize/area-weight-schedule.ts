import { SiteIndex } from "../physical/token.ts";
import type { StepContext } from "./step-context.ts";

/** The area weight starts high if there are sweeps to spare, and the surcharge halves as the multipliers converge. */
const [SURCHARGE_PER_SWEEP, MOST_SURCHARGE] = [0.2, 2];
/** Within this share of its limit the price of area or leakage starts to rise, and it doubles for each such share more. */
const MARGIN = 0.015;
/** The factor on area's price after a sweep that leaves the design fast enough, and after one that does not, with area to spare. */
const [RECOVERY, RELIEF] = [2, 0.8];
/** The worth of a per cent of leakage against one of area, if the objective ranks it first, later, or not at all. */
const [LEAKAGE_FIRST, LEAKAGE_LATER, LEAKAGE_UNRANKED] = [5, 1, 0.1];

function crowdingOf(value: number, ceiling: number): number {
  return 2 ** Math.min(Math.max((value / ceiling - 1) / MARGIN + 1, 0) || 0, 10);
}

/** The weights of area and leakage from sweep to sweep, by the flow's objective and limits and the room in the rows. */
export class AreaWeightSchedule {
  private readonly ceilingUm2: number;
  private areaPressure = 1;
  private leakagePressure = 1;

  constructor(private readonly context: StepContext) {
    const { design, judge } = context;
    const cellsUm2 = design.total((cell) => (cell.isMacro ? 0 : cell.areaUm2));
    const roomUm2 = design.isPlaced && cellsUm2 > 0 ? cellsUm2 * (context.get(SiteIndex).bins.headroom - 1) : Infinity;
    this.ceilingUm2 = Math.max(Math.min(judge.ceilingOf("area"), design.areaUm2 + roomUm2), design.areaUm2);
  }

  /** Gives the factor on the price of a cell for the whole sweep. */
  beginSweep(sweep: number, sweeps: number): number {
    const { judge } = this.context;
    const grown = (pressure: number, crowding: number): number =>
      Math.max(1, pressure * (crowding > 1 ? Math.sqrt(crowding) : RELIEF));
    this.areaPressure = this.isFastEnough ? RECOVERY * this.areaPressure : grown(this.areaPressure, this.areaCrowding);
    this.leakagePressure = grown(
      this.leakagePressure,
      Math.min(crowdingOf(this.leakageUw, judge.ceilingOf("leakage")), 16),
    );
    return this.areaPressure * (1 + Math.min(SURCHARGE_PER_SWEEP * (sweeps - 1), MOST_SURCHARGE) / 2 ** sweep);
  }

  /** The further factor on the price of area, as the design now stands. */
  get areaCrowding(): number {
    return crowdingOf(this.context.design.areaUm2, this.ceilingUm2);
  }

  /** The area that costs as much as a microwatt of leakage. */
  get um2PerUw(): number {
    const { design, judge } = this.context;
    const rank = Math.min(judge.rankOf("leakage"), judge.rankOf("power"));
    const isLimited = judge.ceilingOf("leakage") < Infinity;
    const weight = rank === 0 ? LEAKAGE_FIRST : rank < Infinity || isLimited ? LEAKAGE_LATER : LEAKAGE_UNRANKED;
    const cellsUm2 = design.total((cell) => (cell.isMacro ? 0 : cell.areaUm2));
    return (
      (this.leakagePressure * weight * cellsUm2) /
      (design.total((cell) => (cell.isMacro ? 0 : cell.leakageUw)) || Infinity)
    );
  }

  /** The clock is met, or the flow asks only that timing stay within limits, and it does. */
  private get isFastEnough(): boolean {
    const { timer, judge } = this.context;
    const isOnlyLimited =
      ["period", "worstSlack", "tns"].every((metric) => judge.rankOf(metric) > 0) &&
      judge.ceilingOf("period") < Infinity;
    return (
      timer.worstSlackNs >= 0 ||
      (isOnlyLimited && timer.periodNs <= judge.ceilingOf("period") && -timer.tnsNs <= judge.ceilingOf("tns"))
    );
  }

  private get leakageUw(): number {
    return this.context.design.total((cell) => cell.leakageUw);
  }
}
