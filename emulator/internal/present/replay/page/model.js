// The film, and the state of the run at one time. Times are in milliseconds.

const SECOND = 1000, MINUTE = 60 * SECOND, HOUR = 60 * MINUTE, DAY = 24 * HOUR;
const colours = {
  ink: "#e8edf5", quiet: "#93a1b8", night: "#0a101d", node: "#222f49", rim: "#41537a", contact: "#6f93d6",
  data: "#ffc857", cache: "#3ddbc0", asking: "#ff8fd0", fault: "#ff5d5d", good: "#7be08a", doubt: "#ff9f45",
  groups: ["#6cb4ff", "#c59bff", "#8fe388", "#ff9d7a", "#f3e37c", "#6fe3f0", "#f79ad3", "#b9c4ff"],
  minorRoles: ["#17505a", "#5d4a22", "#553058"],
  outcomes: {
    cached: "#b5e2ff", in_transit: "#8fe3d0", from_source: "#3f7fe0", from_cache: "#63b3f5", relayed: "#63b3f5",
    late: "#ffd166", silent: "#ff9f45", no_holder: "#ee6c4d", above_parent: "#ff9f45", dropped: "#c77dba",
    met_nobody: "#c77dba", crashed: "#e0315b", impossible: "#46536b",
  },
};

