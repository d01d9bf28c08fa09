// A rebound number has two digits, so the next box follows by itself. A point typed there goes back, for a half.
for (const boxes of document.querySelectorAll(".rebound-boxes")) {
  const next = (box) => {
    if (!box.nextElementSibling) {
      const added = box.cloneNode();
      added.value = "";
      added.ariaLabel = box.ariaLabel.replace(/\d+/, boxes.children.length + 1);
      boxes.append(added);
    }
    box.nextElementSibling.focus();
    box.nextElementSibling.select();
  };

  boxes.addEventListener("input", ({ target: box, inputType }) => {
    const before = box.previousElementSibling;
    if (inputType?.startsWith("delete")) return;
    if (box.value === "." && /^\d+$/.test(before?.value ?? "")) {
      box.value = "";
      before.value += ".";
      before.focus();
    } else if (/^[\s,]$/.test(box.value)) {
      box.value = "";
    } else if (/^\d\d(\.\d)?$/.test(box.value)) {
      next(box);
    }
  });

  // Enter here must not save half a set.
  boxes.addEventListener("keydown", (event) => {
    const box = event.target;
    if (event.key === "Enter") {
      event.preventDefault();
      if (box.value) next(box);
    } else if (event.key === "Backspace" && !box.value) {
      box.previousElementSibling?.focus();
    }
  });

  if (boxes.closest("form").elements.mark.value && !boxes.firstElementChild.value) boxes.firstElementChild.focus();
}
