// Gathers a job's answers as they come. Of most, only a summary is kept.

import { call } from "./api.js";
import { numeric } from "./format.js";
import { basisOf, lifeCaveat, ofSeverity, standing } from "./verdict.js";

export const MOST_IN_FULL = 200;
/** Worst first. A refused case may be worse than any pass. */
export const KINDS = { fail: "Fail", refused: "Refused", doubt: "Pass, in doubt", pass: "Pass", none: "No verdict", cancelled: "Cancelled" };
const RANKS = Object.fromEntries(Object.keys(KINDS).map((kind, rank) => [kind, rank]));
const BETWEEN_DRAWINGS_MS = 1000;

function summaryOf(response, index) {
  const critical = ofSeverity(response.notices, "CRITICAL");
  const { error, damage } = response;
  return {
    number: index + 1,
    id: response.id,
    kind: error ? (error.code === "CANCELLED" ? "cancelled" : "refused") : standing(response.verdict, critical.length)[0],
    verdict: response.verdict,
    utilisation: numeric(response.utilisation),
    critical,
    cautions: ofSeverity(response.notices, "CAUTION").map((each) => each.code),
    error: error?.message,
    basis: basisOf(response),
    damage: numeric(damage?.damage),
    permissible_life_years: numeric(damage?.permissible_life_years),
    life_caveat: damage && lifeCaveat(damage, response.verdict),
    input_sha256: response.provenance?.input_sha256,
    response,
  };
}

const worstFirst = (a, b) => RANKS[a.kind] - RANKS[b.kind] || b.utilisation - a.utilisation || a.number - b.number;

export class JobResults {
  ranked = [];
  isComplete = false;
  #token = "";

  constructor(id) {
    this.id = id;
  }

  /** Fetch further answers for a moment. Return the job, and whether more are waiting. */
  async advance(signal) {
    if (this.isComplete) {
      return { ...(await call("JobService/GetJob", { id: this.id }, signal)), gathered: this.ranked.length };
    }
    const until = performance.now() + BETWEEN_DRAWINGS_MS;
    let page;
    try {
      do {
        page = await call("JobService/ListJobResults", { id: this.id, page_token: this.#token }, signal);
        for (const response of page.responses) this.ranked.push(summaryOf(response, this.ranked.length));
        this.#token = page.next_page_token;
        this.isComplete = !page.next_page_token;
      } while (!this.isComplete && page.responses.length && performance.now() < until);
    } finally {
      this.ranked.sort(worstFirst);
      for (let rank = MOST_IN_FULL; rank < this.ranked.length; rank++) this.ranked[rank].response = undefined;
    }
    return { job: page.job, gathered: this.ranked.length, hasMore: !this.isComplete && page.responses.length > 0 };
  }
}
