import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["internal/app/server/page/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["internal/dev/bench/*.js"], languageOptions: { globals: globals.node } },
];
