/** Tcl's `format` and `scan`, which follow C's `printf` and `scanf`. */
import { formatValue, parseNumeric, toNumber } from "./expr.ts";
import type { Interpreter } from "./interpreter.ts";
import { joinList } from "./lists.ts";
import { TclError } from "./parser.ts";

const SPECIFIER = /%(?:(\d+)\$)?([-+ #0]*)(\*|\d*)(?:\.(\*|\d*))?(?:ll|[hl])?(.?)/gs;
const RADIXES: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, x: 16, X: 16, o: 8, b: 2 };
const PREFIXES: Readonly<Record<string, string>> = { x: "0x", X: "0X", o: "0", b: "0b" };
const MAX_PRECISION = 60;

export function format(tcl: Interpreter, template: string, values: readonly string[]): string {
  let next = 0;
  return template.replace(SPECIFIER, (specifier, place, flags: string, widthText, precisionText, kind: string) => {
    if (kind === "%") return "%";
    if (place !== undefined) next = Number(place) - 1;
    const take = (): string => {
      if (values[next] === undefined) throw new TclError(`No value is left for "${specifier}".`);
      return values[next++];
    };
    const [width = 0, precision] = [widthText, precisionText].map((text?: string) =>
      text === undefined ? undefined : text === "*" ? toNumber(take()) : Number(text),
    );
    const value = take();
    tcl.spendOn(value.length + Math.abs(width) + Math.abs(precision ?? 0));
    let [lead, text] = ["", value.slice(0, precision)];
    if (kind === "c") text = String.fromCharCode(toNumber(value));
    else if (kind !== "s") {
      if (!/^[diuxXobeEfgG]$/.test(kind)) throw new TclError(`"${specifier}" is not a format.`);
      text = kind in RADIXES ? wholeText(value, kind) : realText(toNumber(value), kind, precision ?? 6, flags);
      const positive = /[uxXob]/.test(kind) ? "" : flags.includes("+") ? "+" : flags.includes(" ") ? " " : "";
      lead = (text[0] === "-" ? "-" : positive) + (flags.includes("#") ? (PREFIXES[kind] ?? "") : "");
      text = text
        .replace("-", (sign, at) => (at === 0 ? "" : sign))
        .padStart(kind in RADIXES ? (precision ?? 0) : 0, "0");
      if (kind < "a") text = text.toUpperCase();
    }
    if (flags.includes("-") || width < 0) return (lead + text).padEnd(Math.abs(width));
    return flags.includes("0") ? lead + text.padStart(width - lead.length, "0") : (lead + text).padStart(width);
  });
}

function wholeText(value: string, kind: string): string {
  const parsed = parseNumeric(value);
  const whole = typeof parsed === "bigint" ? parsed : BigInt(Math.trunc(toNumber(value)));
  return ("di".includes(kind) ? whole : BigInt.asUintN(64, whole)).toString(RADIXES[kind]);
}

function realText(value: number, kind: string, precision: number, flags: string): string {
  if (precision < 0 || precision > MAX_PRECISION) throw new TclError(`A precision must be from 0 to ${MAX_PRECISION}.`);
  const fixed = (digits: number): string =>
    Math.abs(value) < 1e21
      ? toEven(value.toFixed(digits), value.toFixed(100))
      : `${BigInt(value)}${(0).toFixed(digits).slice(1)}`;
  const scientific = (digits: number): string => {
    const [[rounded, exponent], [exact]] = [digits, 100].map((count) => value.toExponential(count).split("e"));
    return `${toEven(rounded, exact)}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
  };
  if (kind === "f") return fixed(precision);
  if (kind === "e" || kind === "E") return scientific(precision);
  const digits = Math.max(precision, 1);
  const exponent = Number(scientific(digits - 1).split("e")[1]);
  const text = exponent < -4 || exponent >= digits ? scientific(digits - 1) : fixed(digits - 1 - exponent);
  return flags.includes("#") || !text.includes(".") ? text : text.replace(/\.?0*(?=e|$)/, "");
}

/** C rounds an exact tie to the even digit, where JavaScript rounds it away from zero. */
function toEven(rounded: string, exact: string): string {
  const truncated = exact.slice(0, rounded.length);
  return /^\.?50*$/.test(exact.slice(rounded.length)) && /[02468]$/.test(truncated) ? truncated : rounded;
}

const FIELDS: Readonly<Record<string, [RegExp, (text: string) => string]>> = {
  d: [/^[+-]?\d{1,400}/, (text) => String(BigInt(text))],
  x: [/^(0x)?[\da-f]{1,400}/i, (text) => String(BigInt(`0x${text.replace(/^0x/i, "")}`))],
  o: [/^[0-7]{1,400}/, (text) => String(BigInt(`0o${text}`))],
  b: [/^[01]{1,400}/, (text) => String(BigInt(`0b${text}`))],
  f: [/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/i, (text) => formatValue(Number(text))],
  s: [/^\S+/, (text) => text],
  c: [/^./s, (text) => String(text.charCodeAt(0))],
};

export function scan(tcl: Interpreter, text: string, template: string, names: readonly string[]): string {
  const values: (string | undefined)[] = [];
  let rest: string | undefined = text;
  let isExhausted = false;
  const tokens = template.matchAll(/%(\*?)(\d*)(?:ll|[hlL])?(\[\^?\]?[^\]]*\]|[^%])|%?(.)/gs);
  for (const [specifier, skips, width, kind, literal] of tokens) {
    tcl.spend(4);
    if (literal === undefined ? !/^[c[]/.test(kind) : /\s/.test(literal)) rest = rest?.trimStart();
    if (literal !== undefined && /\s/.test(literal)) continue;
    isExhausted ||= rest === "";
    if (literal !== undefined) {
      rest = rest?.startsWith(literal) ? rest.slice(1) : undefined;
      continue;
    }
    const [pattern, convert] = fieldOf(kind, specifier);
    const found: string | undefined = pattern.exec(rest?.slice(0, Number(width) || undefined) ?? "")?.[0];
    rest = found === undefined ? undefined : rest?.slice(found.length);
    if (skips === "") values.push(found && convert(found));
  }
  const count = values.filter((value) => value !== undefined).length;
  if (count === 0 && isExhausted) return names.length === 0 ? "" : "-1";
  if (names.length === 0) return joinList(values.map((value) => value ?? ""));
  if (names.length !== values.length) throw new TclError("scan needs one variable for each field.");
  for (const [i, value] of values.entries()) if (value !== undefined) tcl.set(names[i], value);
  return String(count);
}

function fieldOf(kind: string, specifier: string): (typeof FIELDS)[string] {
  const field = FIELDS[kind.replace(/^[eg]$/, "f").replace(/^[iu]$/, "d")];
  if (field !== undefined) return field;
  if (kind.length < 3) throw new TclError(`"${specifier}" is not a format.`);
  const members = kind.slice(1, -1).replace(/(.)-(.)/gs, (range, a, b) => (a <= b ? range : `${b}-${a}`));
  return [new RegExp(`^[${members.replace(/[\\\]]/g, "\\$&")}]+`), (text) => text];
}
