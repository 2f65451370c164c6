// Marks any code, output, table or formula that is too wide, and so scrolls. The Tab key stops at
// those alone.

const scrollers = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    const mayScroll = /auto|scroll/.test(getComputedStyle(target).overflowX);
    const scrolls = mayScroll && target.scrollWidth > target.clientWidth + 1;
    target.classList.toggle("scrolls", scrolls);
    if (scrolls) target.tabIndex = 0;
    else target.removeAttribute("tabindex");
  }
});

async function watchScrollers() {
  await window.MathJax?.startup?.promise;
  const parts = "pre, .output, .pst-scrollable-table-container, .math, mjx-container, dt.sig";
  for (const part of document.querySelectorAll(`article :is(${parts})`)) scrollers.observe(part);
}

window.addEventListener("load", watchScrollers);
