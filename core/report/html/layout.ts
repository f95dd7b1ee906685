import { ADDED, type Baseline, MOVED, RESIZED } from "../../design/history/baseline.ts";
import { type InstanceId, NONE, type PinId } from "../../design/ids.ts";
import { type Floorplan, UNPLACED } from "../../design/layout/floorplan.ts";
import type { Fabric } from "../../design/library/fabric.ts";
import type { Timer } from "../../timing/timer.ts";
import { gridLayoutOf } from "./grid-layout.ts";
import { type Content, html, section } from "./markup.ts";
import { CHANGES, type LayoutData } from "./page-data.ts";

/** The colours span this share of the period, upward from the worst slack. */
const SCALE_SHARE = 0.3;
/** They start at least this share below zero, so that a design that meets its clock shows no deep red. */
const LATE_SHARE = 0.12;

type Geometry = Omit<LayoutData, "names" | "cells" | "cellNames" | "slackNs" | "changes" | "scaleNs">;
/** An instance, or on an FPGA also a pad. */
type Drawn = { readonly instance: InstanceId; readonly pad?: PinId };

/** Undefined for a design with no floorplan. */
export function layoutOf(timer: Timer, baseline: Baseline): LayoutData | undefined {
  const { design, worstSlackNs, periodNs } = timer;
  const { floorplan, fabric } = design;
  if (floorplan === undefined) return undefined;
  const path = timer.worstPaths(1)[0]?.points.map(({ pin }) => pin) ?? [];
  const [drawn, geometry] =
    fabric === undefined ? rowGeometry(timer, floorplan, path) : gridGeometry(timer, fabric, floorplan, path);
  const slackOf = ({ instance, pad }: Drawn): number | null => {
    const pins = pad === undefined ? design.cellOf(instance).pins.map((_, i) => design.pinOf(instance, i)) : [pad];
    const slackNs = pins.reduce((least, pin) => Math.min(least, timer.slackNs(pin)), Infinity);
    return slackNs < Infinity ? Number(slackNs.toPrecision(4)) : null;
  };
  const changeOf = ({ instance, pad }: Drawn): number => {
    if (pad === undefined) return 1 + [ADDED, RESIZED, MOVED].findIndex((bit) => baseline.changesTo(instance) & bit);
    const [was, is] = [baseline.floorplan, floorplan].map((plan) => plan?.portSpots[design.indexOf(pad)]);
    return CHANGES.indexOf(was?.xDbu === is?.xDbu && was?.yDbu === is?.yDbu ? "unchanged" : "moved");
  };
  const reddestNs = Math.min(worstSlackNs, -LATE_SHARE * periodNs);
  const cellNames = [...design.library.cells.map(({ name }) => name), "pad"];
  return {
    ...geometry,
    names: drawn.map(({ instance, pad }) => (pad === undefined ? design.instanceName(instance) : design.pinName(pad))),
    cells: drawn.map(({ instance, pad }) => (pad === undefined ? design.cellOf(instance).id : cellNames.length - 1)),
    cellNames,
    slackNs: drawn.map(slackOf),
    changes: drawn.map(changeOf),
    scaleNs: periodNs > 0 ? [reddestNs, reddestNs + SCALE_SHARE * periodNs] : [0, 1],
  };
}

function rowGeometry({ design }: Timer, { die, dbuPerUm }: Floorplan, path: readonly PinId[]): [Drawn[], Geometry] {
  const placed = design.instances().filter((instance) => design.statusOf(instance) !== UNPLACED);
  const geometry: Geometry = {
    dbuPerUm,
    die: [die.leftDbu, die.bottomDbu, die.rightDbu, die.topDbu],
    xDbu: placed.map((instance) => design.xDbu(instance)),
    yDbu: placed.map((instance) => design.yDbu(instance)),
    widthDbu: placed.map((instance) => design.widthDbu(design.cellOf(instance), design.orientationOf(instance))),
    heightDbu: placed.map((instance) => design.heightDbu(design.cellOf(instance), design.orientationOf(instance))),
    criticalPath: path
      .map((pin) => [Math.round(design.pinXUm(pin) * dbuPerUm), Math.round(design.pinYUm(pin) * dbuPerUm)] as const)
      .filter(([xDbu]) => !Number.isNaN(xDbu)),
  };
  return [placed.map((instance) => ({ instance })), geometry];
}

function gridGeometry(timer: Timer, fabric: Fabric, floorplan: Floorplan, path: readonly PinId[]): [Drawn[], Geometry] {
  const { design } = timer;
  const { shapes, grid } = gridLayoutOf(timer, fabric, floorplan);
  const byPin = new Map(shapes.map((shape) => [shape.pin, shape]));
  const geometry: Geometry = {
    grid,
    dbuPerUm: grid.tileDbu,
    die: [0, 0, floorplan.die.rightDbu * grid.tileDbu, floorplan.die.topDbu * grid.tileDbu],
    xDbu: shapes.map(({ xDbu }) => xDbu),
    yDbu: shapes.map(({ yDbu }) => yDbu),
    widthDbu: shapes.map(({ widthDbu }) => widthDbu),
    heightDbu: shapes.map(({ heightDbu }) => heightDbu),
    criticalPath: path
      .flatMap((pin) => byPin.get(design.isPort(pin) ? pin : design.outputOf(design.instanceOf(pin))) ?? [])
      .map(({ xDbu, yDbu, widthDbu, heightDbu }) => [xDbu + widthDbu / 2, yDbu + heightDbu / 2]),
  };
  const drawnAt = (pin: PinId): Drawn =>
    design.isPort(pin) ? { instance: NONE, pad: pin } : { instance: design.instanceOf(pin) };
  return [shapes.map(({ pin }) => drawnAt(pin)), geometry];
}

export function layoutSection({ changes, grid }: LayoutData): Content {
  const toggles = CHANGES.map((change, index) => {
    const count = changes.filter((other) => other === index).length;
    const applies = index > 0 && !(grid !== undefined && change === "resized");
    return (
      applies &&
      html`<label><input type="checkbox" id="show-${change}"><i class="${change}"></i>${count} ${change}</label>`
    );
  });
  const duplicates =
    grid !== undefined &&
    html`<label><input type="checkbox" id="show-duplicates" checked><i class="duplicates"></i>${grid.duplicates.length} duplicated, joined to their copies</label>`;
  return section(
    "Layout",
    "Scroll to zoom, drag to pan, and point at a cell to see its name.",
    html`<div class="controls">
<label><input type="checkbox" id="show-path" checked><i class="path"></i>critical path</label>${duplicates}${toggles}
<input type="search" id="find" placeholder="Find an instance" aria-label="Find an instance">
<button type="button" id="fit">Fit</button></div>
<canvas id="layout" role="img" aria-label="The cells, coloured by slack"></canvas>
<div class="controls"><div id="slack-legend"></div><output id="cell"></output></div>`,
  );
}
