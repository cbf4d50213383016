export interface Script {
  /** The statements that a semicolon has ended, less those that are empty or only comments. */
  readonly statements: string[];
  /** What follows the last semicolon; empty if that is only space and comments. */
  readonly rest: string;
}

const QUOTED = /\b[rR]('[^']*'?|"[^"]*"?)|'(?:[^'\\]|\\.?)*'?|"(?:[^"\\]|\\.?)*"?|`[^`]*`?/sy;

/** Splits SQL at the semicolons that are outside quotes and comments. */
export function splitStatements(text: string): Script {
  const statements: string[] = [];
  let start = 0;
  let hasCode = false;
  for (let at = 0; at < text.length; ) {
    const afterComment = commentEnd(text, at);
    if (afterComment !== undefined) {
      hasCode ||= afterComment > text.length;
      at = afterComment;
    } else if (text[at] === ";") {
      if (hasCode) statements.push(text.slice(start, at).trim());
      [start, hasCode] = [++at, false];
    } else {
      hasCode ||= text[at].trim() !== "";
      QUOTED.lastIndex = at;
      at += QUOTED.exec(text)?.[0].length ?? 1;
    }
  }
  return { statements, rest: hasCode ? text.slice(start).trimStart() : "" };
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
