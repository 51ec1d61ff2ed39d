// The explorer's controls, and what follows from them: the map, the readout and the months.
"use strict";

const NOT_REPRICED = "cannot be re-priced on this page";
const OFF_MONTHS = "The months hold for the study's own what-ifs alone. Press Reset to see them.";

class Explorer {
  constructor(data) {
    this.data = data;
    this.labels = data.labels;
    if (data.months) widenMonths(data);
    for (const each of [...data.axes, ...data.sliders]) each.label = data.labels[each.name];
    this.axes = data.axes.filter((each) => each.stops.length > 1);
    this.sizes = data.axes.filter((each) => data.variables.includes(each.name) && !data.tuned.includes(each.name));
    const directed = data.kpis.filter((kpi) => kpi.better && !data.goals.some((goal) => goal.column === kpi.name));
    this.aims = [...data.goals, ...directed.map((kpi) => ({ column: kpi.name, sign: kpi.better === "lower" ? 1 : -1 }))];
    this.redrawMap = drawnOnDemand(byId("map"), () => this.drawMap());
    this.redrawMonths = data.months ? drawnOnDemand(byId("month-chart"), () => this.drawMonths()) : () => {};

    this.inputs = new Map([...this.axes, ...data.sliders].map((each) => [each, this.addSlider(each)]));
    byId("controls").addEventListener("input", (event) => this.onInput(event.target));
    byId("restore").addEventListener("click", () => this.reset());
    this.reset();
  }

  addSlider(each) {
    const input = element("input", { type: "range", id: `slider-${each.name}`, min: 0, max: each.stops.length - 1 });
    const name = element("span", {}, each.label.words);
    byId("sliders").append(element("label", { title: each.label.meaning, htmlFor: input.id }, name, element("output"), input));
    return input;
  }

  /** Fills a list with [value, text] options. It is hidden where there is nothing to choose. */
  offer(id, options, chosen = options[0]?.[0]) {
    byId(id).replaceChildren(...options.map(([value, text]) => new Option(text, value)));
    byId(id).value = options.some(([value]) => value === chosen) ? chosen : options[0]?.[0];
    byId(id).parentElement.hidden = options.length < 2;
  }

  /** The figures of a month or of the period: the goals first, then what the constraints read, then the headline KPIs. */
  figures(month) {
    const { goals, statistics, kpis, columns, months } = this.data;
    const names = [...goals.map((goal) => goal.column), ...statistics, ...[...kpis.filter((kpi) => kpi.headline), ...kpis].map((kpi) => kpi.name)];
    return [...new Set(names)].filter((name) => name in (month ? months.columns[month] : columns));
  }

  offerFigures(chosen) {
    this.offer("kpi", this.figures(byId("period").value).map((name) => [name, titled(this.labels[name])]), chosen);
  }

  describe(aim) {
    const { words } = this.labels[aim.column];
    const isAcronym = /^.[A-Z]/.test(words);
    return `${aim.sign < 0 ? "highest" : "lowest"} ${isAcronym ? words : words[0].toLowerCase() + words.slice(1)}`;
  }

  reset() {
    const axes = this.axes.map((each) => [each.name, each.label.words]);
    const months = Object.keys(this.data.months?.columns ?? {});
    this.offer("across", axes);
    this.offer("up", axes, axes[1]?.[0]);
    this.offer("view", (axes.length > 1 ? Object.keys(VIEWS) : ["Lines"]).map((name) => [name, name]));
    this.offer("period", [["", "Whole"], ...months.map((name) => [name, name])]);
    this.offer("aim", this.aims.map((aim, at) => [String(at), this.describe(aim)]));
    this.offerFigures();
    for (const [each, input] of this.inputs) input.value = each.start;
    byId("follow").checked = true;
    this.update();
  }

  onInput(control) {
    if (this.sizes.some((each) => this.inputs.get(each) === control)) byId("follow").checked = false;
    if (control.id === "period") this.offerFigures(byId("kpi").value);
    // Choosing the other list's axis swaps the two.
    if (byId("across").value === byId("up").value && this.up) {
      if (control.id === "across") byId("up").value = this.across.name;
      else byId("across").value = this.up.name;
    }
    this.update();
  }

