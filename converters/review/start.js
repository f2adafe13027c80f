// Talks to the server, and ties keys and buttons to actions.
const token = new URLSearchParams(location.search).get("token");
const shown = { file: 0, page: 0, pages: 1, version: null };
const thresholds = {};
let fileCount = 0, visits = 0;

async function ask(action, request = {}) {
  const body = JSON.stringify({ ...shown, thresholds, ...request });
  const response = await fetch(`/api/${action}`, { method: "POST", headers: { "X-Token": token }, body });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.error);
  return answer;
}
addEventListener("unhandledrejection", (event) => tell(event.reason.message, true));
addEventListener("beforeunload", (event) => sheet.dirty && event.preventDefault());

async function show(file, page) {
  if (sheet.dirty && !confirm("Leave this page without saving?")) return void (byId("files").value = shown.file);
  const visit = ++visits;
  // A file that cannot be read shows as an empty page, so that the next can still be reached.
  const blank = { page: 0, pages: 1, version: null, strokes: [], labels: [], cleared: [] };
  const data = await ask("page", { file, page }).catch((error) => ({ ...blank, error }));
  if (visit !== visits) return;
  Object.assign(shown, { file, page: data.page, pages: data.pages, version: data.version });
  byId("files").value = file;
  canvas.load(data.strokes, data.paper);
  sheet.load(data);
  showPlace(data.reviewed);
  if (data.error) return tell(data.error.message, true);
  tell([`Saving writes ${data.savesTo}.`, ...data.warnings].join(" · "));
  if (Object.keys(thresholds).length && !data.reviewed) await preview().then(() => (sheet.saved = sheet.state()));
}

function showPlace(reviewed) {
  const state = reviewed ? "reviewed" : "not reviewed";
  byId("place").textContent = `file ${shown.file + 1} of ${fileCount}, page ${shown.page + 1} of ${shown.pages}: ${state}`;
}

function step(by) {
  const page = shown.page + by, file = shown.file + by;
  if (page >= 0 && page < shown.pages) return show(shown.file, page);
  if (file >= 0 && file < fileCount) return show(file, by > 0 ? 0 : "last");
}

let saving = false;
async function save() {
  if (saving || !shown.version) return;
  saving = true;
  const visit = visits, sent = sheet.state();
  const answer = await ask("save", { labels: sheet.labels }).finally(() => (saving = false));
  tell([`Saved ${answer.saved}.`, ...answer.warnings].join(" · "));
  if (visit !== visits) return;
  shown.version = answer.version;
  showPlace(true);
  if (sheet.state() !== sent) return void (sheet.saved = sent);
  sheet.labels = sheet.labels.map((label) => ({ ...label, settled: true }));
  sheet.saved = sheet.state();
  sheet.draw();
}

// One request at a time, and always one more for the slider's last position.
let previewing = false, previewAgain = false;
async function preview() {
  previewAgain = true;
  if (previewing) return;
  previewing = true;
  try {
    while (previewAgain) {
      previewAgain = false;
      const visit = visits, answer = await ask("preview");
      if (visit === visits) sheet.propose(answer.labels);
      byId("toml").value = answer.toml;
    }
  } finally {
    previewing = false;
  }
}

function slider({ name, meaning, value, most, whole }) {
  const caption = element("span", `${name} = ${value}`), label = element("label", "");
  const input = Object.assign(element("input", ""), { type: "range", name, min: 0, max: most, step: whole ? 1 : "any", value });
  let moving = false;
  input.oninput = () => {
    if (!moving) sheet.remember();
    moving = true;
    thresholds[name] = Number(Number(input.value).toPrecision(3));
    caption.textContent = `${name} = ${thresholds[name]}`;
    return preview();
  };
  input.onchange = () => (moving = false);
  label.title = meaning;
  label.append(caption, input);
  return label;
}

const keys = {
  d: () => symbols.toggleDrawing(), x: () => sheet.set(null), Delete: () => sheet.set(null), z: () => sheet.undo(), s: save,
  ArrowLeft: () => step(-1), ArrowRight: () => step(1), Escape: () => canvas.select([]),
  0: () => canvas.fit(), "+": () => canvas.magnify(1.3), "=": () => canvas.magnify(1.3), "-": () => canvas.magnify(1 / 1.3),
};
const buttons = { draw: "d", previous: "ArrowLeft", next: "ArrowRight", clear: "x", undo: "z", fit: "0", save: "s" };

addEventListener("keydown", (event) => {
  const typing = event.target.matches("input[type=text], textarea");
  const steering = event.target.matches("input, select") && event.key.startsWith("Arrow");
  const browsers = (event.ctrlKey || event.metaKey) && !"zs".includes(event.key);
  if (typing || steering || browsers || event.altKey || !keys[event.key]) return;
  event.preventDefault();
  keys[event.key]();
});

ask("start").then((start) => {
  fileCount = start.files.length;
  start.files.forEach((name, number) => byId("files").add(new Option(name, number)));
  byId("files").onchange = (event) => (event.target.blur(), show(Number(event.target.value), 0));
  for (const kind of start.kinds) {
    const button = element("button", `${kind} `, () => sheet.set(kind));
    button.dataset.kind = kind;
    // A model's own class may begin with a letter that is taken.
    if (!(kind[0] in keys)) {
      keys[kind[0]] = button.onclick;
      button.append(element("kbd", kind[0]));
    }
    byId("kinds").append(button, " ");
  }
  for (const [id, key] of Object.entries(buttons)) byId(id).onclick = () => keys[key]();
  byId("sliders").append(...start.thresholds.map(slider));
  byId("tuning").hidden = !start.thresholds.length;
  byId("keep").onclick = () => symbols.keep();
  followPointer(byId("canvas"));
  return show(0, 0);
});
