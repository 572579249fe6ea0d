// Lets the player drive a plotly figure `x`, which is drawn in `el` and has a frame for each time.
function playPlotly(el, x, data) {
  "use strict";
  if (el.ippPlayer) {
    el.ippPlayer.pause();
    el.ippPlayer.controls.remove();
  }
  const points = x.frames[0].data.flatMap((trace, t) => trace.x.map((_, i) => [t, i]));
  const shapes = (el.layout.shapes || []).slice();
  const annotations = (el.layout.annotations || []).slice();
  const still = { mode: "immediate", frame: { duration: 0, redraw: false }, transition: { duration: 0 } };
  let marked = false;

  function draw(frame, node) {
    Plotly.animate(el, { data: x.frames[frame].data }, still).catch(() => {}); // if overtaken
    const [t, i] = points[node] || [];
    const place = (b) => {
      const trace = x.frames[b].data[t];
      return trace.x[i] === null ? null : [trace.x[i], trace.y[i]];
    };
    const at = node < 0 ? null : place(frame);
    if (at) {
      const trail = { type: "path", path: trailPath(frame, place), line: { color: "#222", width: 1 } };
      const label = { x: at[0], y: at[1], text: x.data[t].text[i], bgcolor: "white" };
      Plotly.relayout(el, { shapes: [...shapes, trail], annotations: [...annotations, label] });
    } else if (marked) {
      Plotly.relayout(el, { shapes: shapes.slice(), annotations: annotations.slice() });
    }
    marked = at !== null;
    return marked;
  }

  el.ippPlayer = addPlayer(el, data.ids, data.times, draw);
  const controls = el.ippPlayer.controls;
  controls.appendChild(document.createElement("style")).textContent = data.style;
  el.style.position = "relative";
  Object.assign(controls.style, { position: "absolute", left: "1em", right: "1em", bottom: 0 });
}
