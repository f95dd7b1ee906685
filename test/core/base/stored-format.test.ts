import { expect, test } from "vitest";
import { StoredFormat } from "../../../core/base/stored-format.ts";
import { Located } from "../../../core/flow/config/document.ts";
import { upgraded } from "../../../core/flow/config/validate.ts";

const MIGRATIONS = [
  ({ ps, ...rest }) => ({ ...rest, ns: ps / 1000 }),
  ({ ns, ...rest }) => ({ ...rest, delaysNs: [ns] }),
];
const format = new StoredFormat("sample", MIGRATIONS);
const open = (stored) => format.upgrade(stored, { file: "f" });

test("each older version goes through the migrations that follow it", () => {
  for (const stored of [
    { formatVersion: 1, ps: 500 },
    { formatVersion: 2, ns: 0.5 },
    { formatVersion: 3, delaysNs: [0.5] },
  ])
    expect(open({ ...stored, name: "a" })).toEqual({ formatVersion: 3, name: "a", delaysNs: [0.5] });
});

test("a later version is refused, and so is none", () => {
  expect(() => open({ formatVersion: 4 })).toThrow(
    "f: This sample is of version 4, and this Tauten reads up to 3. Upgrade Tauten.",
  );
  for (const stored of [null, [], {}, { formatVersion: 0 }, { formatVersion: 1.5 }, { formatVersion: "1" }])
    expect(() => open(stored)).toThrow("f: This is no sample");
});

test("a config without a version is of the first, and is migrated only once", () => {
  const configs = new StoredFormat("config", MIGRATIONS, "version");
  const once = upgraded(Located.of({ ps: 500 }, "f"), configs);
  expect([once.value, upgraded(once, configs).value]).toEqual(Array(2).fill({ version: 3, delaysNs: [0.5] }));
});
