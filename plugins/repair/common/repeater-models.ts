import { type Cell, type DelayModel, FALL, LATE, type Limits, NONE, RISE } from "tauten";

/** A driver as straight lines in its load. Arrays are by the edge at its output. */
export interface LinearDriver {
  readonly delayNs: readonly number[];
  readonly delayNsPerFf: readonly number[];
  readonly slewNs: readonly number[];
  readonly slewNsPerFf: readonly number[];
  readonly maxLoadFf: number;
  readonly maxFanout: number;
}

/** A buffer or inverter, fitted around the load that suits it and the library's nominal input slew. */
export interface Repeater extends LinearDriver {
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

export function mean(byEdge: readonly number[]): number {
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
  const fitted = usable.map((cell) => fit(cell, model, limits, nominalSlewNs));
  const repeaters = [false, true].flatMap((inverts) =>
    mostUseful(fitted.filter((repeater) => repeater.inverts === inverts)),
  );
  return {
    repeaters,
    nominalSlewNs,
    delayPerSlew: repeaters.reduce((sum, repeater) => sum + repeater.delayPerSlew / repeaters.length, 0),
    stageDelayNs: Math.min(...repeaters.map((repeater) => delayNs(repeater, TYPICAL_GAIN * repeater.inputFf))),
  };
}

export function delayNs(driver: LinearDriver, loadFf: number): number {
  return mean(driver.delayNs) + mean(driver.delayNsPerFf) * loadFf;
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

function fit(cell: Cell, model: DelayModel, limits: Limits, nominalSlewNs: number): RepeaterCell {
  const inputFf = cell.pins[0].capacitanceFf;
  let highFf = 2 * inputFf + 1e-3;
  for (let step = 0; step < 20 && mean(slewsNs(cell, model, nominalSlewNs, highFf)) < 2 * nominalSlewNs; step++)
    highFf *= 1.25;
  const lowFf = highFf / 5;
  const line = (values: typeof slewsNs): { atZero: number[]; slopes: number[] } => {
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
  const [delay, slew] = [line(delaysNs), line(slewsNs)];
  return {
    cell,
    inverts: cell.repeater === "inverter",
    inputFf,
    areaUm2: cell.areaUm2,
    delayNs: delay.atZero,
    delayNsPerFf: delay.slopes,
    slewNs: slew.atZero,
    slewNsPerFf: slew.slopes,
    delayPerSlew: perSlew(delaysNs),
    slewPerSlew: perSlew(slewsNs),
    maxLoadFf: limits.maxLoadFf(NONE, cell.pins[1]),
    maxFanout: limits.maxFanout(NONE, cell.pins[1]),
  };
}

/** Tries each repeater over a range of loads, drivers and prices of area, and picks the set with the least regret. */
function mostUseful(repeaters: readonly RepeaterCell[]): RepeaterCell[] {
  if (repeaters.length <= MAX_OF_EACH_KIND) return [...repeaters];
  const [smallest] = repeaters;
  const situations = [2, 4, 8, 16, 32, 64].flatMap((gain) =>
    [0.1, 0.3, 1].flatMap((weakness) =>
      [0.01, 0.1, 1].map((thrift) => {
        const costs = repeaters.map(
          (repeater) =>
            delayNs(repeater, gain * smallest.inputFf) +
            weakness * mean(smallest.delayNsPerFf) * repeater.inputFf +
            (thrift * delayNs(smallest, smallest.inputFf) * repeater.areaUm2) / (smallest.areaUm2 || 1),
        );
        return costs.map((cost) => cost / Math.min(...costs));
      }),
    ),
  );
  const chosen = [0];
  const regretWith = (added: number): number =>
    situations.reduce((sum, costs) => sum + Math.min(...[...chosen, added].map((i) => costs[i])), 0);
  while (chosen.length < MAX_OF_EACH_KIND) {
    const best = [...repeaters.keys()].reduce((a, b) => (regretWith(b) < regretWith(a) ? b : a));
    if (chosen.includes(best)) break;
    chosen.push(best);
  }
  return repeaters.filter((_, index) => chosen.includes(index));
}
