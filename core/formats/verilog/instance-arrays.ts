import { indexAt, MAX_DESIGN_BITS, type Module, UNSIZED, widthOf } from "./module.ts";

/** The width of a pin of a cell or module, by its name, or by its position if the name is "". Undefined if unknown. */
export type PinWidth = (type: string, formal: string, position: number) => number | undefined;

/**
 * Turns each array `u [1:0]` into the instances `u[1]` and `u[0]`. A connection as wide as its pin goes to every one.
 * One that is as wide as all of their pins together is shared out from the left (IEEE 1364-2005, 7.1.6).
 */
export function expandArrays(module: Module, pinWidth: PinWidth): void {
  for (const { type, name, range, offset, connections } of module.arrays) {
    const count = widthOf({ range });
    const shares = connections.map(({ formal, bits }, position) => {
      const width = pinWidth(type, formal, position) ?? bits.length;
      if (bits.length === 0 || bits[0] === UNSIZED || bits.length === width) return { width: bits.length, step: 0 };
      if (bits.length === width * count) return { width, step: width };
      const pin = formal || `number ${position + 1}`;
      throw module.source.error(
        `Pin ${pin} of the array "${name}" takes ${width} or ${width * count} bits, but is given ${bits.length}.`,
        offset,
      );
    });
    const added = count * shares.reduce((sum, { width }) => sum + Math.max(width, 1), 1);
    if (module.bits.length + module.formals.length + module.instanceNames.length + added > MAX_DESIGN_BITS)
      throw module.source.error(`Connections have more bits than the limit of ${MAX_DESIGN_BITS}.`, offset);
    for (let element = 0; element < count; element++) {
      for (const [index, { formal, bits }] of connections.entries()) {
        const { width, step } = shares[index];
        for (let at = element * step; at < element * step + width; at++) module.bits.push(bits[at]);
        module.formals.push(formal);
        module.bitStarts.push(module.bits.length);
      }
      module.endInstance(type, `${name}[${indexAt(range, element)}]`, offset);
    }
  }
}
