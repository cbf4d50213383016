// The tokens of XML, read from text that may still be arriving.
import { Malformed } from "../malformed.js";
import { isSpace, type XmlAttribute, type XmlElement } from "./nodes.js";
import { hasForbidden, NAME, resolveReferences, SPECIAL } from "./references.js";

/** Thrown where the text ends inside a token or an element. More text may mend that. */
export const CUT_SHORT = new Malformed("it ends too soon");

const [SLASH, GREATER, EQUALS] = [0x2f, 0x3e, 0x3d];
const NO_ATTRIBUTES: readonly XmlAttribute[] = [];
const WHOLE_NAME = new RegExp(NAME, "y");
const NEXT_SPECIAL = new RegExp(SPECIAL, "g");
const DECLARATION =
  /^xml\s+version\s*=\s*(["'])(1\.[01])\1(\s+encoding\s*=\s*(["'])[\w.:-]+\4)?(\s+standalone\s*=\s*(["'])(yes|no)\6)?\s*$/;
const DOCTYPE_PART = /<!--[\s\S]*?(-->|$)|"[^"]*("|$)|'[^']*('|$)|[[\]>]/g;
/** For each ASCII character: 2 if a name can start with it, and 1 if it can only go on with it. */
const IN_NAMES = Uint8Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  return Number(/[A-Za-z_:]/.test(character)) + Number(/[\w:.-]/.test(character));
});

export class Markup {
  protected text = "";
  protected at = 0;
  /** Whether the last start tag was also its element's end. */
  protected isClosed = false;
  private allowsControls = false;
  /** The first place after `searchedFrom` where text cannot be taken as it stands. */
  private special = -1;
  private searchedFrom = 0;

  /** Drops what comes before `start`, and adds more. Line breaks must be line feeds already. */
  protected refill(start: number, more: string): void {
    this.text = this.text.slice(start) + more;
    this.special = -1;
  }

  protected codeAt(at: number): number {
    if (at >= this.text.length) throw CUT_SHORT;
    return this.text.charCodeAt(at);
  }

  /** The characters from here up to `end`. */
  protected characters(end: number, onFault: (reason: string, isOpenEnded: boolean) => void): string {
    const written = this.text.slice(this.at, end);
    const isPlain = this.isPlainUpTo(end);
    this.at = end;
    return isPlain ? written : resolveReferences(written, this.allowsControls, onFault);
  }

  /** Whether the `<` here could start a tag, and is not just one that should have been escaped. */
  protected startsName(): boolean {
    const code = this.codeAt(this.at + 1);
    return code >= 128 || IN_NAMES[code] === 2;
  }

  protected startTag(): XmlElement {
    this.at++;
    const name = this.name();
    let attributes: XmlAttribute[] | undefined;
    for (;;) {
      const hasSpace = this.skipSpaces();
      const code = this.codeAt(this.at);
      if (code === GREATER || (code === SLASH && this.codeAt(this.at + 1) === GREATER)) {
        this.isClosed = code === SLASH;
        this.at += this.isClosed ? 2 : 1;
        if (attributes && attributes.length > 1 && new Set(attributes.map(([key]) => key)).size < attributes.length)
          throw new Malformed(`<${name}> has one attribute twice`);
        return { name, attributes: attributes ?? NO_ATTRIBUTES, children: [], fault: undefined };
      }
      if (!hasSpace) throw new Malformed(`the tag <${name} is broken`);
      attributes ??= [];
      attributes.push(this.attribute());
    }
  }

  protected endTag(name: string | undefined): void {
    this.at += 2;
    const isExpected = name !== undefined && this.text.startsWith(name, this.at);
    if (isExpected && this.codeAt(this.at + name.length) === GREATER) {
      this.at += name.length + 1;
      return;
    }
    const found = this.name();
    this.skipSpaces();
    if (found !== name || this.codeAt(this.at++) !== GREATER)
      throw new Malformed(`the end tag </${found}> ${name ? `does not close <${name}>` : "closes nothing"}`);
  }

