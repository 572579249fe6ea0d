// Draws the report's map in `parent`. In `data`, x and y hold an array for each time, of
// coordinates from 0 to 1000 or null.
function playMap(parent, data) {
  "use strict";
  function add(to, tag, attributes, text) {
    const element = to.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const name in attributes) element.setAttribute(name, attributes[name]);
    element.textContent = text || "";
    return element;
  }
  const map = add(parent, "svg", { viewBox: "-70 -30 1100 900", role: "img", "aria-label": data.alt });
  add(map, "rect", { x: -25, y: -25, width: 1050, height: 850, class: "frame" });
  add(map, "text", { x: 500, y: 860, class: "axis" }, data.axes[0]);
  add(map, "text", { transform: "translate(-42,400) rotate(-90)", class: "axis" }, data.axes[1]);
  const radius = data.ids.length > 400 ? 6 : 9;
  const dots = data.ids.map((id, i) => {
    const dot = add(map, "circle", { r: radius, fill: data.colours[i], class: "node" });
    add(dot, "title", {}, id + (data.groups.length > 0 ? " (" + data.groups[i] + ")" : ""));
    dot.addEventListener("click", () => player.follow(i));
    return dot;
  });
  const followed = add(map, "g", { class: "followed" });
  const trail = add(followed, "path", {});
  const ring = add(followed, "circle", { r: 14 });
  const label = add(followed, "text", {});

  const place = (b, i) => (data.x[b][i] === null ? null : [data.x[b][i], 800 - 0.8 * data.y[b][i]]);
  function put(element, at) {
    element.style.display = at ? "" : "none";
    if (at) element.style.transform = "translate(" + at[0] + "px," + at[1] + "px)";
  }

  function draw(frame, node) {
    dots.forEach((dot, i) => put(dot, place(frame, i)));
    const at = node < 0 ? null : place(frame, node);
    map.classList.toggle("following", at !== null);
    put(ring, at);
    put(label, at && [at[0] + (at[0] > 500 ? -24 : 24), at[1] + 10]);
    trail.setAttribute("d", at ? trailPath(frame, (b) => place(b, node)) : "");
    if (!at) return false;
    ring.setAttribute("fill", data.colours[node]);
    label.setAttribute("text-anchor", at[0] > 500 ? "end" : "start");
    label.textContent = dots[node].textContent;
    return true;
  }
  const player = addPlayer(parent, data.ids, data.times, draw);
}
