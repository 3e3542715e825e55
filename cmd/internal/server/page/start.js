// The page starts here. It loads its other modules only once it has asked for the first rings, so that the
// server searches meanwhile.

import "./token.js";
import { firstAsked } from "./opening.js";

const parsed = new Promise((resolve) => (document.readyState === "loading" ? document.addEventListener("readystatechange", resolve) : resolve(true)));
void Promise.all([firstAsked, parsed]).then(() => import("./main.js")); // which reports any error
