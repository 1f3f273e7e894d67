// All monitors, the shortest remaining life first.

import { all } from "./api.js";
import { el, empty, table } from "./dom.js";
import { beside, counted, life, numeric, time } from "./format.js";
import { inParts, live } from "./live.js";
import { badge } from "./verdict.js";

const COLUMNS = [["Monitor", "name"], ["Years left", "n"], ["Utilisation", "n"], ["Verdict"], ["Alarms", "wide"], ["Last changed", "when"]];

export function detailOf({ detail, curve } = {}) {
  if (!detail) return curve ? "Own curve" : "";
  return [`${detail.code.toUpperCase()} ${detail.edition}`.trim(), detail.category, detail.options?.joint].filter(Boolean).join(", ");
}

// One whose life is not known may be the worst of all.
const yearsLeft = (monitor) => numeric(monitor.status?.permissible_remaining_life_years) ?? -1;

function row({ name, spec, status = { alarms: [], critical_notices: [] }, next_offset, updated_unix_s }) {
  const critical = status.critical_notices;
  return [
    [el("a", { href: `#/monitors/${encodeURIComponent(name)}` }, name), el("small", {}, detailOf(spec))],
    el("b", {}, life(status.permissible_remaining_life_years) || "not known"),
    beside(status.utilisation),
    [
      badge(status.verdict, critical.length),
      critical.length > 0 && el("small", { class: "doubts" }, `Critical: ${critical.join(", ")}`),
      status.verdict && status.judged_offset !== next_offset && el("small", {}, "Its newest samples are not judged yet"),
    ],
    status.alarms.length
      ? status.alarms.map(({ code, message }) => el("p", { class: "alarm" }, el("b", {}, code), " ", message))
      : el("span", { class: "soft" }, "None"),
    time(updated_unix_s),
  ];
}

export function monitorsPage(signal) {
  const view = {};
  function draw(monitors) {
    if (!monitors.length) {
      return empty("You have no monitors.", "Create one with ", el("code", {}, "weldlife monitors create"), ", and it appears here.");
    }
    const ranked = monitors.toSorted((a, b) => yearsLeft(a) - yearsLeft(b) || b.status?.utilisation - a.status?.utilisation || 0);
    const alarmed = monitors.filter((each) => each.status?.alarms.length).length;
    return [
      el("p", { class: "subject" }, `${counted(monitors.length, "monitor")}, ${alarmed || "none"} in alarm. The shortest remaining life is first.`),
      inParts(ranked, view, (part) => table("Monitors", COLUMNS, part.map(row))),
    ];
  }
  return live({ load: () => all("MonitorService/ListMonitors", "monitors", signal), draw, pause_ms: () => 5000, signal });
}
