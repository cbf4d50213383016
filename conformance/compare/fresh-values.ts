import { BINARY, type DataType } from "../../src/types/data-type.js";
import { typeSql } from "../../src/types/type-names.js";
import { quoted, SAMPLES, TEXTS } from "./samples.js";

const INTEGER_BITS = { byte: 8, short: 16, integer: 32, long: 64 };
const CHARACTERS = [...`0123456789  \t\n.,:;+-*/\\'"()[]{}<>$%&?^|_#=@aAdDeEhHmMsSTyZzéßİ٣\u00a0\u0301日😀`];
const LITERAL_TEXT = /^'((?:[^'\\]|\\.)*)'$/s;

/** Makes up values that no list of samples holds, as SQL. */
export class FreshValues {
  constructor(private readonly random: () => number) {}

  of(type: DataType): string {
    const read = (text: string) => `CAST(${quoted(text)} AS ${typeSql(type)})`;
    switch (type.kind) {
      case "byte":
      case "short":
      case "integer":
      case "long":
        return read(String(this.integer(INTEGER_BITS[type.kind])));
      case "float":
      case "double":
        return read(
          `${this.decimal(this.below(4), 1 + this.below(17))}E${this.below(3) ? this.below(12) - 4 : this.below(70) - 35}`,
        );
      case "decimal":
        return read(this.decimal(this.below(type.precision - type.scale + 1), this.below(type.scale + 1)));
      case "string":
        return this.below(10) ? this.altered(quoted(this.pick(TEXTS))) : `string(${this.of(BINARY)})`;
      case "binary":
        return `X'${this.times(this.below(20), () =>
          this.below(this.pick([128, 256]))
            .toString(16)
            .padStart(2, "0"),
        ).join("")}'`;
      case "date":
        return `DATE '${this.date()}'`;
      case "timestamp":
      case "timestampNtz":
        return `${typeSql(type)} '${this.date()} ${this.below(24)}:${this.below(60)}:${this.below(60)}.${this.digits(this.below(7))}0'`;
      case "yearMonthInterval":
        return `CAST(make_ym_interval(0, ${this.integer(24)}) AS ${typeSql(type)})`;
      case "dayTimeInterval":
        return `CAST(make_dt_interval(${this.integer(20)}, 0, 0, ${this.decimal(5, 6)}) AS ${typeSql(type)})`;
      case "calendarInterval":
        return `make_interval(0, ${this.integer(12)}, 0, ${this.integer(12)}, 0, 0, ${this.decimal(5, 6)})`;
      case "array": {
        const choices = this.times(3, () => this.member(type.element));
        return `array(${this.times(1 + this.below(6), () => this.pick(choices)).join(", ")})`;
      }
      case "map":
        return `map(${this.times(1 + this.below(3), () => `${this.of(type.key)}, ${this.member(type.value)}`).join(", ")})`;
      case "struct":
        return `named_struct(${type.fields.map(({ name, type }) => `${quoted(name)}, ${this.member(type)}`).join(", ")})`;
      default:
        return this.pick(SAMPLES.find((samples) => samples.type.kind === type.kind)?.values ?? ["NULL"]);
    }
  }

  /** A string literal with a few slips of the pen, perhaps joined to part of another. Other SQL is left as it is. */
  altered(sql: string, others: readonly string[] = []): string {
    const characters = charactersOf(sql);
    if (!characters) return sql;
    for (let edits = 1 + this.below(2); edits > 0; edits--) {
      const at = this.below(characters.length + 1);
      const donor = charactersOf(this.pick([sql, ...others])) ?? [];
      const from = this.below(donor.length);
      const inserted = this.pick([
        [],
        [this.pick(CHARACTERS)],
        [this.digits(1)],
        donor.slice(from, from + 1 + this.below(6)),
      ]);
      characters.splice(at, this.pick([0, 0, 1, 1, 3]), ...inserted);
    }
    return quoted(characters.join(""));
  }

  private member(type: DataType): string {
    return this.below(8) ? this.of(type) : `CAST(NULL AS ${typeSql(type)})`;
  }

  /** Short numbers are as likely as long ones. */
  private integer(bits: number): bigint {
    return BigInt.asIntN(1 + this.below(bits), BigInt(this.digits(24)));
  }

  private decimal(whole: number, fraction: number): string {
    return `${this.pick(["", "", "-"])}0${this.digits(whole)}.${this.digits(fraction)}`;
  }

  /** Runs of one digit make ties and carries likely. */
  private digits(count: number): string {
    const choices = this.pick(["0123456789", "0123456789", "9994", "0005"]);
    return this.times(count, () => this.pick([...choices])).join("");
  }

  private date(): string {
    const year = this.pick([1 + this.below(9999), 1880 + this.below(170), 2000 + this.below(30)]);
    const day = new Date(0);
    day.setUTCFullYear(year, 0, 1 + this.below(365));
    return day.toISOString().slice(0, 10);
  }

  private times<T>(count: number, make: () => T): T[] {
    return Array.from({ length: count }, make);
  }

  private below(limit: number): number {
    return Math.floor(this.random() * limit);
  }

  private pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }
}

function charactersOf(sql: string): string[] | undefined {
  const text = LITERAL_TEXT.exec(sql)?.[1];
  const escapes: Readonly<Record<string, string | undefined>> = { n: "\n", t: "\t" };
  return text === undefined ? undefined : [...text.replace(/\\(.)/gs, (_, mark: string) => escapes[mark] ?? mark)];
}
