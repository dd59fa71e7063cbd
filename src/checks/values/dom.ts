// DOM nodes as markup. Only standard properties are read, so any implementation will do.

/** As much of a node as is read. */
export interface DomNode {
  nodeType: number;
  nodeName: string;
  localName?: string;
  namespaceURI?: string | null;
  nodeValue?: string | null;
  value?: string;
  publicId?: string;
  systemId?: string;
  attributes?: ArrayLike<{ name: string; value: string }>;
  childNodes?: ArrayLike<DomNode>;
  content?: DomNode;
  shadowRoot?: DomNode | null;
}

const HTML = "http://www.w3.org/1999/xhtml";
const ENTITIES: Record<string, string> = {
  "&": "amp",
  "<": "lt",
  ">": "gt",
  '"': "quot",
  "\n": "#10",
};
/** The types of node that have no tag of their own. */
const UNTAGGED: Record<number, string> = { 3: "text", 4: "cdata", 9: "document", 11: "fragment" };
/** What a user can change in a control without changing an attribute. */
const LIVE = new Map([
  ["input", ["value", "checked"]],
  ["textarea", ["value"]],
  ["option", ["selected"]],
]);

function escaped(text: unknown): string {
  return String(text ?? "").replace(/[&<>"\n]/g, (found) => `&${ENTITIES[found]};`);
}

function markup(node: DomNode, outerNamespace: string | null = HTML): string {
  const { nodeType, nodeName, localName = "", namespaceURI } = node;
  if (nodeType === 3 || nodeType === 4) return escaped(node.nodeValue);
  if (nodeType === 8) return `<!--${escaped(node.nodeValue)}-->`;
  if (nodeType !== 1 && nodeType !== 9 && nodeType !== 11) {
    const { value, nodeValue, publicId, systemId } = node;
    const parts = [nodeName || localName, value ?? nodeValue, publicId, systemId];
    return `<!${nodeType === 10 ? "doctype " : ""}${escaped(parts.filter(Boolean).join(" "))}>`;
  }
  const namespace = nodeType === 1 ? (namespaceURI ?? null) : outerNamespace;
  const children = (localName === "template" && node.content) || node;
  const inner = Array.from(children.childNodes ?? [], (child) => markup(child, namespace)).join("");
  if (nodeType !== 1) return inner;
  const pair = (name: string, value: unknown): string => ` ${name}="${escaped(value)}"`;
  const attributes = Array.from(node.attributes ?? [], (one) => pair(one.name, one.value)).sort();
  if (namespace !== outerNamespace) attributes.push(pair(".namespaceURI", namespace));
  for (const name of LIVE.get(localName) ?? []) {
    const value = Reflect.get(node, name);
    if (value) attributes.push(pair(`.${name}`, value));
  }
  const shadow = node.shadowRoot ? `<#shadow-root>${markup(node.shadowRoot)}</#shadow-root>` : "";
  return `<${localName}${attributes.join("")}>${shadow}${inner}</${localName}>`;
}

/** A node's content on one line. Attributes are sorted; live state follows as `.value="text"`. */
export function markupOf(node: DomNode): string {
  const name = UNTAGGED[node.nodeType];
  return name ? `<#${name}>${markup(node)}</#${name}>` : markup(node);
}

/** Markup with a line for each node, indented by depth. Text on a line of its own is quoted. */
export function spreadMarkup(line: string): string {
  const pieces = line.matchAll(/(<[^/!][^>]*>[^<]*<\/[^>]*>|<![^>]*>)|<[^>]*>|[^<]+/g);
  let depth = 0;
  const lines = Array.from(pieces, ([text, whole]) => {
    if (text.startsWith("</")) depth--;
    const indented = "  ".repeat(depth) + (text.startsWith("<") ? text : `"${text}"`);
    if (!whole && /^<[^/]/.test(text)) depth++;
    return indented;
  });
  return lines.join("\n");
}
