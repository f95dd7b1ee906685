import { getOrCreate } from "../../base/arrays.ts";
import { hasWildcard, matchesGlob } from "../../base/glob.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, NONE } from "../../design/ids.ts";
import type { Cell } from "../../design/library/cell.ts";
import { Regexp } from "../tcl/regexp.ts";
import { type Catalog, type Kind, objectsOf, type SdcObject } from "./catalog.ts";

const NAMES_PER_STEP = 16;
const BUS_RANGE = /^(.*)\[(\d{1,6}):(\d{1,6})\]$/;

export interface PatternOptions {
  /** The pattern is matched against the names within each module, at every level. */
  readonly isHierarchical?: boolean;
  readonly isRegexp?: boolean;
  readonly ignoresCase?: boolean;
}

type Test = (name: string) => boolean;

/**
 * Finds the objects that patterns name, as OpenSTA does. A pattern is a path: each part matches the names within one
 * module, so no wildcard crosses a boundary. A "/" that is part of a name, as in a DEF or a flattened netlist, is a
 * character like any other.
 */
export class PatternSearch {
  private readonly tests = new Map<string, Test>();

  constructor(
    private readonly design: Design,
    private readonly catalog: Catalog,
    private readonly module: number,
    private readonly options: PatternOptions,
    private readonly spend: (steps: number) => void,
    private readonly warn: (message: string) => void,
  ) {}

  find(kind: Kind, pattern: string): SdcObject[] {
    const found = this.match(kind, pattern);
    if (found.length > 0 || this.options.isRegexp || kind.startsWith("lib")) return found;
    const [, bus, left, right] = BUS_RANGE.exec(pattern) ?? [];
    if (bus !== undefined) {
      const span = Number(right) - Number(left);
      this.spend(Math.abs(span));
      const bits = Array.from({ length: Math.abs(span) + 1 }, (_, i) => Number(left) + i * Math.sign(span));
      return bits.flatMap((bit) => this.match(kind, `${bus}[${bit}]`));
    }
    // A bus stands for its bits, and a module that was flattened before it was read for its cells.
    if (kind !== "cell") return this.match(kind, `${pattern}[*]`);
    const cells = this.match(kind, `${pattern}/*`);
    if (cells.length > 0) this.warn(`"${pattern}" is taken for "${pattern}/*". OpenSTA would find no cell.`);
    return cells;
  }

  private match(kind: Kind, pattern: string): SdcObject[] {
    const { design, catalog } = this;
    switch (kind) {
      case "cell":
        return this.inModules(pattern, (module, name) => this.cells(module, name), false);
      case "net":
        return this.inModules(pattern, (module, name) => this.nets(module, name), false);
      case "pin":
        return this.inModules(pattern === "*" ? "*/*" : pattern, (module, name) => this.pins(module, name), true);
      case "port":
        return this.ports(pattern);
      case "clock":
        return this.named(
          "clock",
          design.constraints.clocks.map((clock) => catalog.clocks.indexOf(clock)),
          pattern,
        );
      case "design":
        return this.named("design", [0], pattern);
      case "lib":
        return this.libs(pattern);
      case "lib_cell":
        return this.libCells(pattern);
      case "lib_pin": {
        const [cellPattern, pinPattern] = this.splitLast(pattern);
        return (cellPattern === undefined ? [] : this.libCells(cellPattern)).flatMap(({ id }) => {
          const cell = design.library.cells[id];
          return this.pinIndices(cell, pinPattern).map((index) => catalog.libPinOf(cell, index));
        });
      }
    }
  }

