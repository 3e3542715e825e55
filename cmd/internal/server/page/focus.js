// An action often takes away the control that started it: a new result replaces it, or it is hidden or
// disabled. The browser then leaves the focus nowhere, and whoever works by keyboard must find the way back.

import { part } from "./dom.js";

/** Where the focus goes, to the first that can have it. */
const refuges = ["#list [aria-current=true]", "#list button", "#views [aria-current=true]"];

/** @param {Element} element */
const isUsable = (element) => element.checkVisibility() && !element.matches(":disabled, [inert] *");

/**
 * Notes where the focus is. The function that it returns gives the focus a new place, if it has been lost since.
 * @returns {() => void}
 */
export function watchFocus() {
  const before = document.activeElement ?? document.body;
  const wasInPanel = part("vertex").contains(before);
  return () => {
    const now = document.activeElement ?? document.body;
    if (isUsable(before) || (now !== document.body && isUsable(now))) return;
    const others = [...(wasInPanel ? ["#vertex"] : []), ...refuges].map((selector) => document.querySelector(selector));
    const place = others.find((element) => element && isUsable(element));
    if (place instanceof HTMLElement) place.focus({ preventScroll: true });
  };
}

/**
 * Runs a change that builds an element's controls anew, and leaves the focus on the one in the same place.
 * @param {Element} element
 * @param {() => void} rebuild
 */
export function keepingPlace(element, rebuild) {
  const place = element.contains(document.activeElement) ? document.activeElement?.getAttribute("data-place") : null;
  rebuild();
  const control = [...element.querySelectorAll("button")].find((each) => each.dataset.place === place);
  control?.focus({ preventScroll: true });
}
