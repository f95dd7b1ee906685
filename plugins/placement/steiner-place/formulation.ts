/** Between the design and program (11): states the program for some cells, and reads their trees back. */
import { type Design, FALL, type InstanceId, NONE, type PinId, RISE, type Timer } from "tauten";
import { Drive, type RoutingNode } from "tauten/timing";
import { delayPerSlew } from "../../kit/slew-sensitivity.ts";
import type { WindowNet } from "../common/timing-window.ts";
import { childrenOf, FIXED_POINT, parentsFirst, steinerNode, type TreeNode, xUmOf, yUmOf } from "./movable-tree.ts";
import { type Branch, EXIT, PathLateness, type Program } from "./program.ts";

export interface Freedom {
  /** Cell c is point c, at its corner. */
  readonly cells: readonly InstanceId[];
  /** The pins of the critical paths. The Steiner points on the way to them move. */
  readonly pathPins: ReadonlySet<PinId>;
  readonly reachUm: number;
  readonly smoothingUm: number;
  readonly movesSteinerPoints: boolean;
  readonly wireNsPerUm: number;
}

/**
 * A net on the worst path has this extra weight on its delay, which falls by e for each `CRITICAL_RANGE` of the period.
 */
const CRITICAL_SHARE = 0.1;
const CRITICAL_RANGE = 0.03;

/** Stands for a net that no move changes. */
const NO_WIRE: readonly TreeNode[] = [steinerNode(-1, FIXED_POINT)];

/** `routes` has the tree of each net of the window that the moves can change. */
export function formulate(
  timer: Timer,
  window: readonly WindowNet[],
  routes: readonly (readonly RoutingNode[] | undefined)[],
  freedom: Freedom,
): Program {
  const { design } = timer;
  const points = new Points(design, freedom);
  const program = {
    wire: { horizontal: design.wire, vertical: design.wire, smoothingUm: freedom.smoothingUm },
    trees: routes.map((route) => (route ? movableTree(timer, route, points, freedom) : NO_WIRE)),
    priceNsPerFf: window.map(({ driver }) => priceOfLoad(timer, driver, freedom.wireNsPerUm)),
    entryNs: window.flatMap(({ entryNs }) => entryNs),
    branches: window.flatMap((net, index) => branchesOf(timer, net, index, routes[index])),
    positionsUm: points.positionsUm,
    lowerUm: points.lowerUm,
    upperUm: points.upperUm,
  };
  // So far each branch holds the timer's whole delay. What the model explains of that comes off, and the rest is intrinsic.
  const model = new PathLateness(program);
  model.evaluate(Float64Array.from(program.positionsUm));
  const fit = (branch: Branch): Branch => ({ ...branch, intrinsicNs: 2 * branch.intrinsicNs - model.delayNs(branch) });
  return { ...program, branches: program.branches.map(fit) };
}

/** A program's tree as a route, given the route that it was made from. */
export function routeOf(
  tree: readonly TreeNode[],
  positionsUm: readonly number[],
  first: readonly RoutingNode[],
): RoutingNode[] {
  const order = parentsFirst(tree);
  return order.map((node) => ({
    parent: order.indexOf(tree[node].parent),
    pin: first[node]?.pin ?? NONE,
    xUm: xUmOf(tree[node], positionsUm),
    yUm: yUmOf(tree[node], positionsUm),
  }));
}

class Points {
  readonly positionsUm: number[] = [];
  readonly lowerUm: number[] = [];
  readonly upperUm: number[] = [];

  constructor(design: Design, { cells, reachUm }: Freedom) {
    const { dbuPerUm, floorplan } = design;
    const { leftDbu = 0, bottomDbu = 0, rightDbu = 0, topDbu = 0 } = floorplan?.die ?? {};
    const add = (atDbu: number, lowDbu: number, highDbu: number): void => {
      const atUm = atDbu / dbuPerUm;
      this.positionsUm.push(atUm);
      this.lowerUm.push(Math.min(Math.max(lowDbu / dbuPerUm, atUm - reachUm), atUm));
      this.upperUm.push(Math.max(Math.min(highDbu / dbuPerUm, atUm + reachUm), atUm));
    };
    for (const cell of cells) {
      add(design.xDbu(cell), leftDbu, rightDbu - design.widthDbu(design.cellOf(cell)));
      add(design.yDbu(cell), bottomDbu, topDbu - design.heightDbu(design.cellOf(cell)));
    }
  }

