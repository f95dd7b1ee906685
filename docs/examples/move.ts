import { Design, defineMove, definePlugin, NONE } from "tauten";

/** For the `lagrangian` transform: `with: { moves: [smallest] }`. The core keeps each candidate only if it pays. */
const smallest = defineMove({
  name: "smallest",
  summary: "Gives a gate its smallest size.",
  create(services) {
    const design = services.get(Design);
    return {
      propose(driver) {
        const instance = design.instanceOf(driver);
        if (instance === NONE || !design.canResize(instance)) return [];
        const [cell] = design.library.sizesOf(design.cellOf(instance));
        return cell && cell !== design.cellOf(instance) ? [{ edits: [{ kind: "resize", instance, cell }] }] : [];
      },
    };
  },
});

export default definePlugin({ name: "smallest", moves: [smallest] });
