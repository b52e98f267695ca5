import { button, html } from "./dom.ts";

export interface Shortcut {
  /** As `KeyboardEvent.key` gives them. */
  readonly keys: readonly string[];
  readonly meaning: string;
  act(key: string): void;
}

const SCROLLING_KEYS = ["ArrowUp", "ArrowDown", "PageUp", "PageDown", "Home", "End"];
const KEY_CAPS: Readonly<Record<string, string>> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  PageUp: "Page Up",
  PageDown: "Page Down",
  Escape: "Esc",
};

/** A field keeps all its keys, and a pane that has the focus keeps those that scroll. */
function belongsToTarget({ target, key }: KeyboardEvent): boolean {
  if (!(target instanceof Element)) return false;
  if (target.closest("dialog, textarea, select, [contenteditable], input:not([type=range])")) return true;
  return SCROLLING_KEYS.includes(key) && target.closest(".pane .body, .headline") !== null;
}

function showHelp(shortcuts: readonly Shortcut[]): void {
  const rows = shortcuts.flatMap(({ keys, meaning }) => [
    html("dt", "", ...keys.map((key) => html("kbd", "", KEY_CAPS[key] ?? key))),
    html("dd", "", meaning),
  ]);
  const close = button("close", "×", () => dialog.close(), "Close");
  const note = html("p", "faint", "After a click in a pane, the keys that scroll move that pane.");
  const dialog = html("dialog", "help", html("h2", "", "Keys", close), html("dl", "", ...rows), note);
  dialog.addEventListener("close", () => dialog.remove());
  document.body.appendChild(dialog).showModal();
}

/** Listens for these keys, and for `?`, which lists them. */
export function bindKeys(shortcuts: readonly Shortcut[]): void {
  const all = [...shortcuts, { keys: ["?"], meaning: "This list", act: () => showHelp(shortcuts) }];
  document.addEventListener("keydown", (event) => {
    const shortcut = all.find(({ keys }) => keys.includes(event.key));
    if (shortcut === undefined || event.altKey || event.ctrlKey || event.metaKey || belongsToTarget(event)) return;
    event.preventDefault();
    shortcut.act(event.key);
  });
}