  /** A Steiner point needs no bounds: outside its pins' box it only adds wire. */
  addSteiner({ xUm, yUm }: RoutingNode): number {
    this.lowerUm.push(-Infinity, -Infinity);
    this.upperUm.push(Infinity, Infinity);
    return this.positionsUm.push(xUm, yUm) / 2 - 1;
  }
}

/** The route's nodes keep their numbers. */
function movableTree(
  { design, local }: Timer,
  route: readonly RoutingNode[],
  points: Points,
  freedom: Freedom,
): TreeNode[] {
  const cells = route.map(({ pin }) => (pin === NONE ? FIXED_POINT : freedom.cells.indexOf(design.instanceOf(pin))));
  const moves = new Set<number>();
  for (const [node, { parent, pin }] of freedom.movesSteinerPoints ? route.entries() : []) {
    if (cells[node] !== FIXED_POINT) moves.add(parent);
    if (parent >= 0 && cells[parent] !== FIXED_POINT) moves.add(node);
    if (freedom.pathPins.has(pin)) for (let above = parent; above >= 0; above = route[above].parent) moves.add(above);
  }
  const tree = route.map((at, node): TreeNode => {
    const { parent, pin, xUm, yUm } = at;
    if (pin === NONE && moves.has(node)) return steinerNode(parent, points.addSteiner(at));
    const point = cells[node];
    const [dxUm, dyUm] = [xUm, yUm].map((um, axis) =>
      point === FIXED_POINT ? um : um - points.positionsUm[2 * point + axis],
    );
    return { parent, point, dxUm, dyUm, loadFf: pin === NONE ? 0 : local.pinLoadFf(pin), isPin: pin !== NONE };
  });
  // A wire that passes through a movable pin has a Steiner point there, which the pin may leave behind.
  for (const [node, children] of childrenOf(tree).entries()) {
    if (!freedom.movesSteinerPoints || cells[node] === FIXED_POINT || children.length < (node === 0 ? 2 : 1)) continue;
    const joint = tree.push(steinerNode(node === 0 ? 0 : tree[node].parent, points.addSteiner(route[node]))) - 1;
    for (const child of node === 0 ? children : [node, ...children]) tree[child].parent = joint;
  }
  return tree;
}

/**
 * The worst path alone leaves most cells free to drift, so the objective also has a small price on each net's wire,
 * and on the delay that it causes if the net is nearly critical.
 */
function priceOfLoad(timer: Timer, driver: PinId, wireNsPerUm: number): number {
  const { design, local } = timer;
  const drive = new Drive();
  local.measureDrive(driver, drive);
  const criticality = Math.exp((timer.worstSlackNs - local.slackNs(driver)) / (CRITICAL_RANGE * timer.periodNs));
  const delayNsPerFf = (drive.delayNsPerFf[RISE] + drive.delayNsPerFf[FALL]) / 2;
  return (
    CRITICAL_SHARE * criticality * delayNsPerFf + (design.wire.ffPerUm > 0 ? wireNsPerUm / design.wire.ffPerUm : 0)
  );
}

function branchesOf(timer: Timer, net: WindowNet, index: number, route: readonly RoutingNode[] | undefined): Branch[] {
  const nodes = new Map(route?.map(({ pin }, node) => [pin, node]));
  const drive = new Drive();
  if (route !== undefined) timer.local.measureDrive(net.driver, drive);
  const branch = (sink: PinId, edge: number, to: number, afterNs: number): Branch => ({
    from: 2 * index + edge,
    to,
    node: nodes.get(sink) ?? 0,
    driverNsPerFf: route ? drive.delayNsPerFf[edge] + drive.slewNsPerFf[edge] * delayPerSlew(timer, sink, edge) : 0,
    intrinsicNs: timer.local.wireDelayNs(sink, edge) + afterNs,
  });
  return [
    ...net.links.map(({ sink, edge, to, slot, arcDelayNs }) => branch(sink, edge, 2 * to + (slot & 1), arcDelayNs)),
    ...net.exits.map(({ sink, edge, requiredNs }) => branch(sink, edge, EXIT, -requiredNs)),
  ];
}
