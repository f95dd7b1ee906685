import { isDeepStrictEqual } from "node:util";
import type { Design } from "../../design/design.ts";
import { type NetId, NONE } from "../../design/ids.ts";
import { type Floorplan, ORIENTATIONS, type PortSpot, type Row } from "../../design/layout/floorplan.ts";
import type { DefSource, Splice } from "./def-source.ts";
import { portName } from "./def-words.ts";

/** What must change in a DEF for it to describe the design's present die, rows and ports. */
export function floorplanSplices(source: DefSource, netName: (net: NetId) => string): Splice[] {
  const { floorplan } = source.design;
  if (floorplan === undefined) return addedPorts(source, netName);
  if (floorplan === source.floorplan) return [];
  return [
    ...die(source, floorplan),
    ...rows(source, floorplan),
    ...placedPorts(source),
    ...addedPorts(source, netName),
  ];
}

function insertion(offset: number, text: string): Splice {
  return { start: offset, end: offset, text };
}

function die(source: DefSource, floorplan: Floorplan): Splice[] {
  if (isDeepStrictEqual(floorplan.die, source.floorplan?.die)) return [];
  const { leftDbu, bottomDbu, rightDbu, topDbu } = floorplan.die;
  const text = `DIEAREA ( ${leftDbu} ${bottomDbu} ) ( ${rightDbu} ${topDbu} ) ;`;
  return [source.dieStatement ? { ...source.dieStatement, text } : insertion(source.unitsEnd, `\n${text}`)];
}

function rows(source: DefSource, floorplan: Floorplan): Splice[] {
  if (isDeepStrictEqual(floorplan.rows, source.floorplan?.rows)) return [];
  return [
    insertion(source.dieStatement?.end ?? source.unitsEnd, floorplan.rows.map(rowStatement).join("")),
    ...source.rowStatements.map((range) => ({ ...range, text: "" })),
  ];
}

function rowStatement({ site, xDbu, yDbu, orientation, siteCount, pitchDbu }: Row, index: number): string {
  const origin = `${xDbu} ${yDbu} ${ORIENTATIONS[orientation]}`;
  return `\nROW tauten_row${index} ${site} ${origin} DO ${siteCount} BY 1 STEP ${pitchDbu} 0 ;`;
}

/** Adds a position to each statement that lacked one. */
function placedPorts({ design, unplacedPorts }: DefSource): Splice[] {
  return [...unplacedPorts].flatMap(([pin, { semicolon, shapeCentre }]) => {
    const spot = design.floorplan?.portSpots[design.indexOf(pin)];
    if (!spot) return [];
    if (shapeCentre === undefined) return insertion(semicolon, ` ${shape(design, spot)}${position(spot)}`);
    return insertion(semicolon, ` ${position({ xDbu: spot.xDbu - shapeCentre[0], yDbu: spot.yDbu - shapeCentre[1] })}`);
  });
}

/** Statements for the ports that only the Verilog had. */
function addedPorts(source: DefSource, netName: (net: NetId) => string): Splice[] {
  const { design, pinsHeader } = source;
  const statements = design.ports.flatMap((port, index) => {
    if (source.portNetNames.has(port.pin)) return [];
    const net = design.netOf(port.pin);
    const spot = design.floorplan?.portSpots[index];
    const name = portName(port, source.busCharacters);
    const options = `+ NET ${net === NONE ? name : netName(net)} + DIRECTION ${port.direction.toUpperCase()}`;
    return `\n    - ${name} ${options} + USE SIGNAL ${spot ? shape(design, spot) + position(spot) : ""};`;
  });
  if (statements.length === 0) return [];
  const text = `PINS ${statements.length + (pinsHeader?.count ?? 0)} ;${statements.join("")}`;
  if (pinsHeader !== undefined) return [{ ...pinsHeader, text }];
  return [insertion(source.nets?.start ?? source.designEnd, `${text}\nEND PINS\n`)];
}

/** A square as wide as the layer's wires. */
function shape(design: Design, { layer = "" }: PortSpot): string {
  const widthUm = design.process?.routingLayers.get(layer)?.widthUm;
  if (widthUm === undefined) return "";
  const halfDbu = Math.ceil(Math.round(widthUm * design.dbuPerUm) / 2);
  return `+ LAYER ${layer} ( ${-halfDbu} ${-halfDbu} ) ( ${halfDbu} ${halfDbu} ) `;
}

function position({ xDbu, yDbu }: PortSpot): string {
  return `+ PLACED ( ${xDbu} ${yDbu} ) N `;
}
