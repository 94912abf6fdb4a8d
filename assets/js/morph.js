// Makes an element's content match new HTML in place, so that focus, typing and open folds survive.
// `isHeld(input)` names the inputs whose value the reader is changing now.
function morph(target, html, isHeld = () => false) {
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(target, template.content);
  for (const input of target.querySelectorAll("input:not([type=file]), select, textarea")) {
    if (isHeld(input)) continue;
    const stated = input.options ? ([...input.options].find((o) => o.defaultSelected) ?? input.options[0])?.value : input.defaultValue;
    if (input.type === "checkbox" || input.type === "radio") input.checked = input.defaultChecked;
    else if (input.value !== stated) input.value = stated;
  }
}

function showIfNew(element, html) {
  if (element.shown !== html) morph(element, (element.shown = html));
}

function morphChildren(target, source) {
  const wanted = [...source.childNodes];
  const ids = new Set(wanted.map((node) => node.id));
  for (const child of [...target.children]) if (child.id && !ids.has(child.id)) child.remove();
  let next = target.firstChild;
  for (const node of wanted) {
    if (next && next.nodeName === node.nodeName && next.id === node.id && next.type === node.type) {
      if (!next.isEqualNode(node)) morphNode(next, node);
      next = next.nextSibling;
    } else {
      target.insertBefore(node, next);
      if (next && !next.id && !node.id) {
        next.remove();
        next = node.nextSibling;
      }
    }
  }
  while (next) {
    const surplus = next;
    next = next.nextSibling;
    surplus.remove();
  }
}

function morphNode(old, node) {
  if (node.nodeType !== Node.ELEMENT_NODE) {
    if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
    return;
  }
  for (const { name } of [...old.attributes]) {
    const isFold = name === "open" && old.nodeName === "DETAILS";
    if (!node.hasAttribute(name) && !isFold) old.removeAttribute(name);
  }
  for (const { name, value } of node.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  morphChildren(old, node);
}

// Scrolls to an element once, each time that it becomes the one to bring forward.
function reveal(element, isWanted) {
  if (isWanted && !element.isRevealed) {
    setTimeout(() => element.scrollIntoView({ block: "nearest", behavior: "smooth" }), 200);
  }
  element.isRevealed = isWanted;
}
