import { limitExceeded } from "../../../errors/query-error.js";
import { reserveBytes } from "../../../types/memory.js";
import { Malformed } from "../malformed.js";
import { CUT_SHORT, fail, Markup } from "./markup.js";
import { isBlank, type XmlElement } from "./nodes.js";

const MAX_DEPTH = 1000;
const BYTES_PER_ELEMENT = 300;
const [SLASH, BANG, QUESTION, LESS] = [0x2f, 0x21, 0x3f, 0x3c];

/** A fault in the syntax inside a record's field, of which what Spark keeps depends on how its XML library stumbles on. */
export class MalformedField extends Malformed {}

/**
 * Checks a document's syntax, and gives some of its elements as trees. The text may come in pieces, and only the
 * element that is being read is kept. Faults are thrown as `Malformed`.
 */
export class XmlScanner extends Markup {
  /** The elements of the tree being read that are not yet closed. */
  readonly open: XmlElement[] = [];
  declaredType: string | undefined;
  /** The names of the elements around it. */
  private readonly outer: string[] = [];
  private isAtStart = true;
  private hasRoot = false;
  /** Where to start again if the text runs out. */
  private mark = 0;
  private endsWithReturn = false;

  /** Unless it `isForgiving`, a broken reference inside a tree is thrown like any other fault. */
  constructor(private readonly isForgiving: boolean) {
    super();
  }

  /** How much text has been given and not yet passed. */
  get waiting(): number {
    return this.text.length - this.mark;
  }

  /** Whether the text so far stops inside a tree or outside the root, rather than between trees. */
  get endsBadly(): boolean {
    return this.open.length > 0 || (this.outer.length === 0 && /^\s*[^\s<]/.test(this.text.slice(this.mark)));
  }

  add(piece: string): void {
    if (piece === "") return;
    const text = this.endsWithReturn && piece[0] === "\n" ? piece.slice(1) : piece;
    this.endsWithReturn = piece.endsWith("\r");
    this.refill(this.mark, text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text);
    this.mark = 0;
  }

  /** The next element whose name is wanted. Undefined if the text so far has no more. */
  next(isWanted: (name: string) => boolean): XmlElement | undefined {
    this.open.length = 0;
    this.at = this.mark;
    try {
      for (;;) {
        const element = this.outerToken();
        const isTree = element && isWanted(element.name);
        if (isTree && !this.isClosed) this.readContent(element);
        else if (element && !this.isClosed) this.checkDepth(this.outer.push(element.name));
        this.mark = this.at;
        this.isAtStart = false;
        this.hasRoot ||= element !== undefined;
        if (isTree) return element;
      }
    } catch (fault) {
      if (fault === CUT_SHORT) return undefined;
      throw fault;
    }
  }

  /** Reads some text or one token outside the trees. Gives the element that it starts, if any. */
  private outerToken(): XmlElement | undefined {
    const isOutsideRoot = this.outer.length === 0;
    const end = this.text.indexOf("<", this.at);
    if (end < 0) throw CUT_SHORT;
    if (end > this.at) {
      if (!isBlank(this.characters(end, fail)) && isOutsideRoot) fail("it has text outside its root element");
      return undefined;
    }
    const code = this.codeAt(this.at + 1);
    if (code === SLASH) {
      this.endTag(this.outer.at(-1));
      this.outer.pop();
    } else if (code !== BANG && code !== QUESTION) {
      if (isOutsideRoot && this.hasRoot) fail("it has more than one root element");
      return this.startTag();
    } else if (this.remark(this.isAtStart) === undefined) {
      const content = this.hasRoot ? this.enclosed("<![CDATA[", "]]>") : this.doctype();
      if (content === undefined || (this.hasRoot && isOutsideRoot)) fail("a <! starts nothing that is allowed there");
      if (!this.hasRoot) this.declaredType = content;
    }
    return undefined;
  }

  private readContent(tree: XmlElement): void {
    const { open, text } = this;
    open.push(tree);
    for (let element: XmlElement | undefined = tree; element; element = open.at(-1)) {
      const end = text.indexOf("<", this.at);
      if (end < 0) throw CUT_SHORT;
      if (end > this.at) addText(element, this.characters(end, this.noteFault));
      const code = this.codeAt(end + 1);
      if (code === SLASH) {
        this.endTag(element.name);
        open.pop();
      } else if (code !== BANG && code !== QUESTION && !this.startsName()) {
        this.noteFault("it has a < that is not written as &lt;", code === LESS);
        this.at += 2;
      } else if (code !== BANG && code !== QUESTION) {
        const child = this.innerTag();
        reserveBytes(BYTES_PER_ELEMENT);
        element.children.push(child);
        if (!this.isClosed) this.checkDepth(open.push(child));
      } else {
        const comment = this.remark(false);
        if (comment !== undefined) element.children.push({ comment });
        else addText(element, this.enclosed("<![CDATA[", "]]>") ?? fail("a <! starts no comment or CDATA"));
      }
    }
  }

  private innerTag(): XmlElement {
    try {
      return this.startTag();
    } catch (fault) {
      const isInField = this.isForgiving && this.open.length > 1;
      throw isInField && fault instanceof Malformed && fault !== CUT_SHORT ? new MalformedField(fault.reason) : fault;
    }
  }

  /** Spark's library gets over one fault in a record's field, unless it has taken the next tag's `<` by then. */
  private readonly noteFault = (reason: string, isOpenEnded: boolean): void => {
    const { open } = this;
    if (open[0].fault && !open[open.length - 1].fault) throw new MalformedField(reason);
    if (!this.isForgiving || isOpenEnded || open.length === 1 || open[0].fault) fail(reason);
    const fault = new Malformed(reason);
    for (const element of open) element.fault = fault;
  };

  private checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) throw limitExceeded("The depth of an XML document", MAX_DEPTH);
  }
}

function addText({ children }: XmlElement, text: string): void {
  const last = children.length - 1;
  if (last >= 0 && typeof children[last] === "string") children[last] += text;
  else children.push(text);
}
