// The design values of one node, with the cautions that bear on them.
"use strict";

// These are about the other method's fit, and are shown beside it.
const FLAGS_OF_2011 = ["unsound_fit", "few_storms", "poor_fit", "above_all", "below_record"];

function showAnswer({ node: index, period, site }) {
  const node = DATA.nodes[index];
  byId("node-title").textContent = `${node.node_id}: ${nodeName(node)}`;
  const point = node.src_km < 0.5 ? "at the node" : `at a point ${node.src_km} km from the node`;
  const record = node.src_km === null ? "No hindcast point serves it." : `Its record has ${node.years} years, ${point}.`;
  byId("node-facts").textContent =
    `The node is in the ${node.region} region, at longitude ${node.lon}, latitude ${node.lat}, in ${node.depth_m} m of water. ` +
    `${record} Source: ${node.source}.`;
  byId("site-line").textContent = site ? siteLine(site, index) : "";
  byId("today").textContent = new Date().toLocaleDateString("en-GB", { dateStyle: "long" });
  byId("answer-title").textContent = `${DATA.returnPeriods[period]}-year design values`;
  const sea = seaAt(node, period, site);
  const total = totalAt(node, period, site);
  byId("headline").textContent = headline(node, period, sea, total);
  byId("sea-states").replaceChildren(seaStateTable(node, period, [sea, total]));
  byId("answer").replaceChildren(answerTable(node, period, sea));
  byId("shelter").hidden = Boolean(site);
  const cautions = [...(site ? shelterCautions(sea, site) : []), ...designCautions(node, period)];
  byId("answer-cautions").replaceChildren(...cautions.map((text) => element("li", text)));
  byId("node-files").replaceChildren(
    ...Object.entries(node.files).map(([kind, path]) => element("a", `${kind}.csv`, { href: `../${path}` })),
  );
  byId("design").replaceChildren(levelTable((s, p) => designText(node.design_height[s][p], node.design_upper[s][p])));
  byId("design-corrected")?.replaceChildren(
    levelTable((s, p) => designText(node.design_corrected[s][p], node.design_corrected_upper[s][p])),
  );
}

// Each sector's height, direction and exposure at one return period, and the sector that governs.
function seaAt(node, period, site) {
  const [heights, directions] = [node.design_height, node.design_wave_direction].map((values) => values.map((own) => own[period]));
  return { heights, directions, isJudged: Boolean(site), ...judge(heights, directions, site?.openKm) };
}

const COMPASS_POINTS = ["north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west"];

function origin({ directions }, s) {
  if (DATA.sectors[s] !== "ALL") return `from ${DATA.sectors[s]}${directions[s] === null ? "" : ` (${directions[s]}°)`}`;
  const storms = `the highest storms come from the ${COMPASS_POINTS[Math.round(directions[s] / 45) % 8]}, ${directions[s]}°`;
  return directions[s] === null ? "from any direction" : `from any direction (${storms})`;
}

// The same for the total sea, which is judged by its own heights. Null if the dataset has none.
function totalAt(node, period, site) {
  if (DATA.seaNames.length < 2) return null;
  const heights = node.sea_height[1].map((own) => own[period][0]);
  const directions = node.sea_direction[1].map((own, s) => (heights[s] === null ? null : own[0]));
  return { heights, directions, ...judge(heights, directions, site?.openKm) };
}

const periodName = (node, component) => (node.sea_period_kind[component] ?? "unspecified").replace("unspecified", "period");

function headline(node, period, sea, total) {
  if (sea.governs < 0) return "This node has no design value.";
  const described = (own, component, from) => {
    const at = (values) => values[component][own.governs][period];
    const has = [
      at(node.sea_period)[0] !== null && `${periodName(node, component)} ${fixed(at(node.sea_period)[0], 1)} s`,
      component === 0 && at(node.sea_upper) !== null && `an upper bound of ${fixed(at(node.sea_upper), 1)} m`,
    ].filter(Boolean);
    return `${fixed(at(node.sea_quoted), 1)} m ${from}${has.length ? `, with ${has.join(" and ")}` : ""}`;
  };
  const totalFrom = () => (DATA.sectors[total.governs] === "ALL" ? "from any direction" : origin(total, total.governs));
  const lacking = DATA.seaNames[0] === "total sea" ? "" : "This answer has no value for the total sea, which must be checked too.";
  return [
    `The ${DATA.returnPeriods[period]}-year design ${DATA.seaNames[0]} at the node is ${described(sea, 0, origin(sea, sea.governs))}.`,
    sea.exposure[sea.governs] === "sheltered" && "The site is sheltered from that sea, so this is only a bound on the height there.",
    total?.governs >= 0 ? `The total sea is ${described(total, 1, totalFrom())}.` : lacking,
  ].filter(Boolean).join(" ");
}

