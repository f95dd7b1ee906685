import { getOrCreate } from "../base/arrays.ts";

/** The site of the demo library, in database units. */
export const SITE_DBU = 200;
export const ROW_DBU = 1600;

export interface Component {
  readonly name: string;
  readonly cell: string;
  /** Each pin's net. */
  readonly pins: Readonly<Record<string, string>>;
  readonly row: number;
  readonly site: number;
  readonly isFixed?: boolean;
}

export interface PortAt {
  readonly name: string;
  readonly isInput: boolean;
  /** By default, the net of the port's own name. */
  readonly net?: string;
  readonly xUm: number;
  readonly yUm: number;
}

export interface Layout {
  readonly name: string;
  readonly rowCount: number;
  readonly siteCount: number;
  readonly ports: readonly PortAt[];
  readonly components: readonly Component[];
}

/** A DEF for the demo library. It shares no code with the DEF writer, so that each can check the other. */
export function formatDef({ name, rowCount, siteCount, ports, components }: Layout): string {
  const orientation = (row: number): string => (row % 2 === 0 ? "N" : "FS");
  const section = (keyword: string, items: readonly string[]): string[] => [
    `${keyword} ${items.length} ;`,
    ...items.map((item) => `  - ${item} ;`),
    `END ${keyword}`,
  ];
  const nets = new Map<string, string[]>();
  for (const port of ports) getOrCreate(nets, port.net ?? port.name, () => []).push(`( PIN ${port.name} )`);
  for (const component of components) {
    for (const [pin, net] of Object.entries(component.pins))
      getOrCreate(nets, net, () => []).push(`( ${component.name} ${pin} )`);
  }
  return [
    "VERSION 5.8 ;",
    `DESIGN ${name} ;`,
    "UNITS DISTANCE MICRONS 1000 ;",
    `DIEAREA ( 0 0 ) ( ${siteCount * SITE_DBU} ${rowCount * ROW_DBU} ) ;`,
    ...Array.from(
      { length: rowCount },
      (_, row) => `ROW row${row} core 0 ${row * ROW_DBU} ${orientation(row)} DO ${siteCount} BY 1 STEP ${SITE_DBU} 0 ;`,
    ),
    ...section(
      "COMPONENTS",
      components.map(
        ({ name: instance, cell, row, site, isFixed }) =>
          `${instance} ${cell} + ${isFixed ? "FIXED" : "PLACED"} ( ${site * SITE_DBU} ${row * ROW_DBU} ) ${orientation(row)}`,
      ),
    ),
    ...section(
      "PINS",
      ports.map((port) => {
        const position = `( ${Math.round(1000 * port.xUm)} ${Math.round(1000 * port.yUm)} )`;
        return `${port.name} + NET ${port.net ?? port.name} + DIRECTION ${port.isInput ? "INPUT" : "OUTPUT"} + LAYER m3 ( -40 -40 ) ( 40 40 ) + PLACED ${position} N`;
      }),
    ),
    ...section("SPECIALNETS", ["VDD ( * VDD ) + USE POWER", "VSS ( * VSS ) + USE GROUND"]),
    ...section(
      "NETS",
      [...nets].map(([net, pins]) => `${net} ${pins.join(" ")}`),
    ),
    "END DESIGN\n",
  ].join("\n");
}
