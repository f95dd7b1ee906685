import { definePlugin } from "tauten";

/** With `delayModel: levels`, every gate takes 1 ns and wires take none, so arrival times count levels of logic. */
export default definePlugin({
  name: "levels",
  delayModels: [{ name: "levels", create: () => ({ gateDelayNs: () => 1, wireDelayNs: () => 0 }) }],
});