function seaStateTable(node, period, seas) {
  const rows = seas.flatMap((sea, c) =>
    !(sea?.governs >= 0) ? [] : DATA.cases.map((name, k) => [
      `${DATA.seaNames[c]}, ${name}`,
      DATA.sectors[sea.governs],
      element("strong", fixed(node.sea_height[c][sea.governs][period][k], 2)),
      `${fixed(node.sea_period[c][sea.governs][period][k], 1)} (${periodName(node, c)})`,
      fixed(node.sea_direction[c][sea.governs][k], 0),
      k ? "" : fixed(node.sea_upper[c][sea.governs][period], 1),
    ]),
  );
  return rows.length ? table(["Sea state", "Sector", "Height (m)", "Period (s)", "From (°)", "Upper bound (m)"], rows) : "";
}

function shelterCautions(sea, { openKm }) {
  if (sea.governs < 0 || sea.exposure[sea.governs] === "sheltered") return [];
  const [height, direction] = [sea.heights[sea.governs], sea.directions[sea.governs]];
  const hidden = sea.heights.map((own, s) => (sea.exposure[s] === "sheltered" && own > height ? own : 0));
  const [higher, clear] = [hidden.indexOf(Math.max(...hidden)), wayRound(openKm, direction)];
  return [
    clear !== null && `The governing storms come from ${direction}°, a bearing that crosses land. The nearest clear bearing is ${clear}°.`,
    hidden[higher] > 0 &&
      `A higher offshore ${DATA.seaNames[0]} of ${fixed(hidden[higher], 2)} m ${origin(sea, higher)} does not govern, because the site is sheltered from it. ` +
        "A sheltered site is not calm, because swell bends round headlands.",
  ].filter(Boolean);
}

function siteLine({ text, position, servedBy }, index) {
  const node = DATA.nodes[index];
  const where = `longitude ${position[0].toFixed(4)}, latitude ${position[1].toFixed(4)}`;
  const other = servedBy === index ? "" : ` The node that serves it is ${DATA.nodes[servedBy].node_id}.`;
  return `Site: ${text} (${where}), ${distanceKm(position, [node.lon, node.lat]).toFixed(1)} km from this node.${other}`;
}

function answerTable(node, p, sea) {
  const width = 360 / (DATA.sectors.length - 1);
  const from = (name, s) => (name === "ALL" ? name : `${name} ${(360 + (s - 0.5) * width) % 360}–${(s + 0.5) * width}°`);
  const rows = sectorOrder().map((s) => [
    from(DATA.sectors[s], s),
    element("strong", fixed(node.design_height[s][p], 2)),
    fixed(node.design_upper[s][p], 1),
    fixed(node.sea_period[0][s][p][0], 1),
    fixed(node.design_wave_direction[s][p], 0),
    ...(sea.isJudged ? [s === sea.governs ? element("strong", `${sea.exposure[s]}, governs`) : sea.exposure[s]] : []),
  ]);
  const period = `${periodName(node, 0).replace("period", "Period")} (s)`;
  return table(["Waves from", "Height (m)", "Upper bound (m)", period, "Direction (°)", ...(sea.isJudged ? ["Exposure"] : [])], rows);
}

const designText = (height, upper) => (height === null ? "N/A" : `${fixed(height, 2)} (${fixed(upper, 1)})`);

function designCautions(node, period) {
  const flags = flagsOf(node).filter((flag) => !FLAGS_OF_2011.includes(flag));
  const withheld = Object.entries(DATA.designStatuses).flatMap(([status, why]) => {
    const sectors = sectorOrder().filter((s) => node.design_status[s][period] === status);
    if (!sectors.length || flags.includes(status)) return [];
    const seen = sectors.filter((s) => node.greatest_recorded[s] !== null);
    const greatest = seen.map((s) => `${fixed(node.greatest_recorded[s], 2)} m from ${DATA.sectors[s]}`).join(", ");
    const names = sectors.map((s) => DATA.sectors[s]).join(", ");
    return [`${names}: ${why}.${greatest && ` The greatest recorded is ${greatest}.`}`];
  });
  return [...withheld, ...flags.map((flag) => flagText(node, flag))];
}

const flagsOf = (node) => node.flags.split(" ").filter(Boolean);

function flagText(node, flag) {
  const sectors = node.sector_flags.filter(([, flags]) => flags.split(" ").includes(flag)).map(([name]) => name);
  return [sectors.join(", "), DATA.flags[flag]].filter(Boolean).join(": ");
}

function drawDesignCurve(node, sector) {
  const years = DATA.returnPeriods;
  const line = (y, name, style) => ({ x: years, y, name, mode: "lines", line: style });
  const greatest = years.map(() => node.greatest_recorded[sector]);
  return draw(
    "design-curve",
    [
      band(years, node.design_lower[sector], node.design_upper[sector], "95% bounds"),
      line(node.design_height[sector], "Design height", { color: DATA.colours[0] }),
      line(greatest, "Greatest recorded", { color: DATA.colours[1], dash: "dash", width: 1 }),
    ],
    { xaxis: yearsAxis(), yaxis: { title: { text: "Height (m)" } }, legend: LEGEND_ABOVE },
  );
}
