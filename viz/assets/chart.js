// Draws the charts on the page that wait for this version of the script. It adds
// what JSON cannot hold: tooltips, the theme's colours and the aspect ratio.
// The types mirror those in drawing.go and markup.go.

/**
 * @typedef {{element: string, version: string, served: string, cdn: string, integrity: string}} Settings
 * @typedef {{width: number, height: number, edges: number[], ids: string[], details: string[]}} GraphLayer
 * @typedef {{option: import("echarts").EChartsOption, graph?: GraphLayer}} Drawing
 * @typedef {import("echarts").ECharts} Chart
 * @param {Settings} settings
 */
function start(settings) {
  /** @returns {Promise<typeof import("echarts")>} */
  async function fetchECharts() {
    if (window.echarts?.version === settings.version) return window.echarts;
    const jupyter = document.getElementById("jupyter-config-data");
    const base = jupyter ? JSON.parse(jupyter.textContent).baseUrl : document.body.dataset.baseUrl;
    for (const url of base ? [base + settings.served, settings.cdn] : [settings.cdn]) {
      const response = await fetch(url, { integrity: settings.integrity }).catch(() => null);
      if (!response?.ok) continue;
      // Loading it as a CommonJS module keeps require.js from claiming it.
      const library = {};
      new Function("exports", "module", await response.text())(library, {});
      return (window.echarts ??= library).version === settings.version ? window.echarts : library;
    }
    throw new Error("ECharts could not be loaded. Go online, or run 'gbflab lab' once and make the figure again.");
  }

  /** @param {string[]} lines @returns {HTMLElement} a tooltip in which markup stays text */
  function tooltip(lines) {
    const box = document.createElement("div");
    box.style.cssText = "white-space: pre-wrap; width: max-content; max-width: 22em";
    box.textContent = lines.join("\n");
    return box;
  }

  /** @param {number} exponent @returns {string} */
  function powerOfTen(exponent) {
    return "10" + String(exponent).replace(/./g, (c) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻");
  }

  /** @param {Drawing} drawing */
  function completeCurves({ option }) {
    option.yAxis[0].axisLabel.formatter = powerOfTen;
    option.tooltip.formatter = (points) =>
      tooltip([
        `${option.xAxis[0].name} ${points[0].value[0]}`,
        ...new Set(points.map((point) => `${point.seriesName}: ${point.data.name}`)), // a zero is in two series
      ]);
  }

  /** @param {Drawing} drawing */
  function completeGraph({ option, graph }) {
    const [edges, ...layers] = option.series;
    const positions = [];
    for (const layer of layers) {
      for (const [x, y, node] of layer.data ?? []) positions[node] = [x, y];
      if (layer.label) layer.label.formatter = () => layer.id;
      layer.silent = layer.itemStyle.color === "transparent";
    }
    Object.assign(edges, { data: [], silent: true, large: true, largeThreshold: 1, clip: true });
    for (let i = 0; i < graph.edges.length; i += 2) {
      edges.data.push({ coords: [positions[graph.edges[i]], positions[graph.edges[i + 1]]] });
    }
    option.tooltip.formatter = ({ value: [, , node] }) => tooltip([`node ${graph.ids[node]}`, graph.details[node]]);
    for (const zoom of option.dataZoom) zoom.minSpan = 0.1;
    for (const bar of option.visualMap ?? []) {
      const seriesIndex = option.series.findIndex((series) => series.id === "shaded");
      Object.assign(bar, { seriesIndex, dimension: 3, hoverLink: false, itemWidth: 14, itemHeight: 180 });
    }
  }

  /**
   * Returns axes on which a unit is as long across as up. Zooming takes the same
   * share of each, so it keeps the ratio.
   * @param {Drawing} drawing @param {number} width @param {number} height
   */
  function equalAxes({ option, graph }, width, height) {
    const { left, right, top, bottom } = option.grid[0];
    const across = Math.max(width - left - right, 40), up = Math.max(height - top - bottom, 40);
    const padding = 36; // pixels, for the symbols on the rim
    const unitsPerPixel = Math.max(graph.width / (across - padding), graph.height / (up - padding)) || 1;
    /** @param {number} extent @param {number} pixels */
    const axis = (extent, pixels) => [
      { min: (extent - pixels * unitsPerPixel) / 2, max: (extent + pixels * unitsPerPixel) / 2 },
    ];
    return { xAxis: axis(graph.width, across), yAxis: axis(graph.height, up) };
  }

  /** @param {Drawing} drawing @param {number} width @returns {number} */
  function heightFor({ graph }, width) {
    if (!graph) return 360;
    const natural = ((width - 120) * graph.height) / (graph.width || 1) + 70;
    return Math.round(Math.min(Math.max(natural, 280), 580));
  }

  /** @type {ReturnType<typeof fetchECharts> | undefined} */
  let loading;

  // A custom element learns when a notebook removes or moves its output.
  class ChartElement extends HTMLElement {
    /** @type {string} the drawing, as JSON */ source;
    /** @type {Drawing} */ drawing;
    /** @type {Chart | undefined} */ chart;
    /** @type {string | undefined} the text colour of the last drawing */ ink;

    refresh = () => this.draw().catch((error) => {
      loading = undefined;
      this.disconnectedCallback();
      this.style.height = "auto";
      this.textContent = `This chart was not drawn. ${error.message}`;
    });
    // Waiting a frame keeps a change of height from re-entering the observer.
    resizes = new ResizeObserver(() => requestAnimationFrame(this.refresh));
    themes = new MutationObserver(this.refresh);
    darkMode = matchMedia("(prefers-color-scheme: dark)");

    constructor() {
      super();
      // A plain wheel scrolls the page; with Ctrl, or as a pinch, it zooms.
      this.addEventListener("wheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
      this.addEventListener("mousewheel", (event) => event.ctrlKey || event.stopPropagation(), { capture: true });
      this.addEventListener("dblclick", () => this.chart?.dispatchAction({ type: "dataZoom", start: 0, end: 100 }));
    }

    connectedCallback() {
      this.resizes.observe(this);
      this.themes.observe(document.body, { attributes: true });
      this.darkMode.addEventListener("change", this.refresh);
      this.refresh();
    }

    disconnectedCallback() {
      this.resizes.disconnect();
      this.themes.disconnect();
      this.darkMode.removeEventListener("change", this.refresh);
      this.chart?.dispose();
      this.chart = this.ink = undefined;
    }

    async draw() {
      const echarts = await (loading ??= fetchECharts());
      const width = this.clientWidth;
      if (width === 0) return; // hidden; showing it counts as a resize
      const { color: ink, fontFamily } = getComputedStyle(this);
      const repaint = ink !== this.ink;
      if (!repaint && width === this.chart.getWidth()) return;

      if (repaint) {
        this.ink = ink;
        this.drawing = JSON.parse(this.source, (key, value) =>
          value === "currentColor" && /color$/i.test(key) ? ink : value);
        const { option, graph } = this.drawing;
        option.textStyle = { fontFamily, color: ink };
        // Drawing a few hundred marks a frame takes far longer in all.
        for (const series of option.series) series.progressive = 0;
        Object.assign(option.legend, { pageTextStyle: { color: ink }, pageIconColor: ink });
        option.tooltip.confine = true;
        (graph ? completeGraph : completeCurves)(this.drawing);
      }
      const { option, graph } = this.drawing;
      const height = heightFor(this.drawing, width);
      this.style.height = `${height}px`;
      this.chart ??= echarts.init(this);
      this.chart.resize({ width, height });
      if (repaint) this.chart.setOption(option, { notMerge: true, lazyUpdate: Boolean(graph) });
      if (graph) this.chart.setOption(equalAxes(this.drawing, width, height));
    }
  }

  if (!customElements.get(settings.element)) customElements.define(settings.element, ChartElement);
  // Looking for waiting charts saves ids, which a copied cell would repeat.
  for (const holder of document.querySelectorAll(`.gbflab-chart[data-element="${settings.element}"]`)) {
    const element = document.createElement(settings.element);
    element.source = holder.querySelector("script").textContent;
    element.style.cssText = "display: block; contain: inline-size";
    delete holder.dataset.element;
    holder.replaceChildren(element);
  }
}
