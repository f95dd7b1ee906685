import { getOrCreate, withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId, RISE } from "../../design/ids.ts";
import { arcsGiven, checksGiven, inputCube, launchingEdgeOf } from "../../design/library/arcs.ts";
import type { Arc, Cell, Check } from "../../design/library/cell.ts";
import type { Constants } from "../../design/library/condition.ts";

/** Why an instance has fewer arcs than its cell. It uses pin and arc indices, so it stays valid after a resize. */
interface Restriction {
  readonly constants: Constants;
  readonly offArcs: readonly number[];
  readonly arcsByCell: Map<Cell, readonly Arc[]>;
  readonly checksByCell: Map<Cell, readonly Check[]>;
}

const UNRESTRICTED: Restriction = { constants: "", offArcs: [], arcsByCell: new Map(), checksByCell: new Map() };

/** The arcs that can carry a signal, once constants are propagated and disabled arcs are taken out. */
export class ActiveArcs {
  private readonly netValues = new Map<NetId, boolean>();
  private readonly restrictions = [UNRESTRICTED];
  private readonly restrictionIndices = new Map<string, number>();
  private restrictionOf: Int32Array = new Int32Array(0);

  constructor(private readonly design: Design) {}

  of(instance: InstanceId): readonly Arc[] {
    const cell = this.design.cellOf(instance);
    return this.isRestricted(instance) ? this.restricted(instance, cell) : cell.arcs;
  }

  /** The arcs that the instance would have as another size. */
  asCell(instance: InstanceId, cell: Cell): readonly Arc[] {
    return this.isRestricted(instance) ? this.restricted(instance, cell) : cell.arcs;
  }

  /** The cell's checks, less those whose conditions the constants rule out. */
  checksOf(instance: InstanceId): readonly Check[] {
    const cell = this.design.cellOf(instance);
    if (cell.checks.length === 0 || !this.isRestricted(instance)) return cell.checks;
    const { constants, checksByCell } = this.restrictions[this.restrictionOf[instance]];
    return getOrCreate(checksByCell, cell, () => checksGiven(cell, constants));
  }

  isRestricted(instance: InstanceId): boolean {
    return instance < this.restrictionOf.length && this.restrictionOf[instance] > 0;
  }

  isConstantNet(net: NetId): boolean {
    return this.netValues.has(net) || this.design.tieOf(net) !== undefined;
  }

  /** The pin's constant value, if it has one. */
  valueAt(pin: PinId): boolean | undefined {
    return this.design.constraints.caseValues.get(pin) ?? this.netValues.get(this.design.netOf(pin));
  }

  constants(): Map<PinId, boolean> {
    const onNets = [...this.netValues].flatMap(([net, value]) =>
      this.design.pinsOn(net).map((pin) => [pin, value] as const),
    );
    return new Map([...onNets, ...this.design.constraints.caseValues]);
  }

  /** Whether no path may start, pass or end at the pin. */
  isBlocked(pin: PinId): boolean {
    return this.valueAt(pin) !== undefined || this.design.constraints.disabledPins.has(pin);
  }

