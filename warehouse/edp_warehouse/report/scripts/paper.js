// A head for each printed page, so that a loose sheet says whose it is.

const runningHeads = document.head.appendChild(element("style"));

// Every letter is escaped, so that no name can end the string.
const cssString = (text) => `"${[...text].map((letter) => `\\${letter.codePointAt(0).toString(16)} `).join("")}"`;

addEventListener("beforeprint", () => {
  const badge = document.querySelector(".synthetic")?.textContent ?? "";
  const views = document.querySelectorAll("main > :not([hidden])");
  const rules = [...views].map((view, at) => {
    // The footer stays with the last view: a change of the page's name would start a new sheet.
    view.style.page = document.querySelector("footer").style.page = `view${at}`;
    const head = cssString(view.dataset.head ?? view.querySelector("h1").textContent);
    return `@page view${at} { @top-left { content: ${head}; } @top-right { content: ${cssString(badge)}; } }`;
  });
  runningHeads.textContent = rules.join("\n");
});
