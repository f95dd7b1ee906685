import type { Design } from "../../design/design.ts";
import type { PinId } from "../../design/ids.ts";

/** Whether paths start at the pin whatever the constraints: an input, a register's clock pin or a latch's data pin. */
export function isStartpoint(design: Design, pin: PinId): boolean {
  if (design.isPort(pin)) return design.portOf(pin).direction !== "output";
  const { arcs } = design.cellOf(design.instanceOf(pin));
  return arcs.some(({ kind, from }) => kind !== "logic" && from === design.indexOf(pin));
}

/** Whether paths end at the pin whatever the constraints: an output, or a pin that its cell checks. */
export function isEndpoint(design: Design, pin: PinId): boolean {
  if (design.isPort(pin)) return design.portOf(pin).direction !== "input";
  return design.cellOf(design.instanceOf(pin)).checks.some((check) => check.pin === design.indexOf(pin));
}

/** The pins inside paths at which constraints make paths start or end. */
export class InnerPoints {
  /** Those that the `-from` of a maximum or minimum delay names, each with a bit for the bounds of those delays. */
  readonly delayStarts = new Map<PinId, number>();
  /** Those that have an output delay or a data check, or that the `-to` of a delay names. */
  readonly ends = new Set<PinId>();
  /** Those that no data passes, since a delay starts or ends there. */
  readonly breaks = new Set<PinId>();
  /** Those against which data checks are made. */
  readonly relatedPins = new Set<PinId>();
  readonly hasPathDelays: boolean;

  constructor(design: Design) {
    const { exceptions, dataChecks, ports } = design.constraints;
    const delays = exceptions.filter(({ kind }) => kind === "delay");
    this.hasPathDelays = delays.length > 0;
    for (const { from, to, bounds, isProbe } of delays) {
      const starts = [...(from?.pins ?? [])].filter((pin) => !isStartpoint(design, pin));
      const ends = [...(to?.pins ?? [])].filter((pin) => !isEndpoint(design, pin) && !design.isPort(pin));
      for (const pin of starts) this.delayStarts.set(pin, bounds | (this.delayStarts.get(pin) ?? 0));
      for (const pin of ends) this.ends.add(pin);
      for (const pin of isProbe ? [] : [...starts, ...ends]) this.breaks.add(pin);
    }
    for (const { pin, relatedPin } of dataChecks) {
      this.ends.add(pin);
      this.relatedPins.add(relatedPin);
    }
    for (const [pin, { outputDelays }] of ports) if (outputDelays.length > 0 && !design.isPort(pin)) this.ends.add(pin);
  }
}
