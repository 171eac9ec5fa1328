/** What is inside an element, as text: with namespaces, sorted attributes and fields' values, and without comments. */
export function snapshot(root) {
  const inside = (parent) =>
    [...(parent.localName === "template" ? parent.content : parent).childNodes].map(show).join("");
  function show(node) {
    if (node.nodeType === 3) return node.data.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
    if (node.nodeType !== 1) return "";
    const space = (owner) => (owner.namespaceURI ? `${owner.namespaceURI.split("/").filter(Boolean).at(-1)}|` : "");
    const attributes = [...node.attributes].map((each) => ` ${space(each)}${each.name}=${JSON.stringify(each.value)}`);
    const properties = ["value", "checked", "selected", "open", "muted"]
      .filter((name) => name in node)
      .map((name) => ` .${name}=${JSON.stringify(node[name])}`);
    return `<${space(node)}${node.localName}${attributes.sort().join("")}${properties.join("")}>${inside(node)}</>`;
  }
  return inside(root);
}
