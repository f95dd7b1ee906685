import { Design, definePlugin, defineService, Legalizer } from "tauten";

/** A legaliser that would rather refuse a cell than push its neighbours. Every transform gets it. */
const gentle = defineService({
  token: Legalizer,
  create(services, replaced): Legalizer {
    const [design, standard] = [services.get(Design), replaced()];
    const findBerth: Legalizer["findBerth"] = (...wish) => {
      const berth = standard.findBerth(...wish);
      return berth?.pushedUm === 0 ? berth : undefined;
    };
    return {
      findBerth,
      place: (instance, xDbu, yDbu) =>
        findBerth(design.cellOf(instance), xDbu, yDbu, instance) !== undefined && standard.place(instance, xDbu, yDbu),
      legalize: () => standard.legalize(),
    };
  },
});

export default definePlugin({ name: "gentle-legalizer", services: [gentle] });
