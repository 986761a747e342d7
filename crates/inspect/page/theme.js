// Light or dark: as the editor or the system has it, until the user chooses.
import { byId } from "./dom.js";
import { editor } from "./editor.js";

/** @param {() => void} repaint */
export function followTheme(repaint) {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const { classList } = document.body;
  let isDark = false;
  /** @param {boolean} dark */
  const apply = (dark) => {
    isDark = dark;
    document.documentElement.dataset.theme = dark ? "dark" : "light";
    byId("theme").textContent = dark ? "Light theme" : "Dark theme";
    repaint();
  };
  const follow = () => {
    // The light high-contrast theme has both of its classes.
    const isLight = classList.contains("vscode-light") || classList.contains("vscode-high-contrast-light");
    const isKnown = isLight || classList.contains("vscode-dark") || classList.contains("vscode-high-contrast");
    apply(editor && isKnown ? !isLight : system.matches);
  };
  system.addEventListener("change", follow);
  if (editor) new MutationObserver(follow).observe(document.body, { attributeFilter: ["class"] });
  byId("theme").addEventListener("click", () => apply(!isDark));
  follow();
}
