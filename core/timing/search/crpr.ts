import { IntList } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { type Bound, EARLY, LATE, NONE, type PinId } from "../../design/ids.ts";
import type { TimingGraph } from "../graph/graph.ts";
import type { BoundResults } from "./bound-results.ts";
import type { ClockPaths } from "./clock-paths.ts";
import { isPropagatedAt, type Tag } from "./tag.ts";
import type { Tags } from "./tags.ts";

/** More than there are vertices, so that a key and a vertex make one number. */
const VERTEX_LIMIT = 2 ** 28;

/**
 * Clock reconvergence pessimism removal (CRPR). A driver cannot be both late and early, so a check is credited with the
 * difference between the two at the last driver that its launching and capturing clock paths share.
 *
 * A node is a step of a clock path: a vertex, and the clock's key there. Each entry's `origin` is the node before it.
 */
export class Crpr {
  private readonly ids = new Map<number, number>();
  private readonly vertices = new IntList<PinId>();
  private readonly keys = new IntList();
  private readonly launchNodes = new IntList();

  constructor(
    private readonly graph: TimingGraph,
    private readonly tags: Tags,
    private readonly clockPaths: ClockPaths,
    private readonly results: readonly BoundResults[],
  ) {}

  nodeOf(vertex: PinId, key: number): number {
    const known = this.ids.get(key * VERTEX_LIMIT + vertex);
    if (known !== undefined) return known;
    this.ids.set(key * VERTEX_LIMIT + vertex, this.keys.length);
    this.vertices.push(vertex);
    this.keys.push(key);
    return this.keys.length - 1;
  }

  vertexOf(node: number): PinId {
    return this.vertices.get(node);
  }

  entryOf(bound: Bound, node: number): number {
    return this.results[bound].store.find(this.vertices.get(node), this.keys.get(node), NONE);
  }

  nodeBefore(bound: Bound, node: number): number {
    const entry = this.entryOf(bound, node);
    return entry === NONE ? NONE : this.results[bound].store.origin[entry];
  }

  /** The node from which the clock of an entry of `vertex` last counts as a clock. `NONE` if that clock is ideal. */
  lastNodeOf(bound: Bound, vertex: PinId, entry: number): number {
    const { key, origin } = this.results[bound].store;
    const tag = this.tags.of(key[entry]);
    if (tag.kind === "data") return origin[entry];
    return isPropagatedAt(tag, bound) ? this.nodeOf(vertex, key[entry]) : NONE;
  }

  /** The node of a register outside the design. Only a propagated generated clock gets there by a known path. */
  externalNodeOf(bound: Bound, clock: Clock, clockEdge: number): number {
    if (clock.master === undefined || !clock.isPropagated || clock.sources.length === 0) return NONE;
    const entry = this.clockPaths.firstEntryOf(bound, clock, clockEdge);
    return entry === NONE ? NONE : this.lastNodeOf(bound, this.graph.vertexOf[clock.sources[0]] as PinId, entry);
  }

  /** How much later the late clock arrives at a node than the early one. No path from there gets more credit. */
  spreadNs(node: number): number {
    if (node === NONE) return 0;
    const late = this.entryOf(LATE, node);
    const early = this.entryOf(EARLY, node);
    if (late === NONE || early === NONE) return 0;
    return Math.max(this.signedTimeNs(LATE, node, late) + this.signedTimeNs(EARLY, node, early), 0);
  }

  /** The credit of a check of `bound`, between the clock paths that end at two nodes. Either may be `NONE`. */
  creditNs(bound: Bound, launchNode: number, captureNode: number): number {
    if (launchNode === NONE || captureNode === NONE) return 0;
    const launch = this.tagOf(launchNode);
    const capture = this.tagOf(captureNode);
    if (launch.source === capture.source) return this.sharedSpreadNs(bound, launchNode, captureNode);
    if (launch.clock?.master === undefined && capture.clock?.master === undefined) return 0;
    // The paths part before the first source that only one of them has.
    const launchLegs = this.legsOf(bound, launchNode);
    const captureLegs = this.legsOf((1 - bound) as Bound, captureNode);
    const parting = launchLegs.findIndex(
      (node, leg) => leg >= captureLegs.length || this.tagOf(node).source !== this.tagOf(captureLegs[leg]).source,
    );
    if (parting === 0) return 0;
    const lastShared = (parting < 0 ? launchLegs.length : parting) - 1;
    return this.sharedSpreadNs(bound, launchLegs[lastShared], captureLegs[lastShared]);
  }

  /** As in OpenSTA, what its load adds to an input's delay counts as the wire's, which is not shared. */
  private signedTimeNs(bound: Bound, node: number, entry: number): number {
    const { store, delays, sign } = this.results[bound];
    const vertex = this.vertices.get(node);
    const isDriven = this.graph.design.isPort(vertex) && this.tagOf(node).source === vertex;
    return store.timeNs[entry] - (isDriven ? sign * delays.driveDelayNs(vertex, true, store.key[entry] & 1) : 0);
  }

  private tagOf(node: number): Tag {
    return this.tags.of(this.keys.get(node));
  }

  /** The last node of each leg of a clock path, from its primary source through each generated clock in turn. */
  private legsOf(bound: Bound, last: number): number[] {
    const legs = [last];
    for (let node = last; node !== NONE; node = this.nodeBefore(bound, node))
      if (this.tagOf(node).generated !== this.tagOf(legs[0]).generated) legs.unshift(node);
    return legs;
  }

  private sharedSpreadNs(bound: Bound, launchNode: number, captureNode: number): number {
    const { launchNodes, vertices } = this;
    launchNodes.clear();
    for (let node = launchNode; node !== NONE; node = this.nodeBefore(bound, node)) launchNodes.push(node);
    for (let node = captureNode; node !== NONE; node = this.nodeBefore((1 - bound) as Bound, node)) {
      for (let i = 0; i < launchNodes.length; i++) {
        if (vertices.get(launchNodes.get(i)) === vertices.get(node))
          return Math.min(this.spreadNs(launchNodes.get(i)), this.spreadNs(node));
      }
    }
    return 0;
  }
}
