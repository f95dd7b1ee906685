/** The commands that find objects by name, read their properties, and work on collections of them. */
import type { Design } from "../../design/design.ts";
import type { InstanceId, NetId, PinId } from "../../design/ids.ts";
import { TOP_MODULE } from "../../design/netlist/hierarchy.ts";
import { toNumber } from "../tcl/expr.ts";
import { joinList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import type { Arguments } from "./arguments.ts";
import { KINDS, type Kind, kindOf, objectsOf, type SdcObject } from "./catalog.ts";
import type { SdcContext } from "./context.ts";
import { Filter } from "./filter.ts";
import { distinct, type FindOptions, handles } from "./objects.ts";
import { Properties, type PropertyValue } from "./properties.ts";
import { declareTimingQueries } from "./timing-queries.ts";

/** What a plain name in `-of_objects` may be, by the kind that is asked for. */
const OWNER_KINDS: Partial<Record<Kind, readonly Kind[]>> = {
  port: ["net", "port", "pin"],
  pin: ["cell", "net", "port", "pin"],
  cell: ["port", "pin", "net", "cell"],
  net: ["cell", "port", "pin", "net"],
  clock: ["port", "pin", "net"],
  lib: ["lib_cell"],
  lib_cell: ["cell", "lib", "lib_pin"],
  lib_pin: ["lib_cell", "pin"],
};
const OBJECT_TYPES = new Map<string, Kind>([
  ...KINDS.map((kind) => [kind, kind] as const),
  ["instance", "cell"],
  ["library", "lib"],
  ["liberty_library", "lib"],
  ["liberty_cell", "lib_cell"],
  ["liberty_port", "lib_pin"],
]);

export function declareQueries(sdc: SdcContext): void {
  const properties = new Properties(sdc);
  declareSearches(sdc, properties);
  declareScopes(sdc);
  declareProperties(sdc, properties);
  declareCollections(sdc, properties);
  declareTimingQueries(sdc);
}

function findOptionsOf(args: Arguments): FindOptions {
  return {
    isQuiet: args.has("-quiet"),
    isHierarchical: args.has("-hierarchical"),
    isRegexp: args.has("-regexp"),
    ignoresCase: args.has("-nocase"),
    divider: args.has("-hsc") ? dividerOf(args.required("-hsc")) : undefined,
  };
}

function dividerOf(text: string): string {
  if (!/^[/@^#.|]$/.test(text)) throw new TclError("The hierarchy separator must be one of / @ ^ # . |");
  return text;
}

function declareSearches(sdc: SdcContext, properties: Properties): void {
  const { objects } = sdc;
  for (const [kind, ownerKinds] of Object.entries(OWNER_KINDS) as [Kind, Kind[]][]) {
    const search = (args: Arguments): string => {
      const options = findOptionsOf(args);
      const [owners, filter] = [args.value("-of_objects"), args.value("-filter")];
      let found: SdcObject[];
      if (owners !== undefined) {
        if (args.positional.length > 0) sdc.refuse("Patterns cannot go with -of_objects. Use -filter to narrow it.");
        properties.refresh();
        found = objects
          .find(owners, ownerKinds, { isQuiet: options.isQuiet })
          .flatMap((owner) => (args.has("-leaf") ? objects.leavesOf(owner, true) : owner))
          .flatMap((owner) => related(sdc, properties, owner, kind));
      } else if (args.positional.length === 0) found = objects.all(kind, options.isHierarchical);
      else found = args.positional.flatMap((list) => objects.find(list, [kind], options));
      if (args.has("-include_generated_clocks")) found = withGeneratedClocks(sdc, found);
      found = distinct(found);
      return handles(filter === undefined ? found : new Filter(sdc, properties, filter, options).apply(found));
    };
    const own = kind === "clock" ? " -include_generated_clocks" : "";
    // PrimeTime's users write the singular too.
    for (const name of [`get_${kind}s`, `get_${kind}`])
      sdc.query(
        `${name} -quiet -hierarchical -hsc= -leaf -filter= -of_objects= -regexp -nocase${own} ?PATTERNS…`,
        search,
      );
  }
  sdc.query("all_clocks", () => handles(objects.all("clock")));
}

function withGeneratedClocks({ objects, constraints }: SdcContext, masters: readonly SdcObject[]): SdcObject[] {
  const clocks = new Set(masters.map(({ id }) => objects.clocks[id]));
  for (const master of clocks)
    for (const clock of constraints.clocks) if (clock.master?.clock === master) clocks.add(clock);
  return [...clocks].map((clock) => ({ kind: "clock", id: objects.clocks.indexOf(clock) }));
}

function declareScopes(sdc: SdcContext): void {
  const { design, objects } = sdc;
  sdc.query("current_design ?NAME", ({ positional: [name] }) => {
    const current = handles(objects.all("design"));
    if (name === undefined || name === design.name || name === current) return current;
    if (objects.hierarchy.modules.some(({ moduleName }) => moduleName === name))
      sdc.refuse(`"${name}" is not the top module. Use current_instance to constrain an instance of it.`);
    sdc.warn(`These constraints are for "${name}", but the design is "${design.name}".`);
    return current;
  });
  sdc.query("current_instance ?INSTANCE", ({ positional: [path = ""] }) => {
    objects.currentModule = path === "" ? TOP_MODULE : moduleAt(sdc, path);
    return objects.nameOf({ kind: "module", id: objects.currentModule });
  });
  sdc.command("set_hierarchy_separator SEPARATOR", ({ positional: [text] }) => {
    objects.divider = dividerOf(text);
  });
}

/** OpenSTA reads the path from the top, and PrimeTime from the current instance, so that is tried next. */
function moduleAt(sdc: SdcContext, path: string): number {
  const { objects } = sdc;
  const { currentModule, hierarchy } = objects;
  const [, dots, rest] = /^((?:\.\.?(?:\/|$))*)(.*)$/s.exec(path) as RegExpExecArray;
  let base = currentModule;
  for (const part of dots.split("/")) if (part === "..") base = Math.max(hierarchy.modules[base].parent, TOP_MODULE);
  if (rest === "") return base;
  for (const start of dots === "" ? [TOP_MODULE, base] : [base]) {
    objects.currentModule = start;
    const found = objects.find(rest, ["cell"], { isQuiet: true });
    objects.currentModule = currentModule;
    if (found.length === 1 && found[0].kind === "module") return found[0].id;
  }
  return sdc.refuse(`"${path}" is not one instance of a module. In a flat netlist, name each object by its full path.`);
}

function declareProperties(sdc: SdcContext, properties: Properties): void {
  const { objects } = sdc;
  const textOf = (value: PropertyValue, isPrimeTimes: boolean): string => {
    if (typeof value === "object") return handles(value);
    // OpenSTA writes a truth value as a digit, and PrimeTime as a word.
    if (typeof value !== "number") return String(typeof value === "boolean" && !isPrimeTimes ? Number(value) : value);
    // A whole number must still divide as a real.
    return String(Number(value.toPrecision(12))).replace(/^-?\d+$/, "$&.0");
  };
  const valuesOf = (found: readonly SdcObject[], name: string, isPrimeTimes = false): string => {
    properties.refresh();
    return found.map((object) => textOf(properties.of(object, name), isPrimeTimes)).join(" ");
  };
  sdc.query("get_name OBJECTS", ({ positional }) => valuesOf(objects.find(positional[0], KINDS), "name"));
  for (const name of ["get_full_name", "get_object_name"])
    sdc.query(`${name} OBJECTS`, ({ positional }) => valuesOf(objects.find(positional[0], KINDS), "full_name"));
  for (const name of ["get_property", "get_attribute"]) {
    sdc.query(`${name} -object_type= -class= -quiet OBJECTS NAME`, (args) => {
      const type = args.value("-object_type") ?? args.value("-class");
      const kind = OBJECT_TYPES.get(type ?? "");
      if (type !== undefined && kind === undefined) sdc.refuse(`Objects of the type "${type}" are not supported.`);
      const [list, property] = args.positional;
      const found = objects.find(list, kind ? [kind] : KINDS, { isQuiet: args.has("-quiet") });
      return valuesOf(found, property, name === "get_attribute" || property === "is_sequential");
    });
  }
}

function declareCollections(sdc: SdcContext, properties: Properties): void {
  const { objects, tcl } = sdc;
  const membersOf = (list: string): SdcObject[] => objects.find(list, KINDS);
  sdc.query("sizeof_collection COLLECTION", ({ positional }) => String(membersOf(positional[0]).length));
  sdc.query("copy_collection COLLECTION", ({ positional }) => handles(membersOf(positional[0])));
  sdc.query("index_collection COLLECTION INDEX", ({ positional: [list, index] }) => {
    const member = membersOf(list)[toNumber(index)];
    if (member === undefined) throw new TclError(`The collection has no member ${index}.`);
    return handles([member]);
  });
  sdc.query("add_to_collection -unique FIRST SECOND", ({ positional }) =>
    handles(distinct(membersOf(joinList(positional)))),
  );
  sdc.query("append_to_collection -unique VARIABLE OBJECTS", ({ positional: [name, list] }) =>
    tcl.set(name, handles(distinct(membersOf(joinList([tcl.peek(name) ?? "", list]))))),
  );
  sdc.query("filter_collection -regexp -nocase COLLECTION FILTER", (args) =>
    handles(new Filter(sdc, properties, args.positional[1], findOptionsOf(args)).apply(membersOf(args.positional[0]))),
  );
  for (const name of ["remove_from_collection", "delete_from_list"]) {
    sdc.query(`${name} -intersect OBJECTS UNWANTED`, (args) => {
      const base = membersOf(args.positional[0]);
      const kinds = [...new Set([...base.map(kindOf), ...KINDS])];
      const named = new Set(handles(objects.find(args.positional[1], kinds)).split(" "));
      return handles(base.filter((object) => named.has(handles([object])) === args.has("-intersect")));
    });
  }
  for (const property of ["name", "full_name"]) {
    sdc.query(`sort_by_${property} OBJECTS`, ({ positional }) => {
      const keyed = membersOf(positional[0]).map((object) => ({ object, key: properties.of(object, property) }));
      return handles(keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ object }) => object));
    });
  }
}

