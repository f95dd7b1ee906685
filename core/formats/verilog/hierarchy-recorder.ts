import { getOrCreate, IntList, withRoom } from "../../base/arrays.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import { Hierarchy, TIED_TO_ONE, TIED_TO_ZERO } from "../../design/netlist/hierarchy.ts";
import { type Module, ONE_BIT, type Wire, widthOf, ZERO_BIT } from "./module.ts";

/** One use of a module. Its bits are numbered from `firstBit` among those of the whole design. */
export interface Scope {
  readonly module: Module;
  readonly prefix: string;
  readonly firstBit: number;
  readonly parent?: Scope;
}

/** Notes what flattening takes apart, and makes the design's `Hierarchy` of it. */
export class HierarchyRecorder {
  /** Pairs of a design's bit and what is joined to it: another such bit, or a constant. */
  private readonly assigns = new IntList();
  private readonly connections = new IntList();
  private pinBits: Int32Array = new Int32Array(0);
  private readonly firstInstances = new Map<Scope, InstanceId>();
  private readonly portBits = new Map<Module, number[]>();

  /** `scope` joins what it writes to a bit of its own, or of a module in it. */
  join(bit: number, scope: Scope, written: number): void {
    const list = bit < scope.firstBit + scope.module.wireOfBit.length ? this.assigns : this.connections;
    list.push(bit);
    list.push(written < 0 ? written : scope.firstBit + written);
  }

  connect(pin: PinId, bit: number): void {
    if (pin >= this.pinBits.length) this.pinBits = withRoom(this.pinBits, pin + 1, NONE);
    this.pinBits[pin] = bit;
  }

  /** The instances from `first` on lie in `scope`. Scopes come in the order of their bits. */
  enter(scope: Scope, first: number): void {
    this.firstInstances.set(scope, first as InstanceId);
  }

  /** Undefined for a netlist of one module without an `assign`, of which flattening loses nothing. */
  finish(instanceCount: number, bitCount: number, netOf: (bit: number) => NetId): Hierarchy | undefined {
    const scopes = [...this.firstInstances.keys()];
    if (scopes.length === 1 && this.assigns.length === 0) return undefined;
    const hierarchy = new Hierarchy(scopes[0].module.name);
    const segmentOfBit = this.addSegments(hierarchy, scopes, bitCount, netOf);
    const segmentOf = (bit: number): number =>
      bit >= 0 ? segmentOfBit[bit] : bit === ZERO_BIT ? TIED_TO_ZERO : bit === ONE_BIT ? TIED_TO_ONE : NONE;
    for (const bit of this.assigns.view()) hierarchy.assigns.push(segmentOf(bit));
    const { pinBits } = this;
    for (let pin = 0; pin < pinBits.length; pin++) if (pinBits[pin] >= 0) pinBits[pin] = segmentOfBit[pinBits[pin]];
    hierarchy.pinSegments = pinBits;
    const outers = new Int32Array(hierarchy.segments.length).fill(NONE);
    for (let at = 0; at < this.connections.length; at += 2)
      outers[segmentOf(this.connections.get(at))] = segmentOf(this.connections.get(at + 1));
    const ids = new Map(scopes.map((scope, id) => [scope, id]));
    const starts = [...this.firstInstances.values(), instanceCount];
    hierarchy.instanceModules = new Int32Array(instanceCount);
    for (const [id, { module, prefix, firstBit, parent: above }] of scopes.entries()) {
      if (above === undefined) continue;
      const parent = ids.get(above) as number;
      const pins = this.portBitsOf(module).map((bit) => {
        const { name, range, direction = "inout" } = module.wireOfBit[bit];
        const inner = segmentOf(firstBit + bit);
        const bus = range && name;
        const pin = { module: id, name: hierarchy.segments[inner].name, bus, direction, inner, outer: outers[inner] };
        return hierarchy.pins.push(pin) - 1;
      });
      const name = prefix.slice(above.prefix.length, -1);
      hierarchy.modules.push({ name, prefix, moduleName: module.name, parent, children: [], pins });
      hierarchy.modules[parent].children.push(id);
      hierarchy.instanceModules.fill(id, starts[id], starts[id + 1]);
    }
    return hierarchy;
  }

  /** Makes a segment of each bit that is a module's port or is joined to another, and gives each bit's segment. */
  private addSegments(
    { segments }: Hierarchy,
    scopes: readonly Scope[],
    bitCount: number,
    netOf: (bit: number) => NetId,
  ): Int32Array {
    const segmentOfBit = new Int32Array(bitCount).fill(NONE);
    for (const list of [this.assigns, this.connections])
      for (const bit of list.view()) if (bit >= 0) segmentOfBit[bit] = 0;
    // The uses of one module share its names.
    const namesByModule = new Map<Module, Map<number, string>>();
    for (const [id, { module, firstBit, parent }] of scopes.entries()) {
      const names = getOrCreate(namesByModule, module, () => new Map<number, string>());
      if (parent !== undefined) for (const bit of this.portBitsOf(module)) segmentOfBit[firstBit + bit] = 0;
      for (let bit = 0; bit < module.wireOfBit.length; bit++) {
        if (segmentOfBit[firstBit + bit] === NONE) continue;
        const name = getOrCreate(names, bit, () => module.bitName(bit));
        segmentOfBit[firstBit + bit] = segments.push({ module: id, name, net: netOf(firstBit + bit) }) - 1;
      }
    }
    return segmentOfBit;
  }

  private portBitsOf(module: Module): number[] {
    const bitsOf = (wire: Wire): number[] => Array.from({ length: widthOf(wire) }, (_, at) => wire.firstBit + at);
    return getOrCreate(this.portBits, module, () =>
      module.portNames.flatMap((name) => module.findWire(name) ?? []).flatMap(bitsOf),
    );
  }
}