async function loadFilm() {
  const text = atob(document.getElementById("film").textContent.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const film = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
  for (const key in film) film[key] ??= [];
  const { nodes, items, requests } = film;
  for (const kind of ["node", "item", "request"]) film[kind + "s"].forEach((thing, index) => Object.assign(thing, { kind, index }));

  film.nodeNamed = new Map(nodes.map(n => [n.name, n]));
  film.contacts = film.contacts.map(([a, b, from, until]) => ({ a: nodes[a], b: nodes[b], from, until }));
  film.transfers = film.transfers.map(([a, b, from, until, item, bytes]) => ({ a: nodes[a], b: nodes[b], from, until, item: items[item], bytes }));
  film.holdings = film.holdings.map(([node, item, from, until, own, cache, transit, version]) =>
    ({ node: nodes[node], item: items[item], from, until, own, cache, transit, version }));
  for (const r of requests) {
    Object.assign(r, { node: nodes[r.node], item: items[r.item], from: r.created, until: r.answered < 0 ? r.deadline : r.answered, hops: [] });
    r.outcome = film.outcomes.find(o => o.name === r.outcome);
  }
  for (const [request, a, b, at, data] of film.hops) requests[request].hops.push({ a: nodes[a], b: nodes[b], at, data: data === 1 });
  for (const s of film.stays) s.node = nodes[s.node];
  film.groups = [...new Set([...film.stays.filter(s => s.role === film.roles[0]), ...film.stays].map(s => s.group))];
  film.hasBatteries = nodes.some(n => n.battery?.some(left => left < 1000));
  film.largestCache = 1;
  for (const h of film.holdings) film.largestCache = Math.max(film.largestCache, h.cache);
  film.index = Object.fromEntries(["contacts", "transfers", "holdings"].map(key => [key, indexByTime(film, film[key])]));
  return film;
}

// indexByTime returns a function that lists the spans that touch [from, until], without a look at all of them.
function indexByTime(film, spans) {
  const count = 128, slots = Array.from({ length: count }, () => []);
  const slot = t => Math.max(0, Math.min(count - 1, Math.floor(count * (t - film.from) / (film.until - film.from))));
  for (const span of spans) for (let i = slot(span.from), last = slot(span.until); i <= last; i++) slots[i].push(span);
  return (from, until) => {
    const found = [], first = slot(from);
    for (let i = first; i <= slot(until); i++) {
      for (const s of slots[i]) if (s.from <= until && s.until >= from && (i === first || slot(s.from) === i)) found.push(s);
    }
    return found;
  };
}

function groupColour(film, group) { return colours.groups[film.groups.indexOf(group) % colours.groups.length]; }

// reading interpolates one of a node's series.
function reading(film, series, t, steps = 240) {
  if (!series?.length) return 0;
  const place = Math.min(series.length - 1, steps * (t - film.from) / (film.readUntil - film.from)), i = Math.floor(place);
  return series[i] + ((series[i + 1] ?? series[i]) - series[i]) * (place - i);
}

// stateAt has what lasts at a time, and the transfers and answers of the afterglow before it.
function stateAt(film, time, afterglow) {
  const t = Math.min(time, film.until - 1), lasts = s => s.from <= t && t < s.until;
  const state = {
    time, t, afterglow,
    contacts: film.index.contacts(t, t).filter(lasts),
    transfers: film.index.transfers(t - afterglow, t),
    holdings: film.index.holdings(t, t).filter(lasts),
    stays: film.stays.filter(lasts),
    open: film.requests.filter(lasts),
    ended: film.requests.filter(r => r.until <= time && r.outcome),
    nodes: film.nodes.map(n => ({
      down: n.down?.some(([from, until]) => from <= t && t < until), battery: n.battery ? reading(film, n.battery, t) / 1000 : 1,
      stays: [], holdings: [], cache: 0, transit: 0, asking: false,
    })),
  };
  for (const s of state.stays) state.nodes[s.node.index].stays.push(s);
  for (const r of state.open) state.nodes[r.node.index].asking = true;
  for (const h of state.holdings) {
    const n = state.nodes[h.node.index];
    n.holdings.push(h);
    n.cache += h.cache;
    n.transit += h.transit;
  }
  return state;
}

// trailOf lists the hops of a request, with those of its item where the messages do not name the request.
function trailOf(film, r) {
  if (r.trail) return r.trail;
  const named = film.workload === "queries" || film.workload === "download";
  const hops = r.hops.filter(h => h.at <= r.until), reached = new Set(hops.filter(h => h.data).map(h => h.b));
  for (const x of film.index.transfers(r.from, r.until)) {
    if (x.item === r.item && (!named || x.b === r.node) && !reached.has(x.b)) {
      reached.add(x.b);
      hops.push({ a: x.a, b: x.b, at: Math.min(x.until, r.until), data: true });
    }
  }
  return r.trail = hops.sort((a, b) => a.at - b.at);
}

function clockText(t, seconds = true) {
  const two = n => String(Math.floor(n)).padStart(2, "0");
  return (t >= DAY ? Math.floor(t / DAY) + "d " : "") + two(t % DAY / HOUR) + ":" + two(t % HOUR / MINUTE) + (seconds ? ":" + two(t % MINUTE / SECOND) : "");
}

function scaled(value, units) {
  const [size, name] = units.findLast(([size]) => value >= size) ?? units[0];
  return Number((value / size).toPrecision(3)) + " " + name;
}
const bytesText = n => scaled(n, [[1, "B"], [1e3, "kB"], [1e6, "MB"], [1e9, "GB"], [1e12, "TB"]]);
const durationText = t => scaled(t, [[1, "ms"], [SECOND, "s"], [MINUTE, "min"], [HOUR, "h"], [DAY, "d"]]);
const percentText = share => (100 * share).toFixed(1) + "%";

// surface clears a canvas, and gives it one unit for each CSS pixel on any screen.
function surface(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const ratio = devicePixelRatio, pen = canvas.getContext("2d");
  if (canvas.width !== Math.round(width * ratio) || canvas.height !== Math.round(height * ratio)) {
    canvas.width = Math.round(width * ratio);
    canvas.height = Math.round(height * ratio);
  }
  pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  pen.clearRect(0, 0, width, height);
  return { pen, width, height };
}

function write(pen, text, x, y, colour, size, weight = 400, align = "center") {
  Object.assign(pen, { font: `${weight} ${size}px system-ui, "Segoe UI", Helvetica, Arial, sans-serif`, fillStyle: colour, textAlign: align, textBaseline: "middle" });
  pen.fillText(text, x, y);
}

function stroke(pen, colour, width, trace, dashes = []) {
  Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
  pen.setLineDash(dashes);
  pen.beginPath();
  trace();
  pen.stroke();
}

function disc(pen, colour, x, y, radius) {
  pen.fillStyle = colour;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function cross(pen, x, y, reach, width) {
  stroke(pen, colours.fault, width, () => {
    pen.moveTo(x - reach, y - reach), pen.lineTo(x + reach, y + reach);
    pen.moveTo(x + reach, y - reach), pen.lineTo(x - reach, y + reach);
  });
}

