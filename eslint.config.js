import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/node_modules/", "dist/", ".tools/"] },
  js.configs.recommended,
  {
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: "error",
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      // Names from users' files must stay text, so nothing may be parsed as markup.
      "no-restricted-properties": [
        "error",
        ...["innerHTML", "outerHTML", "insertAdjacentHTML"].map((property) => ({
          property,
          message: "Build elements and set textContent.",
        })),
      ],
    },
  },
  { files: ["internal/**"], languageOptions: { globals: globals.browser } },
  { ignores: ["internal/**"], languageOptions: { globals: globals.node } },
];
