// S3's answers are flat lists of plain elements, which need no parser.

const ENTITIES: Readonly<Record<string, string>> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };

/** What is inside each element of this name. */
export function elements(xml: string, name: string): string[] {
  return [...xml.matchAll(new RegExp(`<${name}(?: [^>]*)?>(.*?)</${name}>`, "gs"))].map(([, inside]) => inside);
}

/** The text of the first element of this name. */
export function textOf(xml: string, name: string): string | undefined {
  return elements(xml, name)
    .at(0)
    ?.replace(/&(?:#x([\da-f]{1,5})|#(\d{1,6})|(amp|lt|gt|quot|apos));/gi, (_, hex, decimal, entity) =>
      entity ? ENTITIES[entity.toLowerCase()] : String.fromCodePoint(hex ? Number.parseInt(hex, 16) : Number(decimal)),
    );
}
