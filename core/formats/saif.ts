/** Reads a backward SAIF file: how often each signal switched in a simulation, and for how long it was high. */
import { getOrCreate } from "../base/arrays.ts";
import { InputError, type Place, type Warn } from "../base/errors.ts";
import type { Design } from "../design/design.ts";
import { type NetId, NONE } from "../design/ids.ts";
import { decodeText, type Input } from "./input.ts";
import { pinIndexOf } from "./lookup.ts";
import { unitSize } from "./units.ts";

const TOKEN = /\/\/[^\n]*|\/\*[\s\S]*?\*\/|[()]|"[^"]*"|(?:\\.|[^\s()])+/g;

/** A list in brackets. */
interface Group {
  readonly words: string[];
  readonly offset: number;
  /** The groups within it that are a keyword and a number, such as `(TC 12)`. */
  readonly figures: Map<string, number>;
}

export interface Signal {
  /** Its instances, from the outermost on, and then its own name. */
  readonly path: readonly string[];
  /** Undefined if the file does not count them. */
  readonly toggles: number | undefined;
  readonly duty: number;
  place?(): Place;
}

export function readSaif(input: Input, design: Design, warn: Warn): void {
  const { signals, durationNs, divider } = parse(input);
  annotateActivities(signals, durationNs, input, design, warn, divider);
}

/** The design may be any instance in the file: it is taken to be the one under which most names match. */
export function annotateActivities(
  signals: readonly Signal[],
  durationNs: number,
  input: Input,
  design: Design,
  warn: Warn,
  divider = "/",
): void {
  const file = { file: input.name };
  const byScope = new Map<string, Map<NetId, Signal>>();
  for (const signal of signals) {
    const { path, toggles } = signal;
    for (let depth = 0; depth < path.length; depth++) {
      const inner = path.slice(depth);
      // A flat netlist may have the file's own divider in its names.
      const net = netAt(design, inner, "/") ?? (divider === "/" ? NONE : netAt(design, inner, divider)) ?? NONE;
      if (net === NONE) continue;
      const scope = getOrCreate(byScope, path.slice(0, depth).join("/"), () => new Map());
      if (toggles !== undefined || !scope.has(net)) scope.set(net, signal);
    }
  }
  const [[name, best] = [], [rivalName, rival] = []] = [...byScope].sort(([, a], [, b]) => b.size - a.size);
  if (best === undefined)
    throw new InputError(
      "None of its signals is a net or a pin of the design. Give the results of a simulation of this netlist.",
      file,
    );
  const areNested = `${rivalName}/`.startsWith(`${name}/`) || `${name}/`.startsWith(`${rivalName}/`);
  if (rival?.size === best.size && !areNested)
    warn(
      `Both "${name}" and "${rivalName}" could be the design. The first is used.`,
      [...rival.values()][0].place?.() ?? file,
    );
  const { activities } = design.constraints;
  for (const [net, { toggles, duty }] of best)
    if (toggles !== undefined) activities.set(net, { togglesPerNs: toggles / durationNs, duty });
  const uncounted = [...best.values()].filter(({ toggles }) => toggles === undefined);
  if (uncounted.length > 0) {
    const [first] = uncounted;
    warn(
      `${uncounted.length} signals, such as "${first.path.at(-1)}", have no plain TC, and are passed over.`,
      first.place?.() ?? file,
    );
  }
  const inputs = design.ports.filter(({ direction, pin }) => direction === "input" && design.netOf(pin) !== NONE);
  const missing = inputs.filter(({ pin }) => !activities.has(design.netOf(pin)));
  if (missing.length > 0) warn(`It has no activity for ${missing.length} inputs, such as "${missing[0].name}".`, file);
}

