// The controls of a map of nodes in motion: play, a slider for time, and a search by id.
//
// `ids` and `times` are arrays of text. `draw(frame, node)` shows one time, with one node followed,
// or -1 for none. It returns false if that node has no position then. Nodes are shown by their
// `names`. A search finds those, the ids, and the texts in each array of `aliases`.
function addPlayer(parent, ids, times, draw, names = ids, aliases = []) {
  const add = (to, tag, fields) => to.appendChild(Object.assign(document.createElement(tag), fields));
  const controls = add(parent, "div", { className: "ipp-player" });
  const button = add(controls, "button", { type: "button", textContent: "Play" });
  const stepper = (by, sign, label) => {
    const step = add(controls, "button", { type: "button", className: "ipp-step", textContent: sign });
    step.setAttribute("aria-label", label);
    step.addEventListener("click", () => go(slider.valueAsNumber + by));
  };
  stepper(-1, "\u2039", "Step back");
  stepper(1, "\u203a", "Step forward");
  const slider = add(controls, "input", { type: "range", min: 0, max: times.length - 1, value: 0 });
  const clock = add(controls, "span", { className: "ipp-clock" });
  const search = add(controls, "input", { type: "search", placeholder: "Find by name or id" });
  const status = add(controls, "span", { className: "ipp-status" });
  const options = add(controls, "datalist", {});
  options.id = "ipp-ids-" + document.querySelectorAll(".ipp-player").length;
  search.setAttribute("list", options.id);
  search.setAttribute("aria-label", search.placeholder);
  slider.setAttribute("aria-label", "Time");
  status.setAttribute("role", "status");
  button.disabled = times.length < 2;

  const lower = ids.map((id, i) => [id, names[i], ...aliases.map((texts) => texts[i])].map((text) => text.toLowerCase()));
  let node = -1;
  let missed = "";
  let timer = null;

  function show() {
    const frame = slider.valueAsNumber;
    const placed = draw(frame, node);
    clock.textContent = "Time: " + times[frame];
    slider.setAttribute("aria-valuetext", times[frame]);
    const text = node < 0 ? missed : "Following " + names[node] + (placed ? "" : ", absent now");
    if (status.textContent !== text) status.textContent = text;
  }

  // The id that was typed, or else the only one that holds it.
  function find() {
    const query = search.value.trim().toLowerCase();
    const holds = (i) => lower[i].some((text) => text.includes(query));
    const like = query === "" ? [] : [...ids.keys()].filter(holds);
    node = ids.indexOf(search.value);
    if (node < 0 && query !== "") node = lower.findIndex((texts) => texts.includes(query));
    if (node < 0 && like.length === 1) node = like[0];
    missed = like.length > 1 ? like.length + " match" : "Nothing here has that name";
    if (query === "") missed = "";
    options.textContent = "";
    for (const i of like.slice(0, 20)) add(options, "option", { value: names[i] });
    show();
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
  }

  function go(frame) {
    pause();
    slider.value = frame;
    show();
  }

  function step() {
    slider.stepUp();
    if (slider.value === slider.max) pause();
    show();
  }

  function play() {
    if (slider.value === slider.max) slider.value = 0;
    timer = setInterval(step, Math.min(600, Math.max(150, 15000 / times.length)));
    button.textContent = "Pause";
    show();
  }

  button.addEventListener("click", () => (timer === null ? play() : pause()));
  slider.addEventListener("input", () => {
    pause();
    show();
  });
  search.addEventListener("input", find);
  show();
  return {
    controls,
    pause,
    go,
    show,
    follow(chosen) {
      search.value = chosen < 0 ? "" : names[chosen];
      node = chosen;
      missed = "";
      show();
    },
  };
}

// An SVG path through a node's last few places. `place(frame)` gives [x, y], or null.
function trailPath(frame, place) {
  "use strict";
  let path = "";
  let move = "M";
  for (let b = Math.max(0, frame - 12); b <= frame; b++) {
    const at = place(b);
    if (at) path += move + at.join(",");
    move = at ? "L" : "M";
  }
  return path;
}
