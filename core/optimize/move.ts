import type { Services } from "../base/services.ts";
import type { PinId } from "../design/ids.ts";
import { Timer } from "../timing/timer.ts";
import { BackOff } from "./back-off.ts";
import type { Judge } from "./judge.ts";
import { MoveLedger } from "./move-ledger.ts";
import { Prices } from "./price/prices.ts";
import type { Candidate } from "./trial/candidate.ts";
import { Trial, type TrialOutcome } from "./trial/trial.ts";

/** Looks at one driver at a time, and proposes changes around it. It edits nothing: the `Trial` decides. */
export interface MoveGenerator {
  /** Alternatives, of which at most one is kept. `timer.local` is up to date at the driver. */
  propose(driver: PinId): readonly Candidate[];
  /** A cheap test that spares `propose` the drivers at which it has no chance. They do not count as failures. */
  isPromising?(driver: PinId): boolean;
  /**
   * For a move that takes long to propose or to try: after a failure at a driver, it skips the next few visits there.
   * With `unless-critical`, it skips none while the driver's slack is about the worst.
   */
  readonly backOff?: "always" | "unless-critical";
}

/** A move within a step. It changes the design around one driver if that pays, and returns whether it did. */
export type Move = (driver: PinId) => boolean;

export interface MoveDeclaration {
  readonly name: string;
  readonly summary?: string;
  /**
   * Called once for each step that uses the move. `defineMove` makes it from a generator. Writing the function yourself
   * is the older form, in which a move edits, prices and decides by itself, and feels only the terms that it asks for.
   */
  create(services: Services): Move;
}

/** Declares a move by its generator. What `create` gives can also be called by itself, outside the loop. */
export function defineMove(
  move: Omit<MoveDeclaration, "create"> & { create(services: Services): MoveGenerator | Move },
): MoveDeclaration {
  return {
    ...move,
    create(services) {
      const generator = move.create(services);
      if (typeof generator === "function") return generator;
      if (typeof generator?.propose !== "function")
        throw new Error(`The move "${move.name}" must create an object with a propose function.`);
      const attempt = throughTrial(generator, services);
      return Object.assign((driver: PinId) => attempt(driver).isKept, { generator });
    },
  };
}

type Attempt = (driver: PinId) => Omit<TrialOutcome, "gainNs"> & { readonly gainNs?: number };

/** How many visits a move that backs off skips after its first failure at a driver, and at most. */
const [FIRST_SKIP, LONGEST_SKIP] = [3, 7];

const boundMoves = new WeakSet<Move>();
const SKIPPED: TrialOutcome = { tried: 0, isKept: false, gainNs: 0 };

/** Joins a move to a step's trial, vetoes and statistics. One that is joined already stays as it is. */
export function bindMove(
  name: string,
  made: Move & { readonly generator?: MoveGenerator },
  services: Services,
  judge: Judge,
): Move {
  if (boundMoves.has(made)) return made;
  if (typeof made !== "function") throw new Error(`The move "${name}" must be declared with defineMove.`);
  const { generator } = made;
  const attempt = generator === undefined ? selfDeciding(made, judge) : throughTrial(generator, services, judge);
  const counts = services.get(MoveLedger).countsOf(name, generator !== undefined);
  const move: Move = (driver) => {
    const startMs = performance.now();
    const { tried, isKept, gainNs } = attempt(driver);
    counts.seconds += (performance.now() - startMs) / 1000;
    counts.visits++;
    counts.tried += tried;
    if (isKept) counts.kept++;
    if (counts.gainNs !== undefined) counts.gainNs += gainNs ?? 0;
    return isKept;
  };
  boundMoves.add(move);
  return move;
}

function throughTrial(generator: MoveGenerator, services: Services, judge?: Judge): Attempt {
  const [trial, prices, { local }] = [services.get(Trial), services.get(Prices), services.get(Timer)];
  const backOff = generator.backOff === undefined ? undefined : new BackOff(FIRST_SKIP, LONGEST_SKIP);
  const options = { judge };
  return (driver) => {
    if (generator.isPromising?.(driver) === false) return SKIPPED;
    if (
      backOff?.skips(driver) &&
      (generator.backOff === "always" || local.slackNs(driver) >= prices.rates.slackFloorNs)
    )
      return SKIPPED;
    const outcome = trial.keepBest(generator.propose(driver), options);
    backOff?.record(driver, outcome.isKept);
    return outcome;
  };
}

/** The adapter for moves of the older form. The core sees only whether one changed the design, and can veto that. */
function selfDeciding(move: Move, judge: Judge): Attempt {
  return (driver) => ({ tried: 1, isKept: judge.propose(() => move(driver)) });
}
