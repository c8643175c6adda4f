"use strict";
// Users' text is only ever read from the page, and written back as text.

const findings = [...document.querySelectorAll(".finding")];
const form = document.getElementById("filters");
const search = document.getElementById("search");
const menus = ["check", "file", "level"].map((id) => document.getElementById(id));
const summaries = findings.map((one) => one.querySelector("summary").textContent.toLowerCase());
const levelNames = { 1: "certain", 2: "likely" };

function fillMenu(menu) {
  const counts = new Map();
  for (const finding of findings) {
    const value = finding.dataset[menu.id];
    counts.set(value, (counts.get(value) || 0) + 1);
  }
  const options = document.createDocumentFragment();
  for (const value of [...counts.keys()].sort()) {
    const name = (menu.id === "level" && levelNames[value]) || value;
    options.append(new Option(`${name} (${counts.get(value)})`, value));
  }
  menu.append(options);
}

function applyFilters() {
  const words = search.value.toLowerCase().split(/\s+/);
  const chosen = menus.filter((menu) => menu.selectedIndex > 0).map((menu) => [menu.id, menu.value]);
  let shown = 0;
  findings.forEach((finding, index) => {
    finding.hidden = !(chosen.every(([key, value]) => finding.dataset[key] === value) &&
                       words.every((word) => summaries[index].includes(word)));
    shown += !finding.hidden;
  });
  document.getElementById("shown").value = `${shown} of ${findings.length} shown`;
}

function foldAll() {
  const shown = findings.filter((finding) => !finding.hidden);
  const opens = shown.some((finding) => !finding.open);
  for (const finding of shown) finding.open = opens;
}

// The namespace comes from an element that the HTML parser made, so the page names no address.
const svgTemplate = document.createElement("template");
svgTemplate.innerHTML = '<svg class="arrows" aria-hidden="true"><path/><polygon/></svg>';

// An arrow in the margin leads from each step to the next.
function drawArrows(path) {
  path.querySelector(".arrows")?.remove();
  const origin = path.getBoundingClientRect();
  const points = [...path.querySelectorAll(".step")]
    .filter((step) => step.dataset.number !== "0")
    .sort((a, b) => a.dataset.number - b.dataset.number)
    .map((step) => {
      const box = step.getBoundingClientRect();
      return { x: step.parentNode.getBoundingClientRect().left - origin.left,
               y: box.top + box.height / 2 - origin.top };
    });
  const svg = svgTemplate.content.firstChild.cloneNode(true);
  const [line, head] = [...svg.children];
  svg.replaceChildren();
  points.slice(1).forEach((to, index) => {
    const from = points[index];
    const left = Math.min(from.x, to.x) - (to.y > from.y ? 22 : 34);
    const y = to.y - 3;
    svg.appendChild(line.cloneNode()).setAttribute(
      "d", `M${from.x} ${from.y + 3}C${left} ${from.y + 3} ${left} ${y} ${to.x - 6} ${y}`);
    svg.appendChild(head.cloneNode()).setAttribute(
      "points", `${to.x},${y} ${to.x - 7},${y - 4} ${to.x - 7},${y + 4}`);
  });
  path.append(svg);
}

// A path gets its size when its finding is opened or scrolled into view, and again on resizing.
const sizes = new ResizeObserver((entries) => entries.forEach((entry) => drawArrows(entry.target)));

function watchIfOpen(finding) {
  if (finding.open) sizes.observe(finding.querySelector(".path"));
}

menus.forEach(fillMenu);
findings.forEach(watchIfOpen);
document.addEventListener("toggle", (event) => watchIfOpen(event.target), true);
form.addEventListener("input", applyFilters);
form.addEventListener("change", applyFilters);
form.addEventListener("submit", (event) => event.preventDefault());
document.getElementById("fold").addEventListener("click", foldAll);
form.hidden = findings.length === 0;
applyFilters();
