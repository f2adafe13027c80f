// Small helpers for the document. Users' text only ever goes into textContent or a value, and never into markup.
export const byId = (id) => document.getElementById(id);

export function element(tag, textContent = "", onclick = null) {
  return Object.assign(document.createElement(tag), { textContent, onclick });
}

export function shape(tag, attributes = {}) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return made;
}

export function button(caption, key, onclick) {
  const made = element("button", caption, onclick);
  if (key) made.append(" ", element("kbd", key));
  return made;
}

export function tell(message, isError = false) {
  byId("status").textContent = message;
  byId("status").className = isError ? "error" : "";
}

export const countOf = (count, what) => `${count} ${what}${count === 1 ? "" : "s"}`;
