import { FALL, LATE, NONE, RISE } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import type { DelayModel } from "../delay/delay-model.ts";
import type { Limits } from "../limits.ts";

/** A driver's delay and slew as straight lines in its load, for a rising and a falling output. */
export class LinearDriver {
  readonly riseNs: number;
  readonly fallNs: number;
  readonly riseNsPerFf: number;
  readonly fallNsPerFf: number;
  readonly riseSlewNs: number;
  readonly fallSlewNs: number;
  readonly riseSlewNsPerFf: number;
  readonly fallSlewNsPerFf: number;

  constructor(
    delay: Lines,
    slew: Lines,
    readonly maxLoadFf = Infinity,
    readonly maxFanout = Infinity,
  ) {
    this.riseNs = delay.atZero[RISE];
    this.fallNs = delay.atZero[FALL];
    this.riseNsPerFf = delay.slopes[RISE];
    this.fallNsPerFf = delay.slopes[FALL];
    this.riseSlewNs = slew.atZero[RISE];
    this.fallSlewNs = slew.atZero[FALL];
    this.riseSlewNsPerFf = slew.slopes[RISE];
    this.fallSlewNsPerFf = slew.slopes[FALL];
  }

  /** The mean of the two edges' slopes. */
  get nsPerFf(): number {
    return (this.riseNsPerFf + this.fallNsPerFf) / 2;
  }

  delayNs(loadFf: number): number {
    return (this.riseNs + this.fallNs) / 2 + this.nsPerFf * loadFf;
  }
}

/** By edge. */
export interface Lines {
  readonly atZero: ArrayLike<number>;
  readonly slopes: ArrayLike<number>;
}

/** A buffer or inverter, fitted around the load that suits it and the library's nominal input slew. */
export interface Repeater {
  readonly driver: LinearDriver;
  readonly inverts: boolean;
  readonly inputFf: number;
  readonly areaUm2: number;
  readonly delayPerSlew: number;
  readonly slewPerSlew: number;
}

export interface RepeaterCell extends Repeater {
  readonly cell: Cell;
}

export interface RepeaterLibrary {
  readonly repeaters: readonly RepeaterCell[];
  /** The slew of a repeater with a typical load. */
  readonly nominalSlewNs: number;
  /** The delay that a nanosecond more slew typically causes in the next gate. */
  readonly delayPerSlew: number;
  /** The delay of the quickest repeater with a typical load. */
  readonly stageDelayNs: number;
}

/** A typical load is this many times the input capacitance of the inverter that drives it. */
const TYPICAL_GAIN = 4;
const MAX_OF_EACH_KIND = 6;

function mean(byEdge: readonly number[]): number {
  return (byEdge[RISE] + byEdge[FALL]) / 2;
}

/** Fits the usable repeaters, and keeps the few that are ever the best choice. Sizing can still refine to the others. */
export function modelRepeaters(cells: readonly Cell[], model: DelayModel, limits: Limits): RepeaterLibrary {
  const usable = cells.filter((cell) =>
    [RISE, FALL].every((edge) => cell.arcs[0].delayNs[transitionOf(cell, edge)] !== undefined),
  );
  if (usable.length === 0) return { repeaters: [], nominalSlewNs: 0, delayPerSlew: 0, stageDelayNs: 0 };
  const inverters = usable.filter((cell) => cell.repeater === "inverter");
  const settledSlewsNs = (inverters.length > 0 ? inverters : usable).map((cell) => {
    let slewNs = 0;
    for (let round = 0; round < 4; round++)
      slewNs = mean(slewsNs(cell, model, slewNs, TYPICAL_GAIN * cell.pins[0].capacitanceFf));
    return slewNs;
  });
  const nominalSlewNs = settledSlewsNs.sort((a, b) => a - b)[settledSlewsNs.length >> 1];
  const fitted = usable.map((cell) => fitRepeater(cell, model, limits, nominalSlewNs));
  const repeaters = [false, true].flatMap((inverts) =>
    mostUseful(fitted.filter((repeater) => repeater.inverts === inverts)),
  );
  return {
    repeaters,
    nominalSlewNs,
    delayPerSlew: repeaters.reduce((sum, repeater) => sum + repeater.delayPerSlew / repeaters.length, 0),
    stageDelayNs: Math.min(...repeaters.map((repeater) => repeater.driver.delayNs(TYPICAL_GAIN * repeater.inputFf))),
  };
}

