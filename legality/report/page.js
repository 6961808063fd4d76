// Only the rows in view exist, so the cost of a frame does not grow with the plan.
// Text from the plan reaches the page through textContent and title alone.
const ROW = 30, DAY = 1440, SPARE_ROWS = 6, CLOSEST = 3, WIDEST = 8e6, PAPER = 1000, MOST_FLIGHTS = 100;
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const [chart, ruler, rows, details] = ["chart", "ruler", "rows", "details"].map(byId);
const LABEL = data.lines.some((line) => line.standing) ? 210 : 150;
const offsets = new Map(data.offsets);

// The page writes routes with a dash that few keyboards have.
const plain = (text) => text.toLowerCase().replace(/[\u2010-\u2015\u2212]/g, "-");

const lines = data.lines.map((line) => {
  const legs = line.legs.map(([start, end, kind, id, origin, destination, flight, fleet, tail]) =>
    ({ start, end, kind, id, origin, destination, flight, fleet, tail }));
  const trips = line.trips.map(([id, places]) => {
    for (const at of places) legs[at].trip = id;
    return { id, start: legs[places[0]].start, end: legs[places.at(-1)].end };
  });
  const faults = line.faults.map(([warning, message, rule, source, start, end]) =>
    ({ warning, message, rule, source, start, end }));
  const [rank, credit, freeDays, nights, wishes, below] = line.standing ?? [];
  const standing = line.standing && { rank, credit, freeDays, nights, wishes, below, met: wishes.filter((wish) => wish[2]).length };
  const instants = [...legs.flatMap((leg) => [leg.start, leg.end]), ...line.off.flatMap(([start, end]) => [start, end])];
  const words = legs.flatMap((leg) => [leg.origin === leg.destination ? leg.kind : "", leg.id, leg.flight, leg.fleet, leg.tail, `${leg.origin}-${leg.destination}`]);
  const names = [line.id, line.base, rank, ...trips.map((trip) => trip.id), ...words, ...line.off.map((off) => off[2]), ...faults.map((fault) => fault.rule)];
  return {
    ...line, legs, trips, faults, standing,
    start: Math.min(...instants), end: Math.max(...instants),
    words: ` ${plain(names.join(" "))} `,
    illegal: faults.some((fault) => !fault.warning),
    warned: faults.some((fault) => fault.warning),
  };
});
const flights = data.flights.map(([id, ...listed]) => {
  const seats = listed.map(([kind, line, at]) => ({ kind: data.kinds[kind], line: lines[line], leg: lines[line]?.legs[at], rank: data.ranks[line] }));
  const flight = { id, seats, leg: id.id ? id : seats.find((seat) => seat.leg)?.leg, short: seats.some((seat) => !seat.line) };
  for (const { leg } of seats) if (leg) leg.aboard = flight;
  return flight;
});
const FILTERS = {
  "": () => true,
  illegal: (line) => line.illegal,
  warned: (line) => line.warned,
  deadheads: (line) => line.legs.some((leg) => leg.kind === "deadhead"),
  changes: (line) => line.changes.length > 0,
  layovers: (line) => Object.keys(line.rests).some((at) => line.legs[at].destination !== line.base),
  unmet: (line) => line.standing?.met < line.standing?.wishes.length,
};
const ORDERS = {
  start: (a, b) => a.start - b.start || 0,
  cost: (a, b) => b.cost - a.cost,
  credit: (a, b) => b.standing?.credit - a.standing?.credit || 0,
  file: () => 0,
};
const view = { shown: [], chosen: null, leg: null, first: 0, days: 1, scale: 0.45, top: 0, fitted: true, printing: false, drawn: new Map() };

