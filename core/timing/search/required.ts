import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { FALL, type InstanceId, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { Arc } from "../../design/library/cell.ts";
import type { ArrivalStore } from "./arrival-store.ts";
import type { BoundResults } from "./bound-results.ts";
import type { Checks } from "./checks.ts";
import type { SearchContext } from "./context.ts";

/** Computes a vertex's required times from those of its fanout, and the slacks of its pins and of the arcs from them. */
export class Required {
  /** Signed, by `2 * pin + edge`: the pin's worst arrival plus its slack. */
  timeNs: Float64Array = new Float64Array(0);
  /** By `4 * arc + transition`. */
  arcSlackNs: Float64Array = new Float64Array(0);
  private readonly design: Design;
  private readonly store: ArrivalStore;
  private readonly pinSlackNs = new Float64Array(2);
  private previousNs: Float64Array = new Float64Array(16);

  constructor(
    private readonly context: SearchContext,
    private readonly results: BoundResults,
    private readonly checks: Checks,
  ) {
    this.design = context.graph.design;
    this.store = results.store;
  }

  grow(pinCount: number, arcCount: number): void {
    this.timeNs = withRoom(this.timeNs, 2 * pinCount, Infinity);
    this.arcSlackNs = withRoom(this.arcSlackNs, 4 * arcCount, Infinity);
  }

  /** True if the vertex's required times changed. */
  compute(vertex: PinId): boolean {
    const { design, store, pinSlackNs, timeNs } = this;
    const { graph, endpoints } = this.context;
    const { sign, delays } = this.results;
    const first = store.first[vertex];
    const count = store.count[vertex];
    if (count > this.previousNs.length) this.previousNs = withRoom(this.previousNs, count);
    for (let i = 0; i < count; i++) {
      this.previousNs[i] = store.requiredNs[first + i];
      store.requiredNs[first + i] = Infinity;
    }
    for (let pin = graph.firstPin(vertex); pin !== NONE; pin = design.nextPin(pin)) {
      pinSlackNs[RISE] = pinSlackNs[FALL] = Infinity;
      if (endpoints.has(pin)) this.meetChecks(pin, first, count);
      if (!design.isPort(pin)) this.meetArcs(pin, first, count);
      for (let edge = RISE; edge <= FALL; edge++) {
        const arrivalNs = store.worstNs[2 * vertex + edge] + sign * delays.wireNs[2 * pin + edge];
        timeNs[2 * pin + edge] = pinSlackNs[edge] === Infinity ? Infinity : arrivalNs + pinSlackNs[edge];
      }
    }
    let hasChanged = false;
    timeNs[2 * vertex + RISE] = timeNs[2 * vertex + FALL] = Infinity;
    for (let entry = first; entry < first + count; entry++) {
      const slot = 2 * vertex + (store.key[entry] & 1);
      timeNs[slot] = Math.min(timeNs[slot], store.worstNs[slot] - store.timeNs[entry] + store.requiredNs[entry]);
      if (store.requiredNs[entry] !== this.previousNs[entry - first]) hasChanged = true;
    }
    return hasChanged;
  }

  private meetChecks(pin: PinId, first: number, count: number): void {
    const { checks, results, store } = this;
    for (let entry = first; entry < first + count; entry++)
      this.tighten(entry, checks.requiredNs(pin, entry) - results.sign * results.wireNs(store.key[entry], pin));
  }

  private meetArcs(pin: PinId, first: number, count: number): void {
    const { design, store, arcSlackNs } = this;
    const { graph, tags } = this.context;
    const { sign } = this.results;
    const { arcNs, wireNs } = this.results.delays;
    const instance = design.instanceOf(pin);
    const index = design.indexOf(pin);
    const arcs = graph.arcs.of(instance);
    for (let i = 0; i < arcs.length; i++) {
      const arc = arcs[i];
      if (arc.from !== index) continue;
      const at = 4 * (design.firstArcOf(instance) + arc.index);
      for (let transition = 0; transition < 4; transition++) arcSlackNs[at + transition] = Infinity;
      if (arc.kind !== "logic") continue;
      const output = design.pinOf(instance, arc.to);
      const hasRules = tags.hasRules(pin) || tags.hasRules(output);
      for (let entry = first; entry < first + count; entry++) {
        const key = store.key[entry];
        if (hasRules || tags.traits[key >> 1] !== 0) {
          this.meetByRules(instance, arc, at, pin, entry);
          continue;
        }
        for (let edge = RISE; edge <= FALL; edge++) {
          const slot = at + 2 * (key & 1) + edge;
          if (Number.isNaN(arcNs[slot])) continue;
          const next = store.find(graph.vertexOf[output] as PinId, (key & ~1) | edge, store.origin[entry]);
          if (next === NONE) continue;
          const requiredNs = store.requiredNs[next] - sign * (arcNs[slot] + wireNs[2 * pin + (key & 1)]);
          arcSlackNs[slot] = Math.min(arcSlackNs[slot], requiredNs - store.timeNs[entry]);
          this.tighten(entry, requiredNs);
        }
      }
    }
  }

  /** The same for a signal that is no ordinary data, or passes a pin that has rules. */
  private meetByRules(instance: InstanceId, arc: Arc, at: number, input: PinId, entry: number): void {
    const { design, store, results, arcSlackNs } = this;
    const { graph, tags, crpr } = this.context;
    const stored = store.key[entry];
    const key = tags.enter(stored, input, design.cellOf(instance), arc);
    if (key === NONE || tags.of(key).kind === "source") return;
    const output = design.pinOf(instance, arc.to);
    const origin = crpr.lastNodeOf(results.bound, graph.vertexOf[input] as PinId, entry);
    for (let edge = RISE; edge <= FALL; edge++) {
      const slot = at + 2 * (key & 1) + edge;
      const delayNs = results.arcNs(key, instance, slot) + results.wireNs(stored, input);
      if (Number.isNaN(delayNs)) continue;
      const next = store.find(graph.vertexOf[output] as PinId, tags.arrive((key & ~1) | edge, output), origin);
      if (next === NONE) continue;
      const requiredNs = store.requiredNs[next] - results.sign * delayNs;
      arcSlackNs[slot] = Math.min(arcSlackNs[slot], requiredNs - store.timeNs[entry]);
      this.tighten(entry, requiredNs);
    }
  }

  private tighten(entry: number, requiredNs: number): void {
    const { store, pinSlackNs } = this;
    const edge = store.key[entry] & 1;
    if (requiredNs < store.requiredNs[entry]) store.requiredNs[entry] = requiredNs;
    if (requiredNs - store.timeNs[entry] < pinSlackNs[edge]) pinSlackNs[edge] = requiredNs - store.timeNs[entry];
  }
}
