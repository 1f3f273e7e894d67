// Verdicts and notices. A verdict is never drawn without its critical notices.

import { el } from "./dom.js";
import { beside, counted, life, number } from "./format.js";

export const ofSeverity = (notices, severity) => notices.filter((each) => each.severity === `SEVERITY_${severity}`);

/** Return the verdict's class and its words. */
export function standing(verdict, criticalCount) {
  if (verdict === "VERDICT_FAIL") return ["fail", "FAIL"];
  if (verdict !== "VERDICT_PASS") return ["none", "No verdict"];
  return criticalCount ? ["doubt", "PASS, in doubt"] : ["pass", "PASS"];
}

export function badge(verdict, criticalCount) {
  const [kind, words] = standing(verdict, criticalCount);
  return el("span", { class: `badge ${kind}` }, words);
}

/** Each figure is [label, value, remark]. `response` is an AssessResponse. */
export function verdictPanel(response, figures) {
  const [critical, cautions, notes] = ["CRITICAL", "CAUTION", "NOTE"].map((each) => ofSeverity(response.notices, each));
  const [kind, words] = standing(response.verdict, critical.length);
  const doubts = critical.length > 0 && el("small", {}, counted(critical.length, "critical notice"));
  const tiles = [["Utilisation", beside(response.utilisation), "above 1 fails"], ...figures]
    .filter(([, value]) => value !== "")
    .map(([label, value, remark]) => el("div", {}, el("span", {}, label), el("b", {}, value), el("small", {}, remark)));
  return [
    el("div", { class: "headline" },
      el("div", { class: `verdict ${kind}` }, el("span", {}, "Verdict"), el("b", {}, words), doubts), tiles),
    critical.length > 0 && el("div", { class: "critical" }, el("h3", {}, "Critical: the verdict may be wrong"), noticeList(critical)),
    cautions.length > 0 && el("div", { class: "cautions" }, el("h3", {}, "Cautions"), noticeList(cautions)),
    notes.length > 0 && el("details", { class: "notes" }, el("summary", {}, counted(notes.length, "note")), noticeList(notes)),
  ];
}

export const noticeList = (notices) =>
  el("ul", {}, notices.map(({ message, code, field }) =>
    el("li", {}, message, " ", el("small", {}, [code, field].filter(Boolean).join(", ")))));

/** Say why the permissible life is not the detail's, if it is not. The report has the same words. */
export function lifeCaveat(damage, verdict) {
  if (damage.shear) return "without shear";
  return verdict === "VERDICT_FAIL" && Number(damage.damage) <= damage.damage_limit ? "but another check fails" : "";
}

export function damageFigures({ damage, verdict }) {
  if (!damage) return [];
  const inYears = damage.permissible_life_years !== undefined;
  const permissible = life(inYears ? damage.permissible_life_years : damage.permissible_life_cycles);
  const unit = permissible === "unlimited" ? "" : inYears ? "years" : "cycles";
  return [
    damage.remaining_life_years === undefined
      ? ["Permissible life", permissible, [unit, lifeCaveat(damage, verdict)].filter(Boolean).join(", ")]
      : ["Remaining life", life(damage.remaining_life_years), "years"],
    ["Damage", beside(damage.damage, damage.damage_limit), `limit ${number(damage.damage_limit)}`],
    ["Load factor", beside(damage.load_factor), "below 1 fails"],
  ];
}

export const basisOf = ({ damage, provenance }) =>
  damage ? (damage.code ? `${damage.code.toUpperCase()} ${provenance.edition}, category ${damage.category}` : "Own curve") : "";
