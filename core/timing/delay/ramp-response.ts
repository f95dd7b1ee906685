const SAMPLES = 64;
const BISECTIONS = 40;

/** Where an increasing function reaches `target`, between zero and `high`. */
function solve(increasing: (x: number) => number, target: number, high: number): number {
  let [from, to] = [0, high];
  for (let step = 0; step < BISECTIONS; step++) {
    if (increasing((from + to) / 2) < target) from = (from + to) / 2;
    else to = (from + to) / 2;
  }
  return (from + to) / 2;
}

/**
 * How much longer a driver's real edge is than its table says. Dartu, Menezes and Pileggi (TCAD 1996) model a gate as a
 * ramp behind a resistance, fitted to the table from the lower threshold to half swing; above that, the edge then has
 * an exponential tail. For a lumped load, the stretch depends only on RC over slew, so it is tabulated once.
 */
export class RampResponse {
  private readonly stretches = new Float64Array(SAMPLES + 1);
  /** Beyond this ratio, even a step is too slow to fit the table. */
  private readonly maxRatio: number;

  /** `low` and `high` are the fractions of the swing between which slew is measured. */
  constructor(low: number, high: number) {
    const lowerPart = (0.5 - low) / (high - low);
    this.maxRatio = lowerPart / Math.log((1 - low) / 0.5);
    this.stretches.fill(1);
    for (let sample = 1; sample <= SAMPLES && this.maxRatio > 0; sample++) {
      const tau = (this.maxRatio * sample) / SAMPLES;
      const unitRamp = (time: number): number => (time <= 0 ? 0 : time + tau * Math.expm1(-time / tau));
      const crossing = (level: number, ramp: number): number =>
        solve((time) => (unitRamp(time) - unitRamp(time - ramp)) / ramp, level, ramp + 40 * tau);
      const ramp = Math.max(
        solve((length) => crossing(0.5, length) - crossing(low, length), lowerPart, 2 / (high - low)),
        1e-4,
      );
      this.stretches[sample] = crossing(high, ramp) - crossing(low, ramp);
    }
  }

  /** The factor on a table's slew, given the driver's RC over that slew. */
  stretch(ratio: number): number {
    if (!(ratio > 0 && ratio < this.maxRatio)) return 1;
    const position = (ratio / this.maxRatio) * SAMPLES;
    const below = Math.floor(position);
    return this.stretches[below] + (position - below) * (this.stretches[below + 1] - this.stretches[below]);
  }
}
