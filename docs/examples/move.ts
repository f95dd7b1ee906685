import { definePlugin, NONE, Timer } from "tauten";
import { Prices } from "tauten/optimize";
import { Legalizer } from "tauten/physical";

/** A move for the `lagrangian` transform: `with: { moves: [smallest] }`. It shrinks a gate if the prices say so. */
export default definePlugin({
  name: "smallest",
  moves: [
    {
      name: "smallest",
      create(services) {
        const [{ design }, prices, legalizer] = [services.get(Timer), services.get(Prices), services.get(Legalizer)];
        return (driver) => {
          const gate = design.instanceOf(driver);
          if (gate === NONE || !design.canResize(gate)) return false;
          const [smallest] = design.library.sizesOf(design.cellOf(gate));
          if (!smallest || prices.ofGate(gate, smallest) >= prices.ofGate(gate, design.cellOf(gate))) return false;
          design.resize(gate, smallest);
          return legalizer.place(gate, design.xDbu(gate), design.yDbu(gate));
        };
      },
    },
  ],
});
