// Picks a damage rule from the catalogue, with its options. It knows no rule by name.

import { sorted } from "./detail_form.js";
import { el, fill } from "./dom.js";
import { Field, Fields } from "./fields.js";

export class RuleForm {
  #rule = new Field("rule", { title: "Damage rule", choices: [], unset: "the code's own", isWide: true });
  #options = new Fields("rule_options", {});

  constructor({ catalogue }) {
    const holder = el("div");
    const rules = catalogue.entries.filter((entry) => entry.kind === "damage rule");
    this.#rule.offer(rules.map((entry) => [entry, entry.title]));
    this.#rule.control.addEventListener("change", () => {
      this.#options = new Fields("rule_options", sorted(this.#rule.value()?.options_schema ?? {}));
      fill(holder, this.#options.byName.size > 0
        && el("details", { open: true }, el("summary", {}, "The rule's options"), this.#options.element));
    });
    this.element = el("div", {}, el("div", { class: "fields" }, this.#rule.element), holder);
  }

  /** Return the case's fields, or throw a FieldError. */
  value() {
    return { rule: this.#rule.value()?.name, rule_options: this.#options.value() };
  }
}
