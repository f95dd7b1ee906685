/** What a page carries for its script to draw. This file is compiled for the browser too, and so imports nothing. */

/** Columns by cell, in database units. */
export interface LayoutData {
  readonly dbuPerUm: number;
  readonly die: readonly [left: number, bottom: number, right: number, top: number];
  readonly xDbu: readonly number[];
  readonly yDbu: readonly number[];
  readonly widthDbu: readonly number[];
  readonly heightDbu: readonly number[];
  readonly names: readonly string[];
  /** An index into `cellNames`. */
  readonly cells: readonly number[];
  readonly cellNames: readonly string[];
  /** Null for a cell on no constrained path. */
  readonly slackNs: readonly (number | null)[];
  /** An index into `CHANGES`. */
  readonly changes: readonly number[];
  /** The slacks at the two ends of the colour scale. */
  readonly scaleNs: readonly [worst: number, ample: number];
  readonly criticalPath: readonly (readonly [xDbu: number, yDbu: number])[];
  readonly grid?: GridData;
}

/** What an FPGA's layout has besides. Its cells are LUTs, flip-flops and pads. */
export interface GridData {
  readonly tileDbu: number;
  /** Those that take clusters or pads. */
  readonly tiles: readonly (readonly [x: number, y: number])[];
  /** The cells of each LUT that has copies. */
  readonly duplicates: readonly (readonly number[])[];
}

/** A cell that was both resized and moved counts as resized. */
export const CHANGES = ["unchanged", "added", "resized", "moved"] as const;

export interface RunData {
  readonly kind: "run";
  /** For each chart, its metric on the input and after each kept step. */
  readonly progress: readonly { readonly id: string; readonly values: readonly (number | null)[] }[];
  readonly stepNames: readonly string[];
  readonly histograms: readonly {
    readonly when: "before" | "after";
    readonly fromNs: number;
    readonly toNs: number;
    readonly count: number;
  }[];
  readonly layout?: LayoutData;
}

export interface IntervalData {
  readonly arm: string;
  readonly ratio: number;
  readonly low: number | null;
  readonly high: number | null;
  readonly verdict: "better" | "worse" | "unresolved" | "reference";
}

export interface TrajectoryData {
  readonly arm: string;
  readonly step: string;
  readonly seconds: number;
  readonly value: number;
}

export interface ExperimentData {
  readonly kind: "experiment";
  /** Best first. */
  readonly arms: readonly string[];
  /** By the metric's name, with the one that decides first. */
  readonly intervals: readonly (readonly [metric: string, readonly IntervalData[]])[];
  /** The charts of one metric against another: the element's id, and the two metrics' names. */
  readonly tradeOffs: readonly (readonly [id: string, x: string, y: string])[];
  readonly trajectoryTitle: string;
  readonly trajectories: readonly (readonly [design: string, readonly TrajectoryData[]])[];
}

export type PageData = RunData | ExperimentData;
