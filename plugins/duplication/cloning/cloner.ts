import { type Design, type InstanceId, NONE, type PinId, type Services, Timer } from "tauten";
import type { RepeaterTree } from "tauten/design";
import { type Edit, Rebufferer } from "tauten/optimize";
import {
  boxOf,
  cornerDbu,
  distanceUm,
  Legalizer,
  type Point,
  placeAt,
  pointOf,
  rebuildTree,
  type TreePlan,
} from "tauten/physical";
import { bufferedNsPerUm, type RepeaterLibrary } from "tauten/timing";
import { detourUm } from "../../kit/geometry.ts";
import { linearRepeatersOf, repeaterLibraryOf } from "../../kit/linear-repeaters.ts";
import { joinStages, unloadedCopyOf } from "../common/copies.ts";
import { Surroundings } from "../common/surroundings.ts";
import { cheapestIn, type Region, samplesOf } from "./arcs.ts";
import { type Part, type Partition, type Subcircuit, slackAtNs } from "./partition.ts";
import { GateSite, type TimedTree } from "./subcircuit.ts";

/** Among spots with the same wire, the one nearest the gate wins. */
const DISPLACEMENT_WEIGHT = 0.01;

/** §4: rips up a gate's repeaters, clones it, places both, and buffers them again, all legally. */
export class Cloner {
  /** τ. */
  readonly nsPerUm: number;
  private readonly design: Design;
  private readonly timer: Timer;
  private readonly legalizer: Legalizer;
  private readonly library: RepeaterLibrary;

  /** `nsPerUm2` is the slack that added area must gain. */
  constructor(
    private readonly services: Services,
    private readonly nsPerUm2: number,
  ) {
    this.timer = services.get(Timer);
    this.design = this.timer.design;
    this.legalizer = services.get(Legalizer);
    this.library = repeaterLibraryOf(services);
    this.nsPerUm = bufferedNsPerUm(linearRepeatersOf(this.library), this.design.wire);
  }

  /** The edit that carries out `solve`'s answer for a tree's gate, if the linear model expects it to gain. */
  propose(tree: RepeaterTree, solve: (circuit: Subcircuit) => Partition): Edit | undefined {
    const { design } = this;
    const site = new GateSite(this.services, tree, this.nsPerUm);
    const { circuit } = site;
    if (circuit.fanins.length === 0) return undefined;
    const { parts, slackNs } = solve(circuit);
    const rowUm = design.cellOf(design.instanceOf(tree.root)).heightUm;
    // Legalising moves a gate by about a row, so a smaller gain is noise.
    if (!(slackNs > slackAtNs(circuit, circuit.gate) + this.nsPerUm * rowUm)) return undefined;
    const { output, inputs } = site.timeTrees(this.library);
    const surroundings = new Surroundings(this.services, [tree], site.fanins, this.library.delayPerSlew);
    const slackBeforeNs = this.timer.local.slackNs(tree.root);
    const [{ areaUm2 }, { periodNs }] = [design, this.timer];
    return () => {
      const copies = this.placeCopies(site, parts);
      const plans = copies && this.rebufferOutputs(output, copies);
      if (copies === undefined || plans === undefined) return false;
      const roots = copies.map(({ gate }) => design.outputOf(gate));
      const worthNs = (): number =>
        surroundings.gainNs(roots, periodNs) - this.nsPerUm2 * Math.max(design.areaUm2 - areaUm2, 0);
      const gains = copies.map(({ gate }, index) => ({ gate, gainNs: plans[index].slackNs - slackBeforeNs }));
      const keepingFaninsNs = worthNs();
      const isRebuilt = design.transact(
        () =>
          inputs.every((fanin) => this.rebufferFanin(fanin, site, gains)) && worthNs() > Math.max(keepingFaninsNs, 0),
      );
      return isRebuilt || keepingFaninsNs > 0;
    };
  }

  /** The gates that drive something, legally placed. An original that has lost all its sinks is as good as moved. */
  private placeCopies(site: GateSite, parts: readonly Part[]): (Part & { gate: InstanceId })[] | undefined {
    const { design } = this;
    const original = design.instanceOf(site.tree.root);
    const copies = parts
      .filter(({ members }) => members.length > 0)
      .map((part, index) => ({ ...part, gate: index === 0 ? original : unloadedCopyOf(design, original) }));
    const spots = copies.map(({ members, region }) => region && this.spotIn(region, site, members));
    const isPlaced = copies.every(
      ({ gate }, index) => !spots[index] || placeAt(design, this.legalizer, gate, spots[index]),
    );
    return isPlaced ? copies : undefined;
  }

