import type { Design } from "../design/design.ts";
import { LATE, type PinId, RISE } from "../design/ids.ts";
import type { TimingPath } from "../timing/search/paths.ts";

const WIDTH = 9;
const RULE = "-".repeat(65);

function line(delayNs: number | undefined, timeNs: number, mark: string, description: string): string {
  const cell = (value: number | undefined): string =>
    (value === undefined ? "" : (value + 0).toFixed(4).replace(/^-(0\.0+)$/, "$1")).padStart(WIDTH);
  return `${cell(delayNs)} ${cell(timeNs)} ${mark} ${description}`;
}

function describeEnd(design: Design, pin: PinId, clockName: string | undefined): string {
  const clocked = clockName === undefined ? "" : ` clocked by ${clockName}`;
  if (design.isPort(pin)) return `${design.pinName(pin)} (${design.portOf(pin).direction} port${clocked})`;
  const instance = design.instanceOf(pin);
  const { storage, isCombinational } = design.cellOf(instance);
  const kind = isCombinational
    ? "clock gate"
    : storage === undefined || storage.kind === "other"
      ? "register"
      : storage.kind;
  return `${design.instanceName(instance)} (${kind}${clocked})`;
}

/** A path in the layout of OpenSTA's `report_checks`, in nanoseconds. */
export function formatPath(design: Design, path: TimingPath): string {
  const { points, capture, clock, slackNs } = path;
  const arrivalNs = points[points.length - 1].timeNs;
  const lines = [
    `Startpoint: ${describeEnd(design, points[0].pin, clock?.name)}`,
    `Endpoint: ${describeEnd(design, points[points.length - 1].pin, capture.clock?.name)}`,
    `Path Group: ${capture.clock?.name ?? "path delay"}`,
    `Path Type: ${path.bound === LATE ? "max" : "min"}`,
    "",
    `${"Delay".padStart(WIDTH)} ${"Time".padStart(WIDTH)}   Description`,
    RULE,
  ];
  let timeNs = 0;
  const add = (delayNs: number, description: string, mark = " "): void => {
    timeNs += delayNs;
    lines.push(line(delayNs, timeNs, mark, description));
  };
  const addClock = (ofClock: TimingPath["clock"], edge: number, edgeNs: number, latencyNs: number): void => {
    if (ofClock === undefined) return;
    add(edgeNs, `clock ${ofClock.name} (${edge === RISE ? "rise" : "fall"} edge)`);
    add(latencyNs, `clock network delay (${ofClock.isPropagated ? "propagated" : "ideal"})`);
  };

  addClock(clock, path.clockEdge, clock?.edgeNs[path.clockEdge] ?? 0, path.latencyNs);
  for (const [index, { pin, edge, timeNs: atNs }] of points.entries()) {
    if (index > 0 && index < points.length - 1 && !design.drives(pin)) continue;
    const owner = design.isPort(pin)
      ? design.portOf(pin).direction.replace(/put$/, "")
      : design.cellOf(design.instanceOf(pin)).name;
    const isBorrowed = index === 0 && !design.isPort(pin) && !design.cellPinOf(pin).isClock && !design.drives(pin);
    if (index === 0 && design.isPort(pin)) add(atNs - timeNs, "input external delay and drive");
    else if (isBorrowed) add(atNs - timeNs, "time given to startpoint");
    add(atNs - timeNs, `${design.pinName(pin)} (${owner})`, edge === RISE ? "^" : "v");
  }
  lines.push(line(undefined, arrivalNs, " ", "data arrival time"), "");

  timeNs = 0;
  if (capture.isPathDelay) add(capture.edgeNs, path.bound === LATE ? "max_delay" : "min_delay");
  else addClock(capture.clock, capture.clockEdge, capture.edgeNs, capture.latencyNs);
  if (capture.isPathDelay && capture.latencyNs !== 0) add(capture.latencyNs, "clock network delay");
  if (capture.uncertaintyNs !== 0) add(capture.uncertaintyNs, "clock uncertainty");
  add(capture.creditNs, "clock reconvergence pessimism");
  if (Number.isNaN(capture.borrowedNs))
    add(capture.marginNs, capture.kind === "output" ? "output external delay" : `library ${capture.kind} time`);
  else add(capture.borrowedNs, "time borrowed from endpoint");
  const sign = path.bound === LATE ? 1 : -1;
  lines.push(
    line(undefined, capture.requiredNs, " ", "data required time"),
    RULE,
    line(undefined, sign * capture.requiredNs, " ", "data required time"),
    line(undefined, -sign * arrivalNs, " ", "data arrival time"),
    RULE,
    line(undefined, slackNs, " ", `slack (${slackNs < 0 ? "VIOLATED" : "MET"})`),
  );
  return lines.join("\n");
}
