// Form fields drawn from JSON Schema. A field that is left empty is not sent at all.

import { el, fill, visible } from "./dom.js";

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const BOUNDS = { exclusiveMinimum: "above", minimum: "from", exclusiveMaximum: "below", maximum: "up to" };
let made = 0;

export class FieldError extends Error {
  constructor(field, problem) {
    super(`${field.name}: ${problem}`);
    this.field = field;
  }
}

/** `schema.choices` are pairs of a value and its words. `schema.unset` words the empty choice. */
export class Field {
  #choices = [];

  constructor(name, schema, isRequired = false) {
    Object.assign(this, { name, schema });
    const id = `field-${++made}`;
    const attributes = { id, name, "aria-describedby": `${id}-hint`, "aria-required": isRequired && "true" };
    const choices = schema.choices ?? schema.enum?.map((value) => [value, String(value)])
      ?? (schema.type === "boolean" ? [[true, "yes"], [false, "no"]] : undefined);
    const usual = typeof schema.default === "boolean" ? (schema.default ? "yes" : "no") : schema.default;
    this.unset = schema.unset ?? (usual === undefined || usual === "" ? "not given" : `not given: ${usual}`);
    // An input of the type "number" would give "" for what it cannot read, as if it were empty.
    this.control = choices ? el("select", attributes)
      : el(this.#isJson ? "textarea" : "input", { ...attributes, placeholder: this.unset, autocomplete: "off", spellcheck: "false" });
    if (choices) this.offer(choices);
    const bounds = Object.entries(BOUNDS).filter(([key]) => key in schema).map(([key, words]) => `${words} ${schema[key]}`);
    const hint = [schema.title && !schema.choices && name, isRequired && "Required", schema.description, bounds.join(", "), this.#isJson && "in JSON"];
    this.element = el("div", { class: `field ${schema.isWide ? "whole" : ""}` },
      el("label", { for: id }, schema.title ?? name),
      this.control,
      el("small", { id: `${id}-hint` }, hint.filter(Boolean).join("; ")));
  }

  get #isJson() {
    return !["number", "integer", "string", "numbers"].includes(this.schema.type) && !this.#choices.length && !this.schema.choices;
  }

  /** Replace the choices. The chosen one stays if it is among them. */
  offer(choices) {
    const chosen = this.value();
    this.#choices = choices;
    fill(this.control, el("option", { value: "" }, this.unset), choices.map(([, words], index) => el("option", { value: index }, words)));
    this.choose(chosen);
  }

  choose(value) {
    this.control.selectedIndex = 1 + this.#choices.findIndex(([each]) => each === value);
  }

  /** Return undefined if it is empty, or throw a FieldError. */
  value() {
    if (this.control.matches("select")) return this.#choices[this.control.selectedIndex - 1]?.[0];
    const text = this.control.value.trim();
    if (!text) return undefined;
    if (this.schema.type === "string") return text;
    if (this.schema.type === "numbers") return text.split(/\s+/).map((word) => this.#number(word));
    if (!this.#isJson) return this.#number(text);
    try {
      return JSON.parse(text);
    } catch {
      throw new FieldError(this, "must be JSON, such as [1, 2.5]");
    }
  }

  #number(text) {
    if (NUMBER.test(text) && Number.isFinite(Number(text))) return Number(text);
    throw new FieldError(this, `got "${visible(text)}"; must be a number such as 1.35 or 2e6, with no comma or unit`);
  }
}

/** The fields of an object's schema. */
export class Fields {
  constructor(name, { properties = {}, required = [] }) {
    this.name = name;
    this.byName = new Map(Object.entries(properties).map(([key, schema]) =>
      [key, schema.properties ? new Fields(key, schema) : new Field(key, schema, required.includes(key))]));
    this.element = el("div", { class: "fields" }, [...this.byName.values()].map((each) =>
      (each instanceof Fields ? el("fieldset", { class: "whole" }, el("legend", {}, each.name), each.element) : each.element)));
  }

  /** Return undefined if all are empty. Hidden ones do not count. */
  value() {
    const shown = [...this.byName].filter(([, field]) => !field.element.hidden);
    const given = shown.map(([key, field]) => [key, field.value()]).filter(([, value]) => value !== undefined);
    return given.length ? Object.fromEntries(given) : undefined;
  }
}
