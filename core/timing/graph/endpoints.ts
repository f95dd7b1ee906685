import { getOrCreate } from "../../base/arrays.ts";
import type { PortDelay } from "../../design/constraints.ts";
import type { InstanceId, PinId } from "../../design/ids.ts";
import type { Check } from "../../design/library/cell.ts";
import type { DataCheck } from "../../design/local-constraints.ts";
import { type GatingCheck, gatingChecksOf } from "./gating-checks.ts";
import { DATA, type TimingGraph } from "./graph.ts";

const ENDPOINT = 1;
const CLOCKS_CHECKS = 2;
const HAS_READERS = 4;
const NAMED = 8;

/** The pins at which paths end: outputs, pins with timing checks, the enables of clock gates, and inner points. */
export class Endpoints {
  /** In the order of their ids. */
  pins: PinId[] = [];
  /** By pin: an endpoint's position in `pins`. */
  positions: Int32Array = new Int32Array(0);
  /** By the pin that is checked. */
  readonly gatingChecks = new Map<PinId, GatingCheck[]>();
  readonly dataChecks = new Map<PinId, DataCheck[]>();
  /**
   * By pin, the others that are timed against it although no arc or check of a cell leads there: enables, pins with
   * data checks, and pins whose delays count from a clock as it is at that pin.
   */
  readonly readers = new Map<PinId, Set<PinId>>();
  private marks: Uint8Array = new Uint8Array(0);
  /** For the instances that have some checks disabled. */
  private readonly remainingChecks = new Map<InstanceId, (check: Check) => boolean>();

  constructor(private readonly graph: TimingGraph) {
    for (const check of graph.design.constraints.dataChecks)
      getOrCreate(this.dataChecks, check.pin, () => []).push(check);
  }

  has(pin: PinId): boolean {
    return this.isMarked(pin, ENDPOINT);
  }

  clocksChecks(pin: PinId): boolean {
    return this.isMarked(pin, CLOCKS_CHECKS);
  }

  hasReaders(pin: PinId): boolean {
    return this.isMarked(pin, HAS_READERS);
  }

  /** Whether the endpoint has more than the checks of its cell. */
  hasOtherChecks(pin: PinId): boolean {
    return this.isMarked(pin, NAMED);
  }

  /** The checks of the instance's cell that neither constants nor constraints disable. */
  checksOf(instance: InstanceId): readonly Check[] {
    const checks = this.graph.arcs.checksOf(instance);
    const remains = this.remainingChecks.size === 0 ? undefined : this.remainingChecks.get(instance);
    return remains === undefined ? checks : checks.filter(remains);
  }

  rebuild(): void {
    const { design, arcs, innerPoints } = this.graph;
    this.marks = new Uint8Array(design.pinIdLimit);
    for (const map of [this.gatingChecks, this.readers, this.remainingChecks]) map.clear();
    for (const { pin, direction } of design.ports)
      if (direction !== "input" && !arcs.isBlocked(pin)) this.marks[pin] = ENDPOINT;
    for (let instance = 0 as InstanceId; instance < design.instanceIdLimit; instance++) {
      if (!design.hasInstance(instance)) continue;
      if (design.cellOf(instance).checks.length > 0) this.addCellChecks(instance);
      else this.addGatingChecks(instance);
    }
    for (const pin of innerPoints.ends) if (!arcs.isBlocked(pin)) this.marks[pin] |= ENDPOINT | NAMED;
    for (const { pin, relatedPin } of design.constraints.dataChecks) this.addReader(relatedPin, pin);
    for (const [pin, { inputDelays, outputDelays }] of design.constraints.ports) {
      for (const read of [...inputDelays, ...outputDelays].flatMap(pinsReadBy)) this.addReader(read, pin);
    }
    this.pins = [];
    this.positions = new Int32Array(design.pinIdLimit);
    for (let pin = 0 as PinId; pin < design.pinIdLimit; pin++)
      if (this.has(pin)) this.positions[pin] = this.pins.push(pin) - 1;
  }

  private isMarked(pin: PinId, mark: number): boolean {
    return pin < this.marks.length && (this.marks[pin] & mark) !== 0;
  }

  private addCellChecks(instance: InstanceId): void {
    const { design, arcs } = this.graph;
    // To disable a whole cell leaves its checks.
    const disabled = (design.constraints.disabledArcs.get(instance) ?? []).filter(
      ({ from, to }) => from >= 0 || to >= 0,
    );
    const remains = ({ pin, clockPin }: Check): boolean =>
      !disabled.some(({ from, to }) => (from < 0 || from === clockPin) && (to < 0 || to === pin)) &&
      !arcs.isBlocked(design.pinOf(instance, clockPin));
    // Checks that constants rule out count too, since another size of the cell may have other conditions.
    for (const check of design.cellOf(instance).checks) {
      if (!remains(check)) this.remainingChecks.set(instance, remains);
      else if (!arcs.isBlocked(design.pinOf(instance, check.pin))) {
        this.marks[design.pinOf(instance, check.pin)] |= ENDPOINT;
        this.marks[design.pinOf(instance, check.clockPin)] |= CLOCKS_CHECKS;
      }
    }
  }

  private addGatingChecks(instance: InstanceId): void {
    const { design, role, vertexOf } = this.graph;
    const { pins, inputCount } = design.cellOf(instance);
    if (pins.length === inputCount || role[vertexOf[design.outputOf(instance)]] === DATA) return;
    for (const check of gatingChecksOf(this.graph, instance)) {
      getOrCreate(this.gatingChecks, check.enable, () => []).push(check);
      this.marks[check.enable] |= ENDPOINT | NAMED;
      this.addReader(check.clockPin, check.enable);
    }
  }

  private addReader(pin: PinId, reader: PinId): void {
    this.marks[pin] |= HAS_READERS;
    getOrCreate(this.readers, pin, () => new Set<PinId>()).add(reader);
  }
}

/** A generated clock's source latency is measured at its first source. */
function pinsReadBy({ clock, referencePin }: PortDelay): PinId[] {
  const sources = clock?.master === undefined ? [] : clock.sources.slice(0, 1);
  return referencePin === undefined ? sources : [referencePin, ...sources];
}
