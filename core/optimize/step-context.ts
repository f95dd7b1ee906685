import type { Random } from "../base/random.ts";
import type { Services } from "../base/services.ts";
import type { Design } from "../design/design.ts";
import type { Timer } from "../timing/timer.ts";
import type { Judge } from "./judge.ts";

/** What a step has to work with. */
export interface StepContext extends Services {
  readonly design: Design;
  readonly timer: Timer;
  /** Keeps or undoes edits by the flow's objective and the plugins' vetoes. */
  readonly judge: Judge;
  /** The only source of chance that keeps a run repeatable. */
  readonly random: Random;
  /** Reports progress, from 0 to 1, and lets signals in. False means finish now, with the best design so far. */
  proceed(fraction: number): Promise<boolean>;
}

/** What a transform reports of its work. */
export interface Stats {
  readonly tried: number;
  readonly kept: number;
  /** Why it ended, in a few words. */
  readonly stopped?: string;
  readonly [more: string]: number | string | boolean | undefined;
}
