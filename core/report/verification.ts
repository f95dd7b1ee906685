import type { Verification } from "../proof/proof.ts";

/** The verdict in a line, and then any values under which the netlists differ. */
export function formatVerification({ verdict, reason, inputs = {}, registers = {} }: Verification): string {
  const lines = (kind: string, values: Readonly<Record<string, boolean>>): string[] =>
    Object.entries(values).map(([name, value]) => `  ${kind} ${name} = ${Number(value)}`);
  const values = [...lines("input", inputs), ...lines("register", registers)];
  const head = `${verdict}: ${reason ?? "the netlists are equivalent"}${values.length > 0 ? ", when" : "."}`;
  return [head, ...values].join("\n");
}
