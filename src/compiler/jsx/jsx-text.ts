import { decodeHTMLStrict } from "entities";

// TypeScript's own idea of white space, which includes the no-break space and the byte-order mark.
const SPACE = "[ \\t\\v\\f\\u0085\\u00a0\\u1680\\u2000-\\u200b\\u202f\\u205f\\u3000\\ufeff]";
const LEADING = new RegExp(`^${SPACE}+`);
const TRAILING = new RegExp(`${SPACE}+$`);
const LINE_BREAK = /[\n\r\u2028\u2029]/;

/** The text between tags, as TypeScript gives it: lines are trimmed where they meet, and joined by one space. */
export function jsxText(raw: string): string {
  const lines = raw.split(LINE_BREAK);
  return lines
    .map((line, index) => (index > 0 ? line.replace(LEADING, "") : line))
    .map((line, index) => (index < lines.length - 1 ? line.replace(TRAILING, "") : line))
    .filter(Boolean)
    .map(decodeEntities)
    .join(" ");
}

/** JSX knows the entities of HTML 4, and `apos`. Any other name stays as it was typed. */
const NAMED = new Set(
  (
    "quot amp apos lt gt nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg " +
    "plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc " +
    "Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc " +
    "Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring " +
    "aelig ccedil egrave eacute ecirc euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml " +
    "divide oslash ugrave uacute ucirc uuml yacute thorn yuml OElig oelig Scaron scaron Yuml fnof circ tilde Alpha " +
    "Beta Gamma Delta Epsilon Zeta Eta Theta Iota Kappa Lambda Mu Nu Xi Omicron Pi Rho Sigma Tau Upsilon Phi Chi Psi " +
    "Omega alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigmaf sigma tau " +
    "upsilon phi chi psi omega thetasym upsih piv ensp emsp thinsp zwnj zwj lrm rlm ndash mdash lsquo rsquo sbquo " +
    "ldquo rdquo bdquo dagger Dagger bull hellip permil prime Prime lsaquo rsaquo oline frasl euro image weierp real " +
    "trade alefsym larr uarr rarr darr harr crarr lArr uArr rArr dArr hArr forall part exist empty nabla isin notin " +
    "ni prod sum minus lowast radic prop infin ang and or cap cup int there4 sim cong asymp ne equiv le ge sub sup " +
    "nsub sube supe oplus otimes perp sdot lceil rceil lfloor rfloor loz spades clubs hearts diams"
  ).split(" "),
);

/** HTML 5 moved these two to other code points. */
const MOVED = new Map([
  ["lang", "\u2329"],
  ["rang", "\u232a"],
]);

export function decodeEntities(text: string): string {
  return text.replace(/&(?:#(\d+)|#x([\da-fA-F]+)|(\w+));/g, (entity, decimal, hex, name) => {
    if (name) return MOVED.get(name) ?? (NAMED.has(name) ? decodeHTMLStrict(entity) : entity);
    const point = decimal ? Number.parseInt(decimal, 10) : Number.parseInt(hex, 16);
    return point <= 0x10ffff ? String.fromCodePoint(point) : entity;
  });
}
