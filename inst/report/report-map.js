// The report's map. Each key has a labelled patch on a ring, and a node is drawn near those whose
// company it keeps. Coordinates run from 1 to 1000.
"use strict";

function drawMap(parent, page) {
  const { data } = page;
  function add(to, tag, attributes, text) {
    const element = to.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
    for (const name in attributes) element.setAttribute(name, attributes[name]);
    element.textContent = text || "";
    return element;
  }
  const map = add(parent, "svg", { role: "img", tabindex: 0, "aria-label": parent.nextElementSibling.textContent });
  data.map.patchX.forEach((x, k) => add(map, "circle", { cx: x, cy: data.map.patchY[k], r: data.map.reach, class: "place" }));
  const ties = add(map, "path", { class: "ties" });
  const colour = (i) => data.colours[data.key[i] - 1];
  const dots = data.names.slice(0, data.drawn).map((name, i) => {
    const dot = add(map, "circle", { fill: colour(i), class: "node" });
    add(dot, "title", {}, name);
    dot.addEventListener("click", () => page.player.follow(i));
    return dot;
  });
  data.map.patchX.forEach((x, k) => {
    const y = data.map.patchY[k] + (data.map.patchY[k] > 510 ? 1 : -1) * (data.map.reach + 12);
    add(map, "text", { x, y, class: "place-name" }, data.keys[k]);
  });
  const followed = add(map, "g", { class: "followed" });
  const ring = add(followed, "circle", {});
  const label = add(followed, "text", {});

  const whole = 1100;
  const view = { x: 500, y: 500, size: whole };
  const place = (i) => {
    const isThere = i >= 0 && i < data.drawn && page.at(page.counts().mostly, i, page.step) > 0;
    return isThere ? [data.map.x, data.map.y].map((values) => page.at(values, i, page.step)) : null;
  };
  function put(element, at) {
    element.style.display = at ? "" : "none";
    if (at) element.style.transform = "translate(" + at[0] + "px," + at[1] + "px)";
  }
  function frame() {
    const slack = (whole - view.size) / 2;
    for (const axis of ["x", "y"]) view[axis] = Math.min(500 + slack, Math.max(500 - slack, view[axis]));
    map.setAttribute("viewBox", [view.x - view.size / 2, view.y - view.size / 2, view.size, view.size].join(" "));
    map.style.setProperty("--unit", view.size / map.clientWidth + "px");
    map.classList.toggle("zoomed", view.size < whole);
    const radius = (data.drawn > 400 ? 5 : 9) * Math.sqrt(view.size / whole);
    for (const dot of dots) dot.setAttribute("r", radius);
    ring.setAttribute("r", 1.6 * radius);
  }

  function draw() {
    const at = place(page.node);
    const near = at ? page.cell(page.node, page.step).named.map(({ node }) => node) : [];
    dots.forEach((dot, i) => {
      put(dot, place(i));
      dot.classList.toggle("chosen", page.marked.has(i) || near.includes(i));
    });
    map.classList.toggle("following", at !== null || page.marked.size > 0);
    ties.setAttribute("d", near.filter(place).map((i) => "M" + at + "L" + place(i)).join(""));
    if (at && Math.max(Math.abs(at[0] - view.x), Math.abs(at[1] - view.y)) > 0.4 * view.size) {
      [view.x, view.y] = at;
      frame();
    }
    put(ring, at);
    put(label, at && [at[0] + ((at[0] > view.x ? -1 : 1) * view.size) / 45, at[1]]);
    if (!at) return;
    ring.setAttribute("fill", colour(page.node));
    label.setAttribute("text-anchor", at[0] > view.x ? "end" : "start");
    label.textContent = data.names[page.node];
  }

  const buttons = addElement(parent, "div", { className: "zoom" });
  for (const [textContent, title, factor] of [["+", "Zoom in", 0.5], ["\u2212", "Zoom out", 2]]) {
    const button = addButton(buttons, textContent, "", () => {
      view.size = Math.min(whole, Math.max(whole / 16, factor * view.size));
      [view.x, view.y] = place(page.node) || [view.x, view.y];
      frame();
      draw();
    });
    button.setAttribute("aria-label", title);
  }
  let held = null;
  map.addEventListener("pointerdown", (event) => (held = event));
  addEventListener("pointerup", () => (held = null));
  map.addEventListener("pointermove", (event) => {
    if (!held) return;
    view.x -= ((event.clientX - held.clientX) * view.size) / map.clientWidth;
    view.y -= ((event.clientY - held.clientY) * view.size) / map.clientWidth;
    held = event;
    frame();
  });
  map.addEventListener("keydown", page.stepByKey);
  addEventListener("resize", frame);
  page.listeners.push(draw);
  frame();
}
