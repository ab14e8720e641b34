"use strict";

const byId = id => document.getElementById(id);
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const [form, search, standing, kind, expand, theme] = ["filters", "search", "status", "kind", "expand", "theme"].map(byId);
const groups = all(".group").map(section => ({ section, items: all(".item", section) }));
const shownCards = () => all(".group:not([hidden]) .card:not([hidden])");

const texts = new Map();
function textOf(item) {
  if (!texts.has(item))
    texts.set(item, all("[data-search]", item).map(part => part.dataset.search || part.textContent).join("\n").toLowerCase());
  return texts.get(item);
}

function filter() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  let shown = 0, total = 0;
  for (const { section, items } of groups) {
    for (const item of items) {
      item.hidden = !((!standing.value || section.id === standing.value)
        && (!kind.value || item.dataset.kind === kind.value)
        && words.every(word => textOf(item).includes(word)));
    }
    const left = items.filter(item => !item.hidden).length;
    section.hidden = left === 0;
    shown += left;
    total += items.length;
  }
  const isFiltered = words.length > 0 || standing.value || kind.value;
  byId("matches").textContent = !isFiltered ? "" : shown ? `Showing ${shown} of ${total}.` : "Nothing matches. Press Esc to clear the filters.";
  labelExpand();
}

function clearFilters() {
  form.reset();
  filter();
}

function labelExpand() {
  expand.textContent = document.querySelector(".card:not([hidden], [open])") ? "Expand all" : "Collapse all";
}

// A link may lead to something that is filtered out or folded.
function reveal(hash) {
  const target = byId(hash.slice(1));
  if (!target)
    return;
  if (target.closest("[hidden]"))
    clearFilters();
  if (target.matches(".card")) {
    target.open = true;
    target.querySelector("summary").focus({ preventScroll: true });
  }
  target.scrollIntoView();
}

function step(by) {
  const cards = shownCards();
  const card = cards[cards.indexOf(document.activeElement.closest(".card")) + by];
  card?.querySelector("summary").focus({ preventScroll: true });
  card?.scrollIntoView({ block: "nearest" });
}

// Storage is refused in a sandboxed frame, which is how some CI servers show a report.
function remembered(action) {
  try { return action(localStorage); } catch { return null; }
}

const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
function showTheme(choice = remembered(storage => storage.getItem("leakcheck-theme"))) {
  const isDark = choice ? choice === "dark" : systemIsDark.matches;
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  theme.setAttribute("aria-pressed", isDark);
}

theme.addEventListener("click", () => {
  const choice = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
  remembered(storage => storage.setItem("leakcheck-theme", choice));
  showTheme(choice);
});
systemIsDark.addEventListener("change", () => showTheme());
form.addEventListener("input", filter);
form.addEventListener("submit", event => {
  event.preventDefault();
  step(1);
});
expand.addEventListener("click", () => {
  const open = shownCards().some(card => !card.open);
  shownCards().forEach(card => card.open = open);
});
document.addEventListener("toggle", labelExpand, true);
document.addEventListener("click", event => reveal(event.target.closest("a[href]")?.hash ?? ""));
addEventListener("hashchange", () => reveal(location.hash));
document.addEventListener("keydown", event => {
  const shortcuts = event.target.matches("input, select") ? {} : { "/": () => search.focus(), j: () => step(1), k: () => step(-1) };
  const action = event.key === "Escape" ? clearFilters : shortcuts[event.key];
  if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
    event.preventDefault();
    action();
  }
});

groups.forEach(({ section }) => standing.add(new Option(section.dataset.name, section.id)));
form.hidden = byId("keys").hidden = groups.length === 0;
theme.hidden = false;
showTheme();
labelExpand();
reveal(location.hash);
