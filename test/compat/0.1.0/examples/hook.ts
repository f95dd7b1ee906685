import { definePlugin } from "tauten";

/** Adds to report.json how many instances each transform touched. */
export default definePlugin({
  name: "touched",
  hooks(hooks) {
    const counts: Record<string, number> = {};
    hooks.editsCommitted.tap("touched", ({ use, instances }) => {
      counts[use] = (counts[use] ?? 0) + instances.size;
    });
    hooks.report.tap("touched", (report) => {
      report.plugins.touched = counts;
    });
  },
});
