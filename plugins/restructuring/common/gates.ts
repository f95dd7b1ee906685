/** The library as restructuring sees it: the gates that it may bring in, as straight lines in their load. */

import { type Cell, Limits, type Services, Timer } from "tauten";
import { getOrCreate } from "tauten/base";
import type { Library } from "tauten/design";
import { type DelayModel, modelRepeaters, type RepeaterLibrary } from "tauten/timing";
import { fitLine } from "../../kit/linear-gate.ts";
import { meanOf } from "../../kit/numbers.ts";
import { symmetricInputsOf } from "../../kit/pin-symmetries.ts";
import { effectiveDelayNs } from "../../kit/slew-penalty.ts";
import { functionOf, type Matchable, Matches } from "./matches.ts";
import { Forms } from "./truth.ts";

/** Delays are fitted between these loads, in units of a gate's own input. */
const FITTED_GAINS = [1, 4];
/** A size is worth modelling if it is this much stronger than the last one. Sizing can still refine to the others. */
const SIZE_STEP = 1.5;
const MAX_SIZES = 4;
/** The wire to a new gate's input, in inputs of the smallest inverter. */
const WIRE_GAIN = 0.3;

/** A size of a gate. Its delays are means of rise and fall, and include what its slew costs the next gate. */
export interface GateSize {
  readonly cell: Cell;
  /** By input, without a load. */
  readonly delaysNs: readonly number[];
  readonly inputsFf: readonly number[];
  readonly nsPerFf: number;
}

/** Its `cell` is the smallest size, and its `classes` are the symmetric inputs, each with the quickest first. */
export interface GateFamily extends Matchable {
  readonly sizes: readonly GateSize[];
}

/** The cells that may be brought in. Generic ones only where there are no others. */
export function usableCellsOf(library: Library): Cell[] {
  const isMapped = library.cells.some((cell) => cell.generic === undefined);
  return library.cells.filter((cell) => library.isUsable(cell) && !(isMapped && cell.generic));
}

/** The usable cells with one output that follows every input, smallest first. */
export function plainCellsOf(library: Library): Cell[] {
  const follows = (cell: Cell, input: number): boolean =>
    Object.values(functionOf(cell).responseTo(input)).includes(true) &&
    cell.arcs.some(({ from, delayNs }) => from === input && delayNs.some((table) => table !== undefined));
  return usableCellsOf(library)
    .filter((cell) => cell.isCombinational && !cell.isSpecial && cell.pins.length === cell.inputCount + 1)
    .filter((cell) => functionOf(cell) !== undefined)
    .filter((cell) => cell.pins.every((_, input) => input === cell.inputCount || follows(cell, input)))
    .sort((a, b) => a.areaUm2 - b.areaUm2);
}

/** By transition, an input's delay with what the output's slew costs the next gate. NaN for one that it lacks. */
export function effectiveDelaysNs(
  cell: Cell,
  input: number,
  loadFf: number,
  model: DelayModel,
  { nominalSlewNs, delayPerSlew }: RepeaterLibrary,
): number[] {
  const arc = cell.arcs.find(({ from }) => from === input);
  return [0, 1, 2, 3].map((transition) =>
    arc?.delayNs[transition] === undefined
      ? Number.NaN
      : effectiveDelayNs(model, arc, transition, nominalSlewNs, loadFf, delayPerSlew, nominalSlewNs),
  );
}

export class Gates {
  readonly model: DelayModel;
  readonly repeaters: RepeaterLibrary;
  readonly cells: readonly Cell[];
  /** Those with at least one input, smallest first. */
  readonly families: readonly GateFamily[];
  readonly inverters: GateFamily | undefined;
  /** The input of the smallest inverter. */
  readonly unitFf: number;
  readonly wireFf: number;
  readonly forms = new Forms();
  private knownMatches: Matches<GateFamily> | undefined;

  constructor(services: Services) {
    const { design, local } = services.get(Timer);
    this.model = local.model;
    this.cells = plainCellsOf(design.library);
    const repeaters = this.cells.filter((cell) => cell.repeater !== undefined);
    this.repeaters = modelRepeaters(repeaters, local.model, services.get(Limits));
    const byFamily = new Map<number, Cell[]>();
    for (const cell of this.cells) if (cell.inputCount > 0) getOrCreate(byFamily, cell.family, () => []).push(cell);
    this.families = [...byFamily.values()].map((cells) => this.familyOf(cells));
    this.inverters = this.families.find(({ cell }) => cell.repeater === "inverter");
    this.unitFf = this.inverters?.sizes[0].inputsFf[0] ?? 0;
    this.wireFf = design.wire.ffPerUm > 0 ? WIRE_GAIN * this.unitFf : 0;
  }

  /** Of the families with two or more inputs. */
  get matches(): Matches<GateFamily> {
    this.knownMatches ??= new Matches(this.families.filter(({ cell }) => cell.inputCount > 1));
    return this.knownMatches;
  }

  /** The smallest family whose truth table has this key. */
  withFunction(key: string): GateFamily | undefined {
    return this.families.find(({ cell }) => functionOf(cell).key === key);
  }

  private familyOf(cells: readonly Cell[]): GateFamily {
    const sizes: GateSize[] = [];
    const fitted = cells.map((cell) => this.fit(cell));
    for (const gate of fitted.sort((a, b) => a.cell.areaUm2 - b.cell.areaUm2 || a.nsPerFf - b.nsPerFf))
      if (sizes.length < MAX_SIZES && SIZE_STEP * gate.nsPerFf < (sizes.at(-1)?.nsPerFf ?? Infinity)) sizes.push(gate);
    const [{ cell, delaysNs }] = sizes;
    const classes = symmetricInputsOf(cell);
    return { cell, sizes, classes: classes.map((pins) => pins.toSorted((a, b) => delaysNs[a] - delaysNs[b])) };
  }

  private fit(cell: Cell): GateSize {
    const inputsFf = cell.pins.slice(0, cell.inputCount).map((pin) => pin.capacitanceFf);
    const scaleFf = Math.max(meanOf(inputsFf), 1e-3);
    const loadsFf = FITTED_GAINS.map((gain) => gain * scaleFf);
    const [lowNs, highNs] = loadsFf.map((loadFf) =>
      inputsFf.map((_, input) =>
        meanOf(effectiveDelaysNs(cell, input, loadFf, this.model, this.repeaters).filter(Number.isFinite)),
      ),
    );
    // The inputs share one drive resistance, and each has its own intrinsic delay.
    const { nsPerFf } = fitLine(loadsFf, [meanOf(lowNs), meanOf(highNs)]);
    const delaysNs = lowNs.map((delayNs, input) => fitLine(loadsFf, [delayNs, highNs[input]], nsPerFf).intrinsicNs);
    return { cell, delaysNs, inputsFf, nsPerFf };
  }
}
