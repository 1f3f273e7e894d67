// Shows what the server read from the data.

import { chart, linear } from "./chart.js";
import { el, facts, failure, table } from "./dom.js";
import { count, counted, duration, number } from "./format.js";
import { inParts } from "./live.js";
import { noticeList } from "./verdict.js";

const COLUMNS = [["Column", "name"], ["Taken as"], ["Unit"], ["Lowest", "n"], ["Highest", "n"], ["Values", "n"], ["Gaps", "n"]];
const MOST_ROWS = 12;
const PLOTTED_SPANS = 600;

function numbersOf(message, name) {
  if (!message[`${name}_packed`]) return message[name].map(Number);
  const text = atob(message[`${name}_packed`]);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return new Float64Array(bytes.buffer);
}

/** The extremes of each span are kept, so that no peak is lost. */
function historyPlot(history) {
  const samples = numbersOf(history, "stress_mpa");
  const size = Math.ceil(samples.length / PLOTTED_SPANS);
  const step = (history.duration_s ?? samples.length) / samples.length;
  const points = [];
  for (let start = 0; start < samples.length; start += size) {
    const span = samples.slice(start, start + size).filter((sample) => !Number.isNaN(sample));
    const extremes = span.length ? [span.reduce((a, b) => Math.min(a, b)), span.reduce((a, b) => Math.max(a, b))] : [];
    points.push(...extremes.map((stress_mpa) => [start * step, stress_mpa]));
  }
  if (!points.length) return undefined;
  const [low, high] = [Math.min, Math.max].map((pick) => pick(...points.map(([, stress_mpa]) => stress_mpa)));
  const margin = 0.08 * (high - low) || 1;
  return chart({
    title: "The history",
    caption: `${counted(samples.length, "sample")}, from ${number(low, 4)} to ${number(high, 4)} MPa.`,
    x: linear(history.duration_s ? "Time (s)" : "Sample", 0, samples.length * step),
    y: linear("Stress (MPa)", low - margin, high + margin),
    series: [{ label: "Stress", kind: "fine", points }],
  });
}

function spectrumTable(spectrum) {
  const [ranges, cycles] = [numbersOf(spectrum, "range_mpa"), numbersOf(spectrum, "cycles")];
  const rows = Array.from(ranges, (range_mpa, index) => [range_mpa, cycles[index]]).sort(([a], [b]) => b - a);
  const total = cycles.reduce((sum, each) => sum + each, 0);
  return el("div", { class: "compact" },
    table("Spectrum", [["Range (MPa)", "n"], ["Cycles", "n"]], rows.slice(0, MOST_ROWS).map((row) => row.map((each) => number(each, 6)))),
    el("small", {}, `${counted(rows.length, "range")}, with ${number(total, 6)} cycles in all.`,
      rows.length > MOST_ROWS && ` The ${MOST_ROWS} largest are shown.`));
}

const columnRow = (column) => [
  `${column.number}${column.name && `: ${column.name}`}`,
  [column.role, el("small", {}, column.remark)],
  column.unit,
  number(column.lowest, 5),
  number(column.highest, 5),
  count(column.samples),
  count(column.gaps),
];

/** Takes a ReadFileResponse. */
export function readingView({ loading, error, reading, facts: found, columns }) {
  const { history, spectrum } = loading ?? {};
  const { notices = [], duration_s } = history ?? spectrum ?? {};
  return [
    el("h2", {}, "What was read"),
    error ? failure(error) : el("p", {}, reading),
    notices.length > 0 && el("div", { class: "cautions" }, el("h3", {}, "Guesses and doubts in the reading"), noticeList(notices)),
    history && historyPlot(history),
    spectrum && spectrumTable(spectrum),
    inParts(columns, {}, (part) => table("Columns", COLUMNS, part.map(columnRow))),
    facts([...found.map(({ name, value }) => [name, value]), ["one pass", loading && (duration(duration_s) || "no duration")]]),
  ];
}
