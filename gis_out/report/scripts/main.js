// The page's state, and the controls that change it.
"use strict";

const state = {
  node: 0,
  site: null, // as typed, its position, the node that serves it, and the open water on each bearing
  focus: null, // the points that the map is zoomed to
  view: 1,
  stretch: 0,
  colouring: "design",
  sector: DATA.sectors.length - 1,
  period: DATA.returnPeriods.indexOf(DATA.mapReturnPeriod),
};
let seaMap, shores;

function update(change) {
  Object.assign(state, change);
  showAnswer(state);
  for (const name of ["node", "stretch", "sector", "period"]) byId(name).value = state[name];
  // Plots are slow to draw, so each part waits for a change that concerns it.
  const concerns = (...names) => names.some((name) => name in change);
  return Promise.all([
    concerns("node", "sector", "period", "colouring", "view") && drawMap(state),
    concerns("node", "sector") && showNode(state),
    concerns("node", "sector", "period", "colouring", "stretch") && drawProfile(state),
  ]);
}

function chooseNode(index, { site = null, zoom = false } = {}) {
  const { chain, region, node_id, lon, lat } = DATA.nodes[index];
  const holds = (stretch) => stretch.chain === chain && (stretch.region ?? region) === region;
  if (!site) byId("found").replaceChildren();
  history.replaceState(null, "", `#${node_id}`);
  const stretch = holds(STRETCHES[state.stretch]) ? state.stretch : STRETCHES.findLastIndex(holds);
  const view = zoom ? { focus: [[lon, lat], ...(site ? [site.position] : [])], view: state.view + 1 } : {};
  return update({ node: index, site, stretch, ...view });
}

async function search(event) {
  event.preventDefault();
  const text = byId("site").value.trim();
  try {
    const named = findByName(text);
    if (named) await chooseNode(named.index, { zoom: true });
    const isPlace = PLACES.length && /^\D+$/.test(text);
    const words = named ? [named.words] : await (isPlace ? chooseForPlace(text) : chooseForSite(text, parseSite(text)));
    byId("found").replaceChildren(...words);
  } catch (error) {
    byId("found").replaceChildren(problem(`No node was found. ${error.message}`));
  }
}

const problem = (text) => element("strong", text, { className: "problem" });

// It never guesses: where a name is shared or unknown, each likely place is offered as a button.
async function chooseForPlace(text) {
  const { found, others } = findPlaces(text);
  const searchFor = (label) => {
    byId("site").value = label;
    byId("search").requestSubmit();
  };
  const offer = (lead, places) => {
    const buttons = places.map(({ label }) => element("button", label, { type: "button", onclick: () => searchFor(label) }));
    return places.length ? [element("span", [` ${lead} `, ...buttons], { className: "offered" })] : [];
  };
  if (found.length > 1) return [problem(`"${text}" could be ${found.length} places.`), ...offer("Choose one:", found)];
  if (!found.length) {
    const cure = "For a small village, type a grid reference or a longitude and latitude.";
    return [problem(`"${text}" is not in the list of coastal places. ${cure}`), ...offer("Did you mean:", others)];
  }
  const [{ label, position }] = found;
  const words = await chooseForSite(label, position, "This dataset does not cover that place.");
  return [`The position used is the centre of ${label} (GeoNames). `, ...words, ...offer("You may have meant:", others)];
}

async function chooseForSite(text, position, ifTooFar = "Longitude comes first, and west is negative.") {
  const finding = findNode(await (seaMap ??= loadSeaMap()), position);
  const words = describeFinding(finding, ifTooFar);
  const openKm = viewFrom(await (shores ??= loadShores()), position);
  const choose = (index) => chooseNode(index, { site: { text, position, servedBy: finding.best.index, openKm }, zoom: true });
  const buttons = [finding.best, ...finding.others].map(({ index, km, inSight }) => {
    const label = `${DATA.nodes[index].node_id} (${km.toFixed(0)} km${inSight ? "" : ", across land"})`;
    return element("button", label, { type: "button", onclick: () => choose(index) });
  });
  await choose(finding.best.index);
  return [words, element("span", [" Compare: ", ...buttons])];
}

async function start() {
  fillSelect(byId("node"), DATA.nodes.map(nodeName), state.node);
  fillSelect(byId("sector"), DATA.sectors, state.sector);
  fillSelect(byId("period"), DATA.returnPeriods.map((years) => `${years}-year`), state.period);
  fillSelect(byId("stretch"), STRETCHES.map((stretch) => stretch.label), state.stretch);
  for (const name of ["sector", "period", "stretch"]) {
    byId(name).onchange = (event) => update({ [name]: Number(event.target.value) });
  }
  byId("node").onchange = (event) => chooseNode(Number(event.target.value), { zoom: state.focus !== null });
  byId("colouring").onchange = (event) => update({ colouring: event.target.value });
  byId("search").onsubmit = search;
  byId("whole").onclick = () => update({ focus: null, view: state.view + 1 });
  NARROW.onchange = () => update({ node: state.node });
  window.onbeforeprint = () => showAnswer(state); // for the date

  const linked = DATA.nodes.findIndex((node) => `#${node.node_id}` === location.hash);
  const firstWithData = DATA.nodes.findIndex((node) => node.src_km !== null);
  await chooseNode(Math.max(linked < 0 ? firstWithData : linked, 0), { zoom: linked >= 0 });
  for (const id of ["map", "profile"]) byId(id).on("plotly_click", ({ points }) => chooseNode(points[0].customdata));
  byId("map").on("plotly_relayout", nameTowns);
  // A plot keeps its width in pixels unless it is told that the paper's differs.
  const refit = () => document.querySelectorAll(".js-plotly-plot").forEach((plot) => Plotly.relayout(plot, { autosize: true }));
  matchMedia("print").addEventListener("change", refit);
  document.body.dataset.ready = "true";
}

start();
