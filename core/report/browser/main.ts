/** The script of `report.html`. Names reach the page only as text nodes, here and in Plot. */
import type { PageData } from "../html/page-data.ts";
import { element } from "./dom.ts";
import { drawExperiment } from "./experiment-charts.ts";
import { showLayout } from "./layout-view.ts";
import { drawRun } from "./run-charts.ts";

const data: PageData = JSON.parse(element("data").textContent);
if (data.kind === "experiment") drawExperiment(data);
else {
  drawRun(data);
  if (data.layout !== undefined) showLayout(data.layout);
}