function add(parent, tag, text = "", className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

// Clocks. A "wall" time is minutes on the chosen clock, printed as if it were UTC.

const two = (number) => String(number).padStart(2, "0");
const duration = (minutes) => `${minutes < 0 ? "-" : ""}${Math.floor(Math.abs(minutes) / 60)}:${two(Math.abs(minutes) % 60)}`;
const money = (amount) => amount.toLocaleString("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 });
const dateOf = (wall) => new Date(wall * 6e4).toUTCString().slice(0, 11).replace(",", "");
const clockOf = (wall) => new Date(wall * 6e4).toISOString().slice(11, 16);
const midnight = (wall) => Math.floor(wall / DAY) * DAY;
const changesOf = (line) => (byId("clock").value === "base" && offsets.get(line.base)) || [];
const wall = (line, instant) => instant + (changesOf(line).findLast(([since]) => since <= instant)?.[1] ?? 0);
const onAxis = (line, instant) =>
  wall(line, instant) - (byId("axis").value === "days" ? midnight(wall(line, line.start)) : 0);
const pixel = (line, instant) => LABEL + (onAxis(line, instant) - view.first) * view.scale;
const moment = (line, instant) => `${dateOf(wall(line, instant))} ${clockOf(wall(line, instant))}`;
const times = (line, start, end) => (midnight(wall(line, start)) === midnight(wall(line, end))
  ? `${moment(line, start)}–${clockOf(wall(line, end))}` : `${moment(line, start)} to ${moment(line, end)}`);
const route = (leg) => (leg.origin === leg.destination ? leg.origin : `${leg.origin}–${leg.destination}`);
const kindOf = (leg) => leg.kind.replaceAll("_", " ");
const sought = (box = "search") => plain(byId(box).value).split(/[\s·,]+/).filter(Boolean);
const isSought = (trip) => sought().includes(plain(trip.id));

// The chart.

function drawLine(line, place) {
  const row = add(rows, "div", "", line === view.chosen ? "row chosen" : "row");
  row.style.top = `${place * ROW}px`;
  row.onclick = (event) => choose(line, event.target.leg);
  const sign = line.illegal ? "✕ " : line.warned ? "! " : "";
  const clock = byId("clock").value === "base" && !offsets.has(line.base) ? " (UTC)" : "";
  const label = add(row, "div", `${sign}${line.id} · ${line.base}${clock}`, line.illegal ? "label bad" : "label");
  if (line.standing) {
    const { rank, credit, freeDays, met, wishes } = line.standing;
    label.append(rank && ` · ${rank.replaceAll("_", " ")}`);
    label.title = label.textContent;
    add(label, "small", `${duration(credit)} · ${freeDays} days free${wishes.length ? ` · ${met}/${wishes.length} wishes` : ""}`);
  } else {
    label.title = label.textContent;
  }

  const mark = (kind, start, end, title, texts = [], spread = 0) => {
    const left = pixel(line, start) - spread, width = Math.max(pixel(line, end) + spread - left, 2);
    const element = add(row, "i", texts.find((text) => text.length * 6.8 + 2 < width) ?? "", kind);
    Object.assign(element.style, { left: `${left}px`, width: `${width}px` });
    element.title = title;
  };
  for (const [start, end, kind] of line.off) {
    const name = kindOf({ kind }), title = `${name[0].toUpperCase()}${name.slice(1)}, ${times(line, start, end)}`;
    mark(kind === "off" ? "off" : "off absent", start, end, title, [name, name[0]]);
  }
  line.legs.slice(1).forEach((next, at) => {
    const { end, destination } = line.legs[at], rest = line.rests[at];
    if (rest) {
      const words = `${destination} ${duration(rest[1] - rest[0])}`;
      mark("sit", end, rest[0], "Until release");
      const holdsTimeOff = line.off.some(([start, stop]) => start < rest[1] && rest[0] < stop);
      mark("rest", ...rest, `Rest at ${words}, ${times(line, ...rest)}`, holdsTimeOff ? [] : [words, destination]);
      mark("sit", rest[1], next.start, "From report");
    } else {
      mark("sit", end, next.start, `${data.checked ? "Sit" : "On the ground"} at ${destination} ${duration(next.start - end)}`);
    }
  });
  for (const leg of line.legs) {
    const flies = leg.kind === "flight" || leg.kind === "deadhead";
    const title = [leg.trip, leg.id, kindOf(leg), route(leg), times(line, leg.start, leg.end), leg.fleet, leg.tail];
    const texts = flies ? [`${leg.flight || leg.id} ${route(leg)}`, route(leg), leg.destination] : [kindOf(leg)];
    mark(flies ? leg.kind : "ground", leg.start, leg.end, title.filter(Boolean).join(" · "), texts);
    row.lastChild.leg = leg;
  }
  for (const trip of line.trips) {
    mark(isSought(trip) ? "trip found" : "trip", trip.start, trip.end, `Pairing ${trip.id}, ${times(line, trip.start, trip.end)}`);
    row.lastChild.textContent = trip.id;
  }
  for (const at of line.changes) {
    const [before, after] = line.legs.slice(at, at + 2), element = add(row, "i", "▲", "change");
    element.style.left = `${pixel(line, (before.end + after.start) / 2)}px`;
    element.title = `Tail change, ${before.tail} to ${after.tail}`;
  }
  for (const { warning, message, start, end } of line.faults) {
    if (start !== null) mark(warning ? "warning" : "violation", start, end, message, [], 4);
  }
  return row;
}

function drawRuler() {
  const width = DAY * view.scale, every = Math.ceil(80 / width), dated = byId("axis").value === "dates";
  const hours = [1, 2, 3, 6, 12].find((step) => step * 60 * view.scale > 26) ?? 24;
  const first = Math.floor(chart.scrollLeft / width / every) * every;
  const stop = Math.min((chart.scrollLeft + Math.max(chart.clientWidth, PAPER)) / width, view.days);
  ruler.replaceChildren();
  add(ruler, "div", byId("clock").selectedOptions[0].text, "label");
  for (let day = first; day < stop; day += every) {
    const left = LABEL + day * width;
    // A date stays in sight for as long as its day does.
    const held = Math.min(Math.max(left, chart.scrollLeft + LABEL - 1), left + every * width - 80);
    add(ruler, "span", dated ? dateOf(view.first + day * DAY) : `Day ${day + 1}`, "day").style.left = `${held}px`;
    for (let hour = hours; hour < 24; hour += hours) {
      add(ruler, "span", two(hour), "hour").style.left = `${left + hour * 60 * view.scale}px`;
    }
  }
}

function drawRows() {
  const first = view.printing ? 0 : Math.max(Math.floor(chart.scrollTop / ROW) - SPARE_ROWS, 0);
  const stop = Math.min(view.printing ? Infinity : first + chart.clientHeight / ROW + 2 * SPARE_ROWS, view.shown.length);
  for (const [place, row] of view.drawn) {
    if (place < first || place >= stop) {
      row.remove();
      view.drawn.delete(place);
    }
  }
  for (let place = first; place < stop; place++) {
    if (!view.drawn.has(place)) view.drawn.set(place, drawLine(view.shown[place], place));
  }
  drawRuler();
}

function redraw() {
  rows.replaceChildren();
  view.drawn.clear();
  chart.style.setProperty("--label", `${LABEL}px`);
  chart.style.setProperty("--day", `${DAY * view.scale}px`);
  ruler.style.width = rows.style.width = `${LABEL + view.days * DAY * view.scale}px`;
  rows.style.height = `${view.shown.length * ROW}px`;
  drawRows();
}

const inSight = (line) =>
  pixel(line, line.end) > chart.scrollLeft + LABEL && pixel(line, line.start) < chart.scrollLeft + chart.clientWidth;

function bringIntoSight(line) {
  if (line && line.start <= line.end) chart.scrollLeft = pixel(line, (line.trips.find(isSought) ?? line).start) - LABEL - 40;
}

const linesInView = () =>
  view.shown.slice(chart.scrollTop / ROW, Math.ceil((chart.scrollTop + chart.clientHeight - ruler.offsetHeight) / ROW));

// Pairings run down the diagonal, so scrolling down a month would soon show only empty rows.
function follow() {
  const seen = linesInView();
  if (seen.filter(inSight).length < seen.length / 4 && byId("order").value === "start") bringIntoSight(seen[0]);
}

function fit() {
  zoom((chart.clientWidth - LABEL - 1) / (view.days * DAY), 0);
  view.fitted = true;
}

// The pixel to zoom about: the middle one of the legs in sight, of the chosen row or else of the rows in view.
function centreOfWork() {
  const seen = linesInView(), own = seen.includes(view.chosen) && view.chosen.legs.length ? [view.chosen] : seen;
  const all = own.flatMap((line) => line.legs.map((leg) => pixel(line, (leg.start + leg.end) / 2) - LABEL - chart.scrollLeft));
  const width = chart.clientWidth - LABEL, near = all.filter((x) => x >= 0 && x <= width);
  const places = (near.length ? near : all).sort((a, b) => a - b);
  return places[(places.length - 1) >> 1] ?? width / 2;
}

// What lies at `pointer`, in pixels from the labels' edge, stays there. Without one, the work comes to the middle.
function zoom(scale, pointer) {
  view.fitted = false;
  const width = chart.clientWidth - LABEL, whole = view.days * DAY;
  const minute = (chart.scrollLeft + (pointer ?? centreOfWork())) / view.scale;
  view.scale = Math.min(Math.max(scale, Math.min(width - 1, PAPER - LABEL) / whole), CLOSEST, WIDEST / whole);
  redraw();
  chart.scrollLeft = minute * view.scale - (pointer ?? width / 2);
}

// Paper has no controls, so each sheet says what they were.
function caption() {
  const chosen = (id, noun) => byId(id).value && `${noun}${byId(id).selectedOptions[0].text}`;
  const filters = [chosen("base", "base "), chosen("fleet", "fleet "), chosen("only", "").toLowerCase(), sought().length && `search “${byId("search").value.trim()}”`].filter(Boolean);
  const dated = byId("axis").value === "dates" && lines.some((line) => line.start <= line.end);
  const dates = dated ? ` · ${dateOf(view.first)} to ${dateOf(view.first + (view.days - 1) * DAY)} ${new Date((view.first + (view.days - 1) * DAY) * 6e4).getUTCFullYear()}` : "";
  const words = `The chart shows ${byId("count").value}${filters.length ? `, filtered by ${filters.join(", ")}` : ""}${dates}`;
  byId("caption").textContent = words;
  document.documentElement.style.setProperty("--caption", `"${CSS.escape(`${document.title} · ${words}`)}"`);
}

function arrange() {
  const wanted = sought(), base = byId("base").value, fleet = byId("fleet").value, order = ORDERS[byId("order").value];
  // A row's own id counts for more than a whole word, and that for more than part of one.
  const exactness = (line) => wanted.reduce((sum, word) => sum + (plain(line.id) === word) + line.words.includes(` ${word} `), 0);
  view.shown = lines
    .filter((line) => (!base || line.base === base) && (!fleet || line.legs.some((leg) => leg.fleet === fleet)))
    .filter((line) => FILTERS[byId("only").value](line) && wanted.every((word) => line.words.includes(word)))
    .sort((a, b) => exactness(b) - exactness(a) || order(a, b));
  if (!view.shown.includes(view.chosen)) view.chosen = null;
  details.hidden = !view.chosen;
  const busy = lines.filter((line) => line.start <= line.end);
  const last = busy.reduce((most, line) => Math.max(most, onAxis(line, line.end)), 0);
  view.first = midnight(busy.reduce((least, line) => Math.min(least, onAxis(line, line.start)), last));
  view.days = (midnight(last) - view.first) / DAY + 1;
  byId("count").value = `${view.shown.length.toLocaleString("en")} of ${lines.length.toLocaleString("en")} ${data.noun}s`;
  caption();
  if (view.fitted) fit();
  else redraw();
  if (view.chosen) describe(view.chosen);
}

// The crew list. Only the first flights that match are drawn.

const UTC = { base: null };
const SEAT_STYLES = { "in charge": "leads", empty: "bad", "no seat": "bad", deadhead: "riding" };

function seatCells({ kind: [category, rank, number, role], line, rank: own }) {
  const seat = `${rank.replaceAll("_", " ")} ${number || ""}`.trim();
  return [category, seat, line?.id ?? "EMPTY", own ?? "", role === "operating" || !line ? "" : role];
}

const flightCells = ({ id, leg }) =>
  (leg ? [leg.flight || leg.id, times(UTC, leg.start, leg.end), route(leg), leg.fleet] : [id, "on no roster", "", ""]);

function wordsOf(flight) {
  const { leg, seats } = flight, dates = leg ? [leg.id, new Date(leg.start * 6e4).toISOString().slice(0, 10), dateOf(leg.start)] : [];
  const [name, , ...others] = flightCells(flight);
  return (flight.words ??= ` ${plain([name, ...others, ...dates, ...seats.map((seat) => seat.line?.id)].join(" "))} `);
}

function listCrews() {
  const wanted = sought("flight"), exactness = (flight) => wanted.filter((word) => wordsOf(flight).includes(` ${word} `)).length;
  const found = flights
    .filter((flight) => (flight.short || !byId("short").checked) && wanted.every((word) => wordsOf(flight).includes(word)))
    .sort((a, b) => exactness(b) - exactness(a));
  byId("seats").replaceChildren();
  for (const flight of found.slice(0, MOST_FLIGHTS)) {
    flight.seats.forEach((seat, at) => {
      const row = add(byId("seats"), "tr", "", at ? "" : "first");
      for (const cell of flightCells(flight)) add(row, "td", at ? "" : cell);
      for (const cell of seatCells(seat)) add(row, "td", cell, SEAT_STYLES[seat.kind[3]]);
    });
  }
  const more = found.length > MOST_FLIGHTS ? `; the first ${MOST_FLIGHTS} are shown` : "";
  byId("flights").value = `${found.length.toLocaleString("en")} of ${flights.length.toLocaleString("en")} flights${more}`;
}

// The details of one line.

function table(title, headings, body, className = "") {
  if (!body.length) return [];
  add(details, "h3", title);
  const element = add(details, "table", "", className), head = add(element, "tr");
  for (const heading of headings) add(head, "th", heading);
  return body.map((cells) => {
    const row = add(element, "tr");
    for (const cell of cells) add(row, "td", cell);
    return row;
  });
}

function itinerary(line) {
  return line.legs.flatMap((leg, at) => {
    const rest = line.rests[at], name = leg.kind === "flight" ? leg.id : `${leg.id} (${kindOf(leg)})`;
    const trip = (id) => (line.trips.length ? [id ?? ""] : []);
    const own = [at + 1, ...trip(leg.trip), name, route(leg), times(line, leg.start, leg.end), `${line.changes.includes(at - 1) ? "▲ " : ""}${leg.tail}`];
    return rest ? [own, ["", ...trip(""), `rest ${duration(rest[1] - rest[0])}`, leg.destination, times(line, ...rest), ""]] : [own];
  });
}

function describe(line) {
  details.replaceChildren();
  add(details, "button", "Close").onclick = () => (choose(null), chart.focus());
  add(details, "h2", `${line.id} · ${line.base} · ${!data.checked ? "not checked" : line.illegal ? "ILLEGAL" : "legal"}`);
  add(details, "p", `${line.seats ? `${line.seats} · ` : ""}Block ${duration(line.block)}${line.cost === null ? "" : ` · cost ${money(line.cost)}`}`);
  for (const { warning, message, rule, source } of line.faults) {
    add(details, "p", `${warning ? "!" : "✕"} ${message} (${rule}, ${source})`, warning ? "" : "bad");
  }
  if (view.leg?.aboard) {
    const { leg } = view, { seats } = leg.aboard, title = `Crew of ${leg.flight || leg.id} · ${route(leg)} · ${moment(line, leg.start)}`;
    table(title, ["category", "seat", "crew", "own rank", ""], seats.map(seatCells), "aboard")
      .forEach((row, at) => (row.className = SEAT_STYLES[seats[at].kind[3]] ?? ""));
  }
  if (line.standing) {
    const { credit, freeDays, nights, wishes, below } = line.standing;
    add(details, "p", `Credit ${duration(credit)} · ${freeDays} days free · ${nights} nights away${below.length ? ` · below rank on ${below.join(", ")}` : ""}`);
    const cells = wishes.map(([wish, points, met, reason]) => [`${met ? "✓" : "✕"} ${wish}`, points, reason]);
    table("Wishes", ["wish", "points", "why not"], cells, "wishes");
  }
  table("Pay", ["account", "amount", ""], line.pay.map(([name, amount, paid]) => [name, money(amount), paid ? "paid" : "not the greatest"]), "pay");

  const margins = line.margins.filter(([rule, kept, actual]) => !kept || (actual && data.rules[rule][1] !== "built-in"))
    .sort((a, b) => a[1] - b[1]);
  const cells = margins.map(([rule, kept, actual, limit, margin, where]) =>
    [`${kept ? "" : "✕ "}${data.rules[rule][0]}`, actual, limit, margin, where]);
  table("Margins, where each rule comes closest", ["rule", "value", "limit", "margin", "leg no."], cells).forEach((row, at) => {
    row.title = data.rules[margins[at][0]][1];
    row.className = margins[at][1] ? "" : "bad";
  });
  const others = line.margins.filter((margin) => !margins.includes(margin)).map(([rule]) => data.rules[rule][0]);
  if (others.length) add(details, "p", `Also kept: ${others.join(", ")}.`, "note");
  table(`Legs, in ${changesOf(line).length ? `${line.base} time` : "UTC"}`, ["no.", ...(line.trips.length ? ["pairing"] : []), "leg", "route", "time", "tail"], itinerary(line), "legs");
  table("Time off", ["kind", "time"], line.off.map(([start, end, kind]) => [kindOf({ kind }), times(line, start, end)]));
}

function choose(line, leg = null) {
  Object.assign(view, { chosen: line, leg });
  details.hidden = !line;
  if (line) {
    describe(line);
    const top = view.shown.indexOf(line) * ROW;
    chart.scrollTop = Math.max(Math.min(chart.scrollTop, top), top + ROW + ruler.offsetHeight - chart.clientHeight);
    view.top = chart.scrollTop;
    if (!inSight(line)) bringIntoSight(line);
  }
  if (view.fitted) fit();
  else redraw();
}

// Controls.

function offer(select, values) {
  const choices = [...new Set(values)].filter(Boolean).sort();
  for (const choice of choices) select.add(new Option(choice, choice));
  select.hidden = choices.length < 2;
}

function refilter() {
  chart.scrollTop = 0;
  arrange();
  if (!view.fitted) bringIntoSight(view.shown[0]);
}

function openTable(place) {
  [...byId("tabs").children].forEach((tab, at) => {
    const open = at === place && tab.ariaExpanded !== "true";
    tab.ariaExpanded = open;
    byId("tables").children[at].classList.toggle("open", open);
  });
  if (byId("aboard")?.classList.contains("open")) listCrews();
  drawRows();
}

offer(byId("base"), lines.map((line) => line.base));
offer(byId("fleet"), lines.flatMap((line) => line.legs.map((leg) => leg.fleet)));
if (!offsets.size) Object.assign(byId("clock"), { disabled: true, title: "No base has a known time zone" });
for (const id of ["search", "base", "fleet", "only", "order", "axis"]) byId(id).oninput = refilter;
byId("clock").oninput = arrange;
if (flights.length) byId("flight").oninput = byId("short").oninput = listCrews;
byId("in").onclick = () => zoom(view.scale * 1.5);
byId("out").onclick = () => zoom(view.scale / 1.5);
byId("fit").onclick = fit;
[...byId("tabs").children].forEach((tab, at) => (tab.onclick = () => openTable(at)));
chart.addEventListener("wheel", (event) => {
  if (!event.ctrlKey) return;
  event.preventDefault();
  zoom(view.scale * (event.deltaY < 0 ? 1.15 : 1 / 1.15), Math.max(event.clientX - chart.getBoundingClientRect().left - chart.clientLeft - LABEL, 0));
}, { passive: false });
chart.onscroll = () => {
  if (chart.scrollTop !== view.top) follow();
  view.top = chart.scrollTop;
  drawRows();
};
onkeydown = (event) => {
  if (event.key === "Escape") choose(null);
  // Lists and tables that scroll have their own use for the arrows, as has the browser with a modifier.
  if (event.target.closest("select, .scroll, #aboard, #details:focus") || event.altKey || event.ctrlKey || event.metaKey) return;
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const across = event.target !== byId("search") && { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  if (step) choose(view.shown[view.shown.indexOf(view.chosen) + step] ?? view.chosen);
  if (across) chart.scrollLeft += 40 * across;
  if (step || across) event.preventDefault();
};
// On the way back to the page, the browser fills in the controls after this script has run, and sends no input event.
onpageshow = (event) => event.persisted || setTimeout(refilter);
document.querySelector(".violations tbody")?.addEventListener("click", (event) => {
  const id = event.target.closest("tr").cells[0].textContent;
  for (const control of ["search", "base", "fleet", "only"]) byId(control).value = "";
  arrange();
  choose(lines.find((line) => line.id === id && line.faults.length) ?? null);
});
onresize = () => (view.printing ? null : view.fitted ? fit() : drawRows());
onbeforeprint = () => {
  view.printing = { scale: view.scale, fitted: view.fitted };
  view.scale = (PAPER - LABEL) / (view.days * DAY);
  chart.scrollLeft = 0;
  redraw();
};
onafterprint = () => {
  Object.assign(view, view.printing, { printing: false });
  redraw();
};
if (document.querySelector("#tables .violations")) openTable(0);
refilter();
