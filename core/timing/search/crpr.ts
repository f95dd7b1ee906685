import { IntList, withRoom } from "../../base/arrays.ts";
import type { Clock } from "../../design/constraints.ts";
import { type Bound, EARLY, LATE, NONE, type PinId } from "../../design/ids.ts";
import type { TimingGraph } from "../graph/graph.ts";
import type { BoundResults } from "./bound-results.ts";
import type { ClockPaths } from "./clock-paths.ts";
import { isPropagatedAt, type Tag } from "./tag.ts";
import type { Tags } from "./tags.ts";

/**
 * Clock reconvergence pessimism removal (CRPR). A driver cannot be both late and early, so a check is credited with the
 * difference between the two at the last driver that its launching and capturing clock paths share.
 *
 * A node is a step of a clock path: a vertex, and the clock's key there. Each entry's `origin` is the node before it.
 */
export class Crpr {
  /** The nodes of a vertex are a list: the first by vertex, and the next by node. */
  private firstNodes: Int32Array = new Int32Array(0);
  private readonly nextNodes = new IntList();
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
    if (vertex >= this.firstNodes.length) this.firstNodes = withRoom(this.firstNodes, vertex + 1, NONE);
    for (let node = this.firstNodes[vertex]; node !== NONE; node = this.nextNodes.get(node))
      if (this.keys.get(node) === key) return node;
    this.nextNodes.push(this.firstNodes[vertex]);
    this.firstNodes[vertex] = this.keys.length;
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
    const spreadNs = this.results[LATE].store.timeNs[late] + this.results[EARLY].store.timeNs[early];
    const isAtPort = this.graph.design.isPort(this.vertices.get(node));
    return Math.max(isAtPort ? spreadNs - this.driveSpreadNs(node) : spreadNs, 0);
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
  private driveSpreadNs(node: number): number {
    const port = this.vertices.get(node);
    const edge = this.keys.get(node) & 1;
    if (this.tagOf(node).source !== port) return 0;
    return (
      this.results[LATE].delays.driveDelayNs(port, true, edge) -
      this.results[EARLY].delays.driveDelayNs(port, true, edge)
    );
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

  /** Two edges at one driver share only what both have. */
  private lesserSpreadNs(first: number, second: number): number {
    return first === second ? this.spreadNs(first) : Math.min(this.spreadNs(first), this.spreadNs(second));
  }

  private sharedSpreadNs(bound: Bound, launchNode: number, captureNode: number): number {
    const { launchNodes, vertices } = this;
    if (launchNode === captureNode) return this.spreadNs(launchNode);
    launchNodes.clear();
    for (let node = launchNode; node !== NONE; node = this.nodeBefore(bound, node)) launchNodes.push(node);
    for (let node = captureNode; node !== NONE; node = this.nodeBefore((1 - bound) as Bound, node)) {
      for (let i = 0; i < launchNodes.length; i++) {
        if (vertices.get(launchNodes.get(i)) === vertices.get(node))
          return this.lesserSpreadNs(launchNodes.get(i), node);
      }
    }
    return 0;
  }
}
