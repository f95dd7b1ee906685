import { matchesGlob } from "../../base/glob.ts";
import { suggest } from "../../base/spelling.ts";
import type { Design } from "../../design/design.ts";
import { type InstanceId, type NetId, NONE, type PinId } from "../../design/ids.ts";
import { joinList, splitList } from "../tcl/lists.ts";
import { TclError } from "../tcl/parser.ts";
import type { SdcContext } from "./context.ts";
import { handles, type Kind, type SdcObject } from "./objects.ts";

const ANY_KIND: readonly Kind[] = ["clock", "port", "pin", "cell", "net", "lib_cell", "design"];
const PROPERTIES = [
  "name",
  "full_name",
  "direction",
  "ref_name",
  "lib_pin_name",
  "is_sequential",
  "is_hierarchical",
  "period",
];

/** The commands that find objects. */
export function declareQueries(sdc: SdcContext): void {
  const { design, objects, constraints } = sdc;
  for (const kind of ["clock", "port", "pin", "cell", "net", "lib_cell"] as const) {
    // PrimeTime's users write the singular too.
    for (const name of [`get_${kind}s`, `get_${kind}`]) {
      sdc.query(
        `${name} -quiet -hierarchical -hsc= -leaf -filter= -of_objects= ~-regexp ~-nocase ?PATTERNS…`,
        (args) => {
          const owners = args.value("-of_objects");
          const found =
            owners !== undefined
              ? objects.resolve(owners, ANY_KIND).flatMap((owner) => related(design, owner, kind))
              : args.positional.length === 0
                ? objects.all(kind)
                : objects.resolve(joinList(args.positional), [kind], args.has("-quiet"));
          const filter = args.value("-filter");
          return distinct(filter === undefined ? found : found.filter((object) => passes(sdc, object, filter)));
        },
      );
    }
  }
  const portsWhere = (isWanted: (pin: PinId) => boolean): string =>
    handles(objects.all("port").filter(({ id }) => isWanted(id as PinId)));
  sdc.query("all_inputs -no_clocks ~-clock= ~-level_sensitive ~-edge_triggered", (args) => {
    const excluded = args.has("-no_clocks") ? constraints.clocks.flatMap((clock) => clock.sources) : [];
    return portsWhere((pin) => design.drives(pin) && !excluded.includes(pin));
  });
  sdc.query("all_outputs ~-clock= ~-level_sensitive ~-edge_triggered", () =>
    portsWhere((pin) => design.portOf(pin).direction !== "input"),
  );
  sdc.query("all_clocks", () => handles(objects.all("clock")));
  sdc.query(
    "all_registers -cells -data_pins -clock_pins -output_pins -level_sensitive -edge_triggered ~-clock=",
    (args) => {
      const kinds = args.either(["-edge_triggered"], "flip-flop", ["-level_sensitive"], "latch");
      const registers = objects
        .all("cell")
        .filter(({ id }) => kinds.includes(design.cellOf(id as InstanceId).storage?.kind ?? ""));
      if (!["-data_pins", "-clock_pins", "-output_pins"].some((option) => args.has(option))) return handles(registers);
      const pins = registers.flatMap((register) => related(design, register, "pin"));
      return handles(pins.filter(({ id }) => args.has(registerPinRole(design, id as PinId))));
    },
  );
  sdc.query("current_design ?NAME", ({ positional: [name] }) => {
    const current = handles(objects.all("design"));
    if (name !== undefined && name !== design.name && name !== current) {
      sdc.warn(`These constraints are for "${name}", but the design is "${design.name}".`);
    }
    return current;
  });
  for (const name of ["get_full_name", "get_name", "get_object_name"]) {
    sdc.query(`${name} OBJECTS`, ({ positional }) =>
      objects
        .resolve(positional[0], ANY_KIND)
        .map((object) => objects.nameOf(object))
        .join(" "),
    );
  }
  for (const name of ["get_property", "get_attribute"]) {
    sdc.query(`${name} OBJECTS NAME`, ({ positional }) =>
      objects
        .resolve(positional[0], ANY_KIND)
        .map((object) => property(sdc, object, positional[1]))
        .join(" "),
    );
  }
  sdc.query("add_to_collection -unique FIRST SECOND", ({ positional }) =>
    distinct(objects.resolve(joinList(positional), ANY_KIND)),
  );
  for (const name of ["remove_from_collection", "delete_from_list"]) {
    sdc.query(`${name} OBJECTS UNWANTED`, ({ positional }) => {
      const base = objects.resolve(positional[0], ANY_KIND);
      const kinds = [...new Set(base.map(({ kind }) => kind))];
      const unwanted = new Set(splitList(handles(objects.resolve(positional[1], [...kinds, ...ANY_KIND]))));
      return handles(base.filter((object) => !unwanted.has(handles([object]))));
    });
  }
}

