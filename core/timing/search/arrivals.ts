import type { Design } from "../../design/design.ts";
import { FALL, type InstanceId, LATE, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import { DATA, TIMED_CLOCK } from "../graph/clock-roles.ts";
import type { TimingGraph } from "../graph/graph.ts";
import type { ArrivalStore } from "./arrival-store.ts";
import type { BoundResults } from "./bound-results.ts";
import type { Checks } from "./checks.ts";
import { ClockStarts } from "./clock-starts.ts";
import type { SearchContext } from "./context.ts";
import { Draft, type Receiver } from "./draft.ts";
import { Launches } from "./launches.ts";
import type { Tags } from "./tags.ts";

/** Computes a vertex's arrivals, for one bound, from those of its fanin. */
export class Arrivals {
  private readonly design: Design;
  private readonly graph: TimingGraph;
  private readonly tags: Tags;
  private readonly store: ArrivalStore;
  private readonly draft: Draft;
  private readonly launches: Launches;
  private readonly clockStarts: ClockStarts;

  constructor(
    private readonly context: SearchContext,
    private readonly results: BoundResults,
    checks: Checks,
  ) {
    this.design = context.graph.design;
    this.graph = context.graph;
    this.tags = context.tags;
    this.store = results.store;
    this.draft = new Draft(results.store);
    this.launches = new Launches(context, results, checks, this.draft);
    this.clockStarts = new ClockStarts(context, results);
  }

  /** True if the vertex's arrivals changed. */
  compute(vertex: PinId): boolean {
    this.gather(vertex);
    if (this.graph.role[vertex] !== DATA) this.clockStarts.offerAt(vertex);
    return this.store.commit(vertex);
  }

  /** Gives `tracer` every arrival at the vertex but the clocks that start there, and changes nothing. */
  replay(vertex: PinId, tracer: Receiver): void {
    this.draft.tracer = tracer;
    this.gather(vertex);
    this.draft.tracer = undefined;
  }

  private gather(vertex: PinId): void {
    const { design, graph, launches } = this;
    this.store.beginDraft();
    for (let driver = vertex; driver !== NONE; driver = graph.nextDriver(vertex, driver)) {
      const instance = design.instanceOf(driver);
      if (instance === NONE) {
        if (design.drives(driver)) launches.fromPort(driver);
        continue;
      }
      const arcs = graph.arcs.of(instance);
      const output = design.indexOf(driver);
      for (let i = 0; i < arcs.length; i++) {
        const arc = arcs[i];
        if (arc.to !== output) continue;
        const input = design.pinOf(instance, arc.from);
        const at = 4 * (design.firstArcOf(instance) + arc.index);
        if (arc.kind === "launch") this.passRegister(instance, arc, at, input, driver);
        else if (graph.vertexOf[input] === NONE) continue;
        else if (arc.kind === "logic") this.passLogic(instance, arc, at, input, driver);
        else if (this.results.bound === LATE) launches.throughLatch(arc, at, input, driver);
      }
    }
    launches.fromInnerPins(vertex);
  }

  private passLogic(instance: InstanceId, arc: Arc, at: number, input: PinId, output: PinId): void {
    const { store, tags, draft } = this;
    const { sign } = this.results;
    const { arcNs, wireNs } = this.results.delays;
    const source = this.graph.vertexOf[input];
    const hasRules = tags.hasRules(input) || tags.hasRules(output);
    for (let entry = store.first[source], end = entry + store.count[source]; entry < end; entry++) {
      const key = store.key[entry];
      if (hasRules || tags.traits[key >> 1] !== 0) {
        this.passByRules(instance, arc, at, input, output, entry);
        continue;
      }
      // The same for ordinary data between ordinary pins, which is nearly all of the timer's work.
      draft.from(entry, input, arc);
      for (let edge = RISE; edge <= FALL; edge++) {
        const timeNs = store.timeNs[entry] + sign * (arcNs[at + 2 * (key & 1) + edge] + wireNs[2 * input + (key & 1)]);
        if (!Number.isNaN(timeNs))
          draft.offer((key & ~1) | edge, timeNs, store.origin[entry], store.maxCrprNs[entry], false);
      }
    }
  }

  /** A register launches data, and passes on the source paths of generated clocks. */
  private passRegister(instance: InstanceId, arc: Arc, at: number, clockPin: PinId, output: PinId): void {
    const { store, tags, graph } = this;
    const source = graph.vertexOf[clockPin];
    this.launches.fromRegister(arc, at, clockPin, output);
    if (source === NONE || graph.role[graph.vertexOf[output]] !== TIMED_CLOCK) return;
    for (let entry = store.first[source], end = entry + store.count[source]; entry < end; entry++) {
      const { kind, generated } = tags.of(store.key[entry]);
      if (kind === "source" && !generated?.sourcePaths?.isCombinational)
        this.passByRules(instance, arc, at, clockPin, output, entry);
    }
  }

  private passByRules(instance: InstanceId, arc: Arc, at: number, input: PinId, output: PinId, entry: number): void {
    const { store, tags, results, graph } = this;
    const { crpr } = this.context;
    const stored = store.key[entry];
    const source = graph.vertexOf[input] as PinId;
    const key = tags.enter(stored, input, this.design.cellOf(instance), arc);
    if (key === NONE) return;
    const { generated } = tags.of(key);
    if (generated !== undefined && !graph.clocks.isOnSourcePath(generated, graph.vertexOf[output] as PinId)) return;
    this.draft.from(entry, input, arc);
    for (let edge = RISE; edge <= FALL; edge++) {
      const delayNs = results.arcNs(key, instance, at + 2 * (key & 1) + edge) + results.wireNs(stored, input);
      const next = Number.isNaN(delayNs) ? NONE : tags.arrive((key & ~1) | edge, output);
      if (next === NONE) continue;
      const timeNs = store.timeNs[entry] + results.sign * delayNs;
      if (tags.of(next).kind !== "data") this.draft.offer(next, timeNs, crpr.nodeOf(source, stored), 0, true);
      else if (tags.of(stored).kind === "data")
        this.draft.offer(next, timeNs, store.origin[entry], store.maxCrprNs[entry], false);
      else {
        const node = crpr.lastNodeOf(results.bound, source, entry);
        this.draft.offer(next, timeNs, node, crpr.spreadNs(node), false);
      }
    }
  }
}
