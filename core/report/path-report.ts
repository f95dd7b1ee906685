import { columns } from "./format.ts";
import { formatException, type PathRecord, type PointRecord } from "./path-record.ts";

const HEADINGS = ["Fanout", "Load", "Slew", "Delay", "Time", "", "Description", "Net"];
const ALIGNMENT = "rrrrrlll";
const RULE = ["-"];
/** Less than this is rounding. */
const LEAST_NS = 1e-9;

function fixed(value: number | null | undefined, digits = 4): string {
  return value?.toFixed(digits).replace(/^-(0\.0+)$/, "$1") ?? "";
}

/** The rows of a report, with the running total of their delays. */
class Rows {
  readonly all: string[][] = [HEADINGS, RULE];
  timeNs = 0;

  add(delayNs: number, description: string): void {
    this.timeNs += delayNs;
    this.all.push(["", "", "", fixed(delayNs), fixed(this.timeNs), "", description]);
  }

  /** Adds whatever delay brings the total to `timeNs`, unless that is none. */
  reach(timeNs: number, description: string): void {
    if (Math.abs(timeNs - this.timeNs) > LEAST_NS) this.add(timeNs - this.timeNs, description);
  }

  total(timeNs: number, description: string): void {
    this.all.push(["", "", "", "", fixed(timeNs), "", description]);
  }

  point({ pin, edge, timeNs, slewNs, cell, isDriver, net, fanout, loadFf }: PointRecord): void {
    this.all.push([
      ...(isDriver ? [String(fanout), fixed(loadFf, 2)] : ["", ""]),
      ...[slewNs, timeNs - this.timeNs, timeNs].map((valueNs) => fixed(valueNs)),
      edge === "rise" ? "^" : "v",
      `${pin} (${cell ?? (isDriver ? "in" : "out")})`,
      net ?? "",
    ]);
    this.timeNs = timeNs;
  }

  /** The way from a clock's edge to a register: pin by pin if it is propagated, and otherwise as one delay. */
  clockPath({ latencyNs, isPropagated, points }: PathRecord["launch" | "capture"]): void {
    if (isPropagated && points.length > 0) this.reach(points[0].timeNs, "clock source latency");
    else this.add(latencyNs, `clock network delay (${isPropagated ? "propagated" : "ideal"})`);
    for (const point of points) this.point(point);
  }
}

/** A path in the layout of OpenSTA's `report_checks`, in nanoseconds and femtofarads. */
export function formatPath(path: PathRecord): string {
  const { startpoint, endpoint, launchClock, captureClock, arrivalNs, requiredNs, slackNs } = path;
  const describe = ({ name, kind }: PathRecord["endpoint"], clock: string | null): string =>
    `${name} (${kind}${clock === null ? "" : ` clocked by ${clock}`})`;
  const sign = path.check === "setup" ? 1 : -1;
  const rows = new Rows();
  addArrival(rows, path);
  rows.all.push([]);
  addRequired(rows, path);
  rows.all.push(RULE);
  rows.total(sign * requiredNs, "data required time");
  rows.total(-sign * arrivalNs, "data arrival time");
  rows.all.push(RULE);
  rows.total(slackNs, `slack (${slackNs < 0 ? "VIOLATED" : "MET"})`);
  const lines = columns(rows.all, ALIGNMENT).split("\n");
  const rule = "-".repeat(lines[0].length);
  return [
    `Startpoint: ${describe(startpoint, launchClock)}`,
    `Endpoint: ${describe(endpoint, captureClock)}`,
    `Path Group: ${captureClock ?? "path delay"}`,
    `Path Type: ${sign > 0 ? "max" : "min"}`,
    ...path.exceptions.map((exception) => `Exception: ${formatException(exception)}`),
    "",
    ...lines.map((line, index) => (rows.all[index] === RULE ? rule : line)),
  ].join("\n");
}

function addArrival(rows: Rows, { launch, launchClock, points, arrivalNs }: PathRecord): void {
  const [first] = points;
  if (launchClock !== null) {
    rows.add(launch.edgeNs, `clock ${launchClock} (${launch.edge} edge)`);
    rows.clockPath(launch);
  }
  const isClockPin = launch.points.at(-1)?.pin === first.pin;
  if (launch.isBorrowed) rows.add(first.timeNs - rows.timeNs, "time given to startpoint");
  else if (!isClockPin) rows.reach(first.timeNs, "input external delay and drive");
  // A register's clock pin both ends the clock's path and starts the data's.
  for (const point of points.slice(Number(isClockPin))) rows.point(point);
  rows.total(arrivalNs, "data arrival time");
}

function addRequired(rows: Rows, { check, capture, captureClock, crprNs, crprPin, requiredNs }: PathRecord): void {
  const limit = check === "setup" ? "max_delay" : "min_delay";
  rows.timeNs = 0;
  rows.add(capture.edgeNs, capture.isPathDelay ? limit : `clock ${captureClock} (${capture.edge} edge)`);
  if (capture.kind.startsWith("data check") && capture.points.length === 0)
    rows.add(capture.latencyNs, "delay to the related pin");
  else if (captureClock !== null || capture.latencyNs !== 0) rows.clockPath(capture);
  if (capture.uncertaintyNs !== 0) rows.add(capture.uncertaintyNs, "clock uncertainty");
  rows.add(crprNs, `clock reconvergence pessimism${crprPin === null ? "" : ` (at ${crprPin})`}`);
  if (capture.pathMarginNs !== 0) rows.add(capture.pathMarginNs, "path margin");
  if (capture.borrowedNs !== null) rows.add(capture.borrowedNs, "time borrowed from endpoint");
  else rows.add(capture.marginNs, marginName(capture.kind));
  rows.total(requiredNs, "data required time");
}

function marginName(kind: string): string {
  if (kind === "output") return "output external delay";
  return kind.includes(" ") ? `${kind} time` : `library ${kind} time`;
}
