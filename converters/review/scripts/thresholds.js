// The sliders for the detector's thresholds. Proposals follow them.
import { byId, element } from "./dom.js";
import { marks } from "./marks.js";
import { askAboutPage, thresholds } from "./server.js";
import { work } from "./work.js";

let isAsking = false, askAgain = false, moves = 0;

export async function proposals() {
  const answer = await askAboutPage("preview");
  if (answer) byId("toml").value = answer.toml;
  return answer && marks.withProposals(answer.labels);
}

// One request at a time, and always one more for the slider's last position.
async function preview(run) {
  askAgain = true;
  if (isAsking) return;
  isAsking = true;
  try {
    while (askAgain) {
      askAgain = false;
      const labels = await proposals();
      if (labels) work.change({ labels }, run);
    }
  } finally {
    isAsking = false;
  }
}

function slider({ name, meaning, value, most, whole }) {
  const caption = element("span", `${name} = ${value}`), label = element("label");
  const input = Object.assign(element("input"), { type: "range", name, min: 0, max: most, step: whole ? 1 : "any", value });
  input.oninput = () => {
    thresholds[name] = Number(Number(input.value).toPrecision(3));
    caption.textContent = `${name} = ${thresholds[name]}`;
    return preview(`slider ${moves}`);
  };
  input.onchange = () => moves++;
  label.title = meaning;
  label.append(caption, input);
  return label;
}

export function showSliders(sliders) {
  for (const name of Object.keys(thresholds)) delete thresholds[name];
  byId("sliders").replaceChildren(...sliders.map(slider));
  byId("tuning").hidden = !sliders.length;
}
