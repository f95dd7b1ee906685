import type { PathScope } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import { type Bound, EARLY, LATE, type PinId } from "../../design/ids.ts";
import type { DelayModel } from "../delay/delay-model.ts";
import { Delays, SLEWS } from "../delay/delays.ts";
import { pinsCheckedUnder } from "../delay/loaded-margin.ts";
import { Loads } from "../delay/loads.ts";
import type { WireModel } from "../delay/wire-model.ts";
import { Endpoints } from "../graph/endpoints.ts";
import { DATA, type GraphObserver, TimingGraph } from "../graph/graph.ts";
import { Analysis } from "./analysis.ts";
import { BoundResults } from "./bound-results.ts";
import { ClockPaths } from "./clock-paths.ts";
import type { SearchContext } from "./context.ts";
import { Crpr } from "./crpr.ts";
import { Tags } from "./tags.ts";

const BOUNDS: readonly Bound[] = [LATE, EARLY];

/** The parts of the timer, wired together, and the order in which they are brought up to date. */
export class Engine implements GraphObserver, SearchContext {
  readonly graph: TimingGraph;
  readonly loads: Loads;
  readonly tags: Tags;
  readonly endpoints: Endpoints;
  readonly clockPaths: ClockPaths;
  readonly crpr: Crpr;
  /** By bound. */
  readonly results: readonly BoundResults[];
  readonly analyses: readonly Analysis[];
  readonly unsubscribe: () => void;

  constructor(
    readonly design: Design,
    readonly model: DelayModel,
    readonly wires: WireModel,
    query?: PathScope,
  ) {
    const graph = new TimingGraph(design, this);
    this.graph = graph;
    this.loads = new Loads(design, wires);
    this.tags = new Tags(design, graph.innerPoints, query);
    this.endpoints = new Endpoints(graph);
    this.results = BOUNDS.map(
      (bound) => new BoundResults(design, this.tags, new Delays(graph, this.loads, model, bound), bound),
    );
    this.clockPaths = new ClockPaths(graph, this.tags, this.results);
    this.crpr = new Crpr(graph, this.tags, this.clockPaths, this.results);
    this.analyses = this.results.map((results) => new Analysis(this, results));
    for (const bound of BOUNDS) {
      // The other bound launches from a clock, but only checks against data.
      this.analyses[bound].onClockChange = (vertex) =>
        this.analyses[1 - bound].invalidateFanout(vertex, graph.role[vertex] === DATA ? 0 : SLEWS);
    }
    this.unsubscribe = design.subscribe(graph);
  }

  /** Setup needs only the early cone of the early bound, so the rest is timed only when hold is asked about. */
  update(bound: Bound): Analysis {
    const [late, early] = this.analyses;
    this.graph.sync();
    // What early data may be credited by CRPR depends on the late clock, so the two can need a second round.
    do {
      early.updateClocks();
      late.update();
    } while (early.hasStaleClocks);
    if (bound === EARLY) early.update();
    return this.analyses[bound];
  }

  updateRequired(bound: Bound): Analysis {
    this.update(bound).updateRequired();
    return this.analyses[bound];
  }

  grow(pinCount: number, arcCount: number): void {
    this.loads.grow(pinCount);
    for (const analysis of this.analyses) analysis.grow(pinCount, arcCount);
  }

  vertexChanged(vertex: PinId): void {
    this.loads.invalidate(vertex);
    for (const analysis of this.analyses) analysis.invalidate(vertex);
    if (this.design.library.hasLoadedChecks)
      for (const pin of pinsCheckedUnder(this.graph, vertex)) this.sinkChanged(pin);
  }

  sinkChanged(pin: PinId): void {
    for (const analysis of this.analyses) analysis.invalidateSink(pin);
  }

  everythingChanged(): void {
    this.endpoints.rebuild();
    this.loads.invalidateAll();
    for (const analysis of this.analyses) analysis.invalidateAll();
  }
}
