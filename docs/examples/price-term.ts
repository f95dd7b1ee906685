import { Design, definePlugin, type PriceTermDeclaration } from "tauten";

/** The smallest size of a gate varies most in manufacture. This charges it as if it were twice as large. */
const minimumSize: PriceTermDeclaration = {
  name: "minimum-size",
  summary: "Discourages the smallest size of each gate that has others.",
  create(services) {
    const { library } = services.get(Design);
    return {
      ofCell(cell, rates) {
        const sizes = library.sizesOf(cell);
        return sizes.length > 1 && cell === sizes[0] ? rates.areaNsPerUm2 * cell.areaUm2 : 0;
      },
    };
  },
};

export default definePlugin({ name: "minimum-size", priceTerms: [minimumSize] });
