import { Brush } from "./brush";
import { DataPanel } from "./data-panel";
import { byId } from "./dom";
import { MethodForm } from "./method-form";
import { Plot } from "./plot";
import { PRESETS } from "./presets";
import { offerRace } from "./race";
import { readsUnlabelled } from "./scene";
import { Session } from "./session";

const plot = new Plot();
const form = new MethodForm(refit);
const panel = new DataPanel(form, refit);
const session = new Session(plot, form);
const brush = new Brush(plot, panel.sketch, () => {
  panel.press();
  refit();
});

function refit(): void {
  brush.offer(panel.source === panel.sketch, readsUnlabelled(form.method));
  void session.refit(panel.source);
}

byId("threads").textContent = crossOriginIsolated
  ? "This page is cross-origin isolated, so large fits use threads."
  : "This page is not cross-origin isolated, so fits use one thread.";
offerRace();
panel.load(PRESETS[0]);
