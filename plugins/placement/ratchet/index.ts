import { definePlugin, defineTransform } from "tauten";
import { ratchetCriticalGates } from "./driver.ts";
import { ratchetOptions } from "./options.ts";

const ratchet = defineTransform({
  name: "ratchet",
  summary: "Chooses legal places and sizes for several critical gates at once, by branch and bound.",
  needs: ["placement", "clock"],
  options: ratchetOptions,
  run: ratchetCriticalGates,
});

export default definePlugin({ name: "ratchet", transforms: [ratchet] });
