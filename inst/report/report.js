// Starts the report. The step of time, the node, the statement, the group and the layer are one
// selection, which every view shows and the address holds.
// `data` is described in R/report-data.R. Text is never read as markup.
"use strict";

// The whole numbers that pack_numbers() wrote.
function unpack(text) {
  const digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const width = Number(text[0]);
  const numbers = new Int32Array((text.length - 1) / width);
  for (let k = 1; k < text.length; k++) {
    const at = Math.floor((k - 1) / width);
    numbers[at] = 64 * numbers[at] + digits.indexOf(text[k]);
  }
  return numbers;
}

// The counts of one choice of layers, with the place of each cell and of its first named partner.
function unpackLayer(packed) {
  const layer = Object.fromEntries(Object.entries(packed).map(([name, text]) => [name, unpack(text)]));
  let first = 0;
  layer.places = new Map([...layer.cell].map((cell, k) => [cell, [k, (first += layer.named[k]) - layer.named[k]]]));
  return layer;
}

function newPage(data) {
  for (const name of ["group", "key", "similarity"]) data[name] = unpack(data[name]);
  for (const name of ["x", "y"]) data.map[name] = unpack(data.map[name]);
  data.names = data.names || data.ids;
  const layers = [];
  const page = { data, step: 0, node: -1, statement: -1, group: -1, layer: 0, marked: new Set(), listeners: [] };
  page.statements = [...document.querySelectorAll(".statement")];
  page.counts = () => layers[page.layer] || (layers[page.layer] = unpackLayer(data.layers[page.layer]));
  page.at = (values, i, step) => values[i + step * data.drawn];
  page.cell = (i, step) => {
    const layer = page.counts();
    const [k, first] = layer.places.get(i + 1 + (step < 0 ? 0 : data.ids.length + step * data.drawn)) || [];
    const named = Array.from({ length: layer.named[k] || 0 }, (_, j) => first + j)
      .map((j) => ({ node: layer.partner[j] - 1, count: layer.count[j], sent: layer.sent[j] }));
    return { events: layer.events[k] || 0, partners: layer.partners[k] || 0, named };
  };
  // Marks the nodes of a statement, or of a group. Group 0 is all that have no colour of their own.
  page.choose = ({ statement = -1, group = -1, node = -1 }) => {
    const isMember = (i) => (group > 0 ? data.group[i] === group : group === 0 && data.key[i] === data.keys.length);
    const marked = statement >= 0 ? data.statements[statement].nodes : [...data.group.keys()].filter(isMember);
    Object.assign(page, { statement, group, marked: new Set(marked) });
    page.player.follow(node);
  };
  page.stepByKey = (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!by) return;
    event.preventDefault();
    page.player.go(page.step + by);
  };
  return page;
}

// A statement's chart and names are made when it is first opened.
function addStatement(details, k, page) {
  const statement = page.data.statements[k];
  const who = details.querySelector(".who");
  details.addEventListener("toggle", () => {
    if (!details.open || who.firstChild) return;
    drawBars(details.querySelector(".series"), page, () => statement.series, statement.steps);
    for (const [lead, nodes] of [["Who: ", statement.nodes], ["With: ", statement.partners]]) {
      const line = addElement(who, "p", { textContent: lead + (nodes.length === 0 ? "everybody" : "") });
      listNodes(line, page, nodes);
    }
    addButton(who, "Show it in the pictures", "plain", () => {
      select();
      document.querySelector("#pictures").scrollIntoView();
      document.querySelector("#selection").focus({ preventScroll: true });
    });
  });
  function select() {
    page.choose({ statement: k });
    page.player.go((statement.steps[0] + statement.steps[1]) >> 1);
  }
  details.firstElementChild.addEventListener("click", () => {
    if (!details.open) select();
    else if (page.statement === k) page.choose({});
  });
}

// The address counts from 1, and knows a node by its id.
function linkAddress(page) {
  const { data } = page;
  function read() {
    const asked = new URLSearchParams(location.hash.slice(1));
    const number = (name, least, most) => {
      const value = asked.has(name) ? Number(asked.get(name)) : NaN;
      return Number.isInteger(value) && value >= least && value <= most ? value : least - 1;
    };
    const statement = number("statement", 1, data.statements.length) - 1;
    const step = number("step", 1, data.times.length) - 1;
    page.layer = number("kind", 1, data.layerNames.length);
    page.choose({ statement, group: number("group", 0, data.groups.length), node: data.ids.indexOf(asked.get("node")) });
    page.player.go(step);
    if (statement >= 0) page.statements[statement].open = true;
    if (location.hash.includes("=")) (page.statements[statement] || document.querySelector("#pictures")).scrollIntoView();
  }
  read();
  addEventListener("hashchange", read);
  let timer = null;
  page.listeners.push(() => {
    const view = {
      statement: page.statement + 1 || null, group: page.group < 0 ? null : page.group,
      node: page.node < 0 ? null : data.ids[page.node], step: page.step + 1, kind: page.layer || null,
    };
    const hash = "#" + new URLSearchParams(Object.entries(view).filter(([, value]) => value !== null));
    clearTimeout(timer);
    timer = setTimeout(() => history.replaceState(null, "", hash), 100); // browsers limit how often
  });
}

function startReport(data) {
  const $ = (selector) => document.querySelector(selector);
  addAllExports();
  const page = newPage(data);
  page.player = addPlayer($("#controls"), data.ids, data.times, (step, node) => {
    const isNew = node >= 0 && node !== page.node;
    Object.assign(page, { step, node });
    for (const listen of page.listeners) listen();
    if (isNew && $("#controls").getBoundingClientRect().top > innerHeight / 2) $("#pictures").scrollIntoView();
    return true;
  }, data.names, data.aliases);
  addTimeField($(".ipp-player"), page);
  if (data.layerNames.length > 0) addLayerFilter($(".ipp-player"), page);
  describeSelection($("#controls"), page);
  listMembers($("#members"), page);
  drawTimeline($("#timeline-view"), page);
  if (data.flow) drawFlow($("#flow-view"), page);
  drawMap($("#map-view"), page);
  drawBars($("#activity-view"), page, () => page.counts().activity);
  drawSimilarity($("#times-view"), page);
  page.statements.forEach((details, k) => addStatement(details, k, page));
  for (const button of document.querySelectorAll("[data-group]")) {
    button.addEventListener("click", () => page.choose({ group: Number(button.dataset.group) }));
  }
  linkAddress(page);
}