  /** What stands between two marks, if the text goes on with the first. */
  protected enclosed(opening: string, closing: string): string | undefined {
    const { text, at } = this;
    if (!text.startsWith(opening, at)) {
      if (text.length - at < opening.length && opening.startsWith(text.slice(at))) throw CUT_SHORT;
      return undefined;
    }
    const end = text.indexOf(closing, at + opening.length);
    if (end < 0) throw CUT_SHORT;
    this.at = end + closing.length;
    const content = text.slice(at + opening.length, end);
    if (hasForbidden(content)) throw new Malformed("it holds a control character");
    return content;
  }

  /** A comment's text, or "" for a processing instruction. Only a document's very start may be its declaration. */
  protected remark(isAtStart: boolean): string | undefined {
    const comment = this.enclosed("<!--", "-->");
    if (comment !== undefined && /--|-$/.test(comment)) throw new Malformed("a comment holds --");
    const instruction = comment === undefined ? this.enclosed("<?", "?>") : undefined;
    if (instruction === undefined) return comment;
    WHOLE_NAME.lastIndex = 0;
    const target = WHOLE_NAME.exec(instruction)?.[0];
    if (!target || /\S/.test(instruction.charAt(target.length))) throw new Malformed("a <? has no name after it");
    if (target.toLowerCase() !== "xml") return "";
    const version = isAtStart && DECLARATION.exec(instruction)?.[2];
    if (!version) throw new Malformed("its XML declaration is broken, or is not at the very start");
    this.allowsControls = version === "1.1";
    return "";
  }

  /** Passes over a document type, and gives its text. What it declares is not used. */
  protected doctype(): string | undefined {
    const start = this.at;
    if (this.enclosed("<!DOCTYPE", "") === undefined) return undefined;
    DOCTYPE_PART.lastIndex = this.at;
    for (let isInside = false; ; ) {
      const part = DOCTYPE_PART.exec(this.text)?.[0];
      if (part === undefined) throw CUT_SHORT;
      if (part === "[" || part === "]") isInside = part === "[";
      if (part !== ">" || isInside) continue;
      this.at = DOCTYPE_PART.lastIndex;
      return this.text.slice(start, this.at);
    }
  }

  private isPlainUpTo(end: number): boolean {
    if (this.special < this.at || this.at < this.searchedFrom) {
      this.searchedFrom = this.at;
      NEXT_SPECIAL.lastIndex = this.at;
      this.special = NEXT_SPECIAL.exec(this.text)?.index ?? this.text.length;
    }
    return this.special >= end;
  }

  private attribute(): XmlAttribute {
    const name = this.name();
    this.skipSpaces();
    const hasEquals = this.codeAt(this.at++) === EQUALS;
    this.skipSpaces();
    const quote = this.text[this.at++];
    if (!hasEquals || (quote !== '"' && quote !== "'"))
      throw new Malformed(`the attribute ${name} has no quoted value`);
    const end = this.text.indexOf(quote, this.at);
    const written = this.text.slice(this.at, end < 0 ? undefined : end);
    const isPlain = !/[<\t\n]/.test(written);
    if (!isPlain && written.includes("<")) throw new Malformed(`the attribute ${name} holds a <`);
    if (end < 0) throw CUT_SHORT;
    const spaced = isPlain ? written : written.replace(/[\t\n]/g, " ");
    const escaped = this.isPlainUpTo(end) ? undefined : spaced.replaceAll(">", "&gt;");
    this.at = end + 1;
    return [name, escaped === undefined ? spaced : resolveReferences(escaped, this.allowsControls, fail)];
  }

  private name(): string {
    const start = this.at;
    let end = start;
    let code = this.codeAt(end);
    if (code < 128 && IN_NAMES[code] === 2) while (code < 128 && IN_NAMES[code] > 0) code = this.codeAt(++end);
    if (code >= 128) {
      WHOLE_NAME.lastIndex = start;
      end = WHOLE_NAME.test(this.text) ? WHOLE_NAME.lastIndex : start;
      this.codeAt(end);
    }
    if (end === start) throw new Malformed("a tag or an attribute has no valid name");
    this.at = end;
    return this.text.slice(start, end);
  }

  private skipSpaces(): boolean {
    const start = this.at;
    while (isSpace(this.codeAt(this.at))) this.at++;
    return this.at > start;
  }
}

export function fail(reason: string): never {
  throw new Malformed(reason);
}
