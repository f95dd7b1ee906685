import { definePlugin, defineTransform, type TransformContext, Type } from "tauten";
import { heatUwPerFf, measureWireHeat } from "tauten/power";
import { capOf } from "../../kit/guards.ts";
import { costsOf, type Shifts } from "../common/analytical.ts";
import { Replacement, replacementOptions } from "../common/replacement.ts";
import { improveInRounds } from "../common/rounds.ts";
import { multiStarWeights } from "./multi-star.ts";
import { multiplierOf, type Trial } from "./multiplier.ts";

/** If the closed form's weight overspends, it grows by this factor until it does not, and is then bisected. */
const [GROWTH, MAX_TRIES] = [4, 5];

function movesOf({ cells, placed, model }: Replacement, shifts: Shifts): Trial["moves"] {
  const others = new Map(shifts);
  return cells.map((cell) => {
    const moved = costsOf(placed.of(cell), others, model);
    others.delete(cell);
    const unmoved = costsOf(placed.of(cell), others, model);
    others.set(cell, shifts.get(cell) ?? { xUm: 0, yUm: 0 });
    return { gain: unmoved.timing - moved.timing, powerUw: moved.powerUw - unmoved.powerUw };
  });
}

/** Places within a cap on wire power, which is checked on the timer's own wires. */
class CappedPlacer {
  readonly stats = { closedFormWeight: 0, weight: 0, vetoes: 0 };

  constructor(
    private readonly context: TransformContext,
    private readonly capUw: number,
  ) {}

  place(replacement: Replacement, step: number): boolean {
    const { design, timer } = this.context;
    const { nets, model } = replacement;
    const allowanceUw = this.capUw - measureWireHeat(timer).wirePowerUw;
    const addedBy = (shifts: Shifts): number =>
      costsOf(nets, shifts, model).powerUw - costsOf(nets, new Map(), model).powerUw;
    /** Gives the power that it added. Its edits stay only if that is allowed, and it `keeps`. */
    const attempt = (shifts: Shifts, budgetUw: number, keeps = true): number => {
      let addedUw = Infinity;
      design.transact(() => {
        const done = replacement.apply(shifts, budgetUw);
        if (done !== undefined) addedUw = measureWireHeat(timer).wirePowerUw - (this.capUw - allowanceUw);
        this.stats.vetoes += done?.vetoes ?? 0;
        return keeps && addedUw <= allowanceUw;
      });
      timer.update();
      return addedUw;
    };
    const free = replacement.shifts(step);
    const trialUw = attempt(free, Infinity);
    if (trialUw <= allowanceUw || trialUw === Infinity) return trialUw <= allowanceUw;

    const trial = {
      moves: movesOf(replacement, free),
      globalUw: addedBy(free),
      detailedUw: Math.max(trialUw - addedBy(free), 0),
    };
    const { weight: closedForm, reserveUw } = multiplierOf(trial, allowanceUw);
    const { timing, powerUw } = costsOf(nets, free, model);
    const constrained = (weight: number, keeps: boolean): boolean => {
      const shifts = replacement.shifts(step, weight);
      return (
        addedBy(shifts) <= allowanceUw - reserveUw / 2 &&
        attempt(shifts, allowanceUw - addedBy(shifts), keeps) <= allowanceUw
      );
    };
    let [low, high] = [closedForm > 0 && closedForm < Infinity ? closedForm : timing / powerUw / GROWTH ** 2, Infinity];
    this.stats.closedFormWeight = this.stats.weight = low;
    if (constrained(low, true)) return true;
    for (let tries = 0; tries < MAX_TRIES; tries++) {
      const weight = high < Infinity ? Math.sqrt(low * high) : GROWTH * low;
      [low, high] = constrained(weight, false) ? [low, weight] : [weight, high];
    }
    this.stats.weight = Math.min(high, GROWTH * low);
    return high < Infinity && constrained(high, true);
  }
}

const powerConstrainedPlace = defineTransform({
  name: "power-constrained-place",
  summary: "Places the near-critical cells afresh for timing, with the power of the wires held under a cap.",
  needs: ["placement", "clock"],
  options: Type.Object({
    allowance: Type.Number({
      minimum: 0,
      default: 0.03,
      description: "ε: how much wire power may grow, as a share of what it is.",
    }),
    ...replacementOptions,
  }),
  async run(context, options) {
    const { timer, judge } = context;
    const startUw = measureWireHeat(timer).wirePowerUw;
    const capUw = capOf(judge, "wirePower", startUw, options.allowance);
    const [placer, uwPerFf] = [new CappedPlacer(context, capUw), heatUwPerFf(timer)];
    const stats = await improveInRounds(context, options.rounds, (step) =>
      placer.place(new Replacement(context, options, multiStarWeights, uwPerFf), step),
    );
    return { ...stats, ...placer.stats, startUw, capUw, wirePowerUw: measureWireHeat(timer).wirePowerUw };
  },
});

export default definePlugin({ name: "power-constrained-place", transforms: [powerConstrainedPlace] });
