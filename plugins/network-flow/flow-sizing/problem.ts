/** Sections 3 and 5.1: the sizes of some gates as an option problem, for Σ critical-sink delay / allocated slack. */

import type { Cell, Limits, PinId } from "tauten";
import { linearDelayNs } from "../../kit/linear-gate.ts";
import { meanLoadFf } from "../../kit/pin-timing.ts";
import type { Criticality } from "../common/criticality.ts";
import { type Fit, fitsOf, netsAround } from "../common/gates.ts";
import { type NetFunction, type OptionProblem, problemOf } from "../common/option-problem.ts";

/** Load beyond a size's limit, or beyond the present if that is more, counts this many times over. */
const OVERLOAD = 1000;
/** The fit is only linear, so limits are approached no closer than this. */
const LIMIT_MARGIN = 0.95;

/** `spare` is how much the gates' weights may grow together. */
export function sizingProblem(
  criticality: Criticality,
  limits: Limits,
  drivers: readonly PinId[],
  weightOf: (cell: Cell) => number,
  spare: number,
): { problem: OptionProblem; cells: Cell[][] } {
  const { timer } = criticality;
  const { design } = timer;
  const fits = drivers.map((driver) => fitsOf(timer, limits, driver, true));
  const cells = fits.map((own) => own.map(({ cell }) => cell as Cell));
  const nets = netsAround(timer, drivers).map(({ driver, set, sinks, sinkSets }): NetFunction => {
    const own: Fit[] = fits[set] ?? fitsOf(timer, limits, driver, false);
    const alpha = criticality.criticalAmong(sinks).length / criticality.allocatedNs(driver);
    const presentFf = meanLoadFf(timer.local, driver);
    const excessFf = Math.max(presentFf - LIMIT_MARGIN * own[0].maxLoadFf, 0);
    return {
      driver: set,
      sinks: sinkSets.filter((sink) => sink >= 0),
      cost(option, sink, size) {
        let loadFf = presentFf;
        for (const [at, pin] of sinks.entries())
          if (sink >= 0 && sinkSets[at] === sink)
            loadFf += cells[sink][size].pins[design.indexOf(pin)].capacitanceFf - design.cellPinOf(pin).capacitanceFf;
        return (
          alpha *
          linearDelayNs(
            own[option],
            loadFf + OVERLOAD * Math.max(loadFf - LIMIT_MARGIN * own[option].maxLoadFf - excessFf, 0),
          )
        );
      },
    };
  });
  const sets = cells.map((sizes) => ({ costs: sizes.map(() => 0), weights: sizes.map(weightOf) }));
  return {
    problem: problemOf(
      sets,
      nets,
      sets.reduce((sum, { weights }) => sum + weights[0], spare),
    ),
    cells,
  };
}
