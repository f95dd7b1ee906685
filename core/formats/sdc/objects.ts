import { hasWildcard, matchesGlob } from "../../base/glob.ts";
import { nearestSpelling } from "../../base/spelling.ts";
import type { Clock } from "../../design/constraints.ts";
import type { Design } from "../../design/design.ts";
import type { InstanceId, NetId, PinId } from "../../design/ids.ts";
import { splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import { unescapeName } from "../words.ts";

export type Kind = "clock" | "port" | "pin" | "cell" | "net" | "lib_cell" | "design";

export interface SdcObject {
  readonly kind: Kind;
  /** A pin, instance, net or cell id, or a number given to a clock. */
  readonly id: number;
}

const HANDLE = /^@(clock|port|pin|cell|net|lib_cell|design)(\d+)$/;
/** Looking for a near spelling reads every name, so only the first few misses get one. */
const MAX_SUGGESTIONS = 20;

/** In Tcl, a collection is a list of handles such as `@port7`, so that every list command works on it. */
export function handles(objects: readonly SdcObject[]): string {
  return objects.map(({ kind, id }) => `@${kind}${id}`).join(" ");
}

/** Finds a design's objects by handle, name or pattern. */
export class Objects {
  /** Every clock ever made, so that a handle outlives its clock's replacement. */
  readonly clocks: Clock[] = [];
  private missCount = 0;

  constructor(
    private readonly design: Design,
    private readonly warn: (message: string) => void,
    private readonly spend: (steps: number) => void,
  ) {}

  all(kind: Kind): SdcObject[] {
    const ids = this.idsOf(kind);
    this.spend(ids.length / 16);
    return ids.map((id) => ({ kind, id }));
  }

  nameOf({ kind, id }: SdcObject): string {
    const { design } = this;
    if (kind === "clock") return this.clocks[id].name;
    if (kind === "cell") return design.instanceName(id as InstanceId);
    if (kind === "net") return design.netName(id as NetId);
    if (kind === "lib_cell") return design.library.cells[id].name;
    return kind === "design" ? design.name : design.pinName(id as PinId);
  }

  /** The objects of a list of handles and patterns. A pattern stands for objects of the first kind that it matches. */
  resolve(list: string, kinds: readonly Kind[], isQuiet = false): SdcObject[] {
    return splitList(list).flatMap((element) => this.resolveElement(element, kinds, isQuiet));
  }

  private resolveElement(element: string, kinds: readonly Kind[], isQuiet: boolean): SdcObject[] {
    // A list of collections is a list of lists.
    if (/\s/.test(element)) return this.resolve(element, kinds, isQuiet);
    if (element === "") return [];
    const handle = HANDLE.exec(element);
    if (handle !== null) {
      const object = { kind: handle[1] as Kind, id: Number(handle[2]) };
      if (!this.exists(object)) throw new TclError(`"${element}" stands for no object.`);
      if (kinds.includes(object.kind)) return [object];
      this.warn(
        `"${this.nameOf(object)}" is a ${object.kind}, where only a ${kinds.join(" or ")} is honoured. It is left out.`,
      );
      return [];
    }
    const pattern = unescapeName(element);
    for (const kind of kinds) {
      const found = this.match(kind, pattern);
      if (found.length > 0) return found.map((id) => ({ kind, id }));
    }
    if (!isQuiet) this.warn(`No ${kinds.join(" or ")} matches "${pattern}".${this.hint(pattern, kinds)}`);
    return [];
  }

  private hint(pattern: string, kinds: readonly Kind[]): string {
    if (++this.missCount > MAX_SUGGESTIONS || hasWildcard(pattern)) return "";
    const names = kinds.flatMap((kind) => this.idsOf(kind).map((id) => this.nameOf({ kind, id })));
    const nearest = nearestSpelling(pattern, names);
    return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
  }

  private match(kind: Kind, pattern: string): number[] {
    const { design } = this;
    if (kind === "pin") return this.matchPins(pattern);
    if (!hasWildcard(pattern)) {
      const lookUps = {
        port: design.findPort(pattern)?.pin,
        cell: design.findInstance(pattern),
        net: design.findNet(pattern),
      };
      const exact = kind === "port" || kind === "cell" || kind === "net" ? lookUps[kind] : undefined;
      if (exact !== undefined) return [exact];
    }
    // A library's name may come before its cell's. A bus stands for its bits, and a module's instance for its cells.
    const wanted = kind === "lib_cell" ? pattern.slice(pattern.lastIndexOf("/") + 1) : pattern;
    const parts = kind === "cell" ? `${wanted}/*` : `${wanted}[*]`;
    const matching = (glob: string): number[] =>
      this.all(kind).flatMap((object) => (matchesGlob(glob, this.nameOf(object)) ? object.id : []));
    const found = matching(wanted);
    return found.length > 0 ? found : matching(parts);
  }

  private matchPins(pattern: string): PinId[] {
    const { design } = this;
    const slash = pattern.lastIndexOf("/");
    if (slash < 0 && pattern !== "*") return [];
    const ownerPattern = slash < 0 ? "*" : pattern.slice(0, slash);
    const pinPattern = pattern.slice(slash + 1);
    const owners = hasWildcard(ownerPattern)
      ? this.all("cell").flatMap((cell) =>
          matchesGlob(ownerPattern, this.nameOf(cell)) ? (cell.id as InstanceId) : [],
        )
      : [design.findInstance(ownerPattern) ?? []].flat();
    const matches = (name: string): boolean => matchesGlob(pinPattern, name) || name.startsWith(`${pinPattern}[`);
    return owners.flatMap((owner) =>
      design.cellOf(owner).pins.flatMap((pin, index) => (matches(pin.name) ? design.pinOf(owner, index) : [])),
    );
  }

  private idsOf(kind: Kind): number[] {
    const { design } = this;
    if (kind === "clock") return design.constraints.clocks.map((clock) => this.clocks.indexOf(clock));
    if (kind === "port") return design.ports.map((port) => port.pin);
    if (kind === "pin")
      return design
        .instances()
        .flatMap((owner) => design.cellOf(owner).pins.map((_, index) => design.pinOf(owner, index)));
    if (kind === "lib_cell") return design.library.cells.map((cell) => cell.id);
    return kind === "cell" ? design.instances() : kind === "net" ? design.nets() : [0];
  }

  private exists({ kind, id }: SdcObject): boolean {
    const { design } = this;
    if (kind === "pin" || kind === "port")
      return design.hasPin(id as PinId) && design.isPort(id as PinId) === (kind === "port");
    if (kind === "cell") return design.hasInstance(id as InstanceId);
    if (kind === "net") return design.hasNet(id as NetId);
    return id < { clock: this.clocks.length, lib_cell: design.library.cells.length, design: 1 }[kind];
  }
}
