import { Design, definePlugin } from "tauten";

/** Refuses any change that resizes or moves a register. */
export default definePlugin({
  name: "keep-registers",
  hooks(hooks) {
    hooks.acceptChange.tap("keep-registers", ({ instances }, services) => {
      const design = services.get(Design);
      const register = [...instances].find(
        (instance) => design.hasInstance(instance) && design.cellOf(instance).storage,
      );
      return register === undefined ? undefined : `${design.instanceName(register)} is a register`;
    });
  },
});
