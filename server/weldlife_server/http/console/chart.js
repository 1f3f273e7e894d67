// A small chart in SVG, drawn at the width that it has, so that its text stays legible.

import { el, fill, svg } from "./dom.js";
import { number, power } from "./format.js";

const MARGIN = { left: 62, right: 16, top: 12, bottom: 42 };
const TICK_SPACING = 70;
const YEAR_S = 31_557_600;

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const length = Math.min(Math.floor(high / step + 1e-9) - first + 1, 100);
  return Array.from({ length: Math.max(length, 0) || 0 }, (_, index) => (first + index) * step);
}

function roundStep(least) {
  const decade = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * decade).find((step) => step >= least);
}

export const linear = (label, low, high) => ({
  label,
  share: (value) => (value - low) / (high - low),
  ticks: (most) => multiples(low, high, roundStep((high - low) / most)).map((value) => [value, number(value, 5)]),
});

export function logarithmic(label, low, high) {
  const [first, last] = [Math.log10(low), Math.log10(high)];
  function ticks(most) {
    if (3 * (last - first) <= most + 2) {
      const values = multiples(first - 1, last, 1).flatMap((exponent) => [1, 2, 5].map((each) => each * 10 ** exponent));
      return values.filter((value) => value >= low && value <= high).map((value) => [value, number(value)]);
    }
    const exponents = multiples(first, last, Math.ceil((last - first) / most));
    return exponents.map((exponent) => [10 ** exponent, last <= 4 && first >= -3 ? number(10 ** exponent) : power(exponent)]);
  }
  return { label, share: (value) => (Math.log10(value) - first) / (last - first), ticks };
}

/** Its values are seconds since 1970. */
export function calendar(low, high) {
  const inYears = high - low > 4 * YEAR_S;
  function ticks(most) {
    if (inYears) {
      const years = multiples(1970 + low / YEAR_S, 1970 + high / YEAR_S, Math.max(1, roundStep((high - low) / YEAR_S / most)));
      return years.map((year) => [(year - 1970) * YEAR_S, String(year)]);
    }
    const least = (1.3 * (high - low)) / most;
    const step = [1, 10, 60, 300, 900, 3600, 10_800, 21_600, 43_200].find((each) => each >= least);
    const [start, end] = step ? (step < 60 ? [11, 19] : [11, 16]) : [0, 10];
    const times = multiples(low, high, step ?? 86_400 * Math.ceil(least / 86_400));
    return times.map((unix_s) => [unix_s, new Date(unix_s * 1000).toJSON()?.slice(start, end)]);
  }
  return { label: inYears ? "Year" : "Time (UTC)", share: (value) => (value - low) / (high - low), ticks };
}

/** Each series is {label, kind, points}; its kind is its class in the style sheet. */
export function chart({ title, caption, x, y, series }) {
  const drawn = series.filter((each) => each && each.points.length);
  const plot = el("div", { class: "plot" });
  const sizes = new ResizeObserver(([{ contentRect }]) => {
    if (!plot.isConnected) sizes.disconnect();
    else if (contentRect.width > 0) fill(plot, drawing(title, x, y, drawn, contentRect.width, contentRect.height));
  });
  sizes.observe(plot);
  const key = drawn.map(({ label, kind }) =>
    el("li", {}, svg("svg", { width: 24, height: 10, "aria-hidden": "true" }, svg("path", { class: `series ${kind}`, d: "M0 5H24" })), label));
  return el("figure", {}, el("h3", {}, title), plot, series.length > 1 && el("ul", { class: "key" }, key), el("figcaption", {}, caption));
}

function drawing(title, x, y, series, width, height) {
  const { left, top } = MARGIN;
  const [across, down] = [width - left - MARGIN.right, height - top - MARGIN.bottom];
  const bounded = (share) => Math.min(Math.max(share, -100), 100);
  const [xOf, yOf] = [(value) => across * bounded(x.share(value)), (value) => down * (1 - bounded(y.share(value)))];
  const lines = series.map(({ kind, points }) =>
    svg("path", { class: `series ${kind}`, d: `M${points.map(([a, b]) => `${xOf(a).toFixed(1)} ${yOf(b).toFixed(1)}`).join("L")}` }));
  return svg("svg", { width, height, role: "img", "aria-label": title },
    svg("g", { transform: `translate(${left} ${top})` },
      x.ticks(Math.max(2, across / TICK_SPACING)).map(([value, words]) => [
        svg("path", { class: "grid", d: `M${xOf(value)} 0V${down}` }),
        svg("text", { x: Math.min(xOf(value), across + MARGIN.right - 3.5 * String(words).length), y: down + 16, "text-anchor": "middle" }, words),
      ]),
      y.ticks(6).map(([value, words]) => [
        svg("path", { class: "grid", d: `M0 ${yOf(value)}H${across}` }),
        svg("text", { x: -6, y: yOf(value) + 4, "text-anchor": "end" }, words),
      ]),
      svg("path", { class: "axis", d: `M0 0V${down}H${across}` }),
      svg("svg", { width: across, height: down }, lines),
      svg("text", { x: across / 2, y: down + 36, "text-anchor": "middle" }, x.label),
      svg("text", { transform: `translate(${11 - left} ${down / 2}) rotate(-90)`, "text-anchor": "middle" }, y.label)));
}