function transitionOf(cell: Cell, edge: number): number {
  return 2 * (cell.repeater === "inverter" ? 1 - edge : edge) + edge;
}

function slewsNs(cell: Cell, model: DelayModel, inputSlewNs: number, loadFf: number): number[] {
  return [RISE, FALL].map((edge) =>
    model.gateSlewNs(cell.arcs[0], transitionOf(cell, edge), inputSlewNs, loadFf, LATE),
  );
}

function delaysNs(cell: Cell, model: DelayModel, inputSlewNs: number, loadFf: number): number[] {
  return [RISE, FALL].map((edge) =>
    model.gateDelayNs(cell.arcs[0], transitionOf(cell, edge), inputSlewNs, loadFf, LATE),
  );
}

function fitRepeater(cell: Cell, model: DelayModel, limits: Limits, nominalSlewNs: number): RepeaterCell {
  const inputFf = cell.pins[0].capacitanceFf;
  let highFf = 2 * inputFf + 1e-3;
  for (let step = 0; step < 20 && mean(slewsNs(cell, model, nominalSlewNs, highFf)) < 2 * nominalSlewNs; step++)
    highFf *= 1.25;
  const lowFf = highFf / 5;
  const line = (values: typeof slewsNs): Lines => {
    const [low, high] = [lowFf, highFf].map((loadFf) => values(cell, model, nominalSlewNs, loadFf));
    const slopes = low.map((value, edge) => (high[edge] - value) / (highFf - lowFf));
    return { atZero: low.map((value, edge) => value - slopes[edge] * lowFf), slopes };
  };
  const perSlew = (values: typeof slewsNs): number => {
    const [slow, nominal] = [2 * nominalSlewNs, nominalSlewNs].map((slewNs) =>
      mean(values(cell, model, slewNs, highFf / 2)),
    );
    return nominalSlewNs > 0 ? Math.max((slow - nominal) / nominalSlewNs, 0) : 0;
  };
  const output = cell.pins[1];
  return {
    cell,
    driver: new LinearDriver(
      line(delaysNs),
      line(slewsNs),
      limits.maxLoadFf(NONE, output),
      limits.maxFanout(NONE, output),
    ),
    inverts: cell.repeater === "inverter",
    inputFf,
    areaUm2: cell.areaUm2,
    delayPerSlew: perSlew(delaysNs),
    slewPerSlew: perSlew(slewsNs),
  };
}

/**
 * Tries each repeater over a range of loads, driver strengths and area weights, and picks the set of least total cost.
 */
function mostUseful(repeaters: readonly RepeaterCell[]): RepeaterCell[] {
  if (repeaters.length <= MAX_OF_EACH_KIND) return [...repeaters];
  const [smallest] = repeaters;
  const costsByCase = [2, 4, 8, 16, 32, 64].flatMap((gain) =>
    [0.1, 0.3, 1].flatMap((relativeResistance) =>
      [0.01, 0.1, 1].map((areaWeight) => {
        const costs = repeaters.map(
          (repeater) =>
            repeater.driver.delayNs(gain * smallest.inputFf) +
            relativeResistance * smallest.driver.nsPerFf * repeater.inputFf +
            (areaWeight * smallest.driver.delayNs(smallest.inputFf) * repeater.areaUm2) / (smallest.areaUm2 || 1),
        );
        return costs.map((cost) => cost / Math.min(...costs));
      }),
    ),
  );
  const chosen = [0];
  const regretWith = (added: number): number =>
    costsByCase.reduce((sum, costs) => sum + Math.min(...[...chosen, added].map((i) => costs[i])), 0);
  while (chosen.length < MAX_OF_EACH_KIND) {
    const best = [...repeaters.keys()].reduce((a, b) => (regretWith(b) < regretWith(a) ? b : a));
    if (chosen.includes(best)) break;
    chosen.push(best);
  }
  return repeaters.filter((_, index) => chosen.includes(index));
}