  /** Follows a pattern's path down. Unless `alwaysLooksHere`, a "/" is tried as part of a name only if that fails. */
  private inModules(
    pattern: string,
    within: (module: number, pattern: string) => SdcObject[],
    alwaysLooksHere: boolean,
  ): SdcObject[] {
    const { catalog } = this;
    const descend = (module: number, rest: string): SdcObject[] => {
      const dividers = catalog.hierarchy.modules[module].children.length === 0 ? [] : this.dividersOf(rest);
      const below = dividers.flatMap((at) =>
        this.children(module, rest.slice(0, at)).flatMap(({ id }) => descend(id, rest.slice(at + 1))),
      );
      return below.length > 0 && !alwaysLooksHere ? below : below.concat(within(module, rest));
    };
    if (!this.options.isHierarchical) return descend(this.module, pattern);
    const modules = catalog.modulesFrom(this.module);
    this.spend(modules.length / NAMES_PER_STEP);
    const found = modules.flatMap((module) => within(module, pattern));
    const byPath = found.length > 0 || modules.length === 1 ? [] : descend(this.module, pattern);
    if (byPath.length > 0)
      this.warn(`"${pattern}" is taken for a path. With -hierarchical, OpenSTA would find nothing: leave that out.`);
    return found.length > 0 ? found : byPath;
  }

  private children(module: number, pattern: string): SdcObject[] {
    const { modules } = this.catalog.hierarchy;
    if (!this.isLiteral(pattern)) return this.named("module", modules[module].children, pattern);
    const id = this.catalog.findHierarchical("module", modules[module].prefix + pattern);
    return id !== undefined && modules[id].parent === module ? [{ kind: "module", id }] : [];
  }

  private cells(module: number, pattern: string): SdcObject[] {
    const { design, catalog } = this;
    const { hierarchy } = catalog;
    const children = this.children(module, pattern);
    if (!this.isLiteral(pattern))
      return children.concat(this.named("cell", catalog.contentsOf(module).instances, pattern));
    const id = design.findInstance(hierarchy.modules[module].prefix + pattern);
    return id !== undefined && hierarchy.moduleOf(id) === module ? [{ kind: "cell", id }] : children;
  }

  private nets(module: number, pattern: string): SdcObject[] {
    const { design, catalog } = this;
    const { hierarchy } = catalog;
    if (!this.isLiteral(pattern)) {
      const { segments, nets } = catalog.contentsOf(module);
      return this.named("segment", segments, pattern).concat(this.named("net", nets, pattern));
    }
    const name = hierarchy.modules[module].prefix + pattern;
    const segment = catalog.findHierarchical("segment", name);
    if (segment !== undefined)
      return hierarchy.segments[segment].module === module ? [{ kind: "segment", id: segment }] : [];
    const id = design.findNet(name) ?? NONE;
    return id === NONE ? [] : this.named("net", [id], pattern);
  }

  private pins(module: number, pattern: string): SdcObject[] {
    const { design, catalog } = this;
    const [ownerPattern, pinPattern] = this.splitLast(pattern);
    // At every level, the pattern is held against "cell/pin" as a whole, so one without a "/" can match too.
    const isWhole = ownerPattern === undefined && this.options.isHierarchical && !this.isLiteral(pattern);
    if (ownerPattern === undefined && !isWhole) return [];
    const owners = this.cells(module, ownerPattern ?? (this.options.isRegexp ? ".*" : "*"));
    const test = this.testOf(pinPattern);
    const indicesByCell = new Map<Cell, number[]>();
    const found: SdcObject[] = [];
    for (const owner of owners) {
      const lead = isWhole ? `${catalog.localNameOf(owner)}/` : "";
      if (owner.kind === "module") {
        for (const id of catalog.hierarchy.modules[owner.id].pins) {
          const { name, bus } = catalog.hierarchy.pins[id];
          if (test(lead + name) || (bus !== undefined && test(lead + bus))) found.push({ kind: "module_pin", id });
        }
        this.spend(catalog.hierarchy.modules[owner.id].pins.length / NAMES_PER_STEP);
        continue;
      }
      const cell = design.cellOf(owner.id as InstanceId);
      const indices = isWhole
        ? this.pinIndices(cell, pinPattern, lead)
        : getOrCreate(indicesByCell, cell, () => this.pinIndices(cell, pinPattern));
      for (const index of indices) found.push({ kind: "pin", id: design.pinOf(owner.id as InstanceId, index) });
    }
    return found;
  }

