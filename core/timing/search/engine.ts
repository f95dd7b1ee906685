import type { Design } from "../../design/design.ts";
import { type Bound, EARLY, LATE, type PinId } from "../../design/ids.ts";
import type { DelayModel } from "../delay/delay-model.ts";
import { Delays } from "../delay/delays.ts";
import { Loads } from "../delay/loads.ts";
import type { WireModel } from "../delay/wire-model.ts";
import { Endpoints } from "../graph/endpoints.ts";
import { type GraphObserver, TimingGraph } from "../graph/graph.ts";
import { Analysis } from "./analysis.ts";
import { ArrivalStore } from "./arrival-store.ts";
import { ClockPaths } from "./clock-paths.ts";
import { Tags } from "./tags.ts";

const BOUNDS: readonly Bound[] = [LATE, EARLY];

/** The parts of the timer, wired together, and the order in which they are brought up to date. */
export class Engine implements GraphObserver {
  readonly graph: TimingGraph;
  readonly loads: Loads;
  readonly tags: Tags;
  readonly endpoints: Endpoints;
  readonly clockPaths: ClockPaths;
  /** By bound. */
  readonly analyses: readonly Analysis[];
  readonly unsubscribe: () => void;

  constructor(
    readonly design: Design,
    readonly model: DelayModel,
    wires: WireModel,
  ) {
    const graph = new TimingGraph(design, this);
    this.graph = graph;
    this.loads = new Loads(design, wires);
    this.tags = new Tags(design.constraints);
    this.endpoints = new Endpoints(graph);
    const results = BOUNDS.map((bound) => ({
      store: new ArrivalStore(),
      delays: new Delays(graph, this.loads, model, bound),
    }));
    this.clockPaths = new ClockPaths(graph, this.tags, results);
    this.analyses = BOUNDS.map(
      (bound) => new Analysis(graph, this.tags, this.endpoints, this.clockPaths, results, bound),
    );
    for (const bound of BOUNDS)
      this.analyses[bound].onClockChange = (vertex) => this.analyses[1 - bound].invalidateFanout(vertex);
    this.unsubscribe = design.subscribe(graph);
  }

  /** Setup needs only the clocks of the early bound, so early data is timed only when hold is asked about. */
  update(bound: Bound): Analysis {
    const [late, early] = this.analyses;
    this.graph.sync();
    early.updateClocks();
    late.update();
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
