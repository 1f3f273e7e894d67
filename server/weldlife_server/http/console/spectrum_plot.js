// A damage result's spectrum on its S-N curve.

import { chart, logarithmic } from "./chart.js";
import { number } from "./format.js";

/** Return the corners of an SNCurve between two lives, as [cycles, range]. */
export function curvePoints(curve, first, last) {
  const cutoff_mpa = curve.cutoff_mpa ?? curve.fatigue_limit_mpa ?? 0;
  const lines = [{ slope: curve.slope, range_mpa: curve.reference_range_mpa, cycles: curve.reference_cycles, from: 0 }];
  const rangeOn = (line, cycles) => line.range_mpa * (line.cycles / cycles) ** (1 / line.slope);
  const lifeOn = (line, range_mpa) => line.cycles * (line.range_mpa / range_mpa) ** line.slope;
  for (const knee of curve.knees) {
    const range_mpa = knee.range_mpa ?? rangeOn(lines.at(-1), knee.cycles);
    const cycles = knee.cycles ?? lifeOn(lines.at(-1), range_mpa);
    lines.push({ slope: knee.slope, range_mpa, cycles, from: cycles });
  }
  const corners = [...lines.map((line) => line.from), lifeOn(lines.at(-1), cutoff_mpa)];
  return [first, ...corners.filter((cycles) => cycles > first && cycles < last).sort((a, b) => a - b), last].map(
    (cycles) => [cycles, Math.max(rangeOn(lines.findLast((line) => line.from <= cycles), cycles), cutoff_mpa)]);
}

export function spectrumPlot(result, span) {
  if (!result?.curve) return undefined;
  const bands = result.bands.filter((band) => band.cycles > 0 && band.upper_mpa > 0).reverse();
  const tops = bands.map((band) => Math.min(band.upper_mpa, result.max_range_mpa));
  const first = 10 ** Math.floor(Math.log10(Math.min(Math.max((bands[0]?.cycles ?? 1e5) / 3, 0.1), 1e4)));
  const last = 10 ** Math.ceil(Math.log10(Math.min(Math.max(1e9, 3 * result.total_cycles), 1e300)));
  const curve = curvePoints(result.curve, 1e4, last); // no S-N curve holds at a few cycles
  const high = 1.2 * Math.max(curve[0][1], ...tops);
  const low = Math.max(Math.min(curve.at(-1)[1], ...tops), Math.min(high / 300, tops[0] ?? Infinity)) / 1.5;
  let sum = 0;
  const stairs = bands.flatMap((band, index) => [[Math.max(sum, first), tops[index]], [Math.max((sum += band.cycles), first), tops[index]]]);
  const limit_mpa = result.curve.fatigue_limit_mpa;
  const isBinned = bands.some((band) => band.lower_mpa !== band.upper_mpa);
  return chart({
    title: "Spectrum on the S-N curve",
    caption: `The cycles at or above each range${span}, and the curve with all factors applied.`
      + (isBinned ? " Each band is drawn at its upper edge." : ""),
    x: logarithmic("Cycles", first, last),
    y: logarithmic("Stress range (MPa)", low, high),
    series: [
      { label: "Spectrum", kind: "spectrum", points: stairs.length ? [[first / 2, low / 2], [first / 2, tops[0]], ...stairs, [sum, low / 2]] : [] },
      { label: "S-N curve", kind: "main", points: curve },
      limit_mpa > 0 && { label: `Fatigue limit, ${number(limit_mpa)} MPa`, kind: "guide", points: [[first, limit_mpa], [last, limit_mpa]] },
    ],
  });
}