  /** The pins of a library cell that match, by their own name or by their bus's. */
  private pinIndices(cell: Cell, pattern: string, lead = ""): number[] {
    const test = this.testOf(pattern);
    const found = new Set<number>();
    for (const [index, { name }] of cell.pins.entries()) if (test(lead + name)) found.add(index);
    for (const [bus, indices] of cell.buses) if (test(lead + bus)) for (const index of indices) found.add(index);
    this.spend(cell.pins.length / NAMES_PER_STEP);
    return [...found];
  }

  private ports(pattern: string): SdcObject[] {
    const { design } = this;
    const exact = this.isLiteral(pattern) ? design.findPort(pattern) : undefined;
    if (exact !== undefined) return [{ kind: "port", id: exact.pin }];
    const test = this.testOf(pattern);
    this.spend(design.ports.length / NAMES_PER_STEP);
    return design.ports
      .filter(({ name, bus }) => test(name) || (bus !== undefined && test(bus.name)))
      .map(({ pin }) => ({ kind: "port", id: pin }));
  }

  /** Design Compiler puts the file before a library's name, as in `slow.db:slow`. */
  private libs(pattern: string): SdcObject[] {
    return this.named("lib", [...this.design.library.sources.keys()], pattern.replace(/^.*\.db:/, ""));
  }

  /** Constraints often name a library of another corner, so one that is not loaded stands for any. */
  private libCells(pattern: string): SdcObject[] {
    const { cells, sources } = this.design.library;
    const [libPattern, cellPattern] = this.splitLast(pattern);
    const libs = libPattern === undefined ? [] : this.libs(libPattern);
    const isAllowed = ({ name }: Cell): boolean =>
      libs.length === 0 || libs.some(({ id }) => sources[id].cells.has(name));
    const ids = cells.filter(isAllowed).map(({ id }) => id);
    return this.named("lib_cell", ids, cellPattern);
  }

  private named(kind: SdcObject["kind"], ids: readonly number[], pattern: string): SdcObject[] {
    const test = this.testOf(pattern);
    this.spend(ids.length / NAMES_PER_STEP);
    return objectsOf(kind, pattern === "*" ? ids : ids.filter((id) => test(this.catalog.localNameOf({ kind, id }))));
  }

  private isLiteral(pattern: string): boolean {
    return !this.options.isRegexp && !this.options.ignoresCase && !hasWildcard(pattern);
  }

  private testOf(pattern: string): Test {
    const { isRegexp, ignoresCase } = this.options;
    return getOrCreate(this.tests, pattern, (): Test => {
      if (isRegexp) {
        const regexp = new Regexp(pattern, { ignoresCase }, this.spend);
        return (name) => regexp.matchesWhole(name);
      }
      const lower = pattern.toLowerCase();
      return ignoresCase ? (name) => matchesGlob(lower, name.toLowerCase()) : (name) => matchesGlob(pattern, name);
    });
  }

  /** What stands before the last divider, if there is one, and what stands after it. */
  private splitLast(pattern: string): [before: string | undefined, after: string] {
    const at = this.dividersOf(pattern).at(-1);
    return at === undefined ? [undefined, pattern] : [pattern.slice(0, at), pattern.slice(at + 1)];
  }

  /** Where a pattern can be cut. A regular expression cannot be within brackets or parentheses. */
  private dividersOf(pattern: string): number[] {
    const dividers: number[] = [];
    let depth = 0;
    for (const { 0: token, index } of pattern.matchAll(this.options.isRegexp ? /\\.|\[[^\]]*\]|[()/]/g : /\//g)) {
      if (token === "/" && depth === 0) dividers.push(index);
      depth += Number(token === "(") - Number(token === ")");
    }
    this.spend((dividers.length * pattern.length) / 256);
    return dividers;
  }
}