/** The share of the time with a known value for which a signal is high. T0 and T1 each follow from the other. */
function dutyOf(figures: Group["figures"], duration: number): number {
  const [low, high] = [figures.get("T0"), figures.get("T1")];
  if (low === undefined && high === undefined) return 0.5;
  const rest = Math.max(
    ["T0", "T1", "TX", "TZ", "TB"].reduce((left, key) => left - (figures.get(key) ?? 0), duration),
    0,
  );
  const known = (low ?? rest) + (high ?? rest);
  return known > 0 ? (high ?? rest) / known : 0.5;
}

function netAt(design: Design, path: readonly string[], divider: string): NetId | undefined {
  const port = design.findPort(path.join(divider));
  if (port !== undefined) return design.netOf(port.pin);
  const instance = design.findInstance(path.slice(0, -1).join(divider));
  const index = instance === undefined ? -1 : pinIndexOf(design.cellOf(instance), path[path.length - 1]);
  return instance !== undefined && index >= 0
    ? design.netOf(design.pinOf(instance, index))
    : design.findNet(path.join(divider));
}

function parse(input: Input): { signals: Signal[]; durationNs: number; divider: string } {
  const text = decodeText(input.bytes);
  const placeAt = (offset: number): Place => ({ file: input.name, line: text.slice(0, offset).split("\n").length });
  const refusal = (cause: string, offset: number): InputError => new InputError(cause, placeAt(offset));
  let divider = "/";
  /** A name may be a path. An escaped divider is part of a name. */
  const pathOf = ({ words }: Group): string[] =>
    words[words.length - 1].replace(/\\?./g, (sign) => sign[1] ?? (sign === divider ? "\n" : sign)).split("\n");
  const open: Group[] = [];
  const entries: (Group & Pick<Signal, "path">)[] = [];
  let unitNs: number | undefined;
  for (const { 0: token, index: offset = 0 } of text.matchAll(TOKEN)) {
    if (/^\/[/*]/.test(token)) continue;
    if (token === "(") open.push({ words: [], offset, figures: new Map() });
    else if (open.length === 0 || (open[0].words[0] ?? token) !== "SAIFILE") break;
    else if (token !== ")") open[open.length - 1].words.push(token);
    else {
      const group = open.pop() as Group;
      const { words, figures } = group;
      const parent = open.at(-1);
      if (words.length === 0) throw refusal("These brackets have no name.", group.offset);
      if (parent === undefined) {
        const duration = figures.get("DURATION") ?? 0;
        if (unitNs === undefined || duration === 0)
          throw refusal("It needs a TIMESCALE, such as 1 ps, and a DURATION above zero.", group.offset);
        const signals = entries.map((entry) => ({
          path: entry.path,
          toggles: entry.figures.get("TC"),
          duty: dutyOf(entry.figures, duration),
          place: () => placeAt(entry.offset),
        }));
        return { signals, durationNs: duration * unitNs, divider };
      }
      if (/^(NET|PORT)$/.test(parent.words[0])) {
        const instances = open.filter((outer) => /^(VIRTUAL_)?INSTANCE$/.test(outer.words[0]));
        entries.push({ ...group, path: [...instances, group].flatMap(pathOf) });
      } else if (words[0] === "DIVIDER") divider = words[1] ?? divider;
      else if (words[0] === "DIRECTION" && /forward/i.test(words[1])) {
        throw refusal(
          "It is a forward SAIF file, which holds no activity. Give the one that the simulator wrote.",
          group.offset,
        );
      } else if (words[0] === "TIMESCALE") unitNs = unitSize(words.slice(1).join(""), "s", -9);
      else if (/^(T[01XZBC]|DURATION)$/.test(words[0])) {
        if (!(Number(words[1]) >= 0 && Number(words[1]) < Infinity))
          throw refusal(`${words[0]} takes a number that is not negative, not "${words[1] ?? ""}".`, group.offset);
        parent.figures.set(words[0], Number(words[1]));
      }
    }
  }
  if (open[0]?.words[0] !== "SAIFILE") throw refusal("A SAIF file starts with (SAIFILE.", 0);
  throw refusal("The file ends before this bracket is closed. Is it cut short?", open[open.length - 1].offset);
}
