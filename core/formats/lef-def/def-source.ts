import { withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import type { Floorplan } from "../../design/layout/floorplan.ts";
import type { Input } from "../input.ts";
import type { Point } from "./def-words.ts";

export interface ByteRange {
  readonly start: number;
  readonly end: number;
}

/** Text that takes the place of a range, which may be empty. */
export interface Splice extends ByteRange {
  readonly text: string;
}

/** Where the statement of each instance, or of each net, lies in the file. */
export class Statements<Id extends number> {
  private offsets: Int32Array = new Int32Array(0);

  set(id: Id, start: number, end: number): void {
    this.offsets = withRoom(this.offsets, 2 * id + 2);
    this.offsets[2 * id] = start;
    this.offsets[2 * id + 1] = end;
  }

  get(id: Id): ByteRange | undefined {
    const end = this.offsets[2 * id + 1];
    return end > 0 ? { start: this.offsets[2 * id], end } : undefined;
  }
}

/** A special net that lists the supply pins of instances one by one, instead of as `( * VDD )`. */
export interface SupplyList {
  readonly pinNames: Set<string>;
  readonly connections: (ByteRange & { readonly instance: InstanceId })[];
}

/** A DEF file and where in it the design's objects stand, so that the writer can keep all that was not edited. */
export class DefSource {
  /** The floorplan that the file describes. */
  floorplan: Floorplan | undefined;
  busCharacters = "[]";
  unitsEnd = 0;
  dieStatement: ByteRange | undefined;
  readonly rowStatements: ByteRange[] = [];
  /** `PINS n ;`, with the number of pins that follow it. */
  pinsHeader: (ByteRange & { readonly count: number }) | undefined;
  /** The ports whose statements give no position. */
  readonly unplacedPorts = new Map<PinId, { readonly semicolon: number; readonly shapeCentre: Point | undefined }>();
  components: ByteRange | undefined;
  nets: ByteRange | undefined;
  /** The offset of `END DESIGN`. */
  designEnd = 0;
  readonly instanceStatements = new Statements<InstanceId>();
  readonly netStatements = new Statements<NetId>();
  /** Statements in NETS that carry no signal. */
  readonly otherNets: ByteRange[] = [];
  /** Nets whose statements lack pins that the Verilog gives them. */
  readonly partialNets = new Set<NetId>();
  /** Nets that SPECIALNETS describes in full. */
  readonly specialNets = new Set<NetId>();
  /** The name after `+ NET` of each port, and of its `.extraN` pins. */
  readonly portNetNames = new Map<PinId, ByteRange[]>();
  readonly supplyLists: SupplyList[] = [];
  private instanceStates: Int32Array = new Int32Array(0);
  private pinNets: Int32Array = new Int32Array(0);
  private pinCounts: Int32Array = new Int32Array(0);

  constructor(
    readonly input: Input,
    readonly design: Design,
  ) {}

  /** Takes the design's present state as the one that the file describes. */
  markAsRead(): void {
    const { design } = this;
    this.floorplan = design.floorplan;
    this.instanceStates = new Int32Array(5 * design.instanceIdLimit);
    for (const instance of design.instances()) this.instanceStates.set(this.stateOf(instance), 5 * instance);
    this.pinNets = Int32Array.from({ length: design.pinIdLimit }, (_, pin) => design.netOf(pin as PinId));
    this.pinCounts = Int32Array.from({ length: design.netIdLimit }, (_, net) => design.pinCountOf(net as NetId));
  }

  isInstanceAsRead(instance: InstanceId): boolean {
    return this.stateOf(instance).every((value, field) => value === this.instanceStates[5 * instance + field]);
  }

  /** Whether the net has the same pins in the same places, so that its routing still holds. */
  isNetAsRead(net: NetId): boolean {
    const { design } = this;
    if (design.pinCountOf(net) !== this.pinCounts[net] || this.partialNets.has(net)) return false;
    for (let pin = design.firstPin(net); pin !== NONE; pin = design.nextPin(pin)) {
      if (this.pinNets[pin] !== net || !(design.isPort(pin) || this.isInstanceAsRead(design.instanceOf(pin))))
        return false;
    }
    return true;
  }

  private stateOf(instance: InstanceId): number[] {
    const { design } = this;
    const { xDbu, yDbu, orientation } = design.spotOf(instance);
    return [design.cellOf(instance).id, xDbu, yDbu, orientation, design.statusOf(instance)];
  }
}