  rebuild(): void {
    const { design, netValues } = this;
    const { caseValues, disabledArcs, disabledPins } = design.constraints;
    netValues.clear();
    this.restrictionOf.fill(0);
    for (const pin of caseValues.keys()) if (design.drives(pin)) this.hold(design.netOf(pin), caseValues.get(pin));
    for (let net = 0 as NetId; net < design.netIdLimit; net++) this.hold(net, design.tieOf(net));
    const affected = new Set([...caseValues.keys(), ...disabledPins].map((pin) => design.instanceOf(pin)));
    // As in VPR, a constant LUT starts no path, but disables none either: any LUT may glitch, whatever its function.
    const isTie = (instance: InstanceId): boolean => design.fabric === undefined && isTieCell(design.cellOf(instance));
    for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
      if (design.hasInstance(instance) && (isTie(instance) || disabledArcs.has(instance))) affected.add(instance);
    }
    affected.delete(NONE);
    for (const instance of affected) this.propagateThrough(instance);
    // A map is walked in order of insertion, so this reaches the nets that it adds.
    for (const net of netValues.keys()) {
      for (const pin of design.pinsOn(net)) {
        if (design.isPort(pin)) continue;
        affected.add(design.instanceOf(pin));
        this.propagateThrough(design.instanceOf(pin));
      }
    }
    for (const instance of affected) this.restrict(instance, this.constantsAt(instance), this.disabledArcsOf(instance));
  }

  /** Disables one more arc, until the next `rebuild`. */
  cut(instance: InstanceId, arc: Arc): void {
    const { constants, offArcs } = this.restrictions[this.restrictionOf[instance] ?? 0];
    this.restrict(instance, constants, [...offArcs, arc.index]);
  }

  private restricted(instance: InstanceId, cell: Cell): readonly Arc[] {
    const { constants, offArcs, arcsByCell } = this.restrictions[this.restrictionOf[instance]];
    return getOrCreate(arcsByCell, cell, () =>
      arcsGiven(cell, constants)
        .filter((arc) => !offArcs.includes(arc.index))
        .map((arc) => (arc.kind === "latch" && isHeldOpen(cell, arc, constants) ? { ...arc, kind: "logic" } : arc)),
    );
  }

  private hold(net: NetId, value: boolean | undefined): void {
    if (value !== undefined && net !== NONE && this.design.driverCountOf(net) < 2 && !this.netValues.has(net))
      this.netValues.set(net, value);
  }

  private propagateThrough(instance: InstanceId): void {
    const { design } = this;
    const cell = design.cellOf(instance);
    if (!cell.isCombinational) return;
    const constants = inputCube(cell, this.constantsAt(instance));
    for (let index = cell.inputCount; index < cell.pins.length; index++) {
      this.hold(design.netOf(design.pinOf(instance, index)), cell.pins[index].function?.given(constants).constant);
    }
  }

  private constantsAt(instance: InstanceId): Constants {
    const { design } = this;
    let constants = "";
    for (let index = 0; index < design.cellOf(instance).inputCount; index++) {
      const held = this.valueAt(design.pinOf(instance, index));
      constants += held === undefined ? "-" : Number(held);
    }
    return constants;
  }

  private disabledArcsOf(instance: InstanceId): number[] {
    const { design } = this;
    const disabled = design.constraints.disabledArcs.get(instance) ?? [];
    const isOff = (arc: Arc): boolean =>
      this.isBlocked(design.pinOf(instance, arc.from)) ||
      this.isBlocked(design.pinOf(instance, arc.to)) ||
      disabled.some(({ from, to }) => (from < 0 || from === arc.from) && (to < 0 || to === arc.to));
    return design.cellOf(instance).arcs.flatMap((arc) => (isOff(arc) ? arc.index : []));
  }

  private restrict(instance: InstanceId, constants: Constants, offArcs: readonly number[]): void {
    this.restrictionOf = withRoom(this.restrictionOf, instance + 1);
    this.restrictionOf[instance] = getOrCreate(
      this.restrictionIndices,
      `${constants} ${offArcs}`,
      () => this.restrictions.push({ constants, offArcs, arcsByCell: new Map(), checksByCell: new Map() }) - 1,
    );
  }
}

export function isTieCell(cell: Cell): boolean {
  return cell.isCombinational && cell.inputCount === 0;
}

/** Whether constants keep a latch transparent, which makes it a buffer. */
function isHeldOpen(cell: Cell, { to }: Arc, constants: Constants): boolean {
  const opens = cell.arcs.find((arc) => arc.kind === "launch" && arc.to === to);
  return opens !== undefined && constants[opens.from] === (launchingEdgeOf(opens) === RISE ? "1" : "0");
}
