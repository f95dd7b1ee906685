import { hasWildcard } from "../../base/glob.ts";
import { nearestSpelling } from "../../base/spelling.ts";
import type { Design } from "../../design/design.ts";
import { NONE, type PinId } from "../../design/ids.ts";
import { TOP_MODULE } from "../../design/netlist/hierarchy.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import { unescapeName } from "../words.ts";
import { Catalog, HIERARCHICAL_KINDS, KINDS, type Kind, kindOf, objectsOf, type SdcObject } from "./catalog.ts";
import { type PatternOptions, PatternSearch } from "./patterns.ts";

export type { Kind, SdcObject };

const HANDLE = new RegExp(`^@(${[...KINDS, ...Object.keys(HIERARCHICAL_KINDS)].join("|")})(\\d+)$`);
/** Looking for a near spelling reads every name, so only the first few misses get one. */
const MAX_SUGGESTIONS = 20;

export interface FindOptions extends PatternOptions {
  readonly isQuiet?: boolean;
  /** What the patterns have in place of "/". */
  readonly divider?: string;
}

/** In Tcl, a collection is a list of handles such as `@port7`, so that every list command works on it. */
export function handles(objects: readonly SdcObject[]): string {
  return objects.map(({ kind, id }) => `@${kind}${id}`).join(" ");
}

export function distinct<T extends SdcObject>(objects: readonly T[]): T[] {
  const seen: Record<string, Set<number>> = {};
  return objects.filter(({ kind, id }) => {
    seen[kind] ??= new Set();
    return seen[kind].size < seen[kind].add(id).size;
  });
}

/** Finds a design's objects by handle, name or pattern, and gives what they stand for in the flat design. */
export class Objects extends Catalog {
  /** The module's instance that patterns start from. */
  currentModule = TOP_MODULE;
  divider = "/";
  private missCount = 0;

  constructor(
    design: Design,
    private readonly warn: (message: string) => void,
    private readonly spend: (steps: number) => void,
  ) {
    super(design);
  }

  /** Every object of a kind. Cells, pins and nets are those of the current module, unless `isHierarchical`. */
  all(kind: Kind, isHierarchical = false): SdcObject[] {
    return this.search({ isHierarchical, isQuiet: true }).find(kind, kind === "lib_pin" ? "*/*" : "*");
  }

  /** The objects of a list of handles and patterns. A pattern stands for objects of the first kind that it matches. */
  find(list: string, kinds: readonly Kind[], options: FindOptions = {}): SdcObject[] {
    const search = this.search(options);
    const findEach = (elements: string): SdcObject[] =>
      splitPatterns(elements, options).flatMap((element) => {
        // A list of collections is a list of lists.
        if (/\s/.test(element) && element !== elements) return findEach(element);
        return element === "" ? [] : this.findOne(element, kinds, search, options);
      });
    return findEach(list);
  }

  /**
   * Like `find`, but gives objects of the flat design. A module's instance stands for its cells, its pin for the loads
   * downstream of that pin, and a segment for its whole net.
   */
  resolve(list: string, kinds: readonly Kind[], isQuiet = false): SdcObject<Kind>[] {
    return this.find(list, kinds, { isQuiet }).flatMap((object) => this.leavesOf(object, isQuiet));
  }

  /** The objects of a `-from` or a `-to`. As in OpenSTA, no path starts or ends at a module or its pin. */
  resolveEnds(list: string): SdcObject<Kind>[] {
    return this.find(list, ["clock", "port", "pin", "cell"]).flatMap((object) => {
      if (object.kind !== "module" && object.kind !== "module_pin") return this.leavesOf(object, false);
      const advice = object.kind === "module" ? "name the registers in it" : "-through may be meant";
      this.warn(`No path starts or ends at a module or its pin, so "${this.nameOf(object)}" is left out; ${advice}.`);
      return [];
    });
  }

  /** The objects of a `-through`. A path goes through a module by its pins, and through a segment to some loads only. */
  resolveThrough(list: string): SdcObject<Kind>[] {
    const { design, hierarchy } = this;
    // A path starts at a register's clock pin, and so does not cross the boundary that the clock came in by.
    const isOnPath = ({ kind, id }: SdcObject): boolean => kind !== "pin" || !design.cellPinOf(id as PinId).isClock;
    return this.find(list, ["port", "pin", "net", "cell"]).flatMap((object) => {
      if (object.kind === "module" || object.kind === "module_pin") {
        const pins = object.kind === "module" ? hierarchy.modules[object.id].pins : [object.id];
        return pins.flatMap((pin) => this.loadsBeyond(pin)).filter(isOnPath);
      }
      const net = object.kind === "segment" ? hierarchy.segments[object.id].net : NONE;
      if (net === NONE) return this.leavesOf(object, false);
      const loads = this.loadsAmong(hierarchy.leafPinsFrom(object.id));
      return loads.length === design.sinksOf(net).length ? { kind: "net" as const, id: net } : loads.filter(isOnPath);
    });
  }

