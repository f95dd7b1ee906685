import { IntList, withRoom } from "tauten/base";

const NUMBERS = ["loadFf", "requiredNs", "cost", "slewPrice", "elmoreNs", "fanout"] as const;
const LINKS = ["first", "second", "node", "repeater"] as const;

/** Ways to buffer a subtree, in columns. Each links to those it was made from, so that a choice can be traced back. */
export class Candidates {
  count = 0;
  /** What the subtree's driver sees. */
  loadFf: Float64Array = new Float64Array(0);
  requiredNs: Float64Array = new Float64Array(0);
  /** Area, wire and priced delay within the subtree, given the nominal slew. */
  cost: Float64Array = new Float64Array(0);
  /** These three are of the sinks and repeaters that the subtree's driver reaches directly. */
  slewPrice: Float64Array = new Float64Array(0);
  elmoreNs: Float64Array = new Float64Array(0);
  fanout: Float64Array = new Float64Array(0);
  /** The candidates that it was made from, or −1. */
  first: Int32Array = new Int32Array(0);
  second: Int32Array = new Int32Array(0);
  /** The repeater that it adds, or −1, and where. */
  repeater: Int32Array = new Int32Array(0);
  node: Int32Array = new Int32Array(0);

  /** The caller fills in its numbers. */
  add(first: number, second: number, repeater: number, node: number): number {
    const id = this.count++;
    if (id === this.first.length) {
      for (const name of NUMBERS) this[name] = withRoom(this[name], this.count);
      for (const name of LINKS) this[name] = withRoom(this[name], this.count);
    }
    this.first[id] = first;
    this.second[id] = second;
    this.repeater[id] = repeater;
    this.node[id] = node;
    return id;
  }

  /** Two subtrees on one wire. */
  join(a: number, b: number): number {
    const id = this.add(a, b, -1, -1);
    this.loadFf[id] = this.loadFf[a] + this.loadFf[b];
    this.requiredNs[id] = Math.min(this.requiredNs[a], this.requiredNs[b]);
    this.cost[id] = this.cost[a] + this.cost[b];
    this.slewPrice[id] = this.slewPrice[a] + this.slewPrice[b];
    this.elmoreNs[id] = Math.max(this.elmoreNs[a], this.elmoreNs[b]);
    this.fanout[id] = this.fanout[a] + this.fanout[b];
    return id;
  }

  /** Sorts a list by load, and then by cost. Lists are short and nearly sorted. */
  sort(list: IntList): void {
    const { loadFf, cost } = this;
    for (let i = 1; i < list.length; i++) {
      const id = list.get(i);
      let at = i;
      for (; at > 0; at--) {
        const before = list.get(at - 1);
        if (loadFf[before] < loadFf[id] || (loadFf[before] === loadFf[id] && cost[before] <= cost[id])) break;
        list.set(at, before);
      }
      list.set(at, id);
    }
  }

  /** Writes into `repeaterAt`, by node, the repeaters that make up a candidate. */
  trace(id: number, repeaterAt: Int32Array): void {
    const pending = new IntList();
    for (pending.push(id); pending.length > 0; ) {
      const next = pending.pop();
      if (this.repeater[next] >= 0) repeaterAt[this.node[next]] = this.repeater[next];
      if (this.first[next] >= 0) pending.push(this.first[next]);
      if (this.second[next] >= 0) pending.push(this.second[next]);
    }
  }
}
