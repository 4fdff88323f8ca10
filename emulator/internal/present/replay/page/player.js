// The controls. The address keeps the time and what is picked, so that a view can be sent to someone.

function play(film) {
  const byId = id => document.getElementById(id), kinds = ["node", "item", "request"];
  const stage = makeStage(film, byId("stage")), drawTimeline = makeTimeline(film, byId("timeline")), showPanel = makePanel(film);
  const speeds = [1, 10, 30, 60, 120, 300, 600, 1800, 3600, 3 * 3600, 6 * 3600, 86400], length = film.until - film.from;
  let time = film.warmup < film.until ? Math.max(film.from, film.warmup) : film.from;
  let playing = false, picked, lastFrame, lastPanel = 0, scheduled = false;
  const speed = () => speeds[byId("speed").selectedIndex];

  function draw(withPanel = true) {
    const state = stateAt(film, time, Math.min(0.8 * SECOND * speed(), length / 20));
    stage.draw(state, picked);
    drawTimeline(state, picked);
    if (withPanel) showPanel(state, picked);
    byId("time").value = time;
    byId("time").ariaValueText = byId("clock").value = clockText(time);
    byId("trace-time").textContent = `${Math.floor(film.origin + time / SECOND)} s in the trace`;
  }

  function frame(now) {
    scheduled = false;
    if (!playing) return;
    time = Math.min(film.until, time + Math.min(now - (lastFrame ?? now), 250) * speed());
    lastFrame = now;
    const panelDue = now - lastPanel > 250;
    if (panelDue) lastPanel = now;
    draw(panelDue);
    setPlaying(time < film.until);
  }

  function setPlaying(on) {
    if (on && !playing) lastFrame = undefined, time = time < film.until ? time : film.from;
    playing = on;
    byId("play").textContent = on ? "Pause" : "Play";
    if (on && !scheduled) scheduled = true, requestAnimationFrame(frame);
    if (!on) draw(), remember();
  }

  function seek(t) {
    time = Math.max(film.from, Math.min(film.until, t));
    draw();
  }

  function remember() {
    const view = new URLSearchParams({ t: Math.round(time) / SECOND });
    if (picked) view.set(picked.kind, picked.name);
    history.replaceState(null, "", "#" + view);
  }

  // A list of many requests takes long to fill, so each is filled when it is first used.
  function fill(kind) {
    const list = byId(kind), label = thing => thing.outcome ? `${thing.name} (${thing.outcome.label})` : thing.name;
    if (list.length === 1) for (const thing of film[kind + "s"]) list.add(new Option(label(thing), thing.index));
  }

  // pick goes to a time at which there is something to see, unless this is one.
  function pick(thing) {
    picked = thing;
    if (thing) fill(thing.kind);
    for (const kind of kinds) byId(kind).value = thing?.kind === kind ? thing.index : "";
    byId("legend").replaceChildren(...legendOf(film, thing));
    if (thing?.kind === "request" && (time < thing.from || time > thing.until)) time = thing.until;
    if (thing?.kind === "item" && !film.index.holdings(time, time).some(h => h.item === thing)) time = thing.made;
    seek(time);
  }

  function recall() {
    const view = new URLSearchParams(location.hash.slice(1));
    pick(kinds.map(kind => film[kind + "s"].find(thing => thing.name === view.get(kind))).find(Boolean));
    if (Number.isFinite(parseFloat(view.get("t")))) seek(Math.round(parseFloat(view.get("t")) * SECOND));
  }

  function changeSpeed(by) {
    byId("speed").selectedIndex = Math.max(0, Math.min(speeds.length - 1, byId("speed").selectedIndex + by));
    draw();
  }

  function onKey(e) {
    const step = speed() * SECOND * (e.shiftKey ? 10 : 1), key = e.key.length === 1 ? e.key.toLowerCase() : e.key;
    const action = {
      " ": () => setPlaying(!playing), ArrowLeft: () => seek(time - step), ArrowRight: () => seek(time + step),
      Home: () => seek(film.from), End: () => seek(film.until), "+": () => changeSpeed(1), "=": () => changeSpeed(1), "-": () => changeSpeed(-1),
      n: () => seek(film.marks.find(m => m.at > time)?.at ?? time), p: () => seek(film.marks.findLast(m => m.at < time)?.at ?? time), Escape: () => pick(),
    }[key];
    const ownKey = (e.target.tagName === "SELECT" && key !== "Escape") || (e.target.tagName === "BUTTON" && key === " ");
    if (!action || ownKey || e.ctrlKey || e.metaKey || e.altKey) return;
    e.preventDefault();
    action();
  }

  // The panel changes while the run plays, so its links act on the press, before their element can be replaced.
  function onLink(e) {
    const { kind, index, time: to } = e.target.dataset;
    if ((e.type === "click" && e.detail > 0) || e.button > 0) return;
    if (kind) pick(film[kind + "s"][index]);
    if (to) seek(Number(to));
    if (kind || to) remember();
  }

  byId("about").textContent = film.about;
  Object.assign(byId("notices"), { textContent: film.notices.join(" "), hidden: film.notices.length === 0 });
  Object.assign(byId("time"), { min: film.from, max: film.until, oninput: e => seek(Number(e.target.value)), onchange: remember });
  for (const s of speeds) byId("speed").add(new Option(durationText(s * SECOND) + " / s"));
  byId("speed").selectedIndex = Math.max(0, speeds.findLastIndex(s => s * 10 * MINUTE <= length));
  byId("speed").onchange = () => draw();
  for (const kind of kinds) {
    byId(kind).add(new Option(kind[0].toUpperCase() + kind.slice(1), ""));
    byId(kind).onfocus = byId(kind).onpointerdown = () => fill(kind);
    byId(kind).onchange = e => (pick(film[kind + "s"][e.target.value]), remember());
  }
  byId("play").onclick = () => setPlaying(!playing);
  byId("panel").onpointerdown = byId("panel").onclick = onLink;
  byId("stage").onclick = e => (pick(stage.nodeAt(e.offsetX, e.offsetY)), remember());
  byId("stage").onpointermove = e => {
    const node = stage.nodeAt(e.offsetX, e.offsetY);
    e.target.style.cursor = node ? "pointer" : "";
    e.target.title = node ? "Node " + node.name : "";
  };
  Object.assign(window, { onkeydown: onKey, onkeyup: remember, onhashchange: recall });
  recall();
  new ResizeObserver(() => draw()).observe(byId("stage"));
  document.body.dataset.readyAfter = Math.round(performance.now());
}

loadFilm().then(play);
