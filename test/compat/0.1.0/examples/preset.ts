import { definePlugin } from "tauten";

export default definePlugin({
  name: "quick",
  presets: [
    {
      name: "quick",
      summary: "A rough closure, in a fraction of the time.",
      config: {
        extends: "closure",
        amend: [
          { id: "lagrangian", with: { sweeps: 4 } },
          { id: "limits-repair", remove: true },
        ],
      },
    },
  ],
});
