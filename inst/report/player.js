// The controls of a map of nodes in motion: play, a slider for time, and a search by id.
//
// `ids` and `times` are arrays of text. `draw(frame, node)` shows one time, with one node followed,
// or -1 for none. It returns false if that node has no position then.
function addPlayer(parent, ids, times, draw) {
  "use strict";
  const add = (to, tag, fields) => to.appendChild(Object.assign(document.createElement(tag), fields));
  const controls = add(parent, "div", { className: "ipp-player" });
  const button = add(controls, "button", { type: "button", textContent: "Play" });
  const slider = add(controls, "input", { type: "range", min: 0, max: times.length - 1, value: 0 });
  const clock = add(controls, "span", { className: "ipp-clock" });
  const search = add(controls, "input", { type: "search", placeholder: "Follow a node by id" });
  const status = add(controls, "span", { className: "ipp-status" });
  const options = add(controls, "datalist", {});
  options.id = "ipp-ids-" + document.querySelectorAll(".ipp-player").length;
  search.setAttribute("list", options.id);
  search.setAttribute("aria-label", search.placeholder);
  slider.setAttribute("aria-label", "Time");
  status.setAttribute("role", "status");
  button.disabled = times.length < 2;

  const lower = ids.map((id) => id.toLowerCase());
  let node = -1;
  let missed = "";
  let timer = null;

  function show() {
    const frame = slider.valueAsNumber;
    const placed = draw(frame, node);
    clock.textContent = "Time: " + times[frame];
    slider.setAttribute("aria-valuetext", times[frame]);
    const text = node < 0 ? missed : "Following " + ids[node] + (placed ? "" : ", absent now");
    if (status.textContent !== text) status.textContent = text;
  }

  // The id that was typed, or else the only one that holds it.
  function find() {
    const query = search.value.trim().toLowerCase();
    const like = query === "" ? [] : ids.filter((_, i) => lower[i].includes(query));
    node = ids.indexOf(search.value);
    if (node < 0 && query !== "") node = lower.indexOf(query);
    if (node < 0 && like.length === 1) node = ids.indexOf(like[0]);
    missed = like.length > 1 ? like.length + " ids match" : "No node on this map has that id";
    if (query === "") missed = "";
    options.textContent = "";
    for (const id of like.slice(0, 20)) add(options, "option", { value: id });
    show();
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    button.textContent = "Play";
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
    follow(chosen) {
      search.value = ids[chosen];
      find();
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
