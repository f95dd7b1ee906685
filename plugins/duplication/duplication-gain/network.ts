/** A gate, a source (an input or a register's output) or a sink (an output or a register's input). */
export interface NodeData {
  /** Each comes before this node. A source has none. */
  readonly fanins: readonly number[];
  /** When a source's signal starts, before its fanouts slow it; −∞ if no path starts there. */
  readonly start?: number;
  /** Set for a sink: when its signal is due. */
  readonly due?: number;
  readonly canDuplicate?: boolean;
}

export interface Node extends NodeData {
  readonly id: number;
  readonly fanins: number[];
  /** A gate that takes the signal twice is here twice. */
  readonly fanouts: Node[];
  /** The most gates on a path from a source to this node, and from it to a sink, itself included. */
  readonly levelFromInputs: number;
  levelFromOutputs: number;
  arrival: number;
  required: number;
  isQueued: boolean;
}

/** A network under the unit-fanout model, with arrival and required times that follow each duplication. */
export class Network {
  readonly nodes: Node[] = [];
  private readonly sinks: Node[];
  /** Nodes that wait to be retimed, by level. */
  private readonly queue: Node[][] = [];

  /** A gate with f fanouts takes `1 + fanoutDelay * f`, and a source `fanoutDelay * f`. */
  constructor(
    nodes: readonly NodeData[],
    readonly fanoutDelay: number,
  ) {
    for (const node of nodes) this.add(node);
    this.sinks = this.nodes.filter((node) => node.due !== undefined);
    this.trace();
  }

  get worstSlack(): number {
    let worst = Infinity;
    for (const sink of this.sinks) worst = Math.min(worst, sink.required - sink.arrival);
    return worst;
  }

  /** The latest that a signal may reach the node's inputs. */
  requiredAtInput(node: Node): number {
    return node.required - this.delayOf(node);
  }

  /** The delay trace of equation 1, from scratch. It also counts the levels from the outputs again. */
  trace(): void {
    const order = this.nodes.toSorted((a, b) => a.levelFromInputs - b.levelFromInputs);
    for (const node of order) node.arrival = this.arrivalOf(node);
    for (const node of order.reverse()) {
      node.required = this.requiredOf(node);
      const after = node.fanouts.reduce((most, fanout) => Math.max(most, fanout.levelFromOutputs), 0);
      node.levelFromOutputs = node.due === undefined ? after + 1 : 0;
    }
  }

  /** Adds a copy of a gate that drives input `input` of `fanout`, and nothing else. */
  duplicate(node: Node, fanout: Node, input: number): Node {
    const copy = this.add(node);
    node.fanouts.splice(node.fanouts.indexOf(fanout), 1);
    copy.fanouts.push(fanout);
    copy.levelFromOutputs = fanout.levelFromOutputs + 1;
    fanout.fanins[input] = copy.id;
    // The two gates are faster than the one was, but their fanins are slower, so changes of both signs spread.
    const fanins = node.fanins.map((fanin) => this.nodes[fanin]);
    const retimed = [...fanins, node, copy];
    this.propagateArrivals([...retimed, fanout]);
    this.propagateRequired([...retimed, ...fanins.flatMap((fanin) => fanin.fanins.map((id) => this.nodes[id]))]);
    return copy;
  }

  private add({ fanins, start, due, canDuplicate }: NodeData): Node {
    const levelFromInputs = fanins.reduce((most, fanin) => Math.max(most, this.nodes[fanin].levelFromInputs + 1), 0);
    const node: Node = {
      id: this.nodes.length,
      fanins: [...fanins],
      fanouts: [],
      start,
      due,
      canDuplicate,
      levelFromInputs,
      levelFromOutputs: 0,
      arrival: Number.NaN,
      required: Number.NaN,
      isQueued: false,
    };
    for (const fanin of fanins) this.nodes[fanin].fanouts.push(node);
    while (this.queue.length <= levelFromInputs) this.queue.push([]);
    this.nodes.push(node);
    return node;
  }

  private delayOf(node: Node): number {
    if (node.due !== undefined) return 0;
    return (node.fanins.length === 0 ? 0 : 1) + this.fanoutDelay * node.fanouts.length;
  }

  private arrivalOf(node: Node): number {
    let latest = node.start ?? -Infinity;
    for (const fanin of node.fanins) latest = Math.max(latest, this.nodes[fanin].arrival);
    return latest + this.delayOf(node);
  }

  private requiredOf(node: Node): number {
    let earliest = node.due ?? Infinity;
    for (const fanout of node.fanouts) earliest = Math.min(earliest, this.requiredAtInput(fanout));
    return earliest;
  }

  private propagateArrivals(seeds: readonly Node[]): void {
    this.spread(seeds, 1, (node) => {
      const arrival = this.arrivalOf(node);
      if (arrival !== node.arrival) for (const fanout of node.fanouts) this.enqueue(fanout);
      node.arrival = arrival;
    });
  }

  private propagateRequired(seeds: readonly Node[]): void {
    this.spread(seeds, -1, (node) => {
      const required = this.requiredOf(node);
      if (required !== node.required) for (const fanin of node.fanins) this.enqueue(this.nodes[fanin]);
      node.required = required;
    });
  }

  /** Visits the seeds, and whatever `visit` enqueues, level by level in the given direction. */
  private spread(seeds: readonly Node[], step: 1 | -1, visit: (node: Node) => void): void {
    const { queue } = this;
    for (const seed of seeds) this.enqueue(seed);
    for (let level = step > 0 ? 0 : queue.length - 1; level >= 0 && level < queue.length; level += step) {
      for (let node = queue[level].pop(); node !== undefined; node = queue[level].pop()) {
        node.isQueued = false;
        visit(node);
      }
    }
  }

  private enqueue(node: Node): void {
    if (!node.isQueued) this.queue[node.levelFromInputs].push(node);
    node.isQueued = true;
  }
}