  leavesOf(object: SdcObject, isQuiet: boolean): SdcObject<Kind>[] {
    const { kind, id } = object;
    if (kind === "module") {
      const instances = this.modulesFrom(id).flatMap((module) => this.contentsOf(module).instances);
      this.spend(instances.length / 16);
      return objectsOf("cell", instances);
    }
    if (kind !== "module_pin" && kind !== "segment") return [{ kind, id }];
    const net = kind === "segment" ? this.hierarchy.segments[id].net : NONE;
    const leaves = kind === "module_pin" ? this.loadsBeyond(id) : objectsOf("net", net === NONE ? [] : [net]);
    if (leaves.length === 0 && !isQuiet)
      this.warn(`"${this.nameOf(object)}" leads to no cell or port, and is left out.`);
    return leaves;
  }

  /** The loads that a signal reaches after it has crossed a module's pin. */
  private loadsBeyond(modulePin: number): SdcObject<Kind>[] {
    const { design, hierarchy } = this;
    const { direction, inner, outer } = hierarchy.pins[modulePin];
    const beyond = (segment: number): PinId[] => hierarchy.leafPinsFrom(segment, modulePin);
    if (direction !== "inout") return this.loadsAmong(beyond(direction === "input" ? inner : outer));
    const isDriven = (segment: number): boolean =>
      hierarchy.leafPinsFrom(segment, modulePin, true).some((pin) => design.drives(pin));
    return this.loadsAmong([...(isDriven(outer) ? beyond(inner) : []), ...(isDriven(inner) ? beyond(outer) : [])]);
  }

  private loadsAmong(pins: readonly PinId[]): SdcObject<Kind>[] {
    const { design } = this;
    this.spend(pins.length / 16);
    const isLoad = (pin: PinId): boolean =>
      design.isPort(pin) ? design.portOf(pin).direction !== "input" : design.cellPinOf(pin).direction !== "output";
    return pins.filter(isLoad).map((pin) => this.leafPin(pin));
  }

  private search(options: FindOptions): PatternSearch {
    const warn = options.isQuiet ? () => {} : this.warn;
    return new PatternSearch(this.design, this, this.currentModule, options, this.spend, warn);
  }

  private findOne(element: string, kinds: readonly Kind[], search: PatternSearch, options: FindOptions): SdcObject[] {
    const handle = HANDLE.exec(element);
    if (handle !== null) {
      const object = { kind: handle[1], id: Number(handle[2]) } as SdcObject;
      if (!this.exists(object)) throw new TclError(`"${element}" stands for no object.`);
      if (kinds.includes(kindOf(object))) return [object];
      this.warn(
        `"${this.nameOf(object)}" is a ${kindOf(object)}, where only a ${kinds.join(" or ")} is honoured. It is left out.`,
      );
      return [];
    }
    const pattern = options.isRegexp ? element : unescapeName(element);
    for (const kind of kinds) {
      const isPath = kind !== "port" && kind !== "clock";
      const found = search.find(kind, isPath ? pattern.replaceAll(options.divider ?? this.divider, "/") : pattern);
      if (found.length > 0) return found;
    }
    if (!options.isQuiet)
      this.warn(`No ${kinds.join(" or ")} matches "${pattern}".${this.hint(pattern, kinds, options)}`);
    return [];
  }

  private hint(pattern: string, kinds: readonly Kind[], options: FindOptions): string {
    if (++this.missCount > MAX_SUGGESTIONS || options.isRegexp) return "";
    const deeper = this.search({ isHierarchical: true, isQuiet: true });
    if (this.hierarchy.modules.length > 1 && kinds.some((kind) => deeper.find(kind, pattern).length > 0))
      return " A pattern stops at a module's boundary; -hierarchical looks inside.";
    if (hasWildcard(pattern)) return "";
    const names = kinds.flatMap((kind) => this.all(kind, true).map((object) => this.nameOf(object)));
    const nearest = nearestSpelling(pattern, names);
    if (nearest === pattern) return " Names start at the current_instance.";
    return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
  }
}

/** As in OpenSTA, a regular expression keeps its backslashes although it stands in a list. */
function splitPatterns(list: string, { isRegexp }: FindOptions): string[] {
  return isRegexp && !/(^|\s)[{"]/.test(list) ? list.split(/\s+/) : splitList(list);
}
