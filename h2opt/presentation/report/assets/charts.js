// Draws the lines of charts.py and the series of operation.py.
"use strict";

const DAY = 86400000;
const TITLE_PIXELS = 30;
const PANEL_PIXELS = 105;
const LOOKS = {
  line: { mode: "lines" },
  steps: { mode: "lines+markers", line: { shape: "hv" }, marker: { size: 4 } },
  level: { mode: "lines", line: { dash: "dot", width: 1, color: GREY }, hoverinfo: "skip" },
  cloud: { mode: "markers", marker: { size: 4, color: GREY, opacity: 0.35 }, hoverinfo: "skip" },
  points: { mode: "markers", marker: { size: 7, color: COLOURS[0] } },
  star: { mode: "markers", marker: { size: 16, symbol: "star", color: COLOURS[1] } },
};
const TIME = { type: "date", hoverformat: "%Y-%m-%d %H:%M" };

function drawLines(target, chart) {
  const traces = chart.lines.map((line) => ({
    name: escaped(line.name),
    x: line.x,
    y: Array.from(line.y, finiteOrNull),
    ...structuredClone(LOOKS[line.look]),
    ...(line.hover.length && { text: line.hover.map(escaped), hoverinfo: "text" }),
  }));
  const isTime = typeof chart.lines[0].x[0] === "string";
  const isScatter = chart.lines.some((line) => line.hover.length);
  const isShortCount = !isScatter && chart.lines.every((line) => line.x.every((x) => Number.isInteger(x) && x < 8));
  const heights = traces.flatMap((trace) => trace.y).filter((y) => y > 0);
  const decades = Math.log10(Math.max(...heights) / Math.min(...heights));
  const log = { type: "log", tickformat: ",~g", dtick: decades > 3 ? Math.ceil(decades / 8) : "D2" };
  plot(target, traces, {
    xaxis: axis(chart.x_label, isTime ? TIME : isShortCount ? { dtick: 1 } : chart.x_label === "Year" ? { tickformat: "d" } : {}),
    yaxis: axis(chart.y_label, chart.log_y ? log : {}),
    hovermode: isScatter ? "closest" : "x unified",
    showlegend: true,
  });
}

/** plotly leaves out whatever is zero at the end of a time. */
const asTime = (text) => Date.parse(`${text.replace(" ", "T")}${"0000-01-01T00:00".slice(text.length)}Z`);
const asStamp = (time) => new Date(time).toISOString().slice(0, 16);

/** A line for each series of a panel, over its band from lowest to highest where it has one. */
function panelTraces(panel, suffix, times, cut) {
  return panel.bands.flatMap((band, at) => {
    const colour = COLOURS[at % COLOURS.length];
    const common = { x: times, yaxis: `y${suffix}`, mode: "lines", legend: `legend${suffix}`, legendgroup: `${suffix} ${at}` };
    const line = { ...common, name: escaped(band.name), y: cut(band.mean), line: { color: colour, width: 1.3 } };
    line.showlegend = panel.bands.length > 1;
    if (!band.low) return [line];
    const edge = { ...common, line: { width: 0 }, showlegend: false, hoverinfo: "skip" };
    const top = { ...edge, y: cut(band.high), fill: "tonexty", fillcolor: `${colour}2E` };
    return [{ ...edge, y: cut(band.low) }, top, line];
  });
}

/** The room above a panel. On a phone its legend goes under its title, a line for each series. */
const headPixels = (panel) => TITLE_PIXELS + (isNarrow() && panel.bands.length > 1 ? 19 * panel.bands.length + 8 : 0);

/** The series between two times, in detail if those are near enough. */
function drawSeries(target, series, span) {
  const isDetailed = !series.overview || span[1] - span[0] <= series.detail_days * DAY;
  const { times, panels, caption } = isDetailed ? series.detail : series.overview;
  const [from, to] = span.map(asStamp);
  const first = Math.max(times.findLastIndex((time) => time <= from), 0);
  const after = times.findLastIndex((time) => time <= to) + 2;
  const cut = (values) => values.slice(first, after);

  const layout = {
    xaxis: axis(series.time_label, { ...TIME, range: [from, to], anchor: "free", position: 0 }),
    margin: { l: 60, r: 10, t: 10, b: 55 },
    hovermode: "x unified",
    showlegend: true,
    annotations: [],
  };
  const heads = panels.map(headPixels);
  const whole = heads.reduce((sum, head) => sum + head + PANEL_PIXELS, 0);
  target.style.height = `${65 + whole}px`;
  layout.height = 65 + whole;
  let used = 0;
  const traces = panels.flatMap((panel, at) => {
    const suffix = at ? at + 1 : "";
    used += heads[at] + PANEL_PIXELS;
    const domain = [1 - (used - 5) / whole, 1 - (used - PANEL_PIXELS) / whole];
    layout[`yaxis${suffix}`] = axis(panel.unit, { domain, fixedrange: true, nticks: 4 });
    const place = { x: 0, y: domain[1], yanchor: "bottom" };
    const title = { text: `<b>${escaped(panel.title)}</b>`, showarrow: false, yshift: heads[at] - TITLE_PIXELS + 2 };
    layout.annotations.push({ ...title, ...place, xref: "paper", yref: "paper", xanchor: "left" });
    const side = isNarrow() ? { font: { size: 10 }, orientation: "v", tracegroupgap: 0 } : { x: 1, xanchor: "right" };
    layout[`legend${suffix}`] = { ...LEGEND, ...place, ...side, bgcolor: "#0000", traceorder: "normal" };
    return panelTraces(panel, suffix, cut(times), cut);
  });
  byId("series-note").textContent = caption;
  return plot(target, traces, layout);
}

function startSeries(target, series) {
  const whole = [series.detail.times[0], series.detail.times.at(-1)].map(asTime);
  let span = whole;
  const zoomTo = (from, length) => {
    const kept = Math.min(length, whole[1] - whole[0]);
    const start = Math.min(Math.max(from, whole[0]), whole[1] - kept);
    span = [start, start + kept];
    return drawSeries(target, series, span);
  };
  const onZoom = (change) => {
    const [from, to] = [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    if (from && to) zoomTo(asTime(from), asTime(to) - asTime(from));
    else if (change["xaxis.autorange"] || change["xaxis.range"]) zoomTo(0, Infinity);
  };
  const actions = {
    "Whole period": () => zoomTo(0, Infinity),
    Month: () => zoomTo(span[0], 31 * DAY),
    Week: () => zoomTo(span[0], 7 * DAY),
    Earlier: () => zoomTo(2 * span[0] - span[1], span[1] - span[0]),
    Later: () => zoomTo(span[1], span[1] - span[0]),
  };
  const buttons = Object.entries(actions).map(([name, onclick]) => element("button", { onclick }, name));
  byId("zooms").append(...buttons);
  target.style.height = `${65 + (TITLE_PIXELS + PANEL_PIXELS) * series.detail.panels.length}px`;
  drawnOnDemand(target, () => drawSeries(target, series, span).then(() => target.on("plotly_relayout", onZoom)));
}

for (const target of document.querySelectorAll("[data-chart]")) {
  const chart = DATA.charts[target.dataset.chart];
  drawnOnDemand(target, () => drawLines(target, chart));
}
if (DATA.series) startSeries(byId("series"), DATA.series);
