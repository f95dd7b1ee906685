/** The outer loop (§4.4): time, state the program for the worst paths, solve it, legalise, and undo what loses. */

import { type InstanceId, type NetId, NONE, type PinId, type Stats, type Timer, type TransformContext } from "tauten";
import { UNPLACED } from "tauten/design";
import { criticalSlackNs } from "tauten/optimize";
import { Legalizer } from "tauten/physical";
import { KeptTrees, type RoutingNode } from "tauten/timing";
import { attemptHalves } from "../../kit/back-off.ts";
import { tnsGuard } from "../../kit/guards.ts";
import { dataPinsOf } from "../../kit/pin-timing.ts";
import { type Attempt, guardedAttempts } from "../common/guarded-attempts.ts";
import { isMovable } from "../common/movable-gates.ts";
import { timingWindow, type WindowNet } from "../common/timing-window.ts";
import { pinsOfCriticalPaths } from "./critical-paths.ts";
import { formulate, routeOf } from "./formulation.ts";
import { optimize } from "./optimize.ts";
import type { SteinerPlaceOptions } from "./options.ts";
import { reattached } from "./reattach.ts";

/** A round takes up to this many times more or fewer paths, so that it does not repeat one that failed. */
const PATH_SPREAD = 3;
/** A shorter move than this, in row heights, would be lost in legalisation. */
const LEAST_MOVE_ROWS = 0.5;
/** Legalisation rarely takes a cell further than this many row heights from where it was sent. */
const SLIDE_ROWS = 2;
/** How often the moves of a round that loses are split in two, and tried again. */
const HALVINGS = 4;
/** The loop ends after this many rounds in a row that gain nothing. */
const PATIENCE = 8;

interface CellMove {
  readonly cell: InstanceId;
  readonly xDbu: number;
  readonly yDbu: number;
}

/** What a round would like to do. */
interface Proposal {
  readonly window: readonly WindowNet[];
  readonly moves: readonly CellMove[];
  readonly routes: ReadonlyMap<NetId, readonly RoutingNode[]>;
  /** How far their Steiner points may slide once the cells are legal. */
  readonly slideUm: number;
}

export async function placeWithSteinerPoints(context: TransformContext, options: SteinerPlaceOptions): Promise<Stats> {
  const trees = new KeptTrees(context.timer);
  try {
    const placer = new SteinerPlacer(context, trees, options);
    const firstPeriodNs = context.timer.periodNs;
    const stats = { tried: 0, kept: 0, stopped: "out of rounds" };
    for (let failures = 0; stats.tried < options.rounds && stats.stopped === "out of rounds"; ) {
      if (!(await context.proceed(stats.tried / options.rounds))) stats.stopped = "interrupted";
      else if (failures === PATIENCE || placer.timer.worstSlackNs >= 0) stats.stopped = "nothing left to gain";
      else {
        const isKept = placer.round();
        stats.tried++;
        stats.kept += Number(isKept);
        failures = isKept ? 0 : failures + 1;
      }
    }
    const gainNs = ({ periodNs }: Timer): number => firstPeriodNs - periodNs || 0;
    return {
      ...stats,
      ...placer.work,
      keptTreesGainNs: gainNs(trees.timer),
      rebuiltTreesGainNs: gainNs(context.timer),
    };
  } finally {
    trees.timer.dispose();
  }
}

class SteinerPlacer {
  readonly work = { steps: 0, merges: 0 };
  /** The one that picks the paths and judges the rounds. */
  readonly timer: Timer;
  private readonly attempt: Attempt;
  private readonly wireNsPerUm: number;

  constructor(
    private readonly context: TransformContext,
    private readonly trees: KeptTrees,
    private readonly options: SteinerPlaceOptions,
  ) {
    const { design } = context;
    const wireUm = design.nets().reduce((sumUm, net) => sumUm + design.hpwlUm(net), 0);
    this.timer = options.judgedOn === "kept" ? trees.timer : context.timer;
    this.attempt = options.judgedOn === "kept" ? attemptsTimedBy(context, trees.timer) : guardedAttempts(context);
    this.wireNsPerUm = (options.wireWeight * context.timer.periodNs) / (wireUm || 1);
  }

