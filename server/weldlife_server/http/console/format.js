// Numbers and times as the report writes them. A field that is not set gives "", never 0.

const RAISED = Object.fromEntries([..."-0123456789"].map((mark, index) => [mark, "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"[index]]));

export const power = (exponent) => `10${[...String(exponent)].map((mark) => RAISED[mark]).join("")}`;

/** JSON has infinity, and 64-bit integers, as text. */
export const numeric = (value) => (value === undefined ? undefined : Number(value));

export function number(value, digits = 3) {
  if (value === undefined) return "";
  const found = Number(value);
  if (!Number.isFinite(found)) return Number.isNaN(found) ? "not a number" : `${found < 0 ? "-" : ""}∞`;
  if (found === 0 || (Math.abs(found) >= 1e-3 && Math.abs(found) < 1e5)) {
    return found.toLocaleString("en-GB", { maximumSignificantDigits: digits, useGrouping: false });
  }
  const [mantissa, exponent] = found.toExponential(digits - 1).split("e");
  return `${Number(mantissa)}×${power(Number(exponent))}`;
}

/** With enough digits that a value beside its limit does not read as the limit. */
export function beside(value, limit = 1) {
  let digits = 3;
  const isApart = Math.abs(value / limit - 1) > 1e-12;
  while (isApart && digits < 14 && number(value, digits) === number(limit, digits)) digits += 1;
  return number(value, digits);
}

export const life = (value) => (Number(value) === Infinity ? "unlimited" : number(value));

export const count = (value) => (value === undefined ? "" : Number(value).toLocaleString("en-GB"));

export const counted = (value, noun) => `${count(value)} ${noun}${Number(value) === 1 ? "" : "s"}`;

export const withUnit = (value, unit) => (value === undefined ? "" : `${number(value, 4)} ${unit}`);

export const mebibytes = (bytes) => `${number(bytes / 2 ** 20)} MiB`;

export function time(unix_s) {
  const date = new Date(unix_s * 1000);
  return Number.isNaN(date.getTime()) ? "" : `${date.toISOString().slice(0, -8).replace("T", " ")} UTC`;
}

export function duration(seconds) {
  if (seconds === undefined) return "";
  const units = [[31_557_600, "years"], [86_400, "days"], [3600, "h"], [60, "min"]];
  const [size, unit] = units.find(([size]) => seconds >= 2 * size) ?? [1, "s"];
  return `${number(seconds / size)} ${unit}`;
}
