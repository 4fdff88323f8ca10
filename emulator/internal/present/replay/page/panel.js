// The text beside the picture. Names only ever become text nodes.

function element(tag, { style, data, ...properties } = {}, ...children) {
  const e = Object.assign(document.createElement(tag), properties);
  Object.assign(e.style, style);
  Object.assign(e.dataset, data);
  e.append(...children.flat().filter(child => child || child === 0));
  return e;
}

// show replaces an element's content only if it differs, so that focus and scrolling survive.
function show(parent, children) {
  const fresh = element("div", {}, children);
  if (fresh.innerHTML !== parent.innerHTML) parent.replaceChildren(...fresh.childNodes);
}

function makePanel(film) {
  const maxListed = 40;
  const span = (...children) => element("span", {}, ...children), quiet = text => element("span", { className: "quiet" }, text);
  const row = (...cells) => element("div", { className: "row" }, ...cells);
  const title = text => element("h2", {}, text), heading = text => element("h3", {}, text), paragraph = (...parts) => element("p", {}, ...parts);
  const swatch = background => element("span", { className: "swatch", style: { background } });
  const bar = parts => element("div", { className: "bar" }, parts.map(([share, background]) => element("span", { style: { width: 100 * share + "%", background } })));
  const link = (thing, text = thing.name) => element("button", { className: "link", data: { kind: thing.kind, index: thing.index } }, text);
  const nodeLink = name => film.nodeNamed.has(name) ? link(film.nodeNamed.get(name)) : name;
  const timeLink = t => element("button", { className: "link quiet", data: { time: t } }, clockText(t));
  const chips = things => element("div", { className: "chips" }, things);
  const listed = (name, things, make, wrap = made => made) => things.length === 0 ? [] :
    [heading(name), wrap(things.slice(0, maxListed).map(make)), things.length > maxListed && quiet(`and ${things.length - maxListed} more`)].flat();
  const holdingText = h => [h.version && "v" + h.version, h.own ? "own" : h.cache ? "cached" : "in transit", bytesText(h.own || h.cache || h.transit)].filter(Boolean).join(" · ");
  const requestRow = (r, state) => r.until > state.time || !r.outcome ? row(swatch(colours.asking), link(r), quiet("waiting")) :
    row(swatch(colours.outcomes[r.outcome.name]), link(r), quiet(r.outcome.label));

  function outcomes(state) {
    const groups = film.outcomes.map(o => [o, state.ended.filter(r => r.outcome === o)]).filter(([, requests]) => requests.length > 0);
    if (groups.length === 0) return [heading("Requests so far"), quiet("None has ended yet.")];
    return [
      heading(`Outcomes of ${state.ended.length} requests so far`),
      bar(groups.map(([o, requests]) => [requests.length / state.ended.length, colours.outcomes[o.name]])),
      ...groups.map(([o, requests]) => row(
        swatch(colours.outcomes[o.name]), Object.assign(link(requests.at(-1), o.label), { title: `Follow the latest, in which ${o.clause}` }),
        span(percentText(requests.length / state.ended.length)))),
    ];
  }

  function roles(state) {
    return film.roles.flatMap(role => {
      const stays = state.stays.filter(s => s.role === role).sort((a, b) => film.groups.indexOf(a.group) - film.groups.indexOf(b.group) || a.node.index - b.node.index);
      return stays.length === 0 ? [] : [heading(role), chips(stays.map(s => {
        const chip = link(s.node);
        Object.assign(chip.dataset, { role, group: s.group });
        if (s.group) chip.style.borderColor = groupColour(film, s.group), chip.title = "for " + s.group;
        return chip;
      }))];
    });
  }

  function overview(state) {
    const events = film.marks.filter(m => m.at <= state.time).reverse();
    return [outcomes(state), roles(state), listed("Faults and events", events, m => row(swatch(markColour(m)), span(m.what, " ", m.node && nodeLink(m.node)), timeLink(m.at)))].flat();
  }

  function node(n, state) {
    const now = state.nodes[n.index], peers = state.contacts.filter(c => c.a === n || c.b === n).map(c => c.a === n ? c.b : c.a);
    const posts = now.stays.map(s => s.role + (s.group ? " for " + s.group : "")).join(", ");
    return [
      title("Node " + n.name), quiet(now.down ? "Down" : posts || "Running"),
      heading("Storage"), row(quiet("Cache"), span(bytesText(now.cache) + (n.buffer < 0 ? "" : " of " + bytesText(n.buffer)))),
      n.buffer > 0 && bar([[now.cache / n.buffer, colours.cache]]), row(quiet("In transit"), span(bytesText(now.transit))),
      heading("Load so far"), row(quiet("Sent"), span("≈ " + bytesText(reading(film, n.sent, state.time)))),
      row(quiet("Received"), span("≈ " + bytesText(reading(film, n.received, state.time)))),
      film.hasBatteries && row(quiet("Battery"), span("≈ " + percentText(now.battery))),
      listed("Holds", now.holdings, h => row(link(h.item), quiet(holdingText(h)))),
      listed("In contact with", peers, peer => link(peer), chips),
      listed("Its requests", film.requests.filter(r => r.node === n && r.from <= state.time).reverse(), r => requestRow(r, state)),
    ].flat();
  }

  function item(it, state) {
    const copies = state.holdings.filter(h => h.item === it), moves = film.transfers.filter(x => x.item === it && x.from <= state.time).reverse();
    return [
      title("Item " + it.name), paragraph("From node ", nodeLink(it.source), ", first seen at ", timeLink(Math.max(it.made, film.from)), "."),
      copies.length === 0 && quiet("No node holds it now."),
      listed("Copies", copies, h => row(span("node ", link(h.node)), quiet(holdingText(h)))),
      listed("Requests", film.requests.filter(r => r.item === it && r.from <= state.time).reverse(), r => requestRow(r, state)),
      listed("Transfers", moves, x => row(span(link(x.a), " → ", link(x.b)), quiet(bytesText(x.bytes)), timeLink(x.from))),
    ].flat();
  }

  function request(r, state) {
    const step = (at, colour, ...text) => Object.assign(row(swatch(colour), span(...text), timeLink(at)), { className: at > state.time ? "row future" : "row" });
    const ending = r.answered >= 0 ? ["Answered after " + durationText(r.answered - r.created) + " by node ", nodeLink(r.by)] : ["Not answered"];
    return [
      title("Request " + r.name), paragraph("Node ", link(r.node), " waits for ", link(r.item), " from node ", nodeLink(r.item.source), "."),
      r.outcome && [heading("Outcome"), element("div", {}, swatchText(r.outcome)), paragraph(ending, ": " + r.outcome.clause + ".")],
      heading("Its way"), step(r.created, colours.ink, "made"),
      trailOf(film, r).slice(0, 5 * maxListed).map(h => step(h.at, h.data ? colours.data : colours.asking, h.data ? "data " : "request ", link(h.a), " → ", link(h.b))),
      step(r.until, r.answered < 0 ? colours.fault : colours.good, r.answered < 0 ? "deadline" : "answered"),
    ].flat();
  }
  const swatchText = o => element("b", { style: { color: o.name === "impossible" ? colours.quiet : colours.outcomes[o.name] } }, o.label);

  function counts(state) {
    const answered = state.ended.filter(r => r.answered >= 0).length, down = state.nodes.filter(n => n.down).length;
    return [
      ["contacts", state.contacts.length], ["transfers", state.transfers.filter(x => x.until > state.t).length], ["waiting", state.open.length],
      film.nodes.some(n => n.down) && ["down", down], ["answered", state.ended.length ? percentText(answered / state.ended.length) : "–"],
    ].filter(Boolean).map(([name, value]) => element("div", {}, element("dt", {}, name), element("dd", {}, String(value))));
  }

  return (state, picked) => {
    show(document.getElementById("counts"), counts(state));
    show(document.getElementById("panel"), picked ? { node, item, request }[picked.kind](picked, state) : overview(state));
  };
}