function distinct(objects: readonly SdcObject[]): string {
  return [...new Set(splitList(handles(objects)))].join(" ");
}

function registerPinRole(design: Design, pin: PinId): string {
  if (design.drives(pin)) return "-output_pins";
  if (design.cellPinOf(pin).isClock) return "-clock_pins";
  const { checks } = design.cellOf(design.instanceOf(pin));
  return checks.some((check) => check.kind === "setup" && check.pin === design.indexOf(pin)) ? "-data_pins" : "";
}

/** The pins of a cell or a net, or a pin itself. */
export function pinsOf(design: Design, { kind, id }: SdcObject): PinId[] {
  if (kind === "cell")
    return design.cellOf(id as InstanceId).pins.map((_, index) => design.pinOf(id as InstanceId, index));
  if (kind === "net") return design.pinsOn(id as NetId);
  return kind === "pin" || kind === "port" ? [id as PinId] : [];
}

/** The objects of one kind that touch `owner`. */
function related(design: Design, owner: SdcObject, kind: Kind): SdcObject[] {
  if (kind === "lib_cell" && owner.kind === "cell") return [{ kind, id: design.cellOf(owner.id as InstanceId).id }];
  if (kind === "clock" || kind === "lib_cell")
    throw new TclError(`-of_objects cannot find the ${kind}s of a ${owner.kind}.`);
  return pinsOf(design, owner).flatMap((pin) => {
    const isKind = design.isPort(pin) === (kind === "port");
    const id = kind === "cell" ? design.instanceOf(pin) : kind === "net" ? design.netOf(pin) : isKind ? pin : NONE;
    return id === NONE ? [] : { kind, id };
  });
}

function property(sdc: SdcContext, object: SdcObject, name: string): string {
  const { design, objects } = sdc;
  const { kind, id } = object;
  const cell = kind === "cell" ? design.cellOf(id as InstanceId) : undefined;
  if (!PROPERTIES.includes(name))
    throw new TclError(`The property "${name}" is not supported.${suggest(name, PROPERTIES)}`);
  if (kind === "pin" && (name === "name" || name === "lib_pin_name")) return design.cellPinOf(id as PinId).name;
  if (name === "name" || name === "full_name") return objects.nameOf(object);
  if (name === "is_hierarchical") return "false";
  if (name === "direction" && kind === "pin") return design.cellPinOf(id as PinId).direction;
  if (name === "direction" && kind === "port") return design.portOf(id as PinId).direction;
  if (name === "period" && kind === "clock") return (objects.clocks[id].periodNs / sdc.timeUnitNs).toPrecision(12);
  if (name === "ref_name" && cell !== undefined) return cell.name;
  if (name === "is_sequential" && cell !== undefined) return String(cell.storage !== undefined);
  throw new TclError(`A ${kind} has no property "${name}".`);
}

/** Evaluates a filter such as `direction == in && name =~ "data*"`. */
function passes(sdc: SdcContext, object: SdcObject, filter: string): boolean {
  const canonical = (value: string): string =>
    value
      .replace(/^(in|out)$/, "$1put")
      .replace(/^1$/, "true")
      .replace(/^0$/, "false");
  const holds = (term: string): boolean => {
    const match = /^@?(\w+)(?:\s*([=!][=~])\s*"?([^"()\s]*)"?)?$/.exec(term.trim());
    if (match === null)
      throw new TclError(`The filter "${term.trim()}" is not supported. Write: property == value (or !=, =~, !~).`);
    const [, name, operator = "==", wanted = "true"] = match;
    const value = property(sdc, object, name);
    return (operator[1] === "~" ? matchesGlob(wanted, value) : canonical(wanted) === value) === (operator[0] === "=");
  };
  return filter.split("||").some((product) => product.split("&&").every(holds));
}
