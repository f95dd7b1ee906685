/** "tauten/power": power and wire heating. */
export { heatUwPerFf, measureWireHeat } from "../power/heat.ts";
export { measurePower, type Power } from "../power/power.ts";
