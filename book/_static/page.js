// A chapter's form and editors are modules, which a browser loads only from a server.
document.addEventListener("DOMContentLoaded", () => {
  const chapter = document.querySelector("meta[name=fertlib-chapter]")?.getAttribute("content");
  if (!chapter) return;
  if (location.protocol !== "file:") {
    import("./live/main.js").then((live) => live.start(chapter));
    return;
  }
  const note = document.createElement("p");
  note.className = "fertlib-note fertlib-control";
  note.textContent =
    "To change these values and run the chapter here, serve this folder: " +
    "python -m http.server --bind 127.0.0.1 --directory _build/html";
  document.querySelector(".tag_parameters")?.after(note);
});

window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  reachByKeyboard();
});

// Lets the keyboard reach whatever scrolls sideways: wide equations, code and tables.
function reachByKeyboard() {
  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      if (target.scrollWidth > target.clientWidth) target.setAttribute("tabindex", "0");
    }
  });
  const boxes =
    "article :is(div.math, mjx-container[display], pre, .pst-scrollable-table-container)";
  for (const box of document.querySelectorAll(boxes)) sizes.observe(box);
}

// Turns the single-page build into a printable book. `fertlib build --pdf` calls it.
// biome-ignore lint/correctness/noUnusedVariables: Python calls it.
function prepareForPrint() {
  for (const folded of document.querySelectorAll(".toggle-hidden")) {
    folded.classList.remove("toggle-hidden");
  }
  for (const aside of document.querySelectorAll("details.sd-dropdown"))
    aside.setAttribute("open", "");
  const article = document.querySelector("article.bd-article");
  if (!article) return;
  const contents = document.createElement("nav");
  contents.className = "print-contents";
  contents.appendChild(document.createElement("h2")).textContent = "Contents";
  for (const start of article.querySelectorAll(".toctree-wrapper > section")) {
    const link = contents.appendChild(document.createElement("a"));
    link.href = `#${start.id}`;
    link.textContent = start.querySelector("h2")?.textContent.replace(/#$/, "") ?? "";
  }
  article.querySelector(".toctree-wrapper")?.before(contents);
  // Links within the book stay links. Those to downloads would point at a temporary folder.
  for (const link of article.querySelectorAll("a[href]")) {
    const address = (link.getAttribute("href") ?? "").replace(/^index\.html(?=#)/, "");
    if (/^(#|https?:)/.test(address)) link.setAttribute("href", address);
    else link.removeAttribute("href");
  }
}
