import { expect, test } from "vitest";
import { errorOf } from "../../support/designs.ts";
import { loadNetwork } from "../../support/networks.ts";

function contentOf(texts) {
  const { design } = loadNetwork(texts);
  const namesOn = (net) => design.pinsOn(net).map((pin) => design.instanceName(design.instanceOf(pin)));
  return {
    nets: design.nets().map((net) => `${design.netWeights.get(net) ?? 1}: ${namesOn(net).join(" ")}`),
    weights: design.instances().map((instance) => design.cellOf(instance).areaUm2),
    fixed: [...design.fixedBlocks].map(([instance, block]) => [design.instanceName(instance), block]),
  };
}

test("hMETIS is read with its weights, comments and fixed vertices", () => {
  expect(contentOf({ hgr: "% two nets\n2 4 11\r\n5 1 2 2\n\n1 3 2 \n7\n0\n1\n2", fix: "-1\n1\n-1\n0\n" })).toEqual({
    nets: ["5: v1 v2", "1: v2 v3"],
    weights: [7, 0, 1, 2],
    fixed: [
      ["v2", 1],
      ["v4", 0],
    ],
  });
  expect(contentOf({ hgr: "1 3 1\n3 1 2" })).toMatchObject({ nets: ["3: v1 v2"], weights: [1, 1, 1] });
  expect(contentOf({ hgr: "1 2 10\n1 2\n4\n5" })).toMatchObject({ nets: ["1: v1 v2"], weights: [4, 5] });
});

const SIGDA = "0\n5\n2\n4\n1\np2 s 1\na0 l\na0 s O\na1 l I\np1 l\n";

test("SIGDA is read with its pads after its cells", () => {
  expect(contentOf({ hgr: SIGDA }).nets).toEqual(["1: a0 p2", "1: a0 a1 p1"]);
});

test.each([
  [{ hgr: "" }, /hgr:1.*ends before its header/],
  [{ hgr: "2 3\n1 2\n" }, /hgr:2.*ends before net 2 of 2/],
  [{ hgr: "1 3\n1 4\n" }, /hgr:2.*from 1 to 3, but found "4"/],
  [{ hgr: "1 3\n0 1\n" }, /hgr:2.*from 1 to 3, but found "0"/],
  [{ hgr: "1 3\n1 2\n2 3\n" }, /hgr:3.*should end after the 1 nets/],
  [{ hgr: "1 3 2\n1 2\n" }, /format code/],
  [{ hgr: "1 2 10\n1 2\n1.5\n1\n" }, /hgr:3.*weight/],
  [{ hgr: "1 99999999999\n1\n" }, /number of vertices/],
  [{ hgr: "1 2\n1 2\n", fix: "0\n" }, /fix:1.*ends before the block of vertex 2/],
  [{ hgr: SIGDA.replace("a1 l", "a2 l") }, /hgr:9.*no module "a2"/],
  [{ hgr: SIGDA.replace("p1 l", "p0 l") }, /no module "p0"/],
  [{ hgr: SIGDA.replace("p2 s", "p2 l") }, /hgr:6.*starts a net/],
  [{ hgr: SIGDA.replace("p1 l", "p1 s") }, /announces 2 nets, but has 3/],
])("%j is refused", (texts, message) => {
  expect(errorOf(() => loadNetwork(texts))).toMatch(message);
});
