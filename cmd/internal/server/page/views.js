// The table of views, and their tabs.

/** @import { Question } from "./questions.js" */
import { showAbout } from "./about.js";
import { debtsQuestion, nettingQuestion, packingQuestion, showNetting, showPacking } from "./acting.js";
import { button, fill, part } from "./dom.js";
import { cutQuestion, groupsQuestion, showGroups } from "./groups.js";
import { logQuestion, showLive } from "./live.js";
import { cyclesQuestion } from "./questions.js";
import { rankingQuestion, showRanking } from "./ranking.js";
import { ringsSeen, showPaths, showRings } from "./rings.js";
import { address, given, go, loggedIndexes, opened, towards } from "./state.js";

/**
 * @typedef {object} View
 * @property {string} name in the address
 * @property {string} label
 * @property {string} [hint]
 * @property {() => boolean} [isOffered] for this graph
 * @property {() => Promise<boolean>} show fills the list, and says whether that went well
 * @property {() => Question[]} questions the first is that of the list
 * @property {string[]} usual the fields that stand in front even when they are empty; with none, it has no form
 * @property {() => number} [seen] the least number of cycles that its list proves; without it, the view has a headline in place of counts
 * @property {string[]} [parts] of the page, which only it has
 */

const usual = ["min_length", "max_length", "order", "window", "ratio", "min_amount", "where", "chronological", "distinct"];
const ofRings = ["through", "avoid", ...usual];
const none = () => 0;

/** @type {View[]} */
const views = [
  { name: "", label: "Rings", show: showRings, questions: () => [cyclesQuestion()], usual: ofRings, seen: ringsSeen },
  {
    name: "paths", label: "Paths", show: showPaths, questions: () => [{ ...cyclesQuestion(), route: "paths" }],
    usual: ["from", "to", ...usual], seen: ringsSeen,
  },
  { name: "groups", label: "Groups", show: showGroups, questions: () => [groupsQuestion(), ...cutQuestion()], usual: ofRings, seen: none },
  { name: "vertices", label: "Vertices", show: showRanking, questions: () => [rankingQuestion()], usual: ofRings, seen: none, parts: ["ranking"] },
  {
    name: "net", label: "Netting", hint: "Clear debts that go round", isOffered: () => !opened.graph.undirected && opened.graph.with_amount > 0,
    show: showNetting, questions: () => [nettingQuestion(), debtsQuestion()], usual: ["avoid", "since", "until", "min_amount", "same", "where"],
  },
  {
    name: "pack", label: "Packing", hint: "Choose rings that share nothing", show: showPacking, questions: () => [packingQuestion()],
    usual: ofRings.filter((name) => name !== "order"), parts: ["packing"],
  },
  {
    name: "live", label: "Live", hint: "The newest cycles of an index, as they come", isOffered: () => loggedIndexes().length > 0,
    show: showLive, questions: logQuestion, usual: [], parts: ["following"],
  },
  { name: "graph", label: "About", show: showAbout, questions: () => [cyclesQuestion()], usual: ofRings, seen: none, parts: ["about"] },
];

export const currentView = () => views.find(({ name }) => name === given("view")) ?? views[0];

const tabs = views.map(({ name, label, hint = "" }) => {
  const tab = Object.assign(button("", () => go(towards(name)), label), { title: hint });
  tab.dataset.view = name;
  return tab;
});
fill(part("views"), ...tabs);

export function showTabs() {
  const current = currentView();
  views.forEach((view, i) => {
    tabs[i].hidden = view !== current && view.isOffered?.() === false;
    tabs[i].setAttribute("aria-current", String(view === current));
    for (const id of view.parts ?? []) part(id).hidden = view !== current;
  });
  for (const id of ["views", "find", "results"]) part(id).hidden = false;
  part("workspace").dataset.view = current.name;
  const isThrough = current.usual.includes("through") && given("through");
  document.title = `${current.label}${isThrough ? ` through ${address().getAll("through").join(", ")}` : ""} · lcdb`;
}
