// Requests to the server. Each says which page is on show.
const token = new URLSearchParams(location.search).get("token");
const STOPPED = "The server does not answer. Your changes are kept: run the same command again, and open its address.";

// An answer for the person to read, as against a fault in these scripts.
export class Refusal extends Error {}

// `visit` counts page turns, so that a late answer for another page can be told and dropped.
export const shown = { file: 0, page: 0, pages: 1, version: null, visit: 0 };
export const thresholds = {};

export async function ask(action, request = {}) {
  const body = JSON.stringify({ file: shown.file, page: shown.page, version: shown.version, thresholds, ...request });
  const response = await fetch(`/api/${action}`, { method: "POST", headers: { "X-Token": token }, body }).catch(() => {
    throw new Refusal(STOPPED);
  });
  const answer = await response.json();
  if (!response.ok) throw new Refusal(answer.error);
  return answer;
}

// Gives null if the page was turned meanwhile.
export async function askAboutPage(action, request) {
  const visit = shown.visit, answer = await ask(action, request);
  return visit === shown.visit ? answer : null;
}
