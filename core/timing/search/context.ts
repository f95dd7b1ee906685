import type { Loads } from "../delay/loads.ts";
import type { Endpoints } from "../graph/endpoints.ts";
import type { TimingGraph } from "../graph/graph.ts";
import type { BoundResults } from "./bound-results.ts";
import type { ClockPaths } from "./clock-paths.ts";
import type { Crpr } from "./crpr.ts";
import type { Tags } from "./tags.ts";

/** What the searches of both bounds share. */
export interface SearchContext {
  readonly graph: TimingGraph;
  readonly loads: Loads;
  readonly endpoints: Endpoints;
  readonly tags: Tags;
  readonly clockPaths: ClockPaths;
  readonly crpr: Crpr;
  /** By bound. */
  readonly results: readonly BoundResults[];
}
