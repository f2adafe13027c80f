// The classes of marks: their buttons, colours and keys, and the form for a new one.
import { button, byId, tell } from "./dom.js";
import { ask } from "./server.js";
import { work } from "./work.js";

const typedOnes = (list) => list.filter(({ typed }) => typed).map(({ name, colour, key }) => ({ name, colour, key }));
let following = Promise.resolve();

export const classes = {
  list: [],
  onPick() {},

  colourOf(name) { return this.list.find((each) => each.name === name)?.colour; },
  show(list) {
    this.list = list;
    byId("kinds").replaceChildren(...list.map(({ name, colour, key }) => {
      const made = button(name, key, () => this.onPick(name));
      made.dataset.kind = name;
      made.style.setProperty("--colour", colour);
      return made;
    }));
  },
  start(list) {
    this.show(list);
    work.state.classes = typedOnes(list);
    byId("new-class").onsubmit = (event) => {
      event.preventDefault();
      return this.add();
    };
    byId("class-colour").oninput = (event) => (event.target.dataset.chosen = "yes");
  },
  async add() {
    const { value: colour, dataset } = byId("class-colour");
    const add = { name: byId("class-name").value, key: byId("class-key").value.toLowerCase(), colour: dataset.chosen ? colour : null };
    this.show((await ask("classes", { add })).classes);
    byId("new-class").reset();
    delete dataset.chosen;
    document.activeElement.blur();
    work.change({ classes: typedOnes(this.list) });
    const { name, key } = work.state.classes.at(-1);
    tell(`Added the class ${name}${key ? `, with the key ${key}` : ""}.`);
  },
  // Undo and redo reach the server's list of classes through this.
  follow() {
    following = following.then(async () => {
      const wanted = work.state.classes, has = (list, name) => list.some((each) => each.name === name);
      const changes = [
        ...typedOnes(this.list).filter(({ name }) => !has(wanted, name)).map(({ name }) => ({ remove: name })),
        ...wanted.filter(({ name }) => !has(this.list, name)).map((add) => ({ add })),
      ];
      for (const change of changes) this.show((await ask("classes", change)).classes);
    }).catch((error) => tell(error.message, true));
  },
};
