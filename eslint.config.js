import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  { files: ["cmd/internal/server/page/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["cmd/internal/bench/*.js"], languageOptions: { globals: globals.node } },
];
