import { javaArgumentError, quoteText } from "../failures.js";

/** A pattern of `java.text.DecimalFormat`, in the US locale. */
export interface DecimalPattern {
  readonly positive: Affixes;
  readonly negative: Affixes;
  /** The number is multiplied by ten to this power, for per cent and per mille. */
  readonly shift: number;
  readonly minWhole: number;
  /** Matters only with an exponent. */
  readonly maxWhole: number;
  readonly minFraction: number;
  readonly maxFraction: number;
  readonly groupSize: number;
  readonly alwaysPoint: boolean;
  readonly minExponent?: number;
}

type Affixes = readonly [prefix: string, suffix: string];

const AFFIX = "((?:'[^']*'|[^'#0,.;])*)";
const SUBPATTERN = `${AFFIX}(?:([#0,.]+)(?:E(0+)|(?!E))${AFFIX})?`;

export function parseDecimalPattern(pattern: string): DecimalPattern {
  const malformed = () => javaArgumentError(`${quoteText(pattern)} is not a decimal format.`);
  const match = new RegExp(`^${SUBPATTERN}(?:;${SUBPATTERN})?$`).exec(pattern);
  if (!match) throw malformed();
  const [, prefix, number = "", exponent, suffix = "", negativePrefix = "", , , negativeSuffix = ""] = match;
  const [whole, fraction = "", ...surplus] = number.split(".");
  const digits = whole.replaceAll(",", "");
  const multipliers = (prefix + suffix).replace(/'[^']*'/g, "").match(/[%\u2030]/g) ?? [];
  const isOrdered = /^#*0*$/.test(digits) && /^0*#*$/.test(fraction) && !whole.endsWith(",");
  if (!isOrdered || surplus.length > 0 || multipliers.length > 1 || (exponent && number === ".")) throw malformed();

  // Where a pattern has a point and no zero, Java reads the # next to the point as one.
  const impliesZero = number.includes(".") && !number.includes("0");
  const positive = [expand(prefix), expand(suffix)] as const;
  const negative = [expand(negativePrefix), expand(negativeSuffix)] as const;
  const hasNegative = /[^;];./.test(pattern) && match[5] !== undefined && String(negative) !== String(positive);
  return {
    positive,
    negative: hasNegative ? negative : [`-${positive[0]}`, positive[1]],
    shift: multipliers.length === 0 ? 0 : multipliers[0] === "%" ? 2 : 3,
    minWhole: impliesZero && digits ? 1 : digits.replaceAll("#", "").length,
    maxWhole: digits.length,
    minFraction: impliesZero && !digits && fraction ? 1 : fraction.replaceAll("#", "").length,
    maxFraction: fraction.length,
    groupSize: whole.includes(",") ? whole.length - whole.lastIndexOf(",") - 1 : 0,
    alwaysPoint: number.includes(".") && (digits === "" || fraction === ""),
    minExponent: exponent?.length,
  };
}

function expand(affix: string): string {
  return affix.replace(/''|'((?:[^']|'')*)'|\xa4\xa4?/g, (token, quoted?: string) => {
    if (token.startsWith("¤")) return token === "¤" ? "$" : "USD";
    return quoted?.replaceAll("''", "'") ?? "'";
  });
}