  update() {
    const named = (id) => this.axes.find((each) => each.name === byId(id).value);
    this.across = named("across");
    this.up = this.axes.length > 1 ? named("up") : null;
    this.month = byId("period").value;
    this.aim = this.month ? this.data.months.aim : this.aims[byId("aim").value];
    byId("aim").disabled = Boolean(this.month);

    const position = (each) => [each.name, Number(this.inputs.get(each)?.value ?? 0)];
    const positions = Object.fromEntries([...this.data.axes, ...this.data.sliders].map(position));
    this.grid = new Grid(this.data, positions);
    this.best = this.grid.best(this.aim, this.month);
    this.hasBest = this.best !== null && this.best >= 0;
    if (this.hasBest && byId("follow").checked) {
      for (const each of this.sizes) positions[each.name] = this.grid.position(this.best, each);
    }
    for (const [each, input] of this.inputs) this.showSlider(each, input);
    const sliding = this.sizes.filter((each) => this.inputs.get(each)?.parentElement.hidden === false);
    byId("follow").parentElement.hidden = !sliding.length;

    byId("verdict").replaceChildren(...this.verdict());
    this.showReadout();
    this.redrawMap();
    this.redrawMonths();
  }

  showSlider(each, input) {
    const position = this.grid.positions[each.name];
    const isSize = this.sizes.includes(each);
    input.value = position;
    input.ariaValueText = input.previousSibling.textContent = withUnit(each.label, each.stops[position]);
    input.parentElement.hidden = isSize && (each === this.across || each === this.up);
    input.parentElement.classList.toggle("moved", !isSize && position !== each.start);
  }

  size(row, each) {
    return each.stops[this.grid.position(row, each)];
  }

  verdict() {
    const aim = `${this.describe(this.aim)}${this.month ? ` in ${this.month}` : ""}`;
    if (this.month && this.grid.isOffMonths()) return [OFF_MONTHS];
    if (this.best === null) {
      const cause = this.grid.feasible ? this.labels[this.aim.column].words : "A constraint";
      return [`${cause} ${NOT_REPRICED}, so no design is marked. Run the study at these prices.`];
    }
    if (!this.hasBest) {
      const { words } = this.labels[this.aim.column];
      return [`No design on this grid ${this.data.constraints.length ? "meets the constraints and " : ""}has a finite value of ${words}.`];
    }
    const sizes = this.sizes.map((each) => `${each.label.words}\u00a0=\u00a0${withUnit(each.label, this.size(this.best, each))}`);
    const value = withUnit(this.labels[this.aim.column], this.grid.figure(this.aim.column, this.best, this.month));
    const among = this.data.constraints.length ? " within the constraints" : "";
    return [`On this grid, the ${aim}${among} is `, element("b", {}, value), sizes.length ? `, with ${sizes.join(", ")}.` : "."];
  }

  /** Every figure of one design: the one pointed at, or else the best, or else the sliders'. */
  showReadout(pointed) {
    const row = pointed ?? (this.hasBest ? this.best : this.grid.row());
    const line = (name, className, [text, unit]) => {
      const { words, meaning } = this.labels[name];
      const cells = [words, text, unit].map((cell) => element("td", {}, cell));
      const made = element("tr", { className, title: meaning }, ...cells);
      made.dataset.name = name;
      return made;
    };
    const figures = this.figures(this.month).map((name) => {
      const value = this.grid.figure(name, row, this.month);
      if (value === null) return line(name, "stale", ["not re-priced", ""]);
      return line(name, name === byId("kpi").value ? "shown" : "", show(this.labels[name], value));
    });
    const sizes = this.data.axes.filter((each) => !this.data.tuned.includes(each.name)).map((each) => line(each.name, "size", show(each.label, this.size(row, each))));
    byId("readout").replaceChildren(...sizes, ...figures);
    const title = row === this.best ? "Best on the grid" : "This design";
    const miss = this.grid.feasible?.[row] === 0 ? " misses a constraint" : "";
    byId("readout-title").textContent = `${title}${miss}${this.month ? `, ${this.month}` : ""}`;
  }

  slice(name, values) {
    const { across, up, grid } = this;
    const label = this.labels[name];
    const rows = (up ? [...up.stops.keys()] : [0]).map((j) =>
      Array.from(across.stops, (_, i) => grid.row({ [across.name]: i, ...(up && { [up.name]: j }) })),
    );
    const each = (convert) => rows.map((line) => line.map(convert));
    const says = (own, value) => `${own.words}: ${withUnit(own, value)}`;
    const sides = up ? [across, up] : [across];
    const hover = (row) => [...sides.map((side) => says(side.label, this.size(row, side))), says(label, grid.figure(name, row, this.month))];
    const bestLine = rows.findIndex((line) => line.includes(this.best));
    return {
      across,
      up,
      label,
      rows,
      sign: this.aims.find((aim) => aim.column === name)?.sign ?? -1,
      z: each((row) => finiteOrNull(label.scale * values[row])),
      hover: each((row) => escaped(hover(row).join("\n"))),
      feasible: each((row) => grid.feasible?.[row] !== 0),
      best: bestLine < 0 ? [] : [[rows[bestLine].indexOf(this.best), bestLine]],
      found: this.foundIn(sides),
    };
  }

