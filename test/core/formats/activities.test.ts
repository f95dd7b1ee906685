import { NONE } from "tauten";
import { DesignBuilder } from "tauten/testing";
import { expect, test } from "vitest";
import { heatUwPerFf, measureWireHeat } from "../../../core/power/heat.ts";
import { errorOf, load } from "../../support/designs.ts";

const builder = new DesignBuilder({ periodNs: 2 })
  .input("a")
  .input("b")
  .gate("g", "AND2_X1", { A: "a", B: "b", Y: "n" })
  .gate("u/h", "INV_X1", { A: "n", Y: "y" })
  .output("y");
const loaded = ({ sdc = "", saif }) =>
  load({ def: builder.toDef(), sdc: builder.toSdc() + sdc, others: { saif }, settings: saif && { saif: "saif" } });

function togglesPerNs(files, net) {
  const { design, timer } = loaded(files);
  return heatUwPerFf(timer)[design.driverOf(design.findNet(net))] / (design.library.traits.supplyV ** 2 / 2);
}

const SAIF = `(SAIFILE (SAIFVERSION "2.0") // a comment
(DIVIDER / ) (TIMESCALE 10 ps) (DURATION 1000)
(INSTANCE bench (NET (a (T0 1) (T1 1) (TC 999)))
  (INSTANCE "top" dut
    (PORT (a (T0 750) (T1 250) (TX 0) (TC 4) (IG 0)) (b (T0 0) (T1 1000) (TC 0)) (clk (TC 10)))
    (INSTANCE u (INSTANCE h (PORT (Y (T0 5) (T1 5) (TC 7))))))))
`;

test("set_switching_activity counts toggles by period, clock or unit of time, and they propagate", () => {
  const rates = ["", "-period 4", "-base_clock clk"].map((span) =>
    togglesPerNs(
      {
        sdc: `set_switching_activity -toggle_rate 0.8 ${span} a\nset_switching_activity -toggle_rate 0 -static_probability 0.25 b`,
      },
      "n",
    ),
  );
  expect(rates).toEqual([0.2, 0.05, 0.1].map((rate) => expect.closeTo(rate, 5)));
  expect(errorOf(() => loaded({ sdc: "set_switching_activity -static_probability 2 a" }))).toMatch(
    /sdc:6: .*between 0 and 1/,
  );
});

test("a SAIF file is read from the instance that is the design", () => {
  expect(["a", "n", "y"].map((net) => togglesPerNs({ saif: SAIF }, net))).toEqual(
    [0.4, 0.4, 0.7].map((rate) => expect.closeTo(rate, 5)),
  );
});

test("a SAIF's paths follow its divider, and a missing T0 or T1 follows from the duration", () => {
  const { design, warnings } = loaded({
    saif: `(SAIFILE (DIVIDER . ) (TIMESCALE 1 ns) (DURATION 100)
(INSTANCE bench.dut (NET (a (T1 20) (TC 4)) (b (T0 30) (TX 40) (TC 1)) (clk (TC 9))
  (n (T0 1) (T1 1))))
(INSTANCE bench.dut.u.h (PORT (Y (TC 7)))))`,
  });
  expect(["a", "b", "y", "n"].map((net) => design.constraints.activities.get(design.findNet(net)))).toEqual([
    { togglesPerNs: 0.04, duty: 0.2 },
    { togglesPerNs: 0.01, duty: 0.5 },
    { togglesPerNs: 0.07, duty: 0.5 },
    undefined,
  ]);
  expect(warnings).toEqual([expect.stringMatching(/^saif:3: 1 signals, such as "n", have no plain TC/)]);
});

test("a SAIF with two instances of the design says which it uses", () =>
  expect(
    loaded({
      saif: SAIF.replace(
        "(INSTANCE bench",
        "(INSTANCE other (NET (a (TC 1)) (b (TC 1)) (clk (TC 1)) (y (TC 1))))\n(INSTANCE bench",
      ),
    }).warnings,
  ).toEqual([expect.stringMatching(/^saif:6: Both "other" and "bench.dut" could be the design/)]));

test.each([
  [SAIF.replace("(DIVIDER", '(DIRECTION "forward") (DIVIDER'), /saif:2: It is a forward SAIF/],
  [SAIF.slice(0, -4), /saif:\d: .*cut short/],
  [SAIF.replace("TC 4", "TC x"), /saif:5: TC takes a number/],
  [SAIF.replace("10 ps", "10 apples"), /TIMESCALE/],
  ["(DELAYFILE)", /starts with/],
  ["(SAIFILE (TIMESCALE 1 ns) (DURATION 1) (INSTANCE t (NET (other (TC 1)))))", /None of its signals/],
])("a bad SAIF file is refused (%#)", (saif, message) => expect(errorOf(() => loaded({ saif }))).toMatch(message));

test("heating is that of the hottest net with its pins, and wire power that of all wires", () => {
  const { design, timer } = loaded({ saif: SAIF });
  const { wirePowerUw, heatingUw } = measureWireHeat(timer);
  const uwPerFf = design.library.traits.supplyV ** 2 / 2;
  const wireFf = (net) => design.hpwlUm(design.findNet(net) ?? NONE) * design.wire.ffPerUm;
  expect(wirePowerUw).toBeCloseTo(uwPerFf * (0.4 * wireFf("a") + 0.4 * wireFf("n") + 0.7 * wireFf("y")), 4);
  expect(heatingUw).toBeCloseTo(uwPerFf * 0.7 * (wireFf("y") + 2), 4);
});
