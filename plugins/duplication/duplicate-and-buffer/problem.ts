/** Reads a gate and its nets off the design, as the plain data that the algorithm works on. */

import { type Cell, type Design, FALL, Limits, NONE, type PinId, RISE, type Services, Timer } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { boxOf, pointOf } from "tauten/physical";
import { type LocalTiming, modelDriver, type RepeaterLibrary, type TreeSink, treeSinksOf } from "tauten/timing";
import type { LinearGate } from "../../kit/linear-gate.ts";
import { linearGateOf, linearRepeatersOf, repeaterLibraryOf } from "../../kit/linear-repeaters.ts";
import { effectiveDelayNs } from "../../kit/slew-penalty.ts";
import { hasFreeGate } from "../common/copies.ts";
import { bareTreeAt, timedInputs } from "../common/surroundings.ts";
import type { Complement, Problem } from "./candidates.ts";
import { Complements } from "./complement.ts";
import type { Fanin } from "./duplication.ts";
import { secondSmallestInverter } from "./repeater-chain.ts";

export interface ProblemOptions {
  readonly duplicate: boolean;
  readonly solutions: number;
  readonly nsPerUm2: number;
}

export class ProblemReader {
  readonly library: RepeaterLibrary;
  private readonly design: Design;
  private readonly timer: Timer;
  private readonly local: LocalTiming;
  private readonly limits: Limits;
  private readonly complements: Complements;
  private readonly technology: Problem["technology"];

  constructor(
    services: Services,
    private readonly options: ProblemOptions,
  ) {
    this.timer = services.get(Timer);
    this.design = this.timer.design;
    this.local = this.timer.local;
    this.limits = services.get(Limits);
    this.library = repeaterLibraryOf(services);
    this.complements = new Complements(this.design.library);
    const repeaters = linearRepeatersOf(this.library, (cell) => this.maxSlewNs(cell));
    const referenceRepeater = secondSmallestInverter(repeaters) ?? { nsPerFf: 0, inputFf: 0 };
    this.technology = { wire: this.design.wire, repeaters, referenceRepeater, solutions: options.solutions };
  }

  /** The cells of `read`'s complements. */
  complementsFor(tree: RepeaterTree): readonly Cell[] {
    const { design } = this;
    return hasFreeGate(this.timer, tree) ? this.complements.of(design.cellOf(design.instanceOf(tree.root))) : [];
  }

  read(tree: RepeaterTree): Problem {
    const { design } = this;
    const { root } = tree;
    const gate = design.instanceOf(root);
    const isFree = hasFreeGate(this.timer, tree);
    const inputs = isFree ? timedInputs(this.timer, gate) : [];
    const drive = this.driveOf(root);
    return {
      gate: { ...pointOf(design, root), drive, fanins: inputs.map((pin) => this.faninAt(pin, root)) },
      areaUm2: gate === NONE ? 0 : design.cellOf(gate).areaUm2,
      complements: this.complementsFor(tree).map((cell) => this.complementOf(root, inputs, drive, cell)),
      canDuplicate: this.options.duplicate && isFree,
      directSinks: this.sinksOf(bareTreeAt(design, root)),
      leaves: this.sinksOf(tree),
      repeatersUm2: tree.repeaters.reduce((sum, repeater) => sum + design.cellOf(repeater).areaUm2, 0),
      nsPerUm2: this.options.nsPerUm2,
      technology: this.technology,
    };
  }

  private maxSlewNs({ pins }: Cell): number {
    return Math.min(...pins.map((pin) => this.limits.maxSlewNs(NONE, pin)));
  }

  private driveOf(driver: PinId): LinearGate {
    return linearGateOf(modelDriver(driver, this.local, this.limits), this.library, this.limits.maxSlewNs(driver));
  }

  /** An unconstrained sink is given a period, since the fronts cannot be clustered around an infinity. */
  private sinksOf(tree: RepeaterTree): TreeSink[] {
    const { periodNs } = this.timer;
    return treeSinksOf(tree, this.design, this.local, this.library).map((sink) =>
      sink.requiredNs > periodNs ? { ...sink, requiredNs: periodNs } : sink,
    );
  }

  private faninAt(pin: PinId, root: PinId): Fanin {
    const { design, local } = this;
    const driver = local.driverOf(pin);
    const others = design
      .pinsOn(design.netOf(pin))
      .filter((other) => design.instanceOf(other) !== design.instanceOf(pin));
    return {
      ...pointOf(design, driver),
      box: boxOf(others.map((other) => pointOf(design, other))),
      nsPerFf: this.driveOf(driver).nsPerFf,
      pinFf: local.pinLoadFf(pin),
      marginNs: Math.max(local.slackNs(pin) - local.slackNs(root), 0),
      siblingSlackNs: others.reduce(
        (least, other) => (other === driver ? least : Math.min(least, local.slackNs(other))),
        Infinity,
      ),
    };
  }

  /** The gate's own line, shifted by how the two cells' tables differ at a light load and at the present one. */
  private complementOf(root: PinId, inputs: readonly PinId[], drive: LinearGate, cell: Cell): Complement {
    const { design, limits } = this;
    const present = design.cellOf(design.instanceOf(root));
    const highFf = this.local.loadFf(root, RISE) + 1e-3;
    const lowFf = highFf / 4;
    const [lowNs, highNs] = [lowFf, highFf].map(
      (loadFf) => this.tableDelayNs(cell, root, inputs, loadFf) - this.tableDelayNs(present, root, inputs, loadFf),
    );
    const slope = (highNs - lowNs) / (highFf - lowFf);
    return {
      drive: {
        intrinsicNs: drive.intrinsicNs + lowNs - slope * lowFf,
        nsPerFf: Math.max(drive.nsPerFf + slope, 0),
        maxLoadFf: limits.maxLoadFf(NONE, cell.pins[cell.inputCount]),
      },
      areaUm2: cell.areaUm2,
      pinsFf: inputs.map((pin) => cell.pins[design.indexOf(pin)].capacitanceFf),
    };
  }

  /** The delay of `cell` on the gate's inputs, with its slew charged: the mean over the edges of the latest arc's. */
  private tableDelayNs(cell: Cell, root: PinId, inputs: readonly PinId[], loadFf: number): number {
    const { design, local, library } = this;
    const latestNs = [-Infinity, -Infinity];
    for (const pin of inputs) {
      const arc = cell.arcs.find(({ from }) => from === design.indexOf(pin));
      for (let transition = 0; transition < 4; transition++) {
        if (arc?.delayNs[transition] === undefined) continue;
        const slewNs = local.slewNs(pin, transition >> 1);
        const timeNs = effectiveDelayNs(local.model, arc, transition, slewNs, loadFf, library.delayPerSlew);
        latestNs[transition & 1] = Math.max(
          latestNs[transition & 1],
          timeNs - local.slackNs(pin) + local.slackNs(root),
        );
      }
    }
    return (latestNs[RISE] + latestNs[FALL]) / 2;
  }
}