  /** True if any cell moved. */
  round(): boolean {
    const { design, random } = this.context;
    const { timer, options } = this;
    timer.update();
    const belowSlackNs = criticalSlackNs(timer, options.epsilon);
    const pathCount = Math.ceil(options.paths * PATH_SPREAD ** (2 * random.fraction() - 1));
    const pathPins = pinsOfCriticalPaths(timer, pathCount, belowSlackNs, random);
    const owners = new Set([...pathPins].map((pin) => design.instanceOf(pin)));
    const cells = [...owners].filter((cell) => isMovable(timer, cell) && isRoutable(timer, cell));
    if (cells.length === 0) return false;
    const proposal = this.propose(cells, pathPins, timingWindow(timer, cells, belowSlackNs));
    return attemptHalves(proposal.moves, HALVINGS, (moves) => this.attemptMoves(proposal, moves));
  }

  private propose(cells: InstanceId[], pathPins: ReadonlySet<PinId>, window: readonly WindowNet[]): Proposal {
    const { timer, options, wireNsPerUm } = this;
    const { design } = timer;
    const rowUm = Math.min(...cells.map((cell) => design.cellOf(cell).heightUm));
    const nets = window.map(({ driver, isDisturbed }) => (isDisturbed ? design.netOf(driver) : NONE));
    const firstRoutes = nets.map((net) => (net === NONE ? undefined : this.trees.treeOf(net)));
    const movesSteinerPoints = options.steinerPoints === "movable";
    const start = formulate(timer, window, firstRoutes, {
      cells,
      pathPins,
      movesSteinerPoints,
      reachUm: options.reachRows * rowUm,
      smoothingUm: options.smoothingRows * rowUm,
      wireNsPerUm,
    });
    const { program, steps, merges } = optimize(start, options.steps, movesSteinerPoints);
    this.work.steps += steps;
    this.work.merges += merges;
    const moves = cells.flatMap((cell, point) => {
      const [xDbu, yDbu] = [0, 1].map((axis) => Math.round(program.positionsUm[2 * point + axis] * design.dbuPerUm));
      const distanceDbu = Math.abs(xDbu - design.xDbu(cell)) + Math.abs(yDbu - design.yDbu(cell));
      return distanceDbu > LEAST_MOVE_ROWS * rowUm * design.dbuPerUm ? { cell, xDbu, yDbu } : [];
    });
    const routes = firstRoutes.flatMap((first, index) =>
      first ? [[nets[index], routeOf(program.trees[index], program.positionsUm, first)] as const] : [],
    );
    return { window, moves, routes: new Map(routes), slideUm: movesSteinerPoints ? SLIDE_ROWS * rowUm : 0 };
  }

  /** Tries some moves with the new trees of their nets. True if they were kept. */
  private attemptMoves(proposal: Proposal, moves: readonly CellMove[]): boolean {
    const { timer, trees } = this;

    const nets = new Set(moves.flatMap(({ cell }) => dataPinsOf(timer, cell).map((pin) => timer.design.netOf(pin))));
    let undos: (() => void)[] = [];
    const edit = (): boolean => {
      if (!this.legalize(moves)) return false;
      undos = [...proposal.routes]
        .filter(([net]) => nets.has(net))
        .map(([net, route]) => trees.keep(net, reattached(timer.design, route, proposal.slideUm)));
      return true;
    };
    if (this.attempt(edit, proposal.window)) return true;
    for (const undo of undos) undo();
    return false;
  }

  /** The cells are all lifted first, so that each can have the sites that the others leave. */
  private legalize(moves: readonly CellMove[]): boolean {
    const { design } = this.context;
    const legalizer = this.context.get(Legalizer);
    for (const { cell } of moves) design.move(cell, design.spotOf(cell), UNPLACED);
    return moves.every(({ cell, xDbu, yDbu }) => legalizer.place(cell, xDbu, yDbu));
  }
}

/** A net with a port that has no position has no tree. */
function isRoutable(timer: Timer, cell: InstanceId): boolean {
  const { design } = timer;
  return dataPinsOf(timer, cell)
    .map((pin) => design.netOf(pin))
    .every((net) => net === NONE || design.pinsOn(net).every((pin) => !Number.isNaN(design.pinXUm(pin))));
}

/** Keeps what shortens the period by another timer than the flow's, and leaves its TNS no worse than it was. */
function attemptsTimedBy({ judge }: TransformContext, timer: Timer): Attempt {
  const keepsTns = tnsGuard(timer);
  return (edit) => {
    const { periodNs } = timer;
    return judge.propose(() => edit() !== false && timer.periodNs < periodNs && keepsTns());
  };
}
