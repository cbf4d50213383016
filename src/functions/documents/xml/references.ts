// XML's names, and the references by which its text spells some characters.

const NAME_START = String.raw`A-Za-z_:\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef\u3001-\udfff\uf900-\ufdcf\ufdf0-\ufffd`;
export const NAME = String.raw`[${NAME_START}][${NAME_START}\d.\xb7\u0300-\u036f\u203f\u2040-]*`;

const FORBIDDEN = String.raw`[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]`;
/** What text cannot be taken as it stands for. */
export const SPECIAL = String.raw`&|\]\]>|${FORBIDDEN}`;

const SPECIALS = new RegExp(String.raw`&(#\d+|#x[\da-fA-F]+|${NAME})?(;?)|${SPECIAL}`, "g");
const IS_FORBIDDEN = new RegExp(FORBIDDEN);
const ENTITIES = new Map(Object.entries({ amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" }));

export function hasForbidden(text: string): boolean {
  return IS_FORBIDDEN.test(text);
}

/**
 * Replaces references with their characters. `onFault` is told of each that is broken or unknown, and whether it runs
 * up to the end of the text. XML 1.1 `allowsControls`.
 */
export function resolveReferences(
  text: string,
  allowsControls: boolean,
  onFault: (reason: string, isOpenEnded: boolean) => void,
): string {
  return text.replace(SPECIALS, (written, name: string | undefined, end: string | undefined, at: number) => {
    const character = name && end ? (ENTITIES.get(name) ?? characterOf(name, allowsControls)) : undefined;
    if (character !== undefined) return character;
    if (written[0] !== "&") onFault(`its text holds ${JSON.stringify(written)}`, false);
    else if (end) onFault(`${written} stands for no character`, false);
    else onFault("it has an & that is not written as &amp;", at + written.length === text.length);
    return "";
  });
}

function characterOf(reference: string, allowsControls: boolean): string | undefined {
  if (reference[0] !== "#") return undefined;
  const code = Number(reference[1] === "x" ? `0${reference.slice(1)}` : reference.slice(1));
  if (code === 0 || code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) return undefined;
  const character = String.fromCodePoint(code);
  return hasForbidden(character) && !(allowsControls && code < 32) ? undefined : character;
}
