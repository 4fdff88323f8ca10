// The picture of the network.

function ring(pen, colour, x, y, radius, width, share = 1, dashes = []) {
  stroke(pen, colour, width, () => pen.arc(x, y, radius, -Math.PI / 2, (2 * share - 0.5) * Math.PI), dashes);
}

function glow(pen, colour, x, y, radius) {
  const shade = pen.createRadialGradient(x, y, 0, x, y, radius);
  shade.addColorStop(0, colour + "77");
  shade.addColorStop(1, colour + "00");
  disc(pen, shade, x, y, radius);
}

// along returns a point of the bow from a to b. It bends to one side, so that the two directions stay apart.
function along(a, b, share) {
  const dx = b.x - a.x, dy = b.y - a.y, bend = 0.5 * share * (1 - share);
  return { x: a.x + dx * share - dy * bend, y: a.y + dy * share + dx * bend };
}

function bow(pen, a, b, until = 1) {
  pen.moveTo(a.x, a.y);
  for (let i = 1; i <= 16; i++) {
    const p = along(a, b, until * i / 16);
    pen.lineTo(p.x, p.y);
  }
}

function arrow(pen, a, b, colour, width, dashes) {
  const end = Math.max(0.5, 1 - (b.radius + 5) / Math.hypot(b.x - a.x, b.y - a.y));
  const tip = along(a, b, end), before = along(a, b, end - 0.02), angle = Math.atan2(tip.y - before.y, tip.x - before.x);
  stroke(pen, colour, width, () => bow(pen, a, b, end), dashes);
  stroke(pen, colour, width, () => {
    for (const side of [-0.45, 0.45]) pen.moveTo(tip.x, tip.y), pen.lineTo(tip.x - 8 * Math.cos(angle + side), tip.y - 8 * Math.sin(angle + side));
  });
}

// drawNode takes a look: lead and second are the colours of the scheme's first two roles, if the node has them, and minor that of a later one.
function drawNode(pen, { x, y, radius }, look) {
  const fill = look.down ? "#2a1520" : look.fill ?? look.lead ?? look.minor ?? colours.node;
  if ((look.lead || look.fill) && look.name !== undefined) glow(pen, fill, x, y, radius * 2.7);
  disc(pen, colours.night, x, y, radius + 2.5);
  disc(pen, fill, x, y, radius - (look.lead ? 2 : 0));
  ring(pen, look.down ? colours.fault : colours.rim, x, y, radius, 1.2);
  if (look.cache > 0) ring(pen, colours.cache, x, y, radius, 2.6, Math.min(1, look.cache));
  if (look.second) ring(pen, look.second, x, y, radius + 4.5, 1.3, 1, [2, 4]);
  if (look.picked) ring(pen, colours.ink, x, y, radius + 8, 2);
  if (look.asking) disc(pen, colours.night, x + radius * 0.8, y - radius * 0.8, 4.6), disc(pen, colours.asking, x + radius * 0.8, y - radius * 0.8, 3);
  if (look.down) cross(pen, x, y, radius * 0.42, 2.2);
  let below = y + radius + 7;
  if (look.battery !== undefined) {
    pen.fillStyle = colours.rim;
    pen.fillRect(x - 9, below, 18, 3);
    pen.fillStyle = look.battery < 0.2 ? colours.fault : colours.good;
    pen.fillRect(x - 9, below, 18 * look.battery, 3);
    below += 5;
  }
  const letters = [...look.name ?? ""], size = Math.min(radius * 0.88, 15);
  if (letters.length * size * 0.58 < 2 * radius - 3 && !look.down) {
    write(pen, letters.join(""), x, y + 0.5, look.lead || look.fill ? colours.night : colours.ink, size, look.lead ? 700 : 500);
  } else if (radius >= 10 || look.lead || look.picked || look.down) {
    write(pen, letters.length > 14 ? letters.slice(0, 13).join("") + "…" : letters.join(""), x, below + 5, look.down ? colours.fault : colours.quiet, 11);
  }
}

function minorColour(film, role) {
  const place = film.roles.indexOf(role) - 2;
  return place < 0 ? undefined : colours.minorRoles[place % colours.minorRoles.length];
}

