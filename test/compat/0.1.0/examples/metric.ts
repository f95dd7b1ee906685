import { Design, definePlugin } from "tauten";

/** Lets a config say `minimize: [repeaters]`, `limits: { repeatersIncrease: 0.1 }` or `when: repeaters > 100`. */
export default definePlugin({
  name: "repeater-count",
  metrics: [
    {
      name: "repeaters",
      summary: "The number of buffers and inverters.",
      measure: (services) => services.get(Design).total((cell) => (cell.repeater ? 1 : 0)),
    },
  ],
});
