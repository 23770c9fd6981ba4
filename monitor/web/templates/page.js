// Helps with the day sheet. Every page works without it.
"use strict";

const sheet = document.querySelector("form.day");
if (sheet) {
  const visibleInputs = () => [...sheet.querySelectorAll(".box")].filter((box) => !box.closest("details:not([open])"));
  let unsaved = "unsaved" in sheet.dataset;

  // Enter and the arrows walk down the boxes. Enter in the last one checks the sheet.
  sheet.addEventListener("keydown", (event) => {
    const step = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const inputs = visibleInputs();
    const next = step && !event.isComposing && inputs.includes(event.target) && inputs[inputs.indexOf(event.target) + step];
    if (next) {
      event.preventDefault();
      next.focus();
      next.select();
    }
  });

  // The result of the last check no longer holds for a number that is changed.
  sheet.addEventListener("input", (event) => {
    unsaved = true;
    if (event.target.type !== "checkbox") {
      event.target.closest(".line, fieldset")?.querySelector("output")?.remove();
    }
  });
  sheet.addEventListener("submit", () => (unsaved = false));
  addEventListener("beforeunload", (event) => unsaved && event.preventDefault());

  // The number pad of some phones has no minus sign.
  for (const box of matchMedia("(pointer: coarse)").matches ? sheet.querySelectorAll("[inputmode]") : []) {
    const wrapper = Object.assign(document.createElement("span"), { className: "signed" });
    const sign = Object.assign(document.createElement("button"), { type: "button", className: "second", textContent: "±", tabIndex: -1 });
    sign.addEventListener("click", () => {
      box.value = box.value.startsWith("-") ? box.value.slice(1) : `-${box.value}`;
      box.dispatchEvent(new Event("input", { bubbles: true }));
      box.focus();
    });
    box.replaceWith(wrapper);
    wrapper.append(box, sign);
  }

  sheet.querySelector("[aria-invalid]")?.focus();
}