function makeStage(film, canvas) {
  let spots = [];

  function lookOf(node, state, picked, item) {
    const now = state.nodes[node.index], colourOf = role => {
      const stay = now.stays.find(s => s.role === role);
      return stay && groupColour(film, stay.group);
    };
    const held = item && now.holdings.find(h => h.item === item);
    return {
      name: node.name, down: now.down, picked: node === picked || node === picked?.node,
      lead: colourOf(film.roles[0]), second: colourOf(film.roles[1]), minor: minorColour(film, film.roles.findLast(colourOf)),
      cache: now.cache / (node.buffer < 0 ? film.largestCache : node.buffer), battery: film.hasBatteries ? now.battery : undefined,
      asking: item ? state.open.some(r => r.node === node && r.item === item) : now.asking,
      fill: held ? (held.own ? colours.ink : held.cache ? colours.cache : colours.data) : undefined,
    };
  }

  function drawContacts(pen, state, picked) {
    const faint = Math.max(0.07, Math.min(0.55, 3.4 / Math.sqrt(state.contacts.length + 1)));
    for (const c of state.contacts) {
      const a = spots[c.a.index], b = spots[c.b.index], own = c.a === picked || c.b === picked;
      pen.globalAlpha = own ? 0.95 : picked ? faint / 2.5 : faint;
      stroke(pen, colours.contact, own ? 1.6 : 1, () => (pen.moveTo(a.x, a.y), pen.lineTo(b.x, b.y)));
    }
  }

  function drawTransfers(pen, state, concerns) {
    const crowd = Math.min(1, Math.sqrt(40 / (state.transfers.length + 1)));
    for (const x of state.transfers.filter(concerns)) {
      const a = spots[x.a.index], b = spots[x.b.index];
      if (state.t >= x.until) {
        pen.globalAlpha = 0.6 * crowd * (1 - (state.t - x.until) / state.afterglow);
        arrow(pen, a, b, colours.data, 1.4);
        continue;
      }
      const done = (state.t - x.from) / (x.until - x.from), head = along(a, b, done);
      pen.globalAlpha = 0.4 * crowd;
      arrow(pen, a, b, colours.data, 1.4);
      pen.globalAlpha = crowd;
      stroke(pen, colours.data, 2.4, () => bow(pen, a, b, done));
      glow(pen, colours.data, head.x, head.y, 13);
      disc(pen, "#fff4d6", head.x, head.y, 3.2);
    }
  }

  function draw(state, picked) {
    const { pen, width, height } = surface(canvas), margin = Math.min(44, width / 12);
    const radius = Math.max(5, Math.min(20, 0.16 * Math.sqrt(width * height / film.nodes.length)));
    const item = picked?.kind === "item" ? picked : picked?.item;
    const looks = film.nodes.map(n => lookOf(n, state, picked, item));
    spots = film.nodes.map(n => ({
      x: margin + n.x * (width - 2 * margin), y: margin * 0.8 + n.y * (height - 1.7 * margin), radius: radius * (looks[n.index].lead ? 1.35 : 1),
    }));
    drawContacts(pen, state, picked);
    drawTransfers(pen, state, x => item ? x.item === item : !picked || x.a === picked || x.b === picked);
    const involved = new Set();
    pen.globalAlpha = 1;
    for (const h of picked?.kind === "request" ? trailOf(film, picked).filter(h => h.at <= state.time) : []) {
      arrow(pen, spots[h.a.index], spots[h.b.index], h.data ? colours.data : colours.asking, h.data ? 2.6 : 1.5, h.data ? [] : [4, 5]);
      involved.add(h.a).add(h.b);
    }
    for (const r of state.ended) {
      const age = (state.t - r.answered) / state.afterglow, at = spots[r.node.index];
      if (r.answered < 0 || age < 0 || age >= 1 || (item && r.item !== item)) continue;
      pen.globalAlpha = 1 - age;
      ring(pen, colours.good, at.x, at.y, at.radius + 5 + 16 * age, 2);
    }
    for (const n of film.nodes) {
      const look = looks[n.index];
      pen.globalAlpha = !item || look.fill || look.asking || look.picked || involved.has(n) ? 1 : 0.38;
      drawNode(pen, spots[n.index], look);
    }
    pen.globalAlpha = 1;
  }

  return { draw, nodeAt: (x, y) => film.nodes.find(n => Math.hypot(spots[n.index].x - x, spots[n.index].y - y) <= spots[n.index].radius + 5) };
}

// legendOf explains the marks that the picture can have, with the given thing picked.
function legendOf(film, picked) {
  const middle = { x: 13, y: 13, radius: 7 }, node = look => pen => drawNode(pen, middle, look);
  const line = (colour, dashes) => pen => arrow(pen, { x: 1, y: 11 }, { x: 30, y: 11, radius: 0 }, colour, 1.6, dashes);
  const [lead, second, ...others] = film.roles, ofItem = picked && picked.kind !== "node";
  return [
    ["contact", pen => stroke(pen, colours.contact, 1.2, () => (pen.moveTo(2, 13), pen.lineTo(24, 13)))],
    ["data", line(colours.data)],
    picked?.kind === "request" && picked.hops.length > 0 && ["request", line(colours.asking, [3, 4])],
    ofItem && ["own copy", node({ fill: colours.ink })], ofItem && ["cached", node({ fill: colours.cache })], ofItem && ["in transit", node({ fill: colours.data })],
    lead && [lead, node({ lead: colours.groups[0] })], second && [second, node({ second: colours.groups[0] })],
    ...others.map(role => !ofItem && film.stays.some(s => s.role === role) && [role, node({ minor: minorColour(film, role) })]),
    film.holdings.some(h => h.cache) && ["cache in use", node({ cache: 0.65 })],
    ["waiting", node({ asking: true })], ["answered", pen => ring(pen, colours.good, 13, 13, 9, 1.6)],
    film.hasBatteries && ["battery", pen => drawNode(pen, { x: 13, y: 8, radius: 5 }, { battery: 0.6 })],
    film.nodes.some(n => n.down) && ["down", node({ down: true })],
  ].filter(Boolean).map(([name, draw]) => {
    const sample = element("canvas");
    draw(surface(sample, 26, 26).pen);
    return element("li", {}, sample, name);
  });
}