  /** The search's design, where it lies between the grid's points and near the slice in view. */
  foundIn(sides) {
    const { found, axes } = this.data;
    if (!found || this.month || this.grid.isRepriced || !sides.every((each) => each.name in found)) return null;
    const isNear = (each) => {
      const position = this.grid.positions[each.name];
      return each.name in found ? Math.abs(placeOf(each, found[each.name]) - position) < 1 : position === each.start;
    };
    const isOnGrid = sides.every((each) => each.stops.includes(found[each.name]));
    const others = axes.filter((each) => each.stops.length > 1 && !sides.includes(each));
    return !isOnGrid && others.every(isNear) ? found : null;
  }

  drawMap() {
    const [target, name] = [byId("map"), byId("kpi").value];
    const isOff = this.month && (this.grid.isOffMonths() || [this.across, this.up].some((each) => this.data.months.held.includes(each?.name)));
    const values = isOff ? null : this.grid.values(name, this.month);
    const slice = values && this.slice(name, values);
    const { words } = this.labels[name];
    const cells = slice ? slice.z.flat() : [];
    const notes = [
      "Point at a design for all its figures.",
      slice?.found ? "The search is not held to the grid, and can beat it." : "",
      cells.includes(null) ? "Blanks have no finite value." : "",
      slice && this.hasBest && !slice.best.length ? "The best design lies outside this slice." : "",
    ];
    byId("map-note").textContent = notes.join(" ");
    if (cells.every((value) => value === null)) {
      const text = escaped(isOff ? OFF_MONTHS.replace(". ", ".\n") : slice ? `${words} has no finite value here.` : `${words} ${NOT_REPRICED}.\nReset the prices to see it.`);
      const annotations = [{ text, showarrow: false, xref: "paper", yref: "paper", font: { color: GREY, size: 14 } }];
      plot(target, [], { xaxis: { visible: false }, yaxis: { visible: false }, annotations });
      return;
    }
    const [traces, layout] = VIEWS[byId("view").value](slice, target.clientWidth);
    plot(target, traces, { showlegend: true, ...layout });
    const onPoint = ({ points: [point] }) => {
      const onSurface = [slice.up && shownStops(slice.up).indexOf(point.y), shownStops(slice.across).indexOf(point.x)];
      const places = { heatmap: point.pointNumber, surface: onSurface, scatter: [point.curveNumber, point.pointNumber] };
      const [j, i] = places[point.fullData.type] ?? [];
      this.showReadout(slice.rows[j]?.[i]);
    };
    for (const event of ["plotly_hover", "plotly_click"]) {
      target.removeAllListeners(event);
      target.on(event, onPoint);
    }
    // The last design stays while the pointer crosses to the readout to scroll it.
    target.closest(".explorer").onmouseleave = () => this.showReadout();
  }

  drawMonths() {
    const { aim, columns } = this.data.months;
    const label = this.labels[aim.column];
    const names = Object.keys(columns);
    const bests = names.map((month) => this.grid.best(aim, month));
    const overall = this.grid.best(this.aims[byId("aim").value]);
    const valueOf = (row, month) => this.grid.figure(aim.column, row, month) ?? NaN;
    const bars = (name, rowAt) => ({
      type: "bar",
      name,
      x: names.map((month) => month.slice(0, 3)),
      y: names.map((month, at) => finiteOrNull(label.scale * valueOf(rowAt(at), month))),
    });
    const traces = [bars("The month's best design", (at) => bests[at]), bars("The period's best design", () => overall)];
    const xaxis = axis("", { tickangle: 0, tickfont: { size: isNarrow() ? 9 : 12 } });
    plot(byId("month-chart"), traces, { xaxis, yaxis: axis(titled(label)), hovermode: "x unified" });

    const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
    const lines = names.map((month, at) => {
      const row = bests[at];
      if (row === null || row < 0) {
        const why = { className: "stale", colSpan: this.sizes.length + 1 };
        return element("tr", {}, element("td", {}, month), element("td", why, this.grid.isOffMonths() ? "only at the study's own what-ifs" : row === null ? "not re-priced" : "no feasible design"));
      }
      const sizes = this.sizes.map((each) => show(each.label, this.size(row, each))[0]);
      return line("td", [month, show(label, valueOf(row, month))[0], ...sizes]);
    });
    const header = line("th", ["Month", titled(label), ...this.sizes.map((each) => titled(each.label))]);
    byId("month-table").replaceChildren(header, ...lines);
  }
}

if (DATA.explorer) new Explorer(DATA.explorer);
