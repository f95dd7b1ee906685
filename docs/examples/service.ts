import { Design, definePlugin, defineService } from "tauten";
import { Legalizer } from "tauten/physical";

/** A legaliser that would rather refuse a cell than push its neighbours. Every transform gets it. */
const gentle = defineService({
  token: Legalizer,
  create(services, replaced): Legalizer {
    const [design, standard] = [services.get(Design), replaced()];
    const findLegalPosition: Legalizer["findLegalPosition"] = (...wish) => {
      const position = standard.findLegalPosition(...wish);
      return position?.pushedUm === 0 ? position : undefined;
    };
    return {
      findLegalPosition,
      place: (instance, xDbu, yDbu) =>
        findLegalPosition(design.cellOf(instance), xDbu, yDbu, instance) !== undefined &&
        standard.place(instance, xDbu, yDbu),
      legalize: () => standard.legalize(),
    };
  },
});

export default definePlugin({ name: "gentle-legalizer", services: [gentle] });
