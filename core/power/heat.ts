import { FALL, NONE, type PinId, RISE } from "../design/ids.ts";
import type { Timer } from "../timing/timer.ts";
import { Activities } from "./activities.ts";

/** By driver: the heat of each femtofarad on its net, which is activity·f·V²/2. Zero for all but data nets. */
export function heatUwPerFf(timer: Timer): Float64Array {
  const { design, local } = timer;
  const { togglesPerNs } = new Activities(timer);
  return Float64Array.from(togglesPerNs, (toggles, index) => {
    const pin = index as PinId;
    if (toggles === 0 || local.driverOf(pin) !== pin || !local.carriesData(pin) || design.netOf(pin) === NONE) return 0;
    const { supplyV } = design.isPort(pin) ? design.library.traits : design.cellOf(design.instanceOf(pin));
    return (toggles * supplyV * supplyV) / 2;
  });
}

/** The power of all data wires, and the heat of the hottest net with its pins. */
export function measureWireHeat(timer: Timer): { wirePowerUw: number; heatingUw: number } {
  const { local } = timer;
  let [wirePowerUw, heatingUw] = [0, 0];
  for (const [index, uwPerFf] of heatUwPerFf(timer).entries()) {
    const driver = index as PinId;
    if (uwPerFf === 0) continue;
    wirePowerUw += uwPerFf * local.wireLoadFf(driver);
    heatingUw = Math.max(heatingUw, uwPerFf * Math.max(local.loadFf(driver, RISE), local.loadFf(driver, FALL)));
  }
  return { wirePowerUw, heatingUw };
}
