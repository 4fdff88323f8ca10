// The strip under the picture: contacts over time, who had the first role, and the faults.

function makeTimeline(film, canvas) {
  const maxLanes = 8, laneHeight = 13, top = 12, activityHeight = 34, bins = 400;
  const length = film.until - film.from, lanes = [];
  for (const group of film.groups) {
    const first = lanes.length;
    for (const s of film.stays.filter(s => s.role === film.roles[0] && s.group === group)) {
      const lane = lanes.slice(first).find(l => group || l.at(-1).until <= s.from);
      lane ? lane.push(s) : lanes.push([s]);
    }
  }
  lanes.splice(maxLanes);
  const lanesTop = top + activityHeight + 4, bottom = lanesTop + lanes.length * laneHeight;
  canvas.style.height = bottom + 18 + "px";

  const activity = new Array(bins).fill(0);
  for (const c of film.contacts) {
    const from = Math.max(0, bins * (c.from - film.from) / length), until = Math.min(bins, bins * (c.until - film.from) / length);
    for (let i = Math.floor(from); i < until; i++) activity[i] += Math.min(until, i + 1) - Math.max(from, i);
  }
  const busiest = Math.max(1e-9, ...activity);

  function drawActivity(pen, width, now) {
    const shade = pen.createLinearGradient(now - 0.5, 0, now + 0.5, 0), base = top + activityHeight;
    shade.addColorStop(0, "#4f7cc9");
    shade.addColorStop(1, "#2a3b5e");
    pen.fillStyle = shade;
    pen.beginPath();
    pen.moveTo(0, base + 1);
    activity.forEach((open, i) => pen.lineTo(width * i / (bins - 1), base - activityHeight * open / busiest));
    pen.lineTo(width, base + 1);
    pen.fill();
    write(pen, "open contacts", 0, top - 5, colours.quiet, 11, 400, "left");
  }

  function drawLanes(pen, x) {
    lanes.forEach((lane, i) => {
      const y = lanesTop + i * laneHeight;
      lane.forEach((s, j) => {
        const from = x(s.from), width = Math.max(1, x(s.until) - from - 1);
        pen.fillStyle = colours.night;
        pen.fillRect(from - 1, y, width + 2, laneHeight - 2);
        pen.fillStyle = groupColour(film, s.group) + (j % 2 ? "e6" : "a6");
        pen.fillRect(from, y, width, laneHeight - 2);
        if (width > 6.5 * s.node.name.length + 8) write(pen, s.node.name, from + 4, y + 6, colours.night, 10, 700, "left");
      });
      pen.fillStyle = colours.doubt;
      lane.forEach((s, j) => { // an underline shows where two nodes hold one post
        const shared = Math.min(s.until, Math.max(...lane.slice(0, j).map(earlier => earlier.until)));
        if (shared > s.from) pen.fillRect(x(s.from), y + laneHeight - 3.5, x(shared) - x(s.from), 2.5);
      });
      for (const s of lane) if (s.ended === "crash" && s.until <= film.until) cross(pen, x(s.until), y + 5.5, 3.5, 2);
    });
    const start = Math.min(...lanes.map(lane => x(lane[0].from)));
    if (lanes.length > 0 && start > 120) write(pen, film.roles[0] + " nodes", start - 8, (lanesTop + bottom) / 2, colours.quiet, 11, 400, "right");
  }

  function drawAxis(pen, width, x) {
    const steps = [1, 10, 100, SECOND, 5 * SECOND, 15 * SECOND, MINUTE, 5 * MINUTE, 15 * MINUTE, HOUR, 3 * HOUR, 6 * HOUR, 12 * HOUR, DAY, 2 * DAY, 7 * DAY, 28 * DAY];
    const step = steps.find(s => width * s / length >= 90) ?? 364 * DAY;
    for (let t = Math.ceil(film.from / step) * step; x(t) < width - 50; t += step) {
      pen.fillStyle = colours.rim;
      pen.fillRect(x(t), bottom + 2, 1, 13);
      write(pen, step >= DAY ? t / DAY + "d" : clockText(t, step < MINUTE), x(t) + 4, bottom + 10, colours.quiet, 11, 400, "left");
    }
  }

  function drawMarks(pen, x) {
    let free = 80;
    if (film.warmup > film.from && film.warmup < film.until) {
      stroke(pen, colours.quiet, 1, () => (pen.moveTo(x(film.warmup), 2), pen.lineTo(x(film.warmup), lanesTop)), [2, 3]);
      if (x(film.warmup) > 170) write(pen, "warm-up ends", x(film.warmup) - 5, top - 5, colours.quiet, 11, 400, "right");
    }
    film.marks.forEach((m, i) => {
      const at = x(m.at), next = film.marks.slice(i + 1, i + 40).find(other => other.at > m.at);
      if (m.fault) stroke(pen, colours.fault, 1, () => (pen.moveTo(at, top - 5), pen.lineTo(at, lanesTop - 4)));
      disc(pen, markColour(m), at, top - 5, 3.5);
      const end = at + 12 + 6 * m.what.length;
      if (at >= free && end < x(next?.at ?? film.until)) write(pen, m.what, at + 7, top - 5, markColour(m), 11, 400, "left"), free = end;
    });
  }

  return function draw(state, picked) {
    const { pen, width } = surface(canvas), x = t => width * Math.max(0, Math.min(1, (t - film.from) / length));
    if (picked?.kind === "request") {
      pen.fillStyle = colours.asking + "44";
      pen.fillRect(x(picked.created), 0, Math.max(2, x(picked.deadline) - x(picked.created)), bottom);
    }
    drawActivity(pen, width, x(state.time));
    drawLanes(pen, x);
    drawAxis(pen, width, x);
    drawMarks(pen, x);
    stroke(pen, colours.ink, 2, () => (pen.moveTo(x(state.time), top + 2), pen.lineTo(x(state.time), bottom)));
    disc(pen, colours.ink, x(state.time), top + 4, 4.5);
  };
}

function markColour(mark) {
  return mark.fault ? colours.fault : mark.what === "false takeover" ? colours.doubt : mark.what === "takeover" ? colours.good : colours.groups[0];
}

