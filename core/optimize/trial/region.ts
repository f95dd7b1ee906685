import { IntList, withRoom } from "../../base/arrays.ts";
import type { Design } from "../../design/design.ts";
import { FALL, type InstanceId, NONE, type PinId, RISE } from "../../design/ids.ts";
import type { LocalTiming } from "../../timing/estimate/local-timing.ts";
import { DELAY_PER_SLEW, meanSlewNs } from "../../timing/estimate/tree-timing.ts";
import type { Prices } from "../price/prices.ts";
import type { Region } from "../price/terms.ts";
import { PathDelays } from "./path-delays.ts";
import { RegionNets } from "./region-nets.ts";
import type { Scope } from "./scope.ts";

/** Paths leave the region at an exit, or they go on through an entry's gate, whose own delay and slack are seen there. */
const [LEAVES, REENTERS] = [0, 1];

/** A region's nets, and its exits: the sinks on them that the candidate leaves alone. It is used again for each trial. */
export class TrialRegion implements Region {
  private readonly nets: RegionNets;
  private readonly paths: PathDelays;
  private hasMultipliers = false;
  private readonly exits = new IntList<PinId>();
  /** By exit, as they were before the edit. */
  private readonly oldRows = new IntList();
  private readonly oldCells = new IntList();
  private readonly kinds = new IntList();
  private oldSlewsNs: Float64Array = new Float64Array(0);
  /** By `2 * exit + edge`. */
  private lambdas: Float64Array = new Float64Array(0);
  private slewPrices: Float64Array = new Float64Array(0);

  constructor(
    private readonly design: Design,
    private readonly local: LocalTiming,
    private readonly prices: Prices,
  ) {
    this.nets = new RegionNets(design, local);
    this.paths = new PathDelays(design, local, prices, this.nets);
  }

  get drivers(): readonly PinId[] {
    return this.nets.drivers;
  }

  get instances(): readonly InstanceId[] {
    return this.nets.instances;
  }

  /** Times the region before the edit. Without multipliers, its delay has no price but that of its slack. */
  open(scope: Scope, hasMultipliers: boolean): void {
    const { design, nets } = this;
    this.hasMultipliers = hasMultipliers;
    nets.open(scope);
    this.exits.length = this.oldRows.length = this.oldCells.length = this.kinds.length = 0;
    for (let row = 0; row < nets.drivers.length; row++) {
      const net = design.netOf(nets.drivers[row]);
      for (let pin = net === NONE ? NONE : design.firstPin(net); pin !== NONE; pin = design.nextPin(pin))
        if (pin !== nets.drivers[row]) this.addSink(pin, row);
    }
    if (hasMultipliers) this.paths.open();
  }

  /** Call it after the edit. */
  retime(): void {
    this.nets.retime();
    if (this.hasMultipliers) this.paths.measure();
  }

  /** Call it after a rollback, with the scope that it was opened with. */
  restore(scope: Scope): void {
    this.nets.open(scope);
  }

  weightedDelayNs(): number {
    if (!this.hasMultipliers) return 0;
    const { local, exits, lambdas, slewPrices } = this;
    let sumNs = 0;
    for (let edge = RISE; edge <= FALL; edge++) {
      // Neighbouring exits mostly had one driver, and have one.
      let [oldRow, driver, pathNs] = [-1, NONE as PinId, 0];
      for (let exit = 0; exit < exits.length; exit++) {
        const pin = exits.get(exit);
        if (!this.design.hasPin(pin)) continue;
        if (this.oldRows.get(exit) !== oldRow || local.driverOf(pin) !== driver) {
          oldRow = this.oldRows.get(exit);
          driver = local.driverOf(pin);
          pathNs = this.paths.meanDelayNs(oldRow, driver, edge);
        }
        sumNs +=
          lambdas[2 * exit + edge] * (pathNs + local.wireDelayNs(pin, edge) + this.addedSetupNs(exit, edge)) +
          slewPrices[2 * exit + edge] * local.slewNs(pin, edge);
      }
    }
    return sumNs;
  }

  /** Required times are those of before the edit, so an exit is also charged with what its new slew and cell cost it. */
  worstSlackNs(): number {
    const { local, exits } = this;
    let worstNs = Infinity;
    for (let exit = 0; exit < exits.length; exit++) {
      const pin = exits.get(exit);
      if (this.kinds.get(exit) === REENTERS || !this.design.hasPin(pin)) continue;
      const slackNs =
        local.slackNs(pin) -
        DELAY_PER_SLEW * (meanSlewNs(local, pin) - this.oldSlewsNs[exit]) -
        Math.max(this.addedSetupNs(exit, RISE), this.addedSetupNs(exit, FALL));
      if (slackNs < worstNs) worstNs = slackNs;
    }
    return worstNs;
  }

  private addSink(pin: PinId, row: number): void {
    const { design, nets, prices } = this;
    const instance = design.instanceOf(pin);
    const cell = instance === NONE ? undefined : design.cellOf(instance);
    const output = cell?.isCombinational && cell.pins.length > cell.inputCount ? design.outputOf(instance) : NONE;
    const passesOn = output !== NONE && nets.rowOf(output) >= 0;
    if (passesOn && !nets.entries.includes(output)) return;
    const kind = passesOn && cell?.pins.length === design.indexOf(output) + 1 ? REENTERS : LEAVES;
    const exit = this.exits.length;
    this.exits.push(pin);
    this.oldRows.push(row);
    this.oldCells.push(cell !== undefined && cell.checks.length > 0 ? cell.id : NONE);
    this.kinds.push(kind);
    if (exit >= this.oldSlewsNs.length) {
      this.oldSlewsNs = withRoom(this.oldSlewsNs, exit + 1);
      this.lambdas = withRoom(this.lambdas, 2 * this.oldSlewsNs.length);
      this.slewPrices = withRoom(this.slewPrices, 2 * this.oldSlewsNs.length);
    }
    this.oldSlewsNs[exit] = meanSlewNs(this.local, pin);
    for (let edge = RISE; this.hasMultipliers && edge <= FALL; edge++) {
      this.lambdas[2 * exit + edge] = prices.lambda(pin, edge);
      this.slewPrices[2 * exit + edge] = kind === REENTERS ? 0 : prices.slewPrice(pin, edge);
    }
  }

  /** How much longer the setup time at an exit has become because its register was resized. */
  private addedSetupNs(exit: number, edge: number): number {
    const { design } = this;
    const oldCell = this.oldCells.get(exit);
    const pin = this.exits.get(exit);
    if (oldCell === NONE || oldCell === design.cellOf(design.instanceOf(pin)).id) return 0;
    return -this.local.setupChangeNs(pin, edge, design.library.cells[oldCell]);
  }
}
