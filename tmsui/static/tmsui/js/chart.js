// <tms-chart data-figure="..."> draws itself. plotly.js is large, so it loads only when a chart is shown.

let loading;

function loadPlotly() {
  loading ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = document.body.dataset.plotly;
    script.addEventListener("load", () => resolve(window.Plotly));
    script.addEventListener("error", () => {
      loading = undefined;
      reject(new Error("The plotting library could not be loaded."));
    });
    document.head.append(script);
  });
  return loading;
}

const OPTIONS = {
  displaylogo: false,
  modeBarButtons: [["toImage", "zoom2d", "pan2d", "resetScale2d"]],
  toImageButtonOptions: { filename: "chart", scale: 2 },
};

function followLink({ points: [point] }) {
  const link = point.customdata ?? point.data.meta;
  if (typeof link === "string" && link) window.location.assign(link);
}

class Chart extends HTMLElement {
  #width = 0;
  #plot;
  #watcher = new ResizeObserver(() => requestAnimationFrame(() => this.#draw()));

  connectedCallback() {
    this.#watcher.observe(this);
  }

  disconnectedCallback() {
    this.#watcher.disconnect();
    if (this.#plot) window.Plotly.purge(this.#plot);
    this.#plot = undefined;
    this.#width = 0;
  }

  // A chart in a closed tab has no width, and is drawn when the tab opens.
  async #draw() {
    if (!this.clientWidth) return;
    const Plotly = await loadPlotly();
    const width = this.clientWidth;
    if (!width || width === this.#width) return;
    this.#width = width;
    const { data, layout } = JSON.parse(this.dataset.figure);
    if (this.#plot) Plotly.purge(this.#plot);
    const plot = (this.#plot = document.createElement("div"));
    this.replaceChildren(plot);
    try {
      await Plotly.newPlot(plot, data, { ...layout, width }, OPTIONS);
      plot.on("plotly_click", followLink);
    } catch (error) {
      if (plot.isConnected) throw error; // otherwise newer content replaced it while it was drawn
    }
  }
}

customElements.define("tms-chart", Chart);
