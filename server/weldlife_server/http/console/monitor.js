// One monitor: its verdict and alarms, its damage through time, and its spectrum.

import { call } from "./api.js";
import { calendar, chart, linear } from "./chart.js";
import { el, empty, facts, failure } from "./dom.js";
import { beside, count, duration, life, number, time, withUnit } from "./format.js";
import { live } from "./live.js";
import { detailOf } from "./monitors.js";
import { spectrumPlot } from "./spectrum_plot.js";
import { verdictPanel } from "./verdict.js";

const YEAR_S = 31_557_600;
const FURTHEST_YEARS = 300;

export function monitorPage(signal, name) {
  async function load() {
    try {
      const methods = ["ReadMonitor", "GetMonitorHistory"];
      const [reading, history] = await Promise.all(methods.map((each) => call(`MonitorService/${each}`, { name }, signal)));
      return { monitor: reading.monitor, reading, history };
    } catch (error) {
      if (!["data_loss", "failed_precondition"].includes(error.code)) throw error;
      return { ...(await call("MonitorService/GetMonitor", { name }, signal)), message: error.message };
    }
  }
  return live({ load, draw, pause_ms: () => 10_000, signal });
}

function draw({ monitor, reading, history, message }) {
  const { spec, status } = monitor;
  const alarms = status.alarms.map((each) => el("div", { class: "critical" }, el("h3", {}, `Alarm: ${each.code}`), el("p", {}, each.message)));
  const subject = el("p", { class: "subject" }, detailOf(spec), spec?.design_life_years && `; design life ${number(spec.design_life_years)} years`);
  if (!reading) return [subject, alarms, failure({ message })];
  const span = spec.design_life_years ? " in the design life" : " so far";
  const [headline, ...notices] = verdictPanel(reading.assessment, [
    ["Remaining life", life(status.permissible_remaining_life_years), "years, to the limit"],
    ["Damage spent", beside(status.spent_damage, status.damage_limit), `limit ${number(status.damage_limit)}`],
    ["Damage a year", number(status.damage_per_year), "at the measured rate"],
  ]);
  const plots = [projectionPlot(history), spectrumPlot(reading.assessment.damage, span), recordPlot(history), rangePlot(history)];
  return [
    subject, headline, alarms, notices,
    Number(monitor.samples) ? el("div", { class: "figures" }, plots) : empty("It has no samples yet.", "Its plots appear with the first."),
    el("h2", {}, "The record"),
    facts([
      ["Samples", count(monitor.samples)],
      ["Sample rate", withUnit(spec.sample_rate_hz, "Hz")],
      ["Measured time", duration(monitor.samples / spec.sample_rate_hz)],
      ["Lost in gaps", duration((monitor.next_offset - monitor.samples) / spec.sample_rate_hz)],
      ["Age at its start", withUnit(spec.age_years, "years")],
      ["Damage of its samples", number(reading.damage)],
      ["Largest range", Number(monitor.samples) > 0 && withUnit(reading.assessment.damage.max_range_mpa, "MPa")],
      ["Last changed", time(monitor.updated_unix_s)],
    ]),
  ];
}

function spentPoints({ periods, start_unix_s }) {
  const start = periods.slice(0, 1).map((first) => [start_unix_s + first.start_s, Math.max(first.spent_damage - first.damage, 0)]);
  return [...start, ...periods.map((each) => [start_unix_s + each.end_s, Number(each.spent_damage)])];
}

function projectionPlot(history) {
  const { monitor: { spec, status }, start_unix_s } = history;
  const spent = spentPoints(history);
  const ahead = history.projection.map((each) => [start_unix_s + Number(each.time_s), Number(each.spent_damage)]);
  if (!ahead.length) return undefined;
  const [now, limit] = [ahead[0], status.damage_limit];
  const designEnd = spec.design_life_years && start_unix_s + (spec.design_life_years - (spec.age_years ?? 0)) * YEAR_S;
  const first = start_unix_s - (spec.age_years ?? 0) * YEAR_S;
  const furthest = Math.max(now[0] + FURTHEST_YEARS * YEAR_S, designEnd || 0);
  const end = Math.min(Math.max(...ahead.map(([unix_s]) => unix_s), designEnd || 0, first + 1), furthest);
  const last = end + 0.04 * (end - first);
  const high = 1.15 * Math.max(limit, now[1]);
  const reached = now[0] + status.permissible_remaining_life_years * YEAR_S;
  const outlook = now[1] >= limit ? "The limit has been reached."
    : reached <= furthest ? `At the measured rate, the limit is reached in ${new Date(reached * 1000).getUTCFullYear()}.`
    : `At the measured rate, the limit is not reached within ${FURTHEST_YEARS} years.`;
  return chart({
    title: "Damage, projected to the limit",
    caption: `${outlook} Traffic is not taken to grow.`,
    x: calendar(first, last),
    y: linear("Damage", 0, high),
    series: [
      first < start_unix_s && { label: "Before the record", kind: "earlier", points: [[first, 0], spent[0] ?? now] },
      { label: "Record", kind: "record", points: spent },
      { label: "Projection", kind: "projection", points: ahead.length > 1 ? ahead : [] },
      { label: "Limit", kind: "limit", points: [[first, limit], [last, limit]] },
      designEnd && { label: "End of the design life", kind: "guide", points: [[designEnd, 0], [designEnd, high]] },
    ],
  });
}

function recordPlot({ periods, start_unix_s }) {
  if (!periods.length) return undefined;
  let sum = 0;
  const points = [[start_unix_s + periods[0].start_s, 0], ...periods.map((each) => [start_unix_s + each.end_s, (sum += each.damage)])];
  return chart({
    title: "Damage through the record",
    caption: "The damage of the samples alone.",
    x: calendar(points[0][0], points.at(-1)[0]),
    y: linear("", 0, 1.1 * sum || 1),
    series: [{ label: "Measured damage", kind: "main", points }],
  });
}

function rangePlot({ periods, start_unix_s }) {
  if (!periods.length) return undefined;
  const points = periods.flatMap((each) => [each.start_s, each.end_s].map((time_s) => [start_unix_s + time_s, each.max_range_mpa]));
  return chart({
    title: "Largest range in each period",
    caption: "The periods are hours in the last week, and longer before it. A gap shows as 0.",
    x: calendar(points[0][0], points.at(-1)[0]),
    y: linear("Stress range (MPa)", 0, 1.1 * Math.max(...periods.map((each) => each.max_range_mpa)) || 1),
    series: [{ label: "Largest range", kind: "fine", points }],
  });
}