  /** §5.1 and §5.3: the point of least wire in a region. If that is blocked, the free spot that loses least slack. */
  private spotIn(region: Region, { circuit, tree, fanins }: GateSite, members: readonly number[]): Point {
    const { design } = this;
    const gate = design.instanceOf(tree.root);
    const cell = design.cellOf(gate);
    const nets = fanins.map(({ root, leaves }) => [root, ...leaves.filter((pin) => design.instanceOf(pin) !== gate)]);
    const boxes = [...nets, members.map((sink) => tree.leaves[sink])].map((pins) =>
      boxOf(pins.map((pin) => pointOf(design, pin))),
    );
    const wanted = cheapestIn(region, (point) =>
      boxes.reduce((sum, box) => sum + detourUm(box, point), DISPLACEMENT_WEIGHT * distanceUm(circuit.gate, point)),
    );
    const positionSlackNs = (point: Point): number => {
      const position = this.legalizer.findLegalPosition(
        cell,
        ...cornerDbu(design, cell, point),
        design.canMove(gate) ? gate : NONE,
      );
      if (position === undefined) return -Infinity;
      const centre = {
        xUm: position.xDbu / design.dbuPerUm + cell.widthUm / 2,
        yUm: position.yDbu / design.dbuPerUm + cell.heightUm / 2,
      };
      return slackAtNs(circuit, centre, members);
    };
    const toleranceNs = 2 * this.nsPerUm * (cell.widthUm + cell.heightUm);
    let best = { point: wanted, slackNs: positionSlackNs(wanted) };
    if (best.slackNs >= slackAtNs(circuit, wanted, members) - toleranceNs) return wanted;
    for (const point of samplesOf(region)) {
      const slackNs = positionSlackNs(point);
      if (slackNs > best.slackNs) best = { point, slackNs };
    }
    return best.point;
  }

  private rebufferOutputs(tree: TimedTree, copies: readonly (Part & { gate: InstanceId })[]): TreePlan[] | undefined {
    const { design } = this;
    const roots = copies.map(({ gate }) => design.outputOf(gate));
    const plans = copies.map(({ members }, index) =>
      this.plan(
        { ...tree, root: roots[index] },
        members.map((sink) => ({ pin: tree.leaves[sink], like: sink, gainNs: 0 })),
      ),
    );
    if (!plans.every((plan) => plan !== undefined)) return undefined;
    return rebuildTree(design, this.legalizer, tree, joinStages(plans.map(({ stages }) => stages)), roots) && plans;
  }

  /**
   * The tree keeps its other sinks. In the gate's place it gets each copy, with the required time that the copy's own
   * tree gives it.
   */
  private rebufferFanin(
    tree: TimedTree,
    site: GateSite,
    copies: readonly { gate: InstanceId; gainNs: number }[],
  ): boolean {
    const { design } = this;
    const original = design.instanceOf(site.tree.root);
    const ends = tree.leaves.flatMap((pin, like) =>
      design.instanceOf(pin) === original
        ? copies.map(({ gate, gainNs }) => ({ pin: design.pinOf(gate, design.indexOf(pin)), like, gainNs }))
        : [{ pin, like, gainNs: 0 }],
    );
    const plan = this.plan(tree, ends);
    return plan !== undefined && rebuildTree(design, this.legalizer, tree, plan.stages) !== undefined;
  }

  /** Each end takes the load, the polarity and, but for its gain, the required time of the old leaf that it is `like`. */
  private plan(tree: TimedTree, ends: readonly { pin: PinId; like: number; gainNs: number }[]): TreePlan | undefined {
    const sinks = ends.map(({ pin, like, gainNs }) => ({
      ...tree.sinks[like],
      ...pointOf(this.design, pin),
      requiredNs: tree.sinks[like].requiredNs + gainNs,
    }));
    const inversions = sinks.map(({ isInverted }) => isInverted);
    const bare = { root: tree.root, repeaters: [], leaves: ends.map(({ pin }) => pin), inversions };
    return this.services.get(Rebufferer).plan(bare, tree.driver, sinks);
  }
}
