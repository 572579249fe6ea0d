// The report's charts along time. Each is a canvas over an axis, with a cursor at the chosen step.
"use strict";

// `paint(context, width, height)` draws it, and again whenever `state()` changes. `pick(y)` hears the
// share of the height that was clicked. `stretch` is the first and last step to frame, if those are
// not the chosen statement's.
function timeChart(parent, page, { height, paint, pick, left = [], state = () => "", stretch }) {
  const { data } = page;
  const box = addElement(parent, "div", { className: "chart" });
  const canvas = addElement(box, "canvas", { tabIndex: 0 });
  canvas.setAttribute("role", "img");
  canvas.setAttribute("aria-label", stretch ? "These counts in each step of time" : parent.nextElementSibling.textContent);
  canvas.style.height = height + "px";
  const along = (step) => (100 * step) / data.times.length + "%";
  for (const gap of data.gaps.length <= 20 ? data.gaps : []) addElement(box, "i", { className: "gap" }).style.left = along(gap);
  const [frame, cursor] = ["stretch", "cursor"].map((className) => addElement(box, "i", { className }));
  const [axis, side] = ["axis", "side"].map((className) => addElement(box, "div", { className }));

  function draw() {
    const width = canvas.clientWidth;
    Object.assign(canvas, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const context = canvas.getContext("2d");
    context.scale(devicePixelRatio, devicePixelRatio);
    context.imageSmoothingEnabled = false;
    side.textContent = "";
    let below = -Infinity;
    for (const { text, y } of paint(context, width, height) || left) {
      if (y * height - below < 13) continue;
      below = y * height;
      addElement(side, "span", { textContent: text, title: text }).style.top = below + "px";
    }
  }

  // A label that would touch the one before is left out.
  function layOut() {
    axis.textContent = "";
    const ticks = data.ticks[canvas.clientWidth > 480 ? 0 : 1];
    let reached = -Infinity;
    ticks.labels.forEach((textContent, k) => {
      const tick = addElement(axis, "span", { textContent });
      tick.style.left = along(ticks.steps[k]);
      const { left: from, right: to } = tick.getBoundingClientRect();
      if (from < reached + 6 || to > document.documentElement.clientWidth) tick.remove();
      else reached = to;
    });
    draw();
  }

  let shown = state();
  function update() {
    const steps = stretch || (page.statement >= 0 && data.statements[page.statement].steps);
    cursor.style.left = along(page.step + 0.5);
    cursor.hidden = Boolean(stretch);
    frame.hidden = !steps;
    if (steps) Object.assign(frame.style, { left: along(steps[0]), width: along(steps[1] - steps[0] + 1) });
    if (shown !== state()) draw();
    shown = state();
  }

  canvas.addEventListener("click", (event) => {
    const { left: x, top: y, width } = canvas.getBoundingClientRect();
    page.player.go(Math.floor((data.times.length * (event.clientX - x)) / width));
    if (pick) pick((event.clientY - y) / height);
  });
  canvas.addEventListener("keydown", page.stepByKey);
  page.listeners.push(update);
  new ResizeObserver(layOut).observe(canvas);
  layOut();
  update();
}

// An image with a pixel for each cell. `colour(row, column)` gives [r, g, b], or null for none.
function cellImage(rows, columns, colour) {
  const canvas = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  const pixels = new ImageData(columns, rows);
  for (let i = 0; i < rows; i++) {
    for (let b = 0; b < columns; b++) {
      const rgb = colour(i, b);
      if (rgb) pixels.data.set([...rgb, 255], 4 * (i * columns + b));
    }
  }
  canvas.getContext("2d").putImageData(pixels, 0, 0);
  return canvas;
}

function drawTimeline(parent, page) {
  const { data } = page;
  const rgb = data.colours.map((hex) => [1, 3, 5].map((k) => parseInt(hex.slice(k, k + 2), 16)));
  const starts = [...Array(data.drawn).keys()].filter((i) => i === 0 || data.key[i] !== data.key[i - 1]);
  timeChart(parent, page, {
    height: Math.min(520, Math.max(180, 10 * data.drawn)),
    left: starts.map((i, k) => ({ text: data.keys[data.key[i] - 1], y: (i + (starts[k + 1] || data.drawn)) / 2 / data.drawn })),
    state: () => [page.layer, page.node, page.statement, page.group].join(),
    pick: (y) => page.player.follow(Math.min(data.drawn - 1, Math.floor(y * data.drawn))),
    paint(context, width, height) {
      const { mostly } = page.counts();
      const image = cellImage(data.drawn, data.times.length, (i, step) => rgb[page.at(mostly, i, step) - 1]);
      const row = height / data.drawn;
      const marked = [...page.marked, page.node].filter((i) => i >= 0 && i < data.drawn);
      context.globalAlpha = marked.length > 0 ? 0.2 : 1;
      context.drawImage(image, 0, 0, width, height);
      context.globalAlpha = 1;
      context.fillStyle = "#444";
      for (const i of starts.slice(1)) context.fillRect(0, i * row - 0.25, width, 0.5);
      for (const i of marked) {
        const thick = Math.max(row, marked.length > 10 && i !== page.node ? 0 : 7);
        const top = (i + 0.5) * row - thick / 2;
        context.clearRect(0, top, width, thick);
        context.drawImage(image, 0, i, image.width, 1, 0, top, width, thick);
        if (i === page.node || marked.length <= 10) context.strokeRect(0, top - 0.5, width, thick + 1);
      }
    },
  });
}

function drawFlow(parent, page) {
  const { flow, colours, times } = page.data;
  const widest = flow.sizes.map((sizes) => Math.max(...sizes));
  const total = widest.reduce((a, b) => a + b);
  const rooms = widest.map((size) => Math.max(size, 0.04 * total) + 0.02 * total);
  let reached = 0;
  const middles = rooms.map((room) => (reached += room) - room / 2);
  timeChart(parent, page, {
    height: Math.min(480, 120 + 24 * rooms.length),
    left: flow.labels.map((text, k) => ({ text, y: middles[k] / reached })),
    paint(context, width, height) {
      context.scale(width / times.length, height / reached);
      // `points` have a step, a middle and a size.
      const band = (lane, points, alpha) => {
        Object.assign(context, { fillStyle: colours[flow.keys[lane] - 1] || "#cfd8dc", globalAlpha: alpha });
        context.beginPath();
        for (const [x, y, size] of points) context.lineTo(x, y - size / 2);
        for (const [x, y, size] of points.reverse()) context.lineTo(x, y + size / 2);
        context.fill();
      };
      for (const [step, from, to, size] of flow.moves) {
        band(from, Array.from({ length: 21 }, (_, k) => {
          const share = (1 - Math.cos((Math.PI * k) / 20)) / 2;
          return [step + 0.5 + 0.002 * times.length * (k - 10), (1 - share) * middles[from] + share * middles[to], size];
        }), 0.35);
      }
      flow.sizes.forEach((sizes, k) => {
        band(k, sizes.flatMap((size, b) => [0.25, 0.75].map((part) => [flow.steps[b] + part, middles[k], size])), 1);
      });
    },
  });
}

// `counts()` gives a count for each step.
function drawBars(parent, page, counts, stretch) {
  timeChart(parent, page, {
    height: stretch ? 80 : 140,
    stretch,
    state: () => page.layer,
    paint(context, width, height) {
      const top = Math.max(...counts(), 1);
      const step = width / counts().length;
      context.fillStyle = "#455a64";
      counts().forEach((count, b) => context.fillRect(b * step, height, Math.max(step - 0.5, 1), (-0.92 * height * count) / top));
      return [{ text: top.toLocaleString("en"), y: 0.08 }, { text: "0", y: 0.98 }];
    },
  });
}

function drawSimilarity(parent, page) {
  const { similarity, ticks, times } = page.data;
  const size = Math.sqrt(similarity.length);
  const shade = (value) => [245, 245, 245].map((light, k) => light + (value / 63) * ([30, 45, 55][k] - light));
  const image = cellImage(size, size, (i, b) => (similarity[i * size + b] ? shade(similarity[i * size + b]) : null));
  timeChart(parent, page, {
    height: Math.min(420, parent.clientWidth - 80),
    left: ticks[1].labels.map((text, k) => ({ text, y: ticks[1].steps[k] / times.length })),
    paint: (context, width, height) => context.drawImage(image, 0, 0, width, height),
  });
}
