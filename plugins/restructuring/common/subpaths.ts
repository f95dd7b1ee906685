/** Stretches of a timing path as alternating ANDs and ORs, which is the form that both path restructurers start from. */
import type { PinId, Timer } from "tauten";
import { type Point, pointOf } from "tauten/physical";
import { meanArrivalNs, type TimingPath } from "tauten/timing";
import { faninsOf } from "../../kit/pin-timing.ts";
import { hopsOf } from "../../kit/worst-paths.ts";
import { type Form, literalCountOf, not } from "./forms.ts";
import { type Chain, type Forms, truthOfPin } from "./truth.ts";
import { isFree, isRepeater, type Source, sourcesOf, type Window, windowOf } from "./window.ts";

/** A gate on a path, with the input by which the path enters it. */
export interface PathGate {
  readonly driver: PinId;
  readonly input: number;
  /** Its function, with that input written once. */
  readonly chain: Chain;
}

/** Signals that join the path through one wide gate. Their variables are a window's sources. */
export interface Run {
  readonly isAnd: boolean;
  readonly terms: Form[];
}

export interface Subpath {
  readonly window: Window;
  readonly sources: readonly Source[];
  /** By source. */
  readonly arrivalsNs: readonly number[];
  readonly points: readonly Point[];
  /** From the start on. ANDs and ORs alternate, and the first run holds the path's own signal too. */
  readonly runs: readonly Run[];
}

/** The path's longest stretches of gates that are unate in it. An XOR, or a multiplexer's select, ends one. */
export function stretchesOf(timer: Timer, forms: Forms, path: TimingPath): PathGate[][] {
  const { design } = timer;
  const stretches: PathGate[][] = [[]];
  for (const { driver, input: pin } of hopsOf(timer, path).slice(1)) {
    const input = design.indexOf(pin);
    const chains = isFree(timer, driver) ? forms.chainsThrough(truthOfPin(design.cellPinOf(driver)), input) : [];
    const sizeOf = ({ inner, outer }: Chain): number => literalCountOf(inner) + literalCountOf(outer);
    const [chain] = chains.sort((a, b) => sizeOf(a) - sizeOf(b));
    if (chain === undefined) stretches.push([]);
    else stretches[stretches.length - 1].push({ driver, input, chain });
  }
  return stretches.filter((stretch) => stretch.length > 0);
}

/** Every part of a stretch that starts at a gate other than a repeater. Those before it are part of its window anyway. */
export function* partsOf(timer: Timer, stretch: readonly PathGate[], maxGates: number): Generator<PathGate[]> {
  for (const [first, { driver }] of stretch.entries()) {
    if (isRepeater(timer, driver)) continue;
    for (let last = first, count = 0; last < stretch.length; last++) {
      count += Number(!isRepeater(timer, stretch[last].driver));
      if (count <= maxGates) yield stretch.slice(first, last + 1);
    }
  }
}

/** Pushes the inversions off the path by De Morgan's rule, from its end back, and joins like gates into runs. */
export function subpathOf(timer: Timer, stretch: readonly PathGate[]): Subpath {
  const { design, local } = timer;
  const window = windowOf(
    timer,
    stretch.map(({ driver }) => driver),
  );
  const sources = sourcesOf(timer, window);
  const runs: Run[] = [];
  const join = (isAnd: boolean, term: Form): void => {
    // The terms of a like gate at the side are terms of the run. So a constant that changes nothing adds none.
    const plain = isAnd ? term : not(term);
    const isLike = typeof plain !== "number" && plain.op === "and" && !plain.isInverted;
    const terms = isLike ? plain.terms.map((one) => (isAnd ? one : not(one))) : [term];
    if (terms.length > 0 && runs[0]?.isAnd !== isAnd) runs.unshift({ isAnd, terms: [] });
    runs[0]?.terms.push(...terms);
  };
  // A side input that branches off the path itself is a source too, so the old gates up to there stay.
  const variableOf = (driver: PinId): number => {
    const known = sources.findIndex((source) => source.driver === driver);
    return known >= 0 ? known : sources.push({ driver, literal: -1 }) - 1;
  };
  let isInverted = false;
  for (const [index, { driver, chain }] of [...stretch.entries()].reverse()) {
    const fanins = faninsOf(timer, driver);
    const renamed = (form: Form): Form =>
      typeof form === "number"
        ? 2 * variableOf(fanins[form >> 1]) + (form & 1)
        : { ...form, terms: form.terms.map(renamed) };
    const term = (form: Form): Form => (isInverted ? not(renamed(form)) : renamed(form));
    join(chain.isSum === isInverted, term(chain.outer));
    join(chain.isSum !== isInverted, term(chain.inner));
    if (index === 0) join(runs[0]?.isAnd ?? true, term(chain.literal));
    isInverted = isInverted !== ((chain.literal & 1) === 1);
  }
  const arrivalsNs = sources.map(({ driver }) => Math.max(meanArrivalNs(local, driver), 0));
  return { window, sources, arrivalsNs, points: sources.map(({ driver }) => pointOf(design, driver)), runs };
}
