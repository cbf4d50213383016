export interface Script {
  /** The statements that a semicolon has ended, less those that are empty or only comments. */
  readonly statements: string[];
  /** What follows the last semicolon; empty if that is only space and comments. */
  readonly rest: string;
}

const QUOTED = /\b[rR]('[^']*'?|"[^"]*"?)|'(?:[^'\\]|\\.?)*'?|"(?:[^"\\]|\\.?)*"?|`[^`]*`?/sy;

/** Splits SQL at the semicolons that are outside quotes, comments and `BEGIN … END`. */
export function splitStatements(text: string): Script {
  const statements: string[] = [];
  let start = 0;
  let hasCode = false;
  /** What stands since the last semicolon, less quotations and comments. */
  let words = "";
  let depth = 0;
  for (let at = 0; at < text.length; ) {
    const afterComment = commentEnd(text, at);
    if (afterComment !== undefined) {
      hasCode ||= afterComment > text.length;
      words += " ";
      at = afterComment;
    } else if (text[at] === ";") {
      depth = blockDepthAfter(words.trim(), depth);
      [words, at] = ["", at + 1];
      if (depth > 0) continue;
      if (hasCode) statements.push(text.slice(start, at - 1).trim());
      [start, hasCode] = [at, false];
    } else {
      hasCode ||= text[at].trim() !== "";
      QUOTED.lastIndex = at;
      const quoted = QUOTED.exec(text)?.[0];
      words += quoted ? "_" : text[at];
      at += quoted?.length ?? 1;
    }
  }
  return { statements, rest: hasCode ? text.slice(start).trimStart() : "" };
}

/** BEGIN opens a block only where a statement can start, and elsewhere may be a column. */
const BLOCK_START = /(?<=(?:^|:|\b(?:BEGIN|ATOMIC|THEN|ELSE|DO|LOOP|REPEAT|HANDLER\s+FOR\b[^(]*?))\s*)\bBEGIN\b/gi;
const BLOCK_END = /(?:^|\b(?:BEGIN|ATOMIC)\s+)END(?:\s+(?!(?:IF|CASE|WHILE|LOOP|REPEAT|FOR)\b)\w+)?$/i;

function blockDepthAfter(words: string, depth: number): number {
  if (depth === 0 && !/^BEGIN\b/i.test(words)) return 0;
  return depth + (words.match(BLOCK_START)?.length ?? 0) - (BLOCK_END.test(words) ? 1 : 0);
}

/** The same SQL on one line, without its `--` comments. Undefined if a line break is part of a quotation. */
export function onOneLine(text: string): string | undefined {
  let line = "";
  for (let at = 0; at < text.length; ) {
    const afterComment = commentEnd(text, at);
    QUOTED.lastIndex = at;
    const piece = afterComment === undefined ? (QUOTED.exec(text)?.[0] ?? text[at]) : text.slice(at, afterComment);
    if (piece === "\n" || piece.startsWith("--")) line = `${line.trimEnd()}\n`;
    else if (afterComment === undefined && piece.includes("\n")) return undefined;
    else line += piece;
    at += piece.length;
  }
  return line.replace(/\n\s*/g, " ").trim();
}

/** Where the comment that starts here ends: past the end of the text if it is never closed. Block comments nest. */
function commentEnd(text: string, start: number): number | undefined {
  if (text.startsWith("--", start)) return text.indexOf("\n", start) + 1 || text.length;
  if (!text.startsWith("/*", start)) return undefined;
  let depth = 0;
  for (const { 0: mark, index } of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += mark === "/*" ? 1 : -1;
    if (depth === 0) return start + index + 2;
  }
  return text.length + 1;
}
