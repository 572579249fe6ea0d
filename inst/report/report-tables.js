// Copies and downloads of the report's tables and code.
"use strict";

function addElement(parent, tag, fields) {
  return parent.appendChild(Object.assign(document.createElement(tag), fields));
}

function addButton(parent, textContent, className, click) {
  const button = addElement(parent, "button", { type: "button", textContent, className });
  button.addEventListener("click", click);
  return button;
}

// A spreadsheet takes text such as =1+1 for a formula, and a leading apostrophe keeps it text.
function tableText(table, separator) {
  const cell = ({ textContent, dataset }) => {
    const isRisky = /^\s*[=+@-]|^[\t\r]/.test(textContent) && isNaN(textContent);
    return dataset.value || '"' + (isRisky ? "'" : "") + textContent.replaceAll('"', '""') + '"';
  };
  return [...table.rows].map((row) => [...row.cells].map(cell).join(separator) + "\r\n").join("");
}

function addExports(element, name, copied, saved) {
  const bar = Object.assign(document.createElement("div"), { className: "exports" });
  element.after(bar);
  const copy = addButton(bar, "Copy", "", async () => {
    try {
      await navigator.clipboard.writeText(copied);
    } catch {
      const area = addElement(bar, "textarea", { value: copied }); // where the browser asks for more
      area.select();
      document.execCommand("copy");
      area.remove();
      copy.focus();
    }
    copy.textContent = "Copied";
    setTimeout(() => (copy.textContent = "Copy"), 1500);
  });
  const link = addElement(bar, "a", { textContent: "Download", download: name });
  link.href = URL.createObjectURL(new Blob([saved], { type: "text/plain;charset=utf-8" }));
}

function addAllExports() {
  for (const table of document.querySelectorAll("table")) {
    addExports(table.parentElement, table.dataset.name + ".csv", tableText(table, "\t"), "\ufeff" + tableText(table, ","));
  }
  for (const code of document.querySelectorAll("pre")) addExports(code, "report.R", code.textContent, code.textContent + "\n");
}
