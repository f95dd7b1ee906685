import { suggest } from "../../base/spelling.ts";
import type { OperatingConditions } from "../../design/library/library.ts";
import type { Statement } from "./syntax.ts";

const K_FACTOR = /^k_(process|volt|temp)_(\w+)$/;

/** Liberty's k-factors, which scale a library's nominal figures to the operating conditions. */
export class Scaling {
  private readonly factors = new Map<string, number>();

  /** `deviations` say how far the process, the voltage and the temperature are from nominal. */
  private constructor(
    private readonly library: Statement,
    private readonly deviations: Readonly<Record<string, number>>,
    group: Statement,
  ) {
    for (const { name } of group.members) {
      const [, cause, quantity] = K_FACTOR.exec(name) ?? [];
      if (cause === undefined) continue;
      this.factors.set(quantity, this.factor(quantity) * (1 + deviations[cause] * (group.numberOf(name) ?? 0)));
    }
  }

  static of(library: Statement, nominalV: number | undefined, conditions: OperatingConditions | undefined): Scaling {
    const deviation = (value: number | undefined, nominal: number | undefined): number =>
      value === undefined || nominal === undefined ? 0 : value - nominal;
    const deviations = {
      process: deviation(conditions?.process, library.numberOf("nom_process")),
      volt: deviation(conditions?.voltageV, nominalV),
      temp: deviation(conditions?.temperatureC, library.numberOf("nom_temperature")),
    };
    return new Scaling(library, deviations, library);
  }

  /** Whether any of the library's cells would read differently under other operating conditions. */
  static matters(library: Statement): boolean {
    return library.members.some(
      ({ name }) =>
        name === "scaling_factors" || name === "scaled_cell" || (K_FACTOR.test(name) && library.numberOf(name) !== 0),
    );
  }

  /** A cell may name a `scaling_factors` group, which replaces the library's factors. */
  forCell(cell: Statement): Scaling {
    const named = cell.find("scaling_factors");
    if (named === undefined) return this;
    const groups = this.library.all("scaling_factors");
    const group = groups.find(({ text }) => text === named.text);
    if (group !== undefined) return new Scaling(this.library, this.deviations, group);
    const hint = suggest(
      named.text,
      groups.map(({ text }) => text),
    );
    throw named.error(`No scaling_factors group is named "${named.text}".${hint}`);
  }

  /** For a `scaled_cell`, whose figures are already those of the conditions. */
  none(): Scaling {
    return new Scaling(this.library, { process: 0, volt: 0, temp: 0 }, this.library);
  }

  /** The factor on a quantity, which is named as in its k-factors: `cell_rise`, `setup_fall`, `pin_cap`. */
  factor(quantity: string): number {
    return this.factors.get(quantity) ?? 1;
  }
}