/** The pins of a cell or a net of the flat design, or a pin itself. */
export function pinsOf(design: Design, { kind, id }: SdcObject): PinId[] {
  if (kind === "cell")
    return design.cellOf(id as InstanceId).pins.map((_, index) => design.pinOf(id as InstanceId, index));
  if (kind === "net") return design.pinsOn(id as NetId);
  return kind === "pin" || kind === "port" ? [id as PinId] : [];
}

/** The objects of one kind that touch `owner` within its module. */
function related(sdc: SdcContext, properties: Properties, owner: SdcObject, kind: Kind): readonly SdcObject[] {
  const { design, objects } = sdc;
  const { hierarchy } = objects;
  if (kind.startsWith("lib")) return relatedInLibrary(sdc, owner, kind);
  const pins: SdcObject[] = pinsOf(design, owner).map((pin) => objects.leafPin(pin));
  if (owner.kind === "module_pin") pins.push(owner);
  for (const id of owner.kind === "module" ? hierarchy.modules[owner.id].pins : [])
    pins.push({ kind: "module_pin", id });
  if (owner.kind === "segment") {
    for (const pin of hierarchy.leafPinsOn(owner.id)) pins.push(objects.leafPin(pin));
    for (const id of hierarchy.modulePinsOn(owner.id))
      if (hierarchy.pins[id].outer === owner.id) pins.push({ kind: "module_pin", id });
  }
  sdc.tcl.spend(pins.length / 16);
  return pins.flatMap((pin): readonly SdcObject[] => {
    if (kind === "clock") return properties.of(pin, "clocks") as readonly SdcObject[];
    if (kind === "pin" || kind === "port") return kindOf(pin) === kind ? [pin] : [];
    if (pin.kind === "module_pin") {
      const { module, outer } = hierarchy.pins[pin.id];
      return kind === "cell" ? objectsOf("module", [module]) : objectsOf("segment", outer < 0 ? [] : [outer]);
    }
    if (kind === "net") return objects.netOn(pin.id as PinId);
    if (pin.kind === "pin") return objectsOf("cell", [design.instanceOf(pin.id as PinId)]);
    // A port has no cell of its own, so it stands for its net.
    return pin.id === owner.id && owner.kind === "port"
      ? objects.netOn(pin.id as PinId).flatMap((net) => related(sdc, properties, net, kind))
      : [];
  });
}

function relatedInLibrary({ design, objects }: SdcContext, owner: SdcObject, kind: Kind): SdcObject[] {
  const { cells, sources } = design.library;
  const { id } = owner;
  switch (owner.kind) {
    case "cell":
      return objectsOf("lib_cell", [design.cellOf(id as InstanceId).id]);
    case "pin":
      return [objects.libPinOf(design.cellOf(design.instanceOf(id as PinId)), design.indexOf(id as PinId))];
    case "lib":
      return cells.flatMap((cell) => objectsOf("lib_cell", sources[id].cells.has(cell.name) ? [cell.id] : []));
    case "lib_pin":
      return objectsOf("lib_cell", [objects.libPin(id).cell.id]);
    case "lib_cell":
      if (kind === "lib_pin") return cells[id].pins.map((_, index) => objects.libPinOf(cells[id], index));
      return objectsOf("lib", objects.libOf(cells[id]) < 0 ? [] : [objects.libOf(cells[id])]);
    default:
      return [];
  }
}
