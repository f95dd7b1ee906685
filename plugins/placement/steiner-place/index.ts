import { definePlugin, defineTransform } from "tauten";
import { steinerPlaceOptions } from "./options.ts";
import { placeWithSteinerPoints } from "./rounds.ts";

const steinerPlace = defineTransform({
  name: "steiner-place",
  summary: "Moves the cells of the worst paths together with the Steiner points of their nets.",
  needs: ["placement", "clock"],
  options: steinerPlaceOptions,
  run: placeWithSteinerPoints,
});

export default definePlugin({ name: "steiner-place", transforms: [steinerPlace] });
