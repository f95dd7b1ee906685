import { ADDED, type Baseline, MOVED, RESIZED } from "../../design/baseline.ts";
import { UNPLACED } from "../../design/floorplan.ts";
import type { InstanceId } from "../../design/ids.ts";
import type { Timer } from "../../timing/timer.ts";
import { type Content, html, section } from "./markup.ts";
import { CHANGES, type LayoutData } from "./page-data.ts";

/** The colours span this share of the period, upward from the worst slack. */
const SCALE_SHARE = 0.3;
/** They start at least this share below zero, so that a design that meets its clock shows no deep red. */
const LATE_SHARE = 0.12;

/** Undefined for a design with no floorplan. */
export function layoutOf(timer: Timer, baseline: Baseline): LayoutData | undefined {
  const { design, worstSlackNs, periodNs } = timer;
  const { floorplan, dbuPerUm } = design;
  if (floorplan === undefined) return undefined;
  const { leftDbu, bottomDbu, rightDbu, topDbu } = floorplan.die;
  const placed = design.instances().filter((instance) => design.statusOf(instance) !== UNPLACED);
  const slackOf = (instance: InstanceId): number | null => {
    const { pins } = design.cellOf(instance);
    const slackNs = pins.reduce((least, _, i) => Math.min(least, timer.slackNs(design.pinOf(instance, i))), Infinity);
    return slackNs < Infinity ? Number(slackNs.toPrecision(4)) : null;
  };
  const changeOf = (instance: InstanceId): number =>
    1 + [ADDED, RESIZED, MOVED].findIndex((bit) => baseline.changesTo(instance) & bit);
  const reddestNs = Math.min(worstSlackNs, -LATE_SHARE * periodNs);
  return {
    dbuPerUm,
    die: [leftDbu, bottomDbu, rightDbu, topDbu],
    xDbu: placed.map((instance) => design.xDbu(instance)),
    yDbu: placed.map((instance) => design.yDbu(instance)),
    widthDbu: placed.map((instance) => design.widthDbu(design.cellOf(instance), design.orientationOf(instance))),
    heightDbu: placed.map((instance) => design.heightDbu(design.cellOf(instance), design.orientationOf(instance))),
    names: placed.map((instance) => design.instanceName(instance)),
    cells: placed.map((instance) => design.cellOf(instance).id),
    cellNames: design.library.cells.map(({ name }) => name),
    slackNs: placed.map(slackOf),
    changes: placed.map(changeOf),
    scaleNs: periodNs > 0 ? [reddestNs, reddestNs + SCALE_SHARE * periodNs] : [0, 1],
    criticalPath: (timer.worstPaths(1)[0]?.points ?? [])
      .map(({ pin }) => [Math.round(design.pinXUm(pin) * dbuPerUm), Math.round(design.pinYUm(pin) * dbuPerUm)] as const)
      .filter(([xDbu]) => !Number.isNaN(xDbu)),
  };
}

export function layoutSection({ changes }: LayoutData): Content {
  const toggles = CHANGES.map((change, index) => {
    const count = changes.filter((other) => other === index).length;
    return (
      index > 0 &&
      html`<label><input type="checkbox" id="show-${change}"><i class="${change}"></i>${count} ${change}</label>`
    );
  });
  return section(
    "Layout",
    "Scroll to zoom, drag to pan, and point at a cell to see its name.",
    html`<div class="controls">
<label><input type="checkbox" id="show-path" checked><i class="path"></i>critical path</label>${toggles}
<input type="search" id="find" placeholder="Find an instance" aria-label="Find an instance">
<button type="button" id="fit">Fit</button></div>
<canvas id="layout" role="img" aria-label="The cells, coloured by slack"></canvas>
<div class="controls"><div id="slack-legend"></div><output id="cell"></output></div>`,
  );
}
