/** VPR's architecture file, with or without the `<tiles>` that editions after 8.0.0 have. */
import type { Warn } from "../../base/errors.ts";
import type { Fabric, GridSize, HardColumns } from "../../design/library/fabric.ts";
import type { Input } from "../input.ts";
import { type BlockTypes, readBlockTypes } from "./block-types.ts";
import { childrenOf, type XmlElement, XmlFile } from "./xml.ts";

export const MAX_GRID_SIDE = 1000;
const NS_PER_S = 1e9;

export interface Architecture {
  readonly fabric: Fabric;
  readonly types: BlockTypes;
  /** The file again, with its layout fixed at a size. */
  fixedAt(size: GridSize): string;
}

export function readArchitecture(input: Input, warn: Warn): Architecture {
  const file = new XmlFile(input, "architecture", "a VPR architecture");
  const types = readBlockTypes(file, warn);
  const layouts = file.child(file.root, "layout");
  const layout = childrenOf(layouts, "auto_layout")[0] ?? file.child(layouts, "fixed_layout");
  const isAuto = layout.name === "auto_layout";
  if (!isAuto && childrenOf(layouts).length > 1)
    throw file.error(layouts, "The architecture has several fixed layouts. Leave in only the one to use.");
  const side = (name: string): number => file.count(layout, name, undefined, MAX_GRID_SIDE);
  const aspectRatio = isAuto ? file.number(layout, "aspect_ratio", 1) : undefined;
  if (aspectRatio !== undefined && (aspectRatio < 0.1 || aspectRatio > 10))
    throw file.error(layout, "The aspect_ratio must be between 0.1 and 10.");
  const [padTile, clusterTile] = [types.pad, types.cluster].map(({ name }) => tileOf(file, name));
  const { lutSize, clusterSize, clusterInputs, clusterClocks, delays } = types;
  if (["width", "height", "capacity"].some((name) => sizeOf(file, clusterTile, name) !== 1))
    throw file.error(clusterTile, "Each cluster must take exactly one tile.");
  const fabric: Fabric = {
    lutSize,
    clusterSize,
    clusterInputs,
    clusterClocks,
    padsPerTile: sizeOf(file, padTile, "capacity"),
    hardColumns: hardColumnsOf(file, layout, padTile.attributes.name, clusterTile.attributes.name),
    aspectRatio,
    size: isAuto ? undefined : { width: side("width"), height: side("height") },
    delays,
    wireNs: routingDelays(file),
  };
  const fixedAt = ({ width, height }: GridSize): string => {
    const rules = childrenOf(layout).map(({ start, end }) => `      ${file.text.slice(start, end)}\n`);
    const fixed = `<fixed_layout name="fixed" width="${width}" height="${height}">\n${rules.join("")}    </fixed_layout>`;
    return `${file.text.slice(0, layouts.start)}<layout>\n    ${fixed}\n  </layout>${file.text.slice(layouts.end)}`;
  };
  return { fabric, types, fixedAt };
}

/** The `<tile>` on which a block stands or, in a file without tiles, the block itself. */
function tileOf(file: XmlFile, block: string): XmlElement {
  const hosts = (tile: XmlElement): boolean =>
    [tile, ...childrenOf(tile, "sub_tile")]
      .flatMap((part) => childrenOf(childrenOf(part, "equivalent_sites")[0], "site"))
      .some(({ attributes }) => attributes.pb_type === block);
  const [tile, second] = childrenOf(childrenOf(file.root, "tiles")[0], "tile").filter(hosts);
  if (second !== undefined) throw file.error(second, `Only one kind of tile may hold a "${block}".`);
  const blocks = childrenOf(file.child(file.root, "complexblocklist"), "pb_type");
  return tile ?? (blocks.find(({ attributes }) => attributes.name === block) as XmlElement);
}

function sizeOf(file: XmlFile, tile: XmlElement, name: string): number {
  return file.count(tile, name, file.count(childrenOf(tile, "sub_tile")[0] ?? tile, name, 1));
}

