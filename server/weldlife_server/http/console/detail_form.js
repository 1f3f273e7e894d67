// Picks a code and a joint from the catalogue. It knows no code by name.

import { el, fill } from "./dom.js";
import { Field, FieldError, Fields } from "./fields.js";

const choice = (name, title, unset, isWide) => new Field(name, { title, choices: [], unset, isWide });

// A Struct keeps no order, so the options are sorted: the required first, then by name.
export function sorted({ properties = {}, required = [] }) {
  const order = (a, b) => required.includes(b) - required.includes(a) || a.localeCompare(b);
  return { required, properties: Object.fromEntries(Object.keys(properties).sort(order).map((name) => [name, properties[name]])) };
}

export class DetailForm {
  #code = choice("code", "Code", "Choose a code");
  #edition = choice("edition", "Edition", "the default");
  #joint = choice("joint", "Joint", "not listed: give the category", true);
  #category = choice("category", "Category", "not given");
  #thickness = new Field("thickness_mm", { title: "Thickness (mm)", type: "number" });
  #options = new Fields("options", {});
  #optionsHolder = el("div");
  #about = el("div", { class: "joint whole" });
  #sketches;

  constructor({ catalogue, sketches }) {
    const codes = catalogue.entries.filter((entry) => entry.kind === "design code");
    const broken = catalogue.plugins.filter((plugin) => plugin.error);
    this.#sketches = new Map(sketches.map(({ family, svg }) => [family, svg]));
    this.#code.offer(codes.map((entry) => [entry, entry.title]));
    this.#code.control.addEventListener("change", () => this.#showCode());
    this.#edition.control.addEventListener("change", () => this.#showEdition());
    this.#joint.control.addEventListener("change", () => {
      this.#category.choose(undefined);
      this.#showJoint();
    });
    this.element = el("div", {},
      broken.map(({ name, error }) => el("p", { class: "cautions" }, `The plugin ${name} is broken: ${error}`)),
      el("div", { class: "fields" }, this.#code.element, this.#edition.element, this.#joint.element, this.#about,
        this.#category.element, this.#thickness.element),
      this.#optionsHolder);
    this.#showCode();
  }

  /** Return the Detail, or throw a FieldError. */
  value() {
    const [code, joint] = [this.#code.value(), this.#chosenJoint];
    if (!code) throw new FieldError(this.#code, "is not chosen");
    const options = { ...this.#options.value(), ...joint?.options };
    return {
      code: code.name,
      edition: this.#edition.value(),
      category: this.#category.value(),
      thickness_mm: this.#thickness.value(),
      options: Object.keys(options).length ? options : undefined,
    };
  }

  get #chosenEdition() {
    const editions = this.#code.value()?.editions ?? [];
    return editions.find((each) => each.name === this.#edition.value()) ?? editions[0] ?? { joints: [], categories: [] };
  }

  get #chosenJoint() {
    return this.#chosenEdition.joints.find((each) => each.name === this.#joint.value());
  }

  // One name may mean another thing in another code, so nothing but the thickness is carried over.
  #showCode() {
    const code = this.#code.value();
    for (const field of [this.#edition, this.#joint, this.#category]) {
      field.choose(undefined);
      field.control.disabled = !code;
    }
    this.#edition.unset = code ? `default: ${code.editions[0]?.name}` : "the default";
    this.#edition.offer((code?.editions ?? []).map(({ name }) => [name, name]));
    this.#options = new Fields("options", sorted(code?.options_schema ?? {}));
    fill(this.#optionsHolder, this.#options.byName.size > 0
      && el("details", { open: true }, el("summary", {}, "The code's options"), this.#options.element));
    this.#showEdition();
  }

  #showEdition() {
    const { joints, categories } = this.#chosenEdition;
    this.#joint.offer(joints.map((joint) => [joint.name, `${joint.description || joint.name} (${joint.category})`]));
    this.#joint.element.hidden = !joints.length;
    this.#category.offer(categories.map((name) => [name, name]));
    this.#showJoint();
  }

  #showJoint() {
    const [{ joints }, joint] = [this.#chosenEdition, this.#chosenJoint];
    const isSetByJoint = (name) => name in (joint?.options ?? {}) || (joints.length > 0 && joints.every((each) => each.options?.[name] === each.name));
    for (const [name, field] of this.#options.byName) field.element.hidden = isSetByJoint(name);
    const namesItself = Object.keys(joint?.options ?? {}).length > 0;
    this.#category.control.options[0].textContent = namesItself ? "from the joint" : "not given";
    if (joint && !namesItself && this.#category.value() === undefined) this.#category.choose(joint.category);
    const sketch = this.#sketches.get(joint?.family);
    this.#about.hidden = !joint;
    fill(this.#about, joint && [
      sketch && el("img", { src: `data:image/svg+xml,${encodeURIComponent(sketch)}`, alt: `Sketch: ${joint.family}` }),
      el("div", {}, el("b", {}, joint.description), el("p", {}, `Category: ${joint.category}`), el("p", {}, joint.conditions),
        el("small", {}, [joint.name, joint.table, joint.source?.status && `source: ${joint.source.status}`].filter(Boolean).join("; "))),
    ]);
  }
}
