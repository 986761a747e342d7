import js from "@eslint/js";
import globals from "globals";

const markupSinks = ["innerHTML", "outerHTML", "insertAdjacentHTML", "setHTMLUnsafe", "write"];

// Paths count from the top of the repository, since the page is outside this package.
export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-eval": "error" } },
  {
    files: ["crates/inspect/page/*.js"],
    languageOptions: { globals: { ...globals.browser, acquireVsCodeApi: "readonly" } },
    rules: {
      "no-restricted-properties": ["error", ...markupSinks.map((property) => ({ property, message: "Program text must stay text." }))],
    },
  },
  { files: ["xtask/browser/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