/** A column that holds any hard block is taken to hold no cluster. */
function hardColumnsOf(file: XmlFile, layout: XmlElement, pad: string, cluster: string): HardColumns[] {
  const advice = `Only a <fill> of ${cluster}, a <perimeter> of ${pad}, EMPTY <corners> and <col>s of hard blocks are modelled.`;
  const usual = { fill: cluster, perimeter: pad, corners: "EMPTY" };
  const [fill, perimeter, corners] = Object.entries(usual).map(([name, type]) => {
    const rules = childrenOf(layout, name);
    if (rules.length === 1 && rules[0].attributes.type === type) return file.number(rules[0], "priority");
    throw file.error(rules.at(-1) ?? layout, `The layout lacks its one <${name}> of ${type}. ${advice}`);
  });
  if (!(fill < perimeter && perimeter < corners))
    throw file.error(layout, "The corners must have priority over the perimeter, and that over the fill.");
  const others = childrenOf(layout).filter(({ name }) => !Object.hasOwn(usual, name));
  const columns = others.flatMap((rule) => {
    const [type, priority] = [file.attribute(rule, "type"), file.number(rule, "priority")];
    if (priority < fill) return [];
    if (rule.name !== "col" || type === pad || type === cluster || priority >= perimeter)
      throw file.error(rule, `The layout has a <${rule.name}> of ${type}. ${advice}`);
    const repeatX = rule.attributes.repeatx === undefined ? Infinity : file.count(rule, "repeatx");
    const width = sizeOf(file, tileOf(file, type) ?? rule, "width");
    return Array.from({ length: width }, (_, dx) => ({ startX: file.count(rule, "startx") + dx, repeatX }));
  });
  if (columns.reduce((share, { repeatX }) => share + 1 / repeatX, 0) >= 1 && coversAll(columns))
    throw file.error(layout, "The columns of hard blocks leave no room for clusters.");
  return columns;
}

function coversAll(columns: readonly HardColumns[]): boolean {
  const xs = Array.from({ length: MAX_GRID_SIDE }, (_, offset) => MAX_GRID_SIDE + offset);
  return xs.every((x) => columns.some(({ startX, repeatX }) => (x - startX) % repeatX === 0));
}

/**
 * The delay of an uncongested route on the best one kind of segment. A route that turns runs along both distances.
 * A straight one runs beside its row or column, and so past both of its ends, unless they are neighbours.
 */
function routingDelays(file: XmlFile): Fabric["wireNs"] {
  const switches = childrenOf(file.child(file.root, "switchlist"), "switch");
  const switchOf = (user: XmlElement, key: string) => {
    const found = switches.find(({ attributes }) => attributes.name === file.attribute(user, key));
    if (found === undefined) throw file.error(user, `There is no switch "${user.attributes[key]}".`);
    // A delay may be given for several fan-ins.
    const delays = childrenOf(found, "Tdel").map((entry) => file.number(entry, "delay"));
    const ownS = delays.length > 0 ? Math.max(...delays) : file.number(found, "Tdel", 0);
    const [ohm, outputF, inputF] = ["R", "Cout", "Cin"].map((name) => file.number(found, name, 0));
    return { ohm, inputF, unloadedS: ownS + ohm * outputF };
  };
  const pin = switchOf(file.child(file.child(file.root, "device"), "connection_block"), "input_switch_name");
  const list = file.child(file.root, "segmentlist");
  const segments = childrenOf(list, "segment")
    .filter((segment) => segment.attributes.length !== "longline" && file.number(segment, "freq", 1) > 0)
    .map((segment) => {
      const length = file.count(segment, "length");
      const driver = switchOf(childrenOf(segment, "wire_switch")[0] ?? file.child(segment, "mux"), "name");
      const [metalOhm, metalF] = ["Rmetal", "Cmetal"].map((name) => length * file.number(segment, name, 0));
      const loadF = metalF + length * (driver.inputF + pin.inputF);
      return { length, seconds: driver.unloadedS + (driver.ohm + metalOhm / 2) * loadF };
    });
  if (segments.length === 0) throw file.error(list, "The architecture has no segment of a fixed length.");
  return (dx, dy) => {
    let bestS = Infinity;
    for (const { length, seconds } of segments) {
      const straightCount = dx + dy <= 1 ? 1 : Math.ceil((dx + dy + 1) / length);
      bestS = Math.min(
        bestS,
        seconds * (dx * dy === 0 ? straightCount : Math.ceil(dx / length) + Math.ceil(dy / length)),
      );
    }
    return NS_PER_S * (bestS + pin.unloadedS);
  };
}
