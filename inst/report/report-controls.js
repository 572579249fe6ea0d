// What the report says of the selection, and the controls beside the player.
"use strict";

// "3 events". `noun` is 0 for a node and 2 for an event.
function sayCount(data, count, noun) {
  return (count === 0 ? "no" : count.toLocaleString("en")) + " " + data.nouns[noun + Number(count !== 1)];
}

// Buttons that follow some nodes. A long list unfolds on request.
function listNodes(parent, page, nodes, after = () => "") {
  const part = 100;
  nodes.slice(0, part).forEach((i, k) => {
    if (k > 0) parent.append(", ");
    addButton(parent, page.data.names[i], "link", () => page.player.follow(i));
    parent.append(after(k));
  });
  if (nodes.length <= part) return;
  const rest = addElement(parent, "span", { textContent: ", " });
  const more = addButton(rest, "Show more of the other " + (nodes.length - part).toLocaleString("en"), "plain", () => {
    more.remove();
    listNodes(rest, page, nodes.slice(part));
    rest.querySelector("button").focus();
  });
}

// A node's counts in one step, or with the step -1 in the whole log.
function tellPartners(parent, page, lead, step) {
  const { data } = page;
  const { events, partners, named } = page.cell(page.node, step);
  const line = addElement(parent, "p", { className: step < 0 ? "whole" : "now" });
  line.append(lead + ": " + sayCount(data, events, 2) + (events > 0 ? " with " + sayCount(data, partners, 0) : ""));
  line.append(named.length > 0 ? ": " : "");
  const counts = ({ count, sent }) => (data.isDirected ? sent + " sent, " + (count - sent) + " received" : count);
  listNodes(line, page, named.map(({ node }) => node), (k) => " (" + counts(named[k]) + ")");
  line.append(named.length > 0 && named.length < partners ? " and " + (partners - named.length) + " more." : ".");
}

function describeSelection(parent, page) {
  const { data } = page;
  const panel = addElement(parent, "div", { id: "selection", tabIndex: -1 });
  const clear = addButton(parent.querySelector(".ipp-player"), "Clear", "", () => page.choose({}));
  page.listeners.push(() => {
    const hadFocus = panel.contains(document.activeElement);
    panel.textContent = "";
    clear.setAttribute("aria-disabled", page.node < 0 && page.marked.size === 0 && page.statement < 0);
    if (page.layer > 0) {
      const text = "Only " + data.layerNames[page.layer - 1] + " is counted in the timeline, the partners, the dots " +
        "and the activity. The story, the communities, the places on the map and the tables hold all kinds.";
      addElement(panel, "p", { textContent: text });
    }
    if (page.node >= 0) {
      const group = data.group[page.node];
      const name = data.names[page.node] + (group > 0 ? " (" + data.groups[group - 1] + ")" : "");
      if (page.node < data.drawn) tellPartners(panel, page, name + ", " + data.times[page.step], page.step);
      tellPartners(panel, page, page.node < data.drawn ? "In the whole log" : name + " is not drawn. In the whole log", -1);
    } else if (page.statement >= 0) {
      addElement(panel, "p", { textContent: "Marked: " + page.statements[page.statement].firstElementChild.textContent });
    }
    if (hadFocus) panel.focus();
  });
}

function listMembers(parent, page) {
  const { data } = page;
  let listed = -1;
  page.listeners.push(() => {
    if (listed === page.group) return;
    listed = page.group;
    parent.textContent = "";
    if (listed < 0) return;
    const size = listed > 0 ? data.sizes[listed - 1] : page.marked.size;
    parent.append((data.groups[listed - 1] || "The others") + ", " + sayCount(data, size, 0) + ": ");
    if (size > page.marked.size) parent.append("the busiest " + page.marked.size.toLocaleString("en") + " are ");
    listNodes(parent, page, [...page.marked]);
  });
}

// Some text as a time on the scale of `data.starts`, or NaN. A missing day is that of `now`.
function readTime(text, data, now) {
  if (data.style[0].startsWith("bare")) return parseFloat(text.replace(/^[a-z ]+|,/g, ""));
  const day = 86400;
  const [clock = "", hours = 0, minutes = 0, seconds = 0] = text.match(/(\d+):(\d\d)(?::(\d\d))?/) || [];
  const rest = text.replace(clock, "");
  const named = (names) => names.split(" ").findIndex((name) => rest.includes(name));
  const month = named("jan feb mar apr may jun jul aug sep oct nov dec");
  const weekday = named("thu fri sat sun mon tue wed");
  const numbers = (rest.replace(/,(?=\d{3})/g, "").match(/\d+/g) || []).map(Number);
  let start = day * Math.floor(now / day);
  if (data.style[0] === "elapsed") {
    if (numbers.length > 0) start = day * (numbers[0] - 1);
  } else if (month >= 0) {
    const year = numbers.find((x) => x > 31) || new Date(1000 * now).getUTCFullYear();
    start = Date.UTC(year, month, numbers.find((x) => x <= 31) || 1) / 1000;
  } else if (numbers.length > 0) {
    start = numbers[0] > 31 ? Date.UTC(numbers[0], (numbers[1] || 1) - 1, numbers[2] || 1) / 1000 : NaN;
  } else if (weekday >= 0) {
    start = day * Math.floor(data.starts.find((x) => Math.floor(x / day) % 7 === weekday) / day);
  }
  const isTime = clock || numbers.length > 0 || month >= 0 || weekday >= 0;
  return isTime ? start + 3600 * hours + 60 * minutes + Number(seconds) : NaN;
}

function addTimeField(parent, page) {
  const { data } = page;
  const example = data.times[data.times.length >> 1].replace(/^(from|on|at|in) | up to .*/g, "");
  const field = addElement(parent, "input", { type: "text", id: "when", placeholder: "Go to " + example });
  field.setAttribute("aria-label", "Go to a time, such as " + example);
  field.addEventListener("change", () => {
    const time = readTime(field.value.toLowerCase(), data, data.starts[page.step]);
    field.setCustomValidity(isNaN(time) && field.value ? "Write a time such as " + example : "");
    if (field.reportValidity() && field.value) page.player.go(data.starts.filter((start) => start <= time).length - 1);
  });
}

function addLayerFilter(parent, page) {
  const menu = addElement(parent, "select", { id: "layer" });
  menu.setAttribute("aria-label", "Kind to count in the timeline, the partners and the activity");
  ["All kinds", ...page.data.layerNames].forEach((textContent, value) => addElement(menu, "option", { textContent, value }));
  menu.addEventListener("input", () => {
    page.layer = Number(menu.value);
    page.player.show();
  });
  page.listeners.push(() => (menu.value = page.layer));
}
