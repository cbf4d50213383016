// Written by `npm run generate` from the definitions in src/functions.
import { builtIn, ifGiven, toOptions } from "../../src/client/calls.js";
import type { SourceOptions } from "../../src/client/choices.js";
import type { Column } from "../../src/client/column.js";
import { toExpression, toLambda, toOperand } from "../../src/client/expression.js";
import type { ArgumentValue, Lambda, NamedBy, Operand, UsedBy, ValueOf } from "../../src/client/typing/columns.js";
import type { Deferred } from "../../src/client/typing/deferred.js";
import type { Int } from "../../src/client/typing/values.js";
import type { Decimal } from "../../src/client/values/decimal.js";
import type { CalendarInterval, DayTimeInterval, YearMonthInterval } from "../../src/client/values/intervals.js";
import type { Geography, Geometry } from "../../src/client/values/spatial.js";
import type { LocalDate, LocalDateTime, LocalTime, Timestamp } from "../../src/client/values/temporal.js";
import type { Variant } from "../../src/client/values/variant.js";

/**
 * The number or interval without its sign.
 *
 * In SQL, `` abs(-3) `` gives `` 3 ``.
 */
export function abs<A extends Operand>(value: A): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("abs", toExpression(value));
}

/**
 * The angle in radians whose cosine is x; NaN outside [-1, 1].
 *
 * In SQL, `` acos(-1) `` gives `` 3.141592653589793 ``.
 */
export function acos<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("acos", toExpression(x));
}

/**
 * The inverse hyperbolic cosine of x.
 *
 * In SQL, `` acosh(1) `` gives `` 0.0 ``.
 */
export function acosh<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("acosh", toExpression(x));
}

/**
 * The date a number of months later, or the last day of that month if it is too short.
 *
 * In SQL, `` add_months(DATE '2024-01-31', 1) `` gives `` 2024-02-29 ``.
 */
export function add_months<A extends Operand, B extends Operand>(start: A, months: B): Column<Deferred<"nullIf", LocalDate, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("add_months", toExpression(start), toExpression(months));
}

/**
 * Decrypts what `aes_encrypt` gave.
 *
 * In SQL, `` string(aes_decrypt(aes_encrypt('a', '0123456789abcdef'), '0123456789abcdef')) `` gives `` a ``.
 */
export function aes_decrypt<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never, E extends Operand = never>(expr: A, key: B, mode?: C, padding?: D, aad?: E): Column<Uint8Array | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E>> {
  return builtIn("aes_decrypt", toExpression(expr), toExpression(key), ifGiven(toExpression, mode), ifGiven(toExpression, padding), ifGiven(toExpression, aad));
}

/**
 * Encrypts with AES in the mode GCM, CBC or ECB. The result starts with the initialisation vector, random by default.
 *
 * In SQL, `` length(aes_encrypt('a', '0123456789abcdef')) `` gives `` 29 ``.
 */
export function aes_encrypt<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never, E extends Operand = never, F extends Operand = never>(expr: A, key: B, mode?: C, padding?: D, iv?: E, aad?: F): Column<Uint8Array | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F>> {
  return builtIn("aes_encrypt", toExpression(expr), toExpression(key), ifGiven(toExpression, mode), ifGiven(toExpression, padding), ifGiven(toExpression, iv), ifGiven(toExpression, aad));
}

/**
 * Folds the elements into a state with `merge`, beginning with `start`, then applies `finish` to it.
 *
 * In SQL, `` aggregate(array(1, 2, 3), 0, (total, x) -> total + x, total -> total * 10) `` gives `` 60 ``.
 */
export function aggregate<A extends Operand, B extends Operand, C extends Lambda, D extends Lambda = never>(array: A, start: B, merge: C, finish?: D): Column<unknown, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("aggregate", toExpression(array), toExpression(start), toLambda(merge), ifGiven(toLambda, finish));
}

/**
 * Whether some value is true.
 *
 * In SQL, `` SELECT bool_or(x) FROM VALUES (true), (false) t(x) `` gives `` true ``.
 */
export function any<A extends Operand>(condition: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("any", toExpression(condition));
}

/**
 * The value in some row, or with `ignoreNulls` one that is not NULL.
 *
 * In SQL, `` SELECT any_value(x, true) FROM VALUES (NULL), (2) t(x) `` gives `` 2 ``.
 */
export function any_value<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("any_value", toExpression(value), ifGiven(toExpression, ignoreNulls));
}

/**
 * An estimate of the number of distinct values, by HyperLogLog++, with the relative standard deviation given.
 *
 * A string given for `relativeSD` is text, not the name of a column.
 *
 * In SQL, `` SELECT approx_count_distinct(x) FROM VALUES (1), (1), (2) t(x) `` gives `` 2 ``.
 */
export function approx_count_distinct<A extends Operand, B extends Operand = never>(value: A, relativeSD?: B): Column<bigint, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("approx_count_distinct", toExpression(value), ifGiven(toOperand, relativeSD));
}

/**
 * A value whose rank is within 1 / accuracy of a fraction of the rows, or one for each of an array of fractions.
 *
 * A string given for `percentage`, `accuracy` is text, not the name of a column.
 *
 * In SQL, `` SELECT percentile_approx(x, array(0.5, 1)) FROM VALUES (1), (2), (9) t(x) `` gives `` [2, 9] ``.
 */
export function approx_percentile<A extends Operand, B extends Operand, C extends Operand = never>(value: A, percentage: B, accuracy?: C): Column<unknown, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("approx_percentile", toExpression(value), toOperand(percentage), ifGiven(toOperand, accuracy));
}

/**
 * The `k` most frequent values with their counts, which are exact up to `maxItemsTracked` distinct values.
 *
 * In SQL, `` SELECT approx_top_k(x, 1) FROM VALUES ('a'), ('b'), ('b') t(x) `` gives `` [{b, 2}] ``.
 */
export function approx_top_k<A extends Operand, B extends Operand = never, C extends Operand = never>(value: A, k?: B, maxItemsTracked?: C): Column<unknown, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("approx_top_k", toExpression(value), ifGiven(toExpression, k), ifGiven(toExpression, maxItemsTracked));
}

/**
 * A sketch of the most frequent values.
 *
 * In SQL, `` SELECT approx_top_k_accumulate(x).maxItemsTracked FROM VALUES ('a'), ('b'), ('b') t(x) `` gives `` 10000 ``.
 */
export function approx_top_k_accumulate<A extends Operand, B extends Operand = never>(value: A, maxItemsTracked?: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("approx_top_k_accumulate", toExpression(value), ifGiven(toExpression, maxItemsTracked));
}

/**
 * The merger of sketches of the most frequent values.
 *
 * In SQL, `` SELECT approx_top_k_estimate(approx_top_k_combine(s), 1) FROM (SELECT approx_top_k_accumulate(x) s FROM VALUES ('a'), ('b'), ('b') t(x) GROUP BY x) `` gives `` [{b, 2}] ``.
 */
export function approx_top_k_combine<A extends Operand, B extends Operand = never>(state: A, maxItemsTracked?: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("approx_top_k_combine", toExpression(state), ifGiven(toExpression, maxItemsTracked));
}

/**
 * The `k` most frequent values of a sketch, with their counts.
 *
 * In SQL, `` SELECT approx_top_k_estimate(approx_top_k_accumulate(x), 1) FROM VALUES ('a'), ('b'), ('b') t(x) `` gives `` [{b, 2}] ``.
 */
export function approx_top_k_estimate<A extends Operand, B extends Operand = never>(state: A, k?: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("approx_top_k_estimate", toExpression(state), ifGiven(toExpression, k));
}

/**
 * An array of the arguments.
 *
 * In SQL, `` array(1, 2, 3) `` gives `` [1, 2, 3] ``.
 */
export function array<A extends Operand[]>(...elements: A): Column<Deferred<"arrayOfNullable", Deferred<"common", ArgumentValue<A[number]>>>, string, NamedBy<A[number]>> {
  return builtIn("array", ...elements.map(toExpression));
}

/**
 * An array of the values. NULLs are left out unless the call says RESPECT NULLS.
 *
 * In SQL, `` SELECT collect_list(x) FROM VALUES (1), (NULL), (1) t(x) `` gives `` [1, 1] ``.
 */
export function array_agg<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<([ArgumentValue<B>] extends [never] ? Deferred<"arrayOf", ArgumentValue<A>> : Deferred<"arrayOfNullable", ArgumentValue<A>>), string, NamedBy<A> | NamedBy<B>> {
  return builtIn("array_agg", toExpression(value), ifGiven(toExpression, ignoreNulls));
}

/**
 * The array with the value added at its end.
 *
 * A string given for `value` is text, not the name of a column.
 *
 * In SQL, `` array_append(array(1, 2), 3) `` gives `` [1, 2, 3] ``.
 */
export function array_append<A extends Operand, B extends Operand>(array: A, value: B): Column<unknown[] | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("array_append", toExpression(array), toOperand(value));
}

/**
 * The array without its NULLs.
 *
 * In SQL, `` array_compact(array(1, NULL, 2)) `` gives `` [1, 2] ``.
 */
export function array_compact<A extends Operand>(array: A): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("array_compact", toExpression(array));
}

/**
 * Whether the array holds the value. NULL if it does not but holds a NULL.
 *
 * A string given for `value` is text, not the name of a column.
 *
 * In SQL, `` array_contains(array(1, 2, 3), 2) `` gives `` true ``.
 */
export function array_contains<A extends Operand, B extends Operand>(array: A, value: B): Column<boolean | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("array_contains", toExpression(array), toOperand(value));
}

/**
 * The array with only the first of equal elements.
 *
 * In SQL, `` array_distinct(array(1, 2, 1, NULL)) `` gives `` [1, 2, NULL] ``.
 */
export function array_distinct<A extends Operand>(array: A): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("array_distinct", toExpression(array));
}

/**
 * The distinct elements of the left array that are not in the right.
 *
 * In SQL, `` array_except(array(1, 2), array(2, 3)) `` gives `` [1] ``.
 */
export function array_except<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"nullIf", unknown[], ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("array_except", toExpression(left), toExpression(right));
}

/**
 * The array with the value put in at a position from 1, or from the end if negative. NULLs fill any gap.
 *
 * A string given for `value` is text, not the name of a column.
 *
 * In SQL, `` array_insert(array(1, 2), 4, 9) `` gives `` [1, 2, NULL, 9] ``.
 */
export function array_insert<A extends Operand, B extends Operand, C extends Operand>(array: A, position: B, value: C): Column<unknown[] | null, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("array_insert", toExpression(array), toExpression(position), toOperand(value));
}

/**
 * The distinct elements that are in both arrays.
 *
 * In SQL, `` array_intersect(array(1, 2), array(2, 3)) `` gives `` [2] ``.
 */
export function array_intersect<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"nullIf", unknown[], ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("array_intersect", toExpression(left), toExpression(right));
}

/**
 * The elements as text, with the delimiter between them. NULLs are left out unless there is a replacement.
 *
 * A string given for `delimiter`, `nullReplacement` is text, not the name of a column.
 *
 * In SQL, `` array_join(array('a', NULL, 'b'), ', ', '?') `` gives `` a, ?, b ``.
 */
export function array_join<A extends Operand, B extends Operand, C extends Operand = never>(array: A, delimiter: B, nullReplacement?: C): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B> | ValueOf<C>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("array_join", toExpression(array), toOperand(delimiter), ifGiven(toOperand, nullReplacement));
}

/**
 * The greatest element that is not NULL.
 *
 * In SQL, `` array_max(array(2, NULL, 1)) `` gives `` 2 ``.
 */
export function array_max<A extends Operand>(array: A): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A>> {
  return builtIn("array_max", toExpression(array));
}

/**
 * The least element that is not NULL.
 *
 * In SQL, `` array_min(array(2, NULL, 1)) `` gives `` 1 ``.
 */
export function array_min<A extends Operand>(array: A): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A>> {
  return builtIn("array_min", toExpression(array));
}

/**
 * The position from 1 of the first element equal to the value, or 0.
 *
 * A string given for `value` is text, not the name of a column.
 *
 * In SQL, `` array_position(array(7, 8, 9), 9) `` gives `` 3 ``.
 */
export function array_position<A extends Operand, B extends Operand>(array: A, value: B): Column<Deferred<"nullIf", bigint, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("array_position", toExpression(array), toOperand(value));
}

/**
 * The array with the value added at its start.
 *
 * A string given for `value` is text, not the name of a column.
 *
 * In SQL, `` array_prepend(array(1, 2), 0) `` gives `` [0, 1, 2] ``.
 */
export function array_prepend<A extends Operand, B extends Operand>(array: A, value: B): Column<unknown[] | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("array_prepend", toExpression(array), toOperand(value));
}

/**
 * The array without the elements that equal the value.
 *
 * A string given for `value` is text, not the name of a column.
 *
 * In SQL, `` array_remove(array(1, 2, NULL, 2), 2) `` gives `` [1, NULL] ``.
 */
export function array_remove<A extends Operand, B extends Operand>(array: A, value: B): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("array_remove", toExpression(array), toOperand(value));
}

/**
 * An array that holds the value `count` times.
 *
 * In SQL, `` array_repeat('a', 2) `` gives `` [a, a] ``.
 */
export function array_repeat<A extends Operand, B extends Operand>(value: A, count: B): Column<Deferred<"arrayOfNullable", ArgumentValue<A>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("array_repeat", toExpression(value), toExpression(count));
}

/**
 * The number of elements in an array.
 *
 * In SQL, `` array_size(array(1, 2, 3)) `` gives `` 3 ``.
 */
export function array_size<A extends Operand>(array: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("array_size", toExpression(array));
}

/**
 * The array sorted with NULLs last, or by a lambda that gives a negative, zero or positive integer for a pair.
 *
 * In SQL, `` array_sort(array(2, NULL, 1)) `` gives `` [1, 2, NULL] ``.
 */
export function array_sort<A extends Operand, B extends Lambda = never>(array: A, comparator?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("array_sort", toExpression(array), ifGiven(toLambda, comparator));
}

/**
 * The distinct elements that are in either array.
 *
 * In SQL, `` array_union(array(1, 2), array(2, 3)) `` gives `` [1, 2, 3] ``.
 */
export function array_union<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"nullIf", unknown[], ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("array_union", toExpression(left), toExpression(right));
}

/**
 * Whether the arrays share an element. NULL if they do not, neither is empty, and one holds a NULL.
 *
 * In SQL, `` arrays_overlap(array(1, 2), array(2, 3)) `` gives `` true ``.
 */
export function arrays_overlap<A extends Operand, B extends Operand>(left: A, right: B): Column<boolean | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("arrays_overlap", toExpression(left), toExpression(right));
}

/**
 * An array of structs, the nth of which holds the nth element of each array.
 *
 * In SQL, `` arrays_zip(array(1, 2), array('a')) `` gives `` [{1, a}, {2, NULL}] ``.
 */
export function arrays_zip<A extends Operand[]>(...arrays: A): Column<Deferred<"nullIf", unknown[], ArgumentValue<A[number]>>, string, NamedBy<A[number]>> {
  return builtIn("arrays_zip", ...arrays.map(toExpression));
}

/**
 * The code point of the first character; 0 for an empty string.
 *
 * In SQL, `` ascii('A') `` gives `` 65 ``.
 */
export function ascii<A extends Operand>(str: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("ascii", toExpression(str));
}

/**
 * The angle in radians whose sine is x; NaN outside [-1, 1].
 *
 * In SQL, `` asin(1) `` gives `` 1.5707963267948966 ``.
 */
export function asin<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("asin", toExpression(x));
}

/**
 * The inverse hyperbolic sine of x.
 *
 * In SQL, `` asinh(1) `` gives `` 0.881373587019543 ``.
 */
export function asinh<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("asinh", toExpression(x));
}

/**
 * NULL if the condition is true; otherwise fails the query.
 *
 * A string given for `message` is text, not the name of a column.
 *
 * In SQL, `` assert_true(1 < 2) `` gives `` NULL ``.
 */
export function assert_true<A extends Operand, B extends Operand = never>(condition: A, message?: B): Column<null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("assert_true", toExpression(condition), ifGiven(toOperand, message));
}

/**
 * The angle in radians whose tangent is x.
 *
 * In SQL, `` atan(1) `` gives `` 0.7853981633974483 ``.
 */
export function atan<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("atan", toExpression(x));
}

/**
 * The angle in radians from the positive x axis to the point (x, y).
 *
 * In SQL, `` atan2(1, -1) `` gives `` 2.356194490192345 ``.
 */
export function atan2<A extends Operand, B extends Operand>(y: A, x: B): Column<Deferred<"nullIf", number, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("atan2", toExpression(y), toExpression(x));
}

/**
 * The inverse hyperbolic tangent of x.
 *
 * In SQL, `` atanh(1) `` gives `` Infinity ``.
 */
export function atanh<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("atanh", toExpression(x));
}

/**
 * The mean of the values.
 *
 * In SQL, `` SELECT avg(x) FROM VALUES (1), (2), (NULL) t(x) `` gives `` 1.5 ``.
 */
export function avg<A extends Operand>(value: A): Column<Deferred<"mean", ArgumentValue<A>> | null, string, NamedBy<A>> {
  return builtIn("avg", toExpression(value));
}

/**
 * A binary in Base64, with a line break after every 76 characters.
 *
 * In SQL, `` base64('Hi') `` gives `` SGk= ``.
 */
export function base64<A extends Operand>(bin: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("base64", toExpression(bin));
}

/**
 * Casts a value to bigint.
 *
 * In SQL, `` bigint(1e10) `` gives `` 10000000000 ``.
 */
export function bigint<A extends Operand>(value: A): Column<bigint | null, string, NamedBy<A>> {
  return builtIn("bigint", toExpression(value));
}

/**
 * The binary digits of a BIGINT, in two's complement.
 *
 * In SQL, `` bin(13) `` gives `` 1101 ``.
 */
export function bin<A extends Operand>(value: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("bin", toExpression(value));
}

/**
 * Casts a value to binary.
 *
 * In SQL, `` binary('ab') `` gives `` [61 62] ``.
 */
export function binary<A extends Operand>(value: A): Column<Uint8Array | null, string, NamedBy<A>> {
  return builtIn("binary", toExpression(value));
}

/**
 * The bits that are set in all the values.
 *
 * In SQL, `` SELECT bit_and(x) FROM VALUES (3), (5) t(x) `` gives `` 1 ``.
 */
export function bit_and<A extends Operand>(value: A): Column<ArgumentValue<A> | null, string, NamedBy<A>> {
  return builtIn("bit_and", toExpression(value));
}

/**
 * How many bits are set in an integer, taken as 64 bits, or in a boolean.
 *
 * In SQL, `` bit_count(7) `` gives `` 3 ``.
 */
export function bit_count<A extends Operand>(value: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("bit_count", toExpression(value));
}

/**
 * The bit of an integer at a position, counted from 0 at the right.
 *
 * In SQL, `` bit_get(4, 2) `` gives `` 1 ``.
 */
export function bit_get<A extends Operand, B extends Operand>(value: A, position: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("bit_get", toExpression(value), toExpression(position));
}

/**
 * The number of bits in a string or binary.
 *
 * In SQL, `` bit_length('né') `` gives `` 24 ``.
 */
export function bit_length<A extends Operand>(expr: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("bit_length", toExpression(expr));
}

/**
 * The bits that are set in some value.
 *
 * In SQL, `` SELECT bit_or(x) FROM VALUES (3), (5) t(x) `` gives `` 7 ``.
 */
export function bit_or<A extends Operand>(value: A): Column<ArgumentValue<A> | null, string, NamedBy<A>> {
  return builtIn("bit_or", toExpression(value));
}

/**
 * The bits that are set in an odd number of the values.
 *
 * In SQL, `` SELECT bit_xor(x) FROM VALUES (3), (5) t(x) `` gives `` 6 ``.
 */
export function bit_xor<A extends Operand>(value: A): Column<ArgumentValue<A> | null, string, NamedBy<A>> {
  return builtIn("bit_xor", toExpression(value));
}

/**
 * The bitmap of the bits that are set in all of the bitmaps.
 *
 * In SQL, `` SELECT bitmap_count(bitmap_and_agg(x)) FROM VALUES (X'03'), (X'05') t(x) `` gives `` 1 ``.
 */
export function bitmap_and_agg<A extends Operand>(bitmap: A): Column<Uint8Array, string, NamedBy<A>> {
  return builtIn("bitmap_and_agg", toExpression(bitmap));
}

/**
 * Which bit of its bitmap stands for an integer.
 *
 * In SQL, `` bitmap_bit_position(40000) `` gives `` 7231 ``.
 */
export function bitmap_bit_position<A extends Operand>(value: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("bitmap_bit_position", toExpression(value));
}

/**
 * Which bitmap of 32,768 bits stands for an integer.
 *
 * In SQL, `` bitmap_bucket_number(40000) `` gives `` 2 ``.
 */
export function bitmap_bucket_number<A extends Operand>(value: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("bitmap_bucket_number", toExpression(value));
}

/**
 * A bitmap with the bits at the positions set.
 *
 * In SQL, `` SELECT bitmap_count(bitmap_construct_agg(x)) FROM VALUES (1), (1), (9) t(x) `` gives `` 2 ``.
 */
export function bitmap_construct_agg<A extends Operand>(position: A): Column<Uint8Array, string, NamedBy<A>> {
  return builtIn("bitmap_construct_agg", toExpression(position));
}

/**
 * The number of bits that are set in a bitmap.
 *
 * In SQL, `` bitmap_count(X'F001') `` gives `` 5 ``.
 */
export function bitmap_count<A extends Operand>(bitmap: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("bitmap_count", toExpression(bitmap));
}

/**
 * The bitmap of the bits that are set in some of the bitmaps.
 *
 * In SQL, `` SELECT bitmap_count(bitmap_or_agg(x)) FROM VALUES (X'03'), (X'05') t(x) `` gives `` 3 ``.
 */
export function bitmap_or_agg<A extends Operand>(bitmap: A): Column<Uint8Array, string, NamedBy<A>> {
  return builtIn("bitmap_or_agg", toExpression(bitmap));
}

/**
 * Whether all the values are true.
 *
 * In SQL, `` SELECT bool_and(x) FROM VALUES (true), (false) t(x) `` gives `` false ``.
 */
export function bool_and<A extends Operand>(condition: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("bool_and", toExpression(condition));
}

/**
 * Whether some value is true.
 *
 * In SQL, `` SELECT bool_or(x) FROM VALUES (true), (false) t(x) `` gives `` true ``.
 */
export function bool_or<A extends Operand>(condition: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("bool_or", toExpression(condition));
}

/**
 * Casts a value to boolean.
 *
 * In SQL, `` boolean('yes') `` gives `` true ``.
 */
export function boolean<A extends Operand>(value: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("boolean", toExpression(value));
}

/**
 * Rounds to a number of decimal places, with ties going to the even digit.
 *
 * A string given for `scale` is text, not the name of a column.
 *
 * In SQL, `` bround(2.5, 0) `` gives `` 2 ``.
 */
export function bround<A extends Operand, B extends Operand = never>(value: A, scale?: B): Column<Deferred<"numeric", ArgumentValue<A>> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("bround", toExpression(value), ifGiven(toOperand, scale));
}

/**
 * Removes spaces, or the given characters, from both ends of a string.
 *
 * In SQL, `` btrim('*a*', '*') `` gives `` a ``.
 */
export function btrim<A extends Operand, B extends Operand = never>(str: A, trimStr?: B): Column<string | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("btrim", toExpression(str), ifGiven(toExpression, trimStr));
}

/**
 * The number of elements in an array or entries in a map. With ANSI mode off, the size of NULL is -1.
 *
 * In SQL, `` size(array(1, 2, 3)) `` gives `` 3 ``.
 */
export function cardinality<A extends Operand>(collection: A): Column<Int | null, string, NamedBy<A>> {
  return builtIn("cardinality", toExpression(collection));
}

/**
 * The cube root.
 *
 * In SQL, `` cbrt(-27) `` gives `` -3.0 ``.
 */
export function cbrt<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("cbrt", toExpression(x));
}

/**
 * Rounds up to a whole number, or to a number of decimal places.
 *
 * In SQL, `` ceil(-1.5) `` gives `` -1 ``.
 */
export function ceil<A extends Operand, B extends Operand = never>(value: A, scale?: B): Column<([ArgumentValue<B>] extends [never] ? Deferred<"whole", ArgumentValue<A>> : Decimal) | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("ceil", toExpression(value), ifGiven(toExpression, scale));
}

/**
 * Rounds up to a whole number, or to a number of decimal places.
 *
 * In SQL, `` ceil(-1.5) `` gives `` -1 ``.
 */
export function ceiling<A extends Operand, B extends Operand = never>(value: A, scale?: B): Column<([ArgumentValue<B>] extends [never] ? Deferred<"whole", ArgumentValue<A>> : Decimal) | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("ceiling", toExpression(value), ifGiven(toExpression, scale));
}

/**
 * The character whose code is the number modulo 256; empty for a negative number.
 *
 * In SQL, `` chr(65) `` gives `` A ``.
 */
export function char<A extends Operand>(expr: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("char", toExpression(expr));
}

/**
 * The number of code points in a string, or of bytes in a binary.
 *
 * In SQL, `` length('né') `` gives `` 2 ``.
 */
export function char_length<A extends Operand>(expr: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("char_length", toExpression(expr));
}

/**
 * The number of code points in a string, or of bytes in a binary.
 *
 * In SQL, `` length('né') `` gives `` 2 ``.
 */
export function character_length<A extends Operand>(expr: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("character_length", toExpression(expr));
}

/**
 * The character whose code is the number modulo 256; empty for a negative number.
 *
 * In SQL, `` chr(65) `` gives `` A ``.
 */
export function chr<A extends Operand>(expr: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("chr", toExpression(expr));
}

/**
 * A string under a collation, which then wins over those of the strings that it meets.
 *
 * A string given for `collationName` is text, not the name of a column.
 *
 * In SQL, `` collate('ember', 'UTF8_LCASE') = 'EMBER' `` gives `` true ``.
 */
export function collate<A extends Operand, B extends Operand>(expr: A, collationName: B): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("collate", toExpression(expr), toOperand(collationName));
}

/**
 * The name of a string's collation.
 *
 * In SQL, `` collation('a') `` gives `` SYSTEM.BUILTIN.UTF8_BINARY ``.
 */
export function collation<A extends Operand>(expr: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("collation", toExpression(expr));
}

/**
 * An array of the values. NULLs are left out unless the call says RESPECT NULLS.
 *
 * In SQL, `` SELECT collect_list(x) FROM VALUES (1), (NULL), (1) t(x) `` gives `` [1, 1] ``.
 */
export function collect_list<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<([ArgumentValue<B>] extends [never] ? Deferred<"arrayOf", ArgumentValue<A>> : Deferred<"arrayOfNullable", ArgumentValue<A>>), string, NamedBy<A> | NamedBy<B>> {
  return builtIn("collect_list", toExpression(value), ifGiven(toExpression, ignoreNulls));
}

/**
 * An array of the distinct values. NULL is left out unless the call says RESPECT NULLS.
 *
 * In SQL, `` SELECT collect_set(x) FROM VALUES (1), (2), (1) t(x) `` gives `` [1, 2] ``.
 */
export function collect_set<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<([ArgumentValue<B>] extends [never] ? Deferred<"arrayOf", ArgumentValue<A>> : Deferred<"arrayOfNullable", ArgumentValue<A>>), string, NamedBy<A> | NamedBy<B>> {
  return builtIn("collect_set", toExpression(value), ifGiven(toExpression, ignoreNulls));
}

/**
 * Joins strings, binaries or arrays end to end.
 *
 * In SQL, `` concat('Ember', 'line') `` gives `` Emberline ``.
 */
export function concat<A extends Operand[]>(...parts: A): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A[number]>>, ArgumentValue<A[number]>>, string, NamedBy<A[number]>> {
  return builtIn("concat", ...parts.map(toExpression));
}

/**
 * Joins strings and arrays of strings with a separator, leaving out NULLs.
 *
 * A string given for `sep` is text, not the name of a column.
 *
 * In SQL, `` concat_ws('-', 'a', NULL, array('b', 'c')) `` gives `` a-b-c ``.
 */
export function concat_ws<A extends Operand, B extends Operand[]>(sep: A, ...parts: B): Column<string | null, string, UsedBy<A> | NamedBy<B[number]>> {
  return builtIn("concat_ws", toOperand(sep), ...parts.map(toExpression));
}

/**
 * Whether the second string or binary occurs in the first.
 *
 * In SQL, `` contains('Emberline', 'berl') `` gives `` true ``.
 */
export function contains<A extends Operand, B extends Operand>(left: A, right: B): Column<boolean | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("contains", toExpression(left), toExpression(right));
}

/**
 * Rewrites a 64-bit number from one base in another. It is unsigned unless the new base is given as negative.
 *
 * A string given for `fromBase`, `toBase` is text, not the name of a column.
 *
 * In SQL, `` conv('ff', 16, 2) `` gives `` 11111111 ``.
 */
export function conv<A extends Operand, B extends Operand, C extends Operand>(digits: A, fromBase: B, toBase: C): Column<string | null, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("conv", toExpression(digits), toOperand(fromBase), toOperand(toBase));
}

/**
 * What one zone's clocks show when another's show the timestamp. With two arguments the source is the session's.
 *
 * In SQL, `` convert_timezone('Europe/Paris', 'Asia/Tokyo', TIMESTAMP_NTZ '2024-07-01 12:00') `` gives `` 2024-07-01 19:00:00 ``.
 */
export function convert_timezone<A extends Operand, B extends Operand, C extends Operand>(sourceTz: A, targetTz: B, sourceTs: C): Column<Deferred<"nullIf", LocalDateTime, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("convert_timezone", toExpression(sourceTz), toExpression(targetTz), toExpression(sourceTs));
}

/**
 * Pearson's correlation coefficient.
 *
 * In SQL, `` SELECT corr(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 1.0 ``.
 */
export function corr<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("corr", toExpression(y), toExpression(x));
}

/**
 * The cosine of an angle in radians.
 *
 * In SQL, `` cos(0) `` gives `` 1.0 ``.
 */
export function cos<A extends Operand>(angle: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("cos", toExpression(angle));
}

/**
 * The hyperbolic cosine of x.
 *
 * In SQL, `` cosh(0) `` gives `` 1.0 ``.
 */
export function cosh<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("cosh", toExpression(x));
}

/**
 * One over the tangent of an angle in radians.
 *
 * In SQL, `` cot(1) `` gives `` 0.6420926159343306 ``.
 */
export function cot<A extends Operand>(angle: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("cot", toExpression(angle));
}

/**
 * The number of rows in which the condition is true.
 *
 * In SQL, `` SELECT count_if(x > 1) FROM VALUES (1), (2), (3) t(x) `` gives `` 2 ``.
 */
export function count_if<A extends Operand>(condition: A): Column<bigint, string, NamedBy<A>> {
  return builtIn("count_if", toExpression(condition));
}

/**
 * A count-min sketch of how often each value occurs, in the form that Spark's `CountMinSketch` reads.
 *
 * A string given for `epsilon`, `confidence`, `seed` is text, not the name of a column.
 *
 * In SQL, `` SELECT length(count_min_sketch(id, 0.5D, 0.5D, 1)) FROM range(3) `` gives `` 60 ``.
 */
export function count_min_sketch<A extends Operand, B extends Operand, C extends Operand, D extends Operand>(column: A, epsilon: B, confidence: C, seed: D): Column<Uint8Array, string, NamedBy<A> | UsedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("count_min_sketch", toExpression(column), toOperand(epsilon), toOperand(confidence), toOperand(seed));
}

/**
 * The covariance of a whole population of pairs.
 *
 * In SQL, `` SELECT covar_pop(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 2.5 ``.
 */
export function covar_pop<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("covar_pop", toExpression(y), toExpression(x));
}

/**
 * The covariance of a sample of pairs.
 *
 * In SQL, `` SELECT covar_samp(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 3.3333333333333335 ``.
 */
export function covar_samp<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("covar_samp", toExpression(y), toExpression(x));
}

/**
 * The CRC-32 checksum.
 *
 * In SQL, `` crc32('a') `` gives `` 3904355907 ``.
 */
export function crc32<A extends Operand>(expr: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("crc32", toExpression(expr));
}

/**
 * One over the sine of an angle in radians.
 *
 * In SQL, `` csc(pi() / 2) `` gives `` 1.0 ``.
 */
export function csc<A extends Operand>(angle: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("csc", toExpression(angle));
}

/**
 * The share of the partition's rows that sort before this one or tie with it.
 *
 * In SQL, `` SELECT cume_dist() OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x `` gives `` 0.5 ``.
 */
export function cume_dist(): Column<number, string, never> {
  return builtIn("cume_dist");
}

/**
 * The date in the session's zone when the query started.
 *
 * In SQL, `` current_date() = date(current_timestamp()) `` gives `` true ``.
 */
export function curdate(): Column<LocalDate, string, never> {
  return builtIn("curdate");
}

/**
 * The catalog that names are looked up in.
 *
 * In SQL, `` current_catalog() `` gives `` spark_catalog ``.
 */
export function current_catalog(): Column<string | null, string, never> {
  return builtIn("current_catalog");
}

/**
 * The database that names are looked up in.
 *
 * In SQL, `` current_schema() `` gives `` default ``.
 */
export function current_database(): Column<string | null, string, never> {
  return builtIn("current_database");
}

/**
 * The date in the session's zone when the query started.
 *
 * In SQL, `` current_date() = date(current_timestamp()) `` gives `` true ``.
 */
export function current_date(): Column<LocalDate, string, never> {
  return builtIn("current_date");
}

/**
 * The places where functions are looked up, in order.
 *
 * In SQL, `` current_path() `` gives `` system.builtin,system.session,spark_catalog.default ``.
 */
export function current_path(): Column<string | null, string, never> {
  return builtIn("current_path");
}

/**
 * The database that names are looked up in.
 *
 * In SQL, `` current_schema() `` gives `` default ``.
 */
export function current_schema(): Column<string | null, string, never> {
  return builtIn("current_schema");
}

/**
 * What the session's clocks showed when the query started, with so many digits of a second.
 *
 * A string given for `precision` is text, not the name of a column.
 *
 * In SQL, `` typeof(current_time(3)) `` gives `` time(3) ``.
 */
export function current_time<A extends Operand = never>(precision?: A): Column<LocalTime, string, UsedBy<A>> {
  return builtIn("current_time", ifGiven(toOperand, precision));
}

/**
 * The instant at which the query started.
 *
 * In SQL, `` current_timestamp() > TIMESTAMP '2024-01-01' `` gives `` true ``.
 */
export function current_timestamp(): Column<Timestamp, string, never> {
  return builtIn("current_timestamp");
}

/**
 * The session's time zone.
 *
 * In SQL, `` current_timezone() `` gives `` UTC ``.
 */
export function current_timezone(): Column<string | null, string, never> {
  return builtIn("current_timezone");
}

/**
 * The name of the session's user.
 *
 * In SQL, `` current_user() IS NULL `` gives `` false ``.
 */
export function current_user(): Column<string | null, string, never> {
  return builtIn("current_user");
}

/**
 * Casts a value to date.
 *
 * In SQL, `` date('2024-2-29') `` gives `` 2024-02-29 ``.
 */
export function date<A extends Operand>(value: A): Column<LocalDate | null, string, NamedBy<A>> {
  return builtIn("date", toExpression(value));
}

/**
 * The date a number of days later.
 *
 * In SQL, `` date_add(DATE '2024-02-28', 2) `` gives `` 2024-03-01 ``.
 */
export function date_add<A extends Operand, B extends Operand>(start: A, days: B): Column<Deferred<"nullIf", LocalDate, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("date_add", toExpression(start), toExpression(days));
}

/**
 * The number of days from start to end.
 *
 * In SQL, `` datediff(DATE '2024-03-01', DATE '2024-02-01') `` gives `` 29 ``.
 */
export function date_diff<A extends Operand, B extends Operand>(end: A, start: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("date_diff", toExpression(end), toExpression(start));
}

/**
 * Prints a timestamp in the session's zone with one of Java's datetime patterns.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` date_format(DATE '2024-02-29', 'EEE d MMM yyyy') `` gives `` Thu 29 Feb 2024 ``.
 */
export function date_format<A extends Operand, B extends Operand>(timestamp: A, format: B): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("date_format", toExpression(timestamp), toOperand(format));
}

/**
 * The date a number of days after 1970-01-01.
 *
 * In SQL, `` date_from_unix_date(31) `` gives `` 1970-02-01 ``.
 */
export function date_from_unix_date<A extends Operand>(days: A): Column<Deferred<"nullIf", LocalDate, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("date_from_unix_date", toExpression(days));
}

/**
 * As extract, with the field as a string.
 *
 * In SQL, `` date_part('doy', DATE '2024-02-29') `` gives `` 60 ``.
 */
export function date_part<A extends Operand, B extends Operand>(field: A, source: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("date_part", toExpression(field), toExpression(source));
}

/**
 * The date a number of days earlier.
 *
 * In SQL, `` date_sub(DATE '2024-03-01', 1) `` gives `` 2024-02-29 ``.
 */
export function date_sub<A extends Operand, B extends Operand>(start: A, days: B): Column<Deferred<"nullIf", LocalDate, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("date_sub", toExpression(start), toExpression(days));
}

/**
 * The start of a timestamp's unit, from YEAR down to MICROSECOND; NULL for an unknown unit.
 *
 * A string given for `unit` is text, not the name of a column.
 *
 * In SQL, `` date_trunc('hour', TIMESTAMP '2024-05-17 08:30:15') `` gives `` 2024-05-17 08:00:00 ``.
 */
export function date_trunc<A extends Operand, B extends Operand>(unit: A, timestamp: B): Column<Timestamp | null, string, UsedBy<A> | NamedBy<B>> {
  return builtIn("date_trunc", toOperand(unit), toExpression(timestamp));
}

/**
 * The date a number of days later.
 *
 * In SQL, `` date_add(DATE '2024-02-28', 2) `` gives `` 2024-03-01 ``.
 */
export function dateadd<A extends Operand, B extends Operand>(start: A, days: B): Column<Deferred<"nullIf", LocalDate, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("dateadd", toExpression(start), toExpression(days));
}

/**
 * The number of days from start to end.
 *
 * In SQL, `` datediff(DATE '2024-03-01', DATE '2024-02-01') `` gives `` 29 ``.
 */
export function datediff<A extends Operand, B extends Operand>(end: A, start: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("datediff", toExpression(end), toExpression(start));
}

/**
 * As extract, with the field as a string.
 *
 * In SQL, `` date_part('doy', DATE '2024-02-29') `` gives `` 60 ``.
 */
export function datepart<A extends Operand, B extends Operand>(field: A, source: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("datepart", toExpression(field), toExpression(source));
}

/**
 * The day of the month, from 1 to 31.
 *
 * In SQL, `` dayofmonth(DATE '2024-02-29') `` gives `` 29 ``.
 */
export function day<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("day", toExpression(date));
}

/**
 * The first three letters of the English name of the day of the week.
 *
 * In SQL, `` dayname(DATE '2024-02-29') `` gives `` Thu ``.
 */
export function dayname<A extends Operand>(date: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("dayname", toExpression(date));
}

/**
 * The day of the month, from 1 to 31.
 *
 * In SQL, `` dayofmonth(DATE '2024-02-29') `` gives `` 29 ``.
 */
export function dayofmonth<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("dayofmonth", toExpression(date));
}

/**
 * The day of the week, from 1 for Sunday to 7 for Saturday.
 *
 * In SQL, `` dayofweek(DATE '2024-02-29') `` gives `` 5 ``.
 */
export function dayofweek<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("dayofweek", toExpression(date));
}

/**
 * The day of the year, from 1 to 366.
 *
 * In SQL, `` dayofyear(DATE '2024-02-29') `` gives `` 60 ``.
 */
export function dayofyear<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("dayofyear", toExpression(date));
}

/**
 * Casts a value to decimal(10,0).
 *
 * In SQL, `` decimal(2.5) `` gives `` 3 ``.
 */
export function decimal<A extends Operand>(value: A): Column<Decimal | null, string, NamedBy<A>> {
  return builtIn("decimal", toExpression(value));
}

/**
 * Reads a binary in a character set. `decode(x, search, result, …, default)` gives the result for the search equal to x.
 *
 * A string given for `charset` is text, not the name of a column.
 *
 * In SQL, `` decode(X'00E9', 'UTF-16BE') `` gives `` é ``.
 */
export function decode<A extends Operand, B extends Operand>(bytes: A, charset: B): Column<string | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("decode", toExpression(bytes), toOperand(charset));
}

/**
 * Converts an angle from radians to degrees.
 *
 * In SQL, `` degrees(pi()) `` gives `` 180.0 ``.
 */
export function degrees<A extends Operand>(radians: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("degrees", toExpression(radians));
}

/**
 * One more than the number of distinct sort keys before this row's.
 *
 * In SQL, `` SELECT dense_rank() OVER (ORDER BY x) FROM VALUES (5), (5), (7) t(x) ORDER BY x DESC `` gives `` 2 ``.
 */
export function dense_rank(): Column<Int, string, never> {
  return builtIn("dense_rank");
}

/**
 * The whole part of a quotient.
 *
 * In SQL, `` 7 div 2 `` gives `` 3 ``.
 */
export function div<A extends Operand, B extends Operand>(left: A, right: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("div", toExpression(left), toExpression(right));
}

/**
 * Casts a value to double.
 *
 * In SQL, `` double(10000000) `` gives `` 1.0E7 ``.
 */
export function double<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("double", toExpression(value));
}

/**
 * The base of natural logarithms.
 *
 * In SQL, `` e() `` gives `` 2.718281828459045 ``.
 */
export function e(): Column<number, string, never> {
  return builtIn("e");
}

/**
 * The value of a key in a map, or an array's element at a position from 1. Negative positions count from the end.
 *
 * A string given for `key` is text, not the name of a column.
 *
 * In SQL, `` element_at(array(1, 2, 3), -1) `` gives `` 3 ``.
 */
export function element_at<A extends Operand, B extends Operand>(collection: A, key: B): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("element_at", toExpression(collection), toOperand(key));
}

/**
 * The nth of the arguments that follow, counted from 1.
 *
 * In SQL, `` elt(2, 'a', 'b') `` gives `` b ``.
 */
export function elt<A extends Operand, B extends Operand[]>(n: A, ...inputs: B): Column<unknown, string, NamedBy<A> | NamedBy<B[number]>> {
  return builtIn("elt", toExpression(n), ...inputs.map(toExpression));
}

/**
 * A string's bytes in US-ASCII, ISO-8859-1, UTF-8, UTF-16, UTF-16BE, UTF-16LE or UTF-32.
 *
 * A string given for `charset` is text, not the name of a column.
 *
 * In SQL, `` hex(encode('é', 'UTF-16BE')) `` gives `` 00E9 ``.
 */
export function encode<A extends Operand, B extends Operand>(str: A, charset: B): Column<Uint8Array | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("encode", toExpression(str), toOperand(charset));
}

/**
 * Whether the first string or binary ends with the second.
 *
 * In SQL, `` endswith('Emberline', 'Ember') `` gives `` false ``.
 */
export function endswith<A extends Operand, B extends Operand>(left: A, right: B): Column<boolean | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("endswith", toExpression(left), toExpression(right));
}

/**
 * Whether two values are equal or both NULL.
 *
 * In SQL, `` equal_null(1, NULL) `` gives `` false ``.
 */
export function equal_null<A extends Operand, B extends Operand>(left: A, right: B): Column<boolean | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("equal_null", toExpression(left), toExpression(right));
}

/**
 * Whether all the values are true.
 *
 * In SQL, `` SELECT bool_and(x) FROM VALUES (true), (false) t(x) `` gives `` false ``.
 */
export function every<A extends Operand>(condition: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("every", toExpression(condition));
}

/**
 * Whether a lambda is true for some element.
 *
 * In SQL, `` exists(array(1, 2, 3), x -> x > 2) `` gives `` true ``.
 */
export function exists<A extends Operand, B extends Lambda>(array: A, predicate: B): Column<boolean | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("exists", toExpression(array), toLambda(predicate));
}

/**
 * e to the power of x.
 *
 * In SQL, `` exp(0) `` gives `` 1.0 ``.
 */
export function exp<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("exp", toExpression(x));
}

/**
 * A row for each element of an array or each entry of a map.
 *
 * In SQL, `` explode(array(10, 20)) `` gives `` 10 ``.
 */
export function explode<A extends Operand>(collection: A): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A>> {
  return builtIn("explode", toExpression(collection));
}

/**
 * Like `explode`, but gives one row of NULLs where that gives none.
 *
 * In SQL, `` explode_outer(array(10, 20)) `` gives `` 10 ``.
 */
export function explode_outer<A extends Operand>(collection: A): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A>> {
  return builtIn("explode_outer", toExpression(collection));
}

/**
 * exp(x) - 1, accurate for small x.
 *
 * In SQL, `` expm1(1e-20) `` gives `` 1.0E-20 ``.
 */
export function expm1<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("expm1", toExpression(x));
}

/**
 * A field of a date, time, timestamp or interval: YEAR, YEAROFWEEK, QUARTER, MONTH, WEEK, DAY, DOW, DOW_ISO, DOY, HOUR, MINUTE or SECOND.
 *
 * In SQL, `` extract(SECOND FROM TIMESTAMP '2024-02-29 08:30:15.5') `` gives `` 15.500000 ``.
 */
export function extract<A extends Operand, B extends Operand>(field: A, source: B): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("extract", toExpression(field), toExpression(source));
}

/**
 * The factorial of a number from 0 to 20; otherwise NULL.
 *
 * In SQL, `` factorial(5) `` gives `` 120 ``.
 */
export function factorial<A extends Operand>(n: A): Column<bigint | null, string, NamedBy<A>> {
  return builtIn("factorial", toExpression(n));
}

/**
 * The elements for which a lambda is true. A second parameter gets the index from 0.
 *
 * In SQL, `` filter(array(1, 2, 3), x -> x > 1) `` gives `` [2, 3] ``.
 */
export function filter<A extends Operand, B extends Lambda>(array: A, predicate: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("filter", toExpression(array), toLambda(predicate));
}

/**
 * The place of a string in a comma-separated list, counted from 1; 0 if it is not there.
 *
 * In SQL, `` find_in_set('b', 'a,b,c') `` gives `` 2 ``.
 */
export function find_in_set<A extends Operand, B extends Operand>(str: A, list: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("find_in_set", toExpression(str), toExpression(list));
}

/**
 * The value in the first row, or with `ignoreNulls` the first that is not NULL.
 *
 * A string given for `ignoreNulls` is text, not the name of a column.
 *
 * In SQL, `` SELECT first(x, true) FROM VALUES (NULL), (2), (3) t(x) `` gives `` 2 ``.
 */
export function first<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("first", toExpression(value), ifGiven(toOperand, ignoreNulls));
}

/**
 * The value in the first row, or with `ignoreNulls` the first that is not NULL.
 *
 * In SQL, `` SELECT first(x, true) FROM VALUES (NULL), (2), (3) t(x) `` gives `` 2 ``.
 */
export function first_value<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("first_value", toExpression(value), ifGiven(toExpression, ignoreNulls));
}

/**
 * The elements of an array of arrays, in one array. NULL if one of the arrays is.
 *
 * In SQL, `` flatten(array(array(1, 2), array(3))) `` gives `` [1, 2, 3] ``.
 */
export function flatten<A extends Operand>(arrays: A): Column<unknown[] | null, string, NamedBy<A>> {
  return builtIn("flatten", toExpression(arrays));
}

/**
 * Casts a value to float.
 *
 * In SQL, `` float('0.1') `` gives `` 0.1 ``.
 */
export function float<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("float", toExpression(value));
}

/**
 * Rounds down to a whole number, or to a number of decimal places.
 *
 * In SQL, `` floor(-1.5) `` gives `` -2 ``.
 */
export function floor<A extends Operand, B extends Operand = never>(value: A, scale?: B): Column<([ArgumentValue<B>] extends [never] ? Deferred<"whole", ArgumentValue<A>> : Decimal) | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("floor", toExpression(value), ifGiven(toExpression, scale));
}

/**
 * Whether a lambda is true for every element.
 *
 * In SQL, `` forall(array(1, 2, 3), x -> x > 2) `` gives `` false ``.
 */
export function forall<A extends Operand, B extends Lambda>(array: A, predicate: B): Column<Deferred<"nullIf", boolean, ArgumentValue<A>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("forall", toExpression(array), toLambda(predicate));
}

/**
 * Writes a number with thousands separators and so many decimal places, or by a pattern of Java's `DecimalFormat`.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` format_number(1234.567, 2) `` gives `` 1,234.57 ``.
 */
export function format_number<A extends Operand, B extends Operand>(expr: A, format: B): Column<string | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("format_number", toExpression(expr), toOperand(format));
}

/**
 * Fills in a format as Java's `String.format` does.
 *
 * A string given for `strfmt` is text, not the name of a column.
 *
 * In SQL, `` format_string('%s: %05.1f', 'x', 2.25D) `` gives `` x: 002.3 ``.
 */
export function format_string<A extends Operand, B extends Operand[]>(strfmt: A, ...args: B): Column<string | null, string, UsedBy<A> | NamedBy<B[number]>> {
  return builtIn("format_string", toOperand(strfmt), ...args.map(toExpression));
}

/**
 * Reads one value in Avro's binary encoding, given the JSON of the schema that it was written with.
 *
 * In SQL, `` from_avro(X'04020400', '{"type": "array", "items": "int"}') `` gives `` [1, 2] ``.
 */
export function from_avro<A extends Operand, B extends Operand, C extends SourceOptions = never>(data: A, schema: B, options?: C): Column<unknown, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("from_avro", toExpression(data), toExpression(schema), ifGiven(toOptions, options));
}

/**
 * Prints the instant a number of seconds after the start of 1970 in UTC, as date_format does.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` from_unixtime(86400) `` gives `` 1970-01-02 00:00:00 ``.
 */
export function from_unixtime<A extends Operand, B extends Operand = never>(seconds: A, format?: B): Column<string | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("from_unixtime", toExpression(seconds), ifGiven(toOperand, format));
}

/**
 * Shifts a timestamp by a zone's offset, so that in UTC it reads as the zone's clocks do.
 *
 * A string given for `timezone` is text, not the name of a column.
 *
 * In SQL, `` from_utc_timestamp(TIMESTAMP '2024-07-01 12:00:00', 'Europe/Paris') `` gives `` 2024-07-01 14:00:00 ``.
 */
export function from_utc_timestamp<A extends Operand, B extends Operand>(timestamp: A, timezone: B): Column<Deferred<"nullIf", Timestamp, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("from_utc_timestamp", toExpression(timestamp), toOperand(timezone));
}

/**
 * The element of an array at an index that counts from 0, or NULL if there is none.
 *
 * In SQL, `` get(array(1, 2, 3), 1) `` gives `` 2 ``.
 */
export function get<A extends Operand, B extends Operand>(array: A, index: B): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("get", toExpression(array), toExpression(index));
}

/**
 * The part of a JSON text at a path such as `$.a[0]` or `$.a[*].b`, as text; NULL if there is none.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` get_json_object('{"a": ["x", "y"]}', '$.a[1]') `` gives `` y ``.
 */
export function get_json_object<A extends Operand, B extends Operand>(json: A, path: B): Column<string | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("get_json_object", toExpression(json), toOperand(path));
}

/**
 * The bit of an integer at a position, counted from 0 at the right.
 *
 * In SQL, `` bit_get(4, 2) `` gives `` 1 ``.
 */
export function getbit<A extends Operand, B extends Operand>(value: A, position: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("getbit", toExpression(value), toExpression(position));
}

/**
 * The greatest of the arguments, leaving out NULLs.
 *
 * In SQL, `` greatest(2, NULL, 7) `` gives `` 7 ``.
 */
export function greatest<A extends Operand[]>(...values: A): Column<Deferred<"common", ArgumentValue<A[number]>> | null, string, NamedBy<A[number]>> {
  return builtIn("greatest", ...values.map(toExpression));
}

/**
 * The 32-bit Murmur3 hash of the values.
 *
 * In SQL, `` hash(1) `` gives `` -559580957 ``.
 */
export function hash<A extends Operand[]>(...values: A): Column<Int, string, NamedBy<A[number]>> {
  return builtIn("hash", ...values.map(toExpression));
}

/**
 * A number, binary or string in hexadecimal.
 *
 * In SQL, `` hex(255) `` gives `` FF ``.
 */
export function hex<A extends Operand>(expr: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("hex", toExpression(expr));
}

/**
 * An approximate histogram with up to `nb` bins of uneven width, as structs of a centre x and a height y.
 *
 * A string given for `nb` is text, not the name of a column.
 *
 * In SQL, `` SELECT histogram_numeric(x, 2) FROM VALUES (1), (3), (10) t(x) `` gives `` [{2, 2.0}, {10, 1.0}] ``.
 */
export function histogram_numeric<A extends Operand, B extends Operand>(value: A, nb: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("histogram_numeric", toExpression(value), toOperand(nb));
}

/**
 * An HLL sketch of the distinct values, with 2^lgConfigK registers.
 *
 * A string given for `lgConfigK` is text, not the name of a column.
 *
 * In SQL, `` SELECT hll_sketch_estimate(hll_sketch_agg(x)) FROM VALUES (1), (1), (2) t(x) `` gives `` 2 ``.
 */
export function hll_sketch_agg<A extends Operand, B extends Operand = never>(value: A, lgConfigK?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("hll_sketch_agg", toExpression(value), ifGiven(toOperand, lgConfigK));
}

/**
 * The number of distinct values that an HLL sketch stands for.
 *
 * In SQL, `` SELECT hll_sketch_estimate(hll_sketch_agg(id)) FROM range(100) `` gives `` 100 ``.
 */
export function hll_sketch_estimate<A extends Operand>(sketch: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("hll_sketch_estimate", toExpression(sketch));
}

/**
 * The union of two HLL sketches.
 *
 * A string given for `allowDifferentLgConfigK` is text, not the name of a column.
 *
 * In SQL, `` SELECT hll_sketch_estimate(hll_union(hll_sketch_agg(id), hll_sketch_agg(id + 3))) FROM range(5) `` gives `` 8 ``.
 */
export function hll_union<A extends Operand, B extends Operand, C extends Operand = never>(first: A, second: B, allowDifferentLgConfigK?: C): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("hll_union", toExpression(first), toExpression(second), ifGiven(toOperand, allowDifferentLgConfigK));
}

/**
 * The union of HLL sketches.
 *
 * A string given for `allowDifferentLgConfigK` is text, not the name of a column.
 *
 * In SQL, `` SELECT hll_sketch_estimate(hll_union_agg(s)) FROM (SELECT hll_sketch_agg(id) s FROM range(6) GROUP BY id % 2) `` gives `` 6 ``.
 */
export function hll_union_agg<A extends Operand, B extends Operand = never>(sketch: A, allowDifferentLgConfigK?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("hll_union_agg", toExpression(sketch), ifGiven(toOperand, allowDifferentLgConfigK));
}

/**
 * The hour that the session's clocks show at a timestamp, or that of a time.
 *
 * In SQL, `` hour(TIMESTAMP '2024-02-29 08:30:15.5') `` gives `` 8 ``.
 */
export function hour<A extends Operand>(timestamp: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("hour", toExpression(timestamp));
}

/**
 * The length of the vector (a, b), with no overflow or underflow on the way.
 *
 * In SQL, `` hypot(3, 4) `` gives `` 5.0 ``.
 */
export function hypot<A extends Operand, B extends Operand>(a: A, b: B): Column<Deferred<"nullIf", number, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("hypot", toExpression(a), toExpression(b));
}

/**
 * The second argument if the condition is true, otherwise the third.
 *
 * In SQL, `` if(1 < 2, 'a', 'b') `` gives `` a ``.
 */
function if_<A extends Operand, B extends Operand, C extends Operand>(condition: A, ifTrue: B, otherwise: C): Column<Deferred<"common", ArgumentValue<B> | ArgumentValue<C>> | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("if", toExpression(condition), toExpression(ifTrue), toExpression(otherwise));
}
export { if_ as if };

/**
 * The first argument, or the second if the first is NULL.
 *
 * In SQL, `` nvl(NULL, 2) `` gives `` 2 ``.
 */
export function ifnull<A extends Operand, B extends Operand>(value: A, replacement: B): Column<Deferred<"coalesce", ArgumentValue<B>, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("ifnull", toExpression(value), toExpression(replacement));
}

/**
 * As `like`, in any letter case.
 *
 * In SQL, `` 'Emberline' ILIKE 'ember%' `` gives `` true ``.
 */
export function ilike<A extends Operand, B extends Operand, C extends Operand = never>(str: A, pattern: B, escape?: C): Column<boolean | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("ilike", toExpression(str), toExpression(pattern), ifGiven(toExpression, escape));
}

/**
 * Capitalises the first character after each space, and puts the others in lower case.
 *
 * In SQL, `` initcap('ember LINE') `` gives `` Ember Line ``.
 */
export function initcap<A extends Operand>(str: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("initcap", toExpression(str));
}

/**
 * A row for each struct in an array, with a column for each field.
 *
 * In SQL, `` inline(array(struct(1, 'a'), struct(2, 'b'))) `` gives `` 1 ``.
 */
export function inline<A extends Operand>(input: A): Column<unknown, string, NamedBy<A>> {
  return builtIn("inline", toExpression(input));
}

/**
 * Like `inline`, but gives one row of NULLs where that gives none.
 *
 * In SQL, `` inline_outer(array(struct(1, 'a'), struct(2, 'b'))) `` gives `` 1 ``.
 */
export function inline_outer<A extends Operand>(input: A): Column<unknown, string, NamedBy<A>> {
  return builtIn("inline_outer", toExpression(input));
}

/**
 * The size in bytes of the block that the row was read from, or -1. Each file is one block.
 *
 * In SQL, `` input_file_block_length() `` gives `` -1 ``.
 */
export function input_file_block_length(): Column<bigint, string, never> {
  return builtIn("input_file_block_length");
}

/**
 * Where the block that the row was read from starts, or -1. Each file is one block.
 *
 * In SQL, `` input_file_block_start() `` gives `` -1 ``.
 */
export function input_file_block_start(): Column<bigint, string, never> {
  return builtIn("input_file_block_start");
}

/**
 * The URI of the file that the row was read from, or the empty string.
 *
 * In SQL, `` input_file_name() `` gives ``  ``.
 */
export function input_file_name(): Column<string, string, never> {
  return builtIn("input_file_name");
}

/**
 * Where a substring first occurs, counted from 1; 0 if it does not.
 *
 * A string given for `substr` is text, not the name of a column.
 *
 * In SQL, `` instr('Emberline', 'line') `` gives `` 6 ``.
 */
export function instr<A extends Operand, B extends Operand>(str: A, substr: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("instr", toExpression(str), toOperand(substr));
}

/**
 * Casts a value to int.
 *
 * In SQL, `` int(2.9) `` gives `` 2 ``.
 */
export function int<A extends Operand>(value: A): Column<Int | null, string, NamedBy<A>> {
  return builtIn("int", toExpression(value));
}

/**
 * Whether a string's bytes are valid UTF-8.
 *
 * In SQL, `` is_valid_utf8(X'80') `` gives `` false ``.
 */
export function is_valid_utf8<A extends Operand>(str: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("is_valid_utf8", toExpression(str));
}

/**
 * Whether the bytes of a variant follow its encoding throughout.
 *
 * In SQL, `` is_valid_variant(parse_json('[1]')) `` gives `` true ``.
 */
export function is_valid_variant<A extends Operand>(variant: A): Column<Deferred<"nullIf", boolean, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("is_valid_variant", toExpression(variant));
}

/**
 * Whether a variant holds null. It is false for SQL's NULL.
 *
 * In SQL, `` is_variant_null(parse_json('null')) `` gives `` true ``.
 */
export function is_variant_null<A extends Operand>(variant: A): Column<boolean, string, NamedBy<A>> {
  return builtIn("is_variant_null", toExpression(variant));
}

/**
 * Whether a number is NaN; false for NULL.
 *
 * In SQL, `` isnan(double('NaN')) `` gives `` true ``.
 */
export function isnan<A extends Operand>(value: A): Column<boolean, string, NamedBy<A>> {
  return builtIn("isnan", toExpression(value));
}

/**
 * Whether a value is not NULL.
 *
 * In SQL, `` isnotnull(NULL) `` gives `` false ``.
 */
export function isnotnull<A extends Operand>(value: A): Column<boolean, string, NamedBy<A>> {
  return builtIn("isnotnull", toExpression(value));
}

/**
 * Whether a value is NULL.
 *
 * In SQL, `` isnull(NULL) `` gives `` true ``.
 */
export function isnull<A extends Operand>(value: A): Column<boolean, string, NamedBy<A>> {
  return builtIn("isnull", toExpression(value));
}

/**
 * The number of elements in a JSON array; NULL for any other text.
 *
 * In SQL, `` json_array_length('[1, [2, 3]]') `` gives `` 2 ``.
 */
export function json_array_length<A extends Operand>(json: A): Column<Int | null, string, NamedBy<A>> {
  return builtIn("json_array_length", toExpression(json));
}

/**
 * The names of the outermost fields of a JSON object; NULL for any other text.
 *
 * In SQL, `` json_object_keys('{"a": 1, "b": {"c": 2}}') `` gives `` [a, b] ``.
 */
export function json_object_keys<A extends Operand>(json: A): Column<(string | null)[] | null, string, NamedBy<A>> {
  return builtIn("json_object_keys", toExpression(json));
}

/**
 * One row, with a column for each of the named fields of a JSON object.
 *
 * A string given for `fields` is text, not the name of a column.
 *
 * In SQL, `` json_tuple('{"a": 1, "b": 2}', 'b', 'a') `` gives `` 2 ``.
 */
export function json_tuple<A extends Operand, B extends Operand[]>(json: A, ...fields: B): Column<unknown, string, NamedBy<A> | UsedBy<B[number]>> {
  return builtIn("json_tuple", toExpression(json), ...fields.map(toOperand));
}

/**
 * The merger of KLL sketches of bigints, by default with the `k` of the first.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_n_bigint(kll_merge_agg_bigint(s)) FROM (SELECT kll_sketch_agg_bigint(CAST(id AS BIGINT)) s FROM range(5)) `` gives `` 5 ``.
 */
export function kll_merge_agg_bigint<A extends Operand, B extends Operand = never>(sketch: A, k?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_merge_agg_bigint", toExpression(sketch), ifGiven(toOperand, k));
}

/**
 * The merger of KLL sketches of doubles, by default with the `k` of the first.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_n_double(kll_merge_agg_double(s)) FROM (SELECT kll_sketch_agg_double(CAST(id AS DOUBLE)) s FROM range(5)) `` gives `` 5 ``.
 */
export function kll_merge_agg_double<A extends Operand, B extends Operand = never>(sketch: A, k?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_merge_agg_double", toExpression(sketch), ifGiven(toOperand, k));
}

/**
 * The merger of KLL sketches of floats, by default with the `k` of the first.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_n_float(kll_merge_agg_float(s)) FROM (SELECT kll_sketch_agg_float(CAST(id AS FLOAT)) s FROM range(5)) `` gives `` 5 ``.
 */
export function kll_merge_agg_float<A extends Operand, B extends Operand = never>(sketch: A, k?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_merge_agg_float", toExpression(sketch), ifGiven(toOperand, k));
}

/**
 * A KLL sketch of the quantiles of bigints, more exact for a larger `k`.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_n_bigint(kll_sketch_agg_bigint(CAST(id AS BIGINT))) FROM range(5) `` gives `` 5 ``.
 */
export function kll_sketch_agg_bigint<A extends Operand, B extends Operand = never>(value: A, k?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_agg_bigint", toExpression(value), ifGiven(toOperand, k));
}

/**
 * A KLL sketch of the quantiles of doubles, more exact for a larger `k`.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_n_double(kll_sketch_agg_double(CAST(id AS DOUBLE))) FROM range(5) `` gives `` 5 ``.
 */
export function kll_sketch_agg_double<A extends Operand, B extends Operand = never>(value: A, k?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_agg_double", toExpression(value), ifGiven(toOperand, k));
}

/**
 * A KLL sketch of the quantiles of floats, more exact for a larger `k`.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_n_float(kll_sketch_agg_float(CAST(id AS FLOAT))) FROM range(5) `` gives `` 5 ``.
 */
export function kll_sketch_agg_float<A extends Operand, B extends Operand = never>(value: A, k?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_agg_float", toExpression(value), ifGiven(toOperand, k));
}

/**
 * How many values a KLL sketch of bigints has been given.
 *
 * In SQL, `` SELECT kll_sketch_get_n_bigint(s) FROM (SELECT kll_sketch_agg_bigint(CAST(id AS BIGINT)) s FROM range(5)) `` gives `` 5 ``.
 */
export function kll_sketch_get_n_bigint<A extends Operand>(sketch: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("kll_sketch_get_n_bigint", toExpression(sketch));
}

/**
 * How many values a KLL sketch of doubles has been given.
 *
 * In SQL, `` SELECT kll_sketch_get_n_double(s) FROM (SELECT kll_sketch_agg_double(CAST(id AS DOUBLE)) s FROM range(5)) `` gives `` 5 ``.
 */
export function kll_sketch_get_n_double<A extends Operand>(sketch: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("kll_sketch_get_n_double", toExpression(sketch));
}

/**
 * How many values a KLL sketch of floats has been given.
 *
 * In SQL, `` SELECT kll_sketch_get_n_float(s) FROM (SELECT kll_sketch_agg_float(CAST(id AS FLOAT)) s FROM range(5)) `` gives `` 5 ``.
 */
export function kll_sketch_get_n_float<A extends Operand>(sketch: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("kll_sketch_get_n_float", toExpression(sketch));
}

/**
 * The value at a rank from 0 to 1, or at each of an array of them, in a KLL sketch of bigints.
 *
 * A string given for `rank` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_quantile_bigint(s, 0.5) FROM (SELECT kll_sketch_agg_bigint(CAST(id AS BIGINT)) s FROM range(5)) `` gives `` 2 ``.
 */
export function kll_sketch_get_quantile_bigint<A extends Operand, B extends Operand>(sketch: A, rank: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_get_quantile_bigint", toExpression(sketch), toOperand(rank));
}

/**
 * The value at a rank from 0 to 1, or at each of an array of them, in a KLL sketch of doubles.
 *
 * A string given for `rank` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_quantile_double(s, 0.5) FROM (SELECT kll_sketch_agg_double(CAST(id AS DOUBLE)) s FROM range(5)) `` gives `` 2.0 ``.
 */
export function kll_sketch_get_quantile_double<A extends Operand, B extends Operand>(sketch: A, rank: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_get_quantile_double", toExpression(sketch), toOperand(rank));
}

/**
 * The value at a rank from 0 to 1, or at each of an array of them, in a KLL sketch of floats.
 *
 * A string given for `rank` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_quantile_float(s, 0.5) FROM (SELECT kll_sketch_agg_float(CAST(id AS FLOAT)) s FROM range(5)) `` gives `` 2.0 ``.
 */
export function kll_sketch_get_quantile_float<A extends Operand, B extends Operand>(sketch: A, rank: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_get_quantile_float", toExpression(sketch), toOperand(rank));
}

/**
 * The share of the values up to one, or up to each of an array, in a KLL sketch of bigints.
 *
 * A string given for `quantile` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_rank_bigint(s, 1) FROM (SELECT kll_sketch_agg_bigint(CAST(id AS BIGINT)) s FROM range(5)) `` gives `` 0.4 ``.
 */
export function kll_sketch_get_rank_bigint<A extends Operand, B extends Operand>(sketch: A, quantile: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_get_rank_bigint", toExpression(sketch), toOperand(quantile));
}

/**
 * The share of the values up to one, or up to each of an array, in a KLL sketch of doubles.
 *
 * A string given for `quantile` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_rank_double(s, 1) FROM (SELECT kll_sketch_agg_double(CAST(id AS DOUBLE)) s FROM range(5)) `` gives `` 0.4 ``.
 */
export function kll_sketch_get_rank_double<A extends Operand, B extends Operand>(sketch: A, quantile: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_get_rank_double", toExpression(sketch), toOperand(quantile));
}

/**
 * The share of the values up to one, or up to each of an array, in a KLL sketch of floats.
 *
 * A string given for `quantile` is text, not the name of a column.
 *
 * In SQL, `` SELECT kll_sketch_get_rank_float(s, 1) FROM (SELECT kll_sketch_agg_float(CAST(id AS FLOAT)) s FROM range(5)) `` gives `` 0.4 ``.
 */
export function kll_sketch_get_rank_float<A extends Operand, B extends Operand>(sketch: A, quantile: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("kll_sketch_get_rank_float", toExpression(sketch), toOperand(quantile));
}

/**
 * The merger of two KLL sketches of bigints.
 *
 * In SQL, `` SELECT kll_sketch_get_n_bigint(kll_sketch_merge_bigint(s, s)) FROM (SELECT kll_sketch_agg_bigint(CAST(id AS BIGINT)) s FROM range(5)) `` gives `` 10 ``.
 */
export function kll_sketch_merge_bigint<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("kll_sketch_merge_bigint", toExpression(left), toExpression(right));
}

/**
 * The merger of two KLL sketches of doubles.
 *
 * In SQL, `` SELECT kll_sketch_get_n_double(kll_sketch_merge_double(s, s)) FROM (SELECT kll_sketch_agg_double(CAST(id AS DOUBLE)) s FROM range(5)) `` gives `` 10 ``.
 */
export function kll_sketch_merge_double<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("kll_sketch_merge_double", toExpression(left), toExpression(right));
}

/**
 * The merger of two KLL sketches of floats.
 *
 * In SQL, `` SELECT kll_sketch_get_n_float(kll_sketch_merge_float(s, s)) FROM (SELECT kll_sketch_agg_float(CAST(id AS FLOAT)) s FROM range(5)) `` gives `` 10 ``.
 */
export function kll_sketch_merge_float<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("kll_sketch_merge_float", toExpression(left), toExpression(right));
}

/**
 * A summary of a KLL sketch of bigints.
 *
 * In SQL, `` SELECT kll_sketch_to_string_bigint(s) LIKE '%Min Item%' FROM (SELECT kll_sketch_agg_bigint(CAST(id AS BIGINT)) s FROM range(5)) `` gives `` true ``.
 */
export function kll_sketch_to_string_bigint<A extends Operand>(sketch: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("kll_sketch_to_string_bigint", toExpression(sketch));
}

/**
 * A summary of a KLL sketch of doubles.
 *
 * In SQL, `` SELECT kll_sketch_to_string_double(s) LIKE '%Min Item%' FROM (SELECT kll_sketch_agg_double(CAST(id AS DOUBLE)) s FROM range(5)) `` gives `` true ``.
 */
export function kll_sketch_to_string_double<A extends Operand>(sketch: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("kll_sketch_to_string_double", toExpression(sketch));
}

/**
 * A summary of a KLL sketch of floats.
 *
 * In SQL, `` SELECT kll_sketch_to_string_float(s) LIKE '%Min Item%' FROM (SELECT kll_sketch_agg_float(CAST(id AS FLOAT)) s FROM range(5)) `` gives `` true ``.
 */
export function kll_sketch_to_string_float<A extends Operand>(sketch: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("kll_sketch_to_string_float", toExpression(sketch));
}

/**
 * How heavy the tails of the values are, less the 3 of a normal distribution.
 *
 * In SQL, `` SELECT kurtosis(x) FROM VALUES (1), (2), (3) t(x) `` gives `` -1.5 ``.
 */
export function kurtosis<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("kurtosis", toExpression(value));
}

/**
 * The value `offset` rows before this one, or the default if the partition has no such row.
 *
 * A string given for `offset`, `default_`, `ignoreNulls` is text, not the name of a column.
 *
 * In SQL, `` SELECT lag(x) OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x DESC `` gives `` 5 ``.
 */
export function lag<A extends Operand, B extends Operand = never, C extends Operand = never, D extends Operand = never>(input: A, offset?: B, default_?: C, ignoreNulls?: D): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("lag", toExpression(input), ifGiven(toOperand, offset), ifGiven(toOperand, default_), ifGiven(toOperand, ignoreNulls));
}

/**
 * The value in the last row, or with `ignoreNulls` the last that is not NULL.
 *
 * A string given for `ignoreNulls` is text, not the name of a column.
 *
 * In SQL, `` SELECT last(x, true) FROM VALUES (1), (2), (NULL) t(x) `` gives `` 2 ``.
 */
export function last<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("last", toExpression(value), ifGiven(toOperand, ignoreNulls));
}

/**
 * The last day of a date's month.
 *
 * In SQL, `` last_day(DATE '2024-02-10') `` gives `` 2024-02-29 ``.
 */
export function last_day<A extends Operand>(date: A): Column<Deferred<"nullIf", LocalDate, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("last_day", toExpression(date));
}

/**
 * The value in the last row, or with `ignoreNulls` the last that is not NULL.
 *
 * In SQL, `` SELECT last(x, true) FROM VALUES (1), (2), (NULL) t(x) `` gives `` 2 ``.
 */
export function last_value<A extends Operand, B extends Operand = never>(value: A, ignoreNulls?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("last_value", toExpression(value), ifGiven(toExpression, ignoreNulls));
}

/**
 * A string in lower case.
 *
 * In SQL, `` lower('Ember') `` gives `` ember ``.
 */
export function lcase<A extends Operand>(str: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("lcase", toExpression(str));
}

/**
 * The value `offset` rows after this one, or the default if the partition has no such row.
 *
 * A string given for `offset`, `default_`, `ignoreNulls` is text, not the name of a column.
 *
 * In SQL, `` SELECT lead(x) OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x `` gives `` 7 ``.
 */
export function lead<A extends Operand, B extends Operand = never, C extends Operand = never, D extends Operand = never>(input: A, offset?: B, default_?: C, ignoreNulls?: D): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("lead", toExpression(input), ifGiven(toOperand, offset), ifGiven(toOperand, default_), ifGiven(toOperand, ignoreNulls));
}

/**
 * The least of the arguments, leaving out NULLs.
 *
 * In SQL, `` least(2, NULL, 7) `` gives `` 2 ``.
 */
export function least<A extends Operand[]>(...values: A): Column<Deferred<"common", ArgumentValue<A[number]>> | null, string, NamedBy<A[number]>> {
  return builtIn("least", ...values.map(toExpression));
}

/**
 * The first characters of a string, or bytes of a binary.
 *
 * In SQL, `` left('Emberline', 5) `` gives `` Ember ``.
 */
export function left<A extends Operand, B extends Operand>(str: A, len: B): Column<Deferred<"textual", ArgumentValue<A>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("left", toExpression(str), toExpression(len));
}

/**
 * The number of code points in a string, or of bytes in a binary.
 *
 * In SQL, `` length('né') `` gives `` 2 ``.
 */
export function len<A extends Operand>(expr: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("len", toExpression(expr));
}

/**
 * The number of code points in a string, or of bytes in a binary.
 *
 * In SQL, `` length('né') `` gives `` 2 ``.
 */
export function length<A extends Operand>(expr: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("length", toExpression(expr));
}

/**
 * The fewest single-character edits between two strings; -1 if that is over the threshold.
 *
 * A string given for `threshold` is text, not the name of a column.
 *
 * In SQL, `` levenshtein('ember', 'timber') `` gives `` 2 ``.
 */
export function levenshtein<A extends Operand, B extends Operand, C extends Operand = never>(left: A, right: B, threshold?: C): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("levenshtein", toExpression(left), toExpression(right), ifGiven(toOperand, threshold));
}

/**
 * Whether a string fits a pattern in which `_` is any character and `%` any run of them.
 *
 * In SQL, `` 'Emberline' LIKE '_mber%' `` gives `` true ``.
 */
export function like<A extends Operand, B extends Operand, C extends Operand = never>(str: A, pattern: B, escape?: C): Column<Deferred<"nullIf", boolean, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("like", toExpression(str), toExpression(pattern), ifGiven(toExpression, escape));
}

/**
 * The strings or binary values joined by the delimiter, in the order of WITHIN GROUP if there is one.
 *
 * A string given for `delimiter` is text, not the name of a column.
 *
 * In SQL, `` SELECT listagg(x, '-') WITHIN GROUP (ORDER BY x) FROM VALUES ('b'), (NULL), ('a') t(x) `` gives `` a-b ``.
 */
export function listagg<A extends Operand, B extends Operand = never>(value: A, delimiter?: B): Column<Deferred<"textual", ArgumentValue<A>> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("listagg", toExpression(value), ifGiven(toOperand, delimiter));
}

/**
 * The natural logarithm; NULL unless x is positive.
 *
 * In SQL, `` ln(e()) `` gives `` 1.0 ``.
 */
export function ln<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("ln", toExpression(x));
}

/**
 * What the session's clocks showed when the query started, as a timestamp without zone.
 *
 * In SQL, `` localtimestamp() > TIMESTAMP_NTZ '2024-01-01' `` gives `` true ``.
 */
export function localtimestamp(): Column<LocalDateTime, string, never> {
  return builtIn("localtimestamp");
}

/**
 * Where a substring first occurs from a position on, counted from 1; 0 if it does not.
 *
 * A string given for `substr`, `pos` is text, not the name of a column.
 *
 * In SQL, `` locate('e', 'Emberline', 5) `` gives `` 9 ``.
 */
export function locate<A extends Operand, B extends Operand, C extends Operand = never>(substr: A, str: B, pos?: C): Column<Int | null, string, UsedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("locate", toOperand(substr), toExpression(str), ifGiven(toOperand, pos));
}

/**
 * The logarithm of x to a base, or the natural logarithm of a single argument; NULL unless both are positive.
 *
 * In SQL, `` log(2, 8) `` gives `` 3.0 ``.
 */
export function log<A extends Operand, B extends Operand = never>(base: A, x?: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("log", toExpression(base), ifGiven(toExpression, x));
}

/**
 * The logarithm to base 10; NULL unless x is positive.
 *
 * In SQL, `` log10(1000) `` gives `` 3.0 ``.
 */
export function log10<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("log10", toExpression(x));
}

/**
 * ln(1 + x), accurate for small x; NULL unless x is above -1.
 *
 * In SQL, `` log1p(0) `` gives `` 0.0 ``.
 */
export function log1p<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("log1p", toExpression(x));
}

/**
 * The logarithm to base 2; NULL unless x is positive.
 *
 * In SQL, `` log2(8) `` gives `` 3.0 ``.
 */
export function log2<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("log2", toExpression(x));
}

/**
 * A string in lower case.
 *
 * In SQL, `` lower('Ember') `` gives `` ember ``.
 */
export function lower<A extends Operand>(str: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("lower", toExpression(str));
}

/**
 * Pads a string or binary at its start to a length, or cuts it to that length.
 *
 * A string given for `len`, `pad` is text, not the name of a column.
 *
 * In SQL, `` lpad('7', 3, '0') `` gives `` 007 ``.
 */
export function lpad<A extends Operand, B extends Operand, C extends Operand = never>(str: A, len: B, pad?: C): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A>>, ArgumentValue<A> | ValueOf<B> | ValueOf<C>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("lpad", toExpression(str), toOperand(len), ifGiven(toOperand, pad));
}

/**
 * Whether a string of digits ends in the right Luhn check digit.
 *
 * In SQL, `` luhn_check('18') `` gives `` true ``.
 */
export function luhn_check<A extends Operand>(str: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("luhn_check", toExpression(str));
}

/**
 * The date with these fields. One that does not exist fails in ANSI mode and is NULL otherwise.
 *
 * In SQL, `` make_date(2024, 2, 29) `` gives `` 2024-02-29 ``.
 */
export function make_date<A extends Operand, B extends Operand, C extends Operand>(year: A, month: B, day: C): Column<LocalDate | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("make_date", toExpression(year), toExpression(month), toExpression(day));
}

/**
 * A day-time interval.
 *
 * In SQL, `` make_dt_interval(1, 2, 90, 0.5) `` gives `` INTERVAL '1 03:30:00.5' DAY TO SECOND ``.
 */
export function make_dt_interval<A extends Operand = never, B extends Operand = never, C extends Operand = never, D extends Operand = never>(days?: A, hours?: B, mins?: C, secs?: D): Column<Deferred<"nullIf", DayTimeInterval, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C> | ArgumentValue<D>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D>> {
  return builtIn("make_dt_interval", ifGiven(toExpression, days), ifGiven(toExpression, hours), ifGiven(toExpression, mins), ifGiven(toExpression, secs));
}

/**
 * A calendar interval of months, days and microseconds. Overflow fails in ANSI mode and gives NULL otherwise.
 *
 * In SQL, `` make_interval(1, 2, 0, 3, 4) `` gives `` 1 years 2 months 3 days 4 hours ``.
 */
export function make_interval<A extends Operand = never, B extends Operand = never, C extends Operand = never, D extends Operand = never, E extends Operand = never, F extends Operand = never, G extends Operand = never>(years?: A, months?: B, weeks?: C, days?: D, hours?: E, mins?: F, secs?: G): Column<CalendarInterval | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("make_interval", ifGiven(toExpression, years), ifGiven(toExpression, months), ifGiven(toExpression, weeks), ifGiven(toExpression, days), ifGiven(toExpression, hours), ifGiven(toExpression, mins), ifGiven(toExpression, secs));
}

/**
 * The time of day with these fields.
 *
 * In SQL, `` make_time(8, 30, 15.5) `` gives `` 08:30:15.5 ``.
 */
export function make_time<A extends Operand, B extends Operand, C extends Operand>(hour: A, minute: B, second: C): Column<LocalTime | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("make_time", toExpression(hour), toExpression(minute), toExpression(second));
}

/**
 * The timestamp with these fields. One that does not exist fails in ANSI mode and is NULL otherwise.
 *
 * In SQL, `` make_timestamp(2024, 2, 29, 8, 30, 15.5) `` gives `` 2024-02-29 08:30:15.5 ``.
 */
export function make_timestamp<A extends Operand, B extends Operand, C extends Operand, D extends Operand, E extends Operand, F extends Operand, G extends Operand = never>(year: A, month: B, day: C, hour: D, minute: E, second: F, timezone?: G): Column<Timestamp | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("make_timestamp", toExpression(year), toExpression(month), toExpression(day), toExpression(hour), toExpression(minute), toExpression(second), ifGiven(toExpression, timezone));
}

/**
 * The instant with these fields. One that does not exist fails in ANSI mode and is NULL otherwise.
 *
 * In SQL, `` make_timestamp_ltz(2024, 2, 29, 8, 30, 15.5) `` gives `` 2024-02-29 08:30:15.5 ``.
 */
export function make_timestamp_ltz<A extends Operand, B extends Operand, C extends Operand, D extends Operand, E extends Operand, F extends Operand, G extends Operand = never>(year: A, month: B, day: C, hour: D, minute: E, second: F, timezone?: G): Column<Timestamp | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("make_timestamp_ltz", toExpression(year), toExpression(month), toExpression(day), toExpression(hour), toExpression(minute), toExpression(second), ifGiven(toExpression, timezone));
}

/**
 * The timestamp without zone with these fields. One that does not exist fails in ANSI mode and is NULL otherwise.
 *
 * In SQL, `` make_timestamp_ntz(2024, 2, 29, 8, 30, 15.5) `` gives `` 2024-02-29 08:30:15.5 ``.
 */
export function make_timestamp_ntz<A extends Operand, B extends Operand, C extends Operand, D extends Operand, E extends Operand, F extends Operand, G extends Operand = never>(year: A, month: B, day: C, hour: D, minute: E, second: F, timezone?: G): Column<LocalDateTime | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("make_timestamp_ntz", toExpression(year), toExpression(month), toExpression(day), toExpression(hour), toExpression(minute), toExpression(second), ifGiven(toExpression, timezone));
}

/**
 * Puts U+FFFD for each sequence that is not valid UTF-8.
 *
 * In SQL, `` hex(make_valid_utf8(X'80')) `` gives `` EFBFBD ``.
 */
export function make_valid_utf8<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("make_valid_utf8", toExpression(str));
}

/**
 * A year-month interval.
 *
 * In SQL, `` make_ym_interval(1, 14) `` gives `` INTERVAL '2-2' YEAR TO MONTH ``.
 */
export function make_ym_interval<A extends Operand = never, B extends Operand = never>(years?: A, months?: B): Column<Deferred<"nullIf", YearMonthInterval, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("make_ym_interval", ifGiven(toExpression, years), ifGiven(toExpression, months));
}

/**
 * A map of the arguments, which are a key, its value, the next key and so on.
 *
 * In SQL, `` map('a', 1, 'b', 2) `` gives `` {a -> 1, b -> 2} ``.
 */
export function map<A extends Operand[]>(...keysAndValues: A): Column<Map<unknown, unknown>, string, NamedBy<A[number]>> {
  return builtIn("map", ...keysAndValues.map(toExpression));
}

/**
 * A map with the entries of all the maps.
 *
 * In SQL, `` map_concat(map(1, 'a'), map(2, 'b')) `` gives `` {1 -> a, 2 -> b} ``.
 */
export function map_concat<A extends Operand[]>(...maps: A): Column<Deferred<"nullIf", Map<unknown, unknown>, ArgumentValue<A[number]>>, string, NamedBy<A[number]>> {
  return builtIn("map_concat", ...maps.map(toExpression));
}

/**
 * Whether the map has the key.
 *
 * A string given for `key` is text, not the name of a column.
 *
 * In SQL, `` map_contains_key(map(1, 'a'), 1) `` gives `` true ``.
 */
export function map_contains_key<A extends Operand, B extends Operand>(map: A, key: B): Column<boolean | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("map_contains_key", toExpression(map), toOperand(key));
}

/**
 * A map's entries, as structs of a key and a value.
 *
 * In SQL, `` map_entries(map(1, 'a', 2, 'b')) `` gives `` [{1, a}, {2, b}] ``.
 */
export function map_entries<A extends Operand>(map: A): Column<Deferred<"nullIf", unknown[], ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("map_entries", toExpression(map));
}

/**
 * The entries for whose key and value a lambda is true.
 *
 * In SQL, `` map_filter(map(1, 0, 2, 5), (k, v) -> v > k) `` gives `` {2 -> 5} ``.
 */
export function map_filter<A extends Operand, B extends Lambda>(map: A, predicate: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("map_filter", toExpression(map), toLambda(predicate));
}

/**
 * A map from an array of keys and an array of values.
 *
 * In SQL, `` map_from_arrays(array(1, 2), array('a', 'b')) `` gives `` {1 -> a, 2 -> b} ``.
 */
export function map_from_arrays<A extends Operand, B extends Operand>(keys: A, values: B): Column<Deferred<"nullIf", Map<unknown, unknown>, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("map_from_arrays", toExpression(keys), toExpression(values));
}

/**
 * A map from an array of structs, each a key and a value.
 *
 * In SQL, `` map_from_entries(array(struct(1, 'a'), struct(2, 'b'))) `` gives `` {1 -> a, 2 -> b} ``.
 */
export function map_from_entries<A extends Operand>(entries: A): Column<Map<unknown, unknown> | null, string, NamedBy<A>> {
  return builtIn("map_from_entries", toExpression(entries));
}

/**
 * A map's keys.
 *
 * In SQL, `` map_keys(map(1, 'a', 2, 'b')) `` gives `` [1, 2] ``.
 */
export function map_keys<A extends Operand>(map: A): Column<Deferred<"nullIf", unknown[], ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("map_keys", toExpression(map));
}

/**
 * A map's values.
 *
 * In SQL, `` map_values(map(1, 'a', 2, 'b')) `` gives `` [a, b] ``.
 */
export function map_values<A extends Operand>(map: A): Column<Deferred<"nullIf", unknown[], ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("map_values", toExpression(map));
}

/**
 * A map of the keys of both maps to what a lambda gives for the key and its value in each, NULL where absent.
 *
 * In SQL, `` map_zip_with(map(1, 'a'), map(1, 'x'), (k, l, r) -> concat(l, r)) `` gives `` {1 -> ax} ``.
 */
export function map_zip_with<A extends Operand, B extends Operand, C extends Lambda>(left: A, right: B, function_: C): Column<Map<unknown, unknown> | null, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("map_zip_with", toExpression(left), toExpression(right), toLambda(function_));
}

/**
 * Hides capitals, small letters, digits and the rest behind one character each. NULL leaves a kind as it is.
 *
 * In SQL, `` mask('Ab-12') `` gives `` Xx-nn ``.
 */
export function mask<A extends Operand, B extends Operand = never, C extends Operand = never, D extends Operand = never, E extends Operand = never>(str: A, upperChar?: B, lowerChar?: C, digitChar?: D, otherChar?: E): Column<string | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E>> {
  return builtIn("mask", toExpression(str), ifGiven(toExpression, upperChar), ifGiven(toExpression, lowerChar), ifGiven(toExpression, digitChar), ifGiven(toExpression, otherChar));
}

/**
 * The greatest value.
 *
 * In SQL, `` SELECT max(x) FROM VALUES (2), (1), (3) t(x) `` gives `` 3 ``.
 */
export function max<A extends Operand>(value: A): Column<ArgumentValue<A> | null, string, NamedBy<A>> {
  return builtIn("max", toExpression(value));
}

/**
 * The value in the row with the greatest key, or an array of those in the k rows with the greatest keys.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT max_by(x, y) FROM VALUES ('a', 1), ('b', 3), ('c', 2) t(x, y) `` gives `` b ``.
 */
export function max_by<A extends Operand, B extends Operand, C extends Operand = never>(value: A, key: B, k?: C): Column<([ValueOf<C>] extends [never] ? ArgumentValue<A> : Deferred<"arrayOfNullable", ArgumentValue<A>>) | null, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("max_by", toExpression(value), toExpression(key), ifGiven(toOperand, k));
}

/**
 * The MD5 digest in hexadecimal.
 *
 * In SQL, `` md5('a') `` gives `` 0cc175b9c0f1b6a831c399e269772661 ``.
 */
export function md5<A extends Operand>(expr: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("md5", toExpression(expr));
}

/**
 * The mean of the values.
 *
 * In SQL, `` SELECT avg(x) FROM VALUES (1), (2), (NULL) t(x) `` gives `` 1.5 ``.
 */
export function mean<A extends Operand>(value: A): Column<Deferred<"mean", ArgumentValue<A>> | null, string, NamedBy<A>> {
  return builtIn("mean", toExpression(value));
}

/**
 * The middle value, or the mean of the two in the middle.
 *
 * In SQL, `` SELECT median(x) FROM VALUES (1), (2), (4), (9) t(x) `` gives `` 3.0 ``.
 */
export function median<A extends Operand>(value: A): Column<Deferred<"arithmetic", ArgumentValue<A>, number> | null, string, NamedBy<A>> {
  return builtIn("median", toExpression(value));
}

/**
 * The least value.
 *
 * In SQL, `` SELECT min(x) FROM VALUES (2), (1), (3) t(x) `` gives `` 1 ``.
 */
export function min<A extends Operand>(value: A): Column<ArgumentValue<A> | null, string, NamedBy<A>> {
  return builtIn("min", toExpression(value));
}

/**
 * The value in the row with the least key, or an array of those in the k rows with the least keys.
 *
 * A string given for `k` is text, not the name of a column.
 *
 * In SQL, `` SELECT min_by(x, y, 2) FROM VALUES ('a', 1), ('b', 3), ('c', 2) t(x, y) `` gives `` [a, c] ``.
 */
export function min_by<A extends Operand, B extends Operand, C extends Operand = never>(value: A, key: B, k?: C): Column<([ValueOf<C>] extends [never] ? ArgumentValue<A> : Deferred<"arrayOfNullable", ArgumentValue<A>>) | null, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("min_by", toExpression(value), toExpression(key), ifGiven(toOperand, k));
}

/**
 * The minute that the session's clocks show at a timestamp, or that of a time.
 *
 * In SQL, `` minute(TIMESTAMP '2024-02-29 08:30:15.5') `` gives `` 30 ``.
 */
export function minute<A extends Operand>(timestamp: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("minute", toExpression(timestamp));
}

/**
 * The remainder of a division, with the sign of the dividend.
 *
 * In SQL, `` -7 % 3 `` gives `` -1 ``.
 */
export function mod<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"arithmetic", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("mod", toExpression(left), toExpression(right));
}

/**
 * The commonest value. Ties go to the least if the second argument is true, or to the first by WITHIN GROUP.
 *
 * A string given for `deterministic` is text, not the name of a column.
 *
 * In SQL, `` SELECT mode(x) FROM VALUES (1), (2), (2) t(x) `` gives `` 2 ``.
 */
export function mode<A extends Operand, B extends Operand = never>(value: A, deterministic?: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("mode", toExpression(value), ifGiven(toOperand, deterministic));
}

/**
 * A different number for each row. Each partition counts from its number times 2^33.
 *
 * In SQL, `` monotonically_increasing_id() `` gives `` 0 ``.
 */
export function monotonically_increasing_id(): Column<bigint, string, never> {
  return builtIn("monotonically_increasing_id");
}

/**
 * The month of the year, from 1 to 12.
 *
 * In SQL, `` month(DATE '2024-02-29') `` gives `` 2 ``.
 */
export function month<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("month", toExpression(date));
}

/**
 * The first three letters of the month's English name.
 *
 * In SQL, `` monthname(DATE '2024-02-29') `` gives `` Feb ``.
 */
export function monthname<A extends Operand>(date: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("monthname", toExpression(date));
}

/**
 * The months from start to end. A part of a month counts in 31sts, and is rounded to 8 digits by default.
 *
 * A string given for `roundOff` is text, not the name of a column.
 *
 * In SQL, `` months_between(DATE '2024-03-16', DATE '2024-01-01') `` gives `` 2.48387097 ``.
 */
export function months_between<A extends Operand, B extends Operand, C extends Operand = never>(end: A, start: B, roundOff?: C): Column<Deferred<"nullIf", number, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("months_between", toExpression(end), toExpression(start), ifGiven(toOperand, roundOff));
}

/**
 * The first number, or the second if the first is NaN.
 *
 * In SQL, `` nanvl(double('NaN'), 1) `` gives `` 1.0 ``.
 */
export function nanvl<A extends Operand, B extends Operand>(value: A, replacement: B): Column<Deferred<"nullIf", number, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("nanvl", toExpression(value), toExpression(replacement));
}

/**
 * The number or interval with its sign changed.
 *
 * In SQL, `` negative(3) `` gives `` -3 ``.
 */
export function negative<A extends Operand>(value: A): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("negative", toExpression(value));
}

/**
 * The first date after start that falls on a day of the week, named in full or by two or three letters.
 *
 * A string given for `dayOfWeek` is text, not the name of a column.
 *
 * In SQL, `` next_day(DATE '2024-02-29', 'Mon') `` gives `` 2024-03-04 ``.
 */
export function next_day<A extends Operand, B extends Operand>(start: A, dayOfWeek: B): Column<LocalDate | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("next_day", toExpression(start), toOperand(dayOfWeek));
}

/**
 * The opposite of a condition.
 *
 * In SQL, `` NOT false `` gives `` true ``.
 */
export function not<A extends Operand>(condition: A): Column<Deferred<"nullIf", boolean, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("not", toExpression(condition));
}

/**
 * The instant at which the query started.
 *
 * In SQL, `` current_timestamp() > TIMESTAMP '2024-01-01' `` gives `` true ``.
 */
export function now(): Column<Timestamp, string, never> {
  return builtIn("now");
}

/**
 * The value in the row of the frame at `offset`, which counts from 1.
 *
 * A string given for `offset`, `ignoreNulls` is text, not the name of a column.
 *
 * In SQL, `` SELECT nth_value(x, 2) OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x DESC `` gives `` 7 ``.
 */
export function nth_value<A extends Operand, B extends Operand, C extends Operand = never>(input: A, offset: B, ignoreNulls?: C): Column<ArgumentValue<A> | null, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("nth_value", toExpression(input), toOperand(offset), ifGiven(toOperand, ignoreNulls));
}

/**
 * Splits the partition into buckets of nearly equal size and gives the number of this row's, from 1.
 *
 * A string given for `buckets` is text, not the name of a column.
 *
 * In SQL, `` SELECT ntile(2) OVER (ORDER BY x) FROM VALUES (5), (6), (7) t(x) ORDER BY x DESC `` gives `` 2 ``.
 */
export function ntile<A extends Operand = never>(buckets?: A): Column<Int, string, UsedBy<A>> {
  return builtIn("ntile", ifGiven(toOperand, buckets));
}

/**
 * NULL if the arguments are equal, otherwise the first.
 *
 * In SQL, `` nullif(2, 2) `` gives `` NULL ``.
 */
export function nullif<A extends Operand, B extends Operand>(left: A, right: B): Column<ArgumentValue<A> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("nullif", toExpression(left), toExpression(right));
}

/**
 * NULL for zero, otherwise the value.
 *
 * In SQL, `` nullifzero(0) `` gives `` NULL ``.
 */
export function nullifzero<A extends Operand>(value: A): Column<ArgumentValue<A> | null, string, NamedBy<A>> {
  return builtIn("nullifzero", toExpression(value));
}

/**
 * The first argument, or the second if the first is NULL.
 *
 * In SQL, `` nvl(NULL, 2) `` gives `` 2 ``.
 */
export function nvl<A extends Operand, B extends Operand>(value: A, replacement: B): Column<Deferred<"coalesce", ArgumentValue<B>, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("nvl", toExpression(value), toExpression(replacement));
}

/**
 * The second argument if the first is not NULL, otherwise the third.
 *
 * In SQL, `` nvl2(NULL, 1, 2) `` gives `` 2 ``.
 */
export function nvl2<A extends Operand, B extends Operand, C extends Operand>(value: A, ifPresent: B, ifNull: C): Column<Deferred<"common", ArgumentValue<B> | ArgumentValue<C>> | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("nvl2", toExpression(value), toExpression(ifPresent), toExpression(ifNull));
}

/**
 * The number of bytes in a string or binary.
 *
 * In SQL, `` octet_length('né') `` gives `` 3 ``.
 */
export function octet_length<A extends Operand>(expr: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("octet_length", toExpression(expr));
}

/**
 * Replaces `len` characters from a position on; by default as many as the replacement has.
 *
 * In SQL, `` overlay('Emberline', 'A', 1) `` gives `` Amberline ``.
 */
export function overlay<A extends Operand, B extends Operand, C extends Operand, D extends Operand = never>(input: A, replace: B, pos: C, len?: D): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A>>, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C> | ArgumentValue<D>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D>> {
  return builtIn("overlay", toExpression(input), toExpression(replace), toExpression(pos), ifGiven(toExpression, len));
}

/**
 * Reads JSON text as a variant.
 *
 * In SQL, `` parse_json('{"b": 1.50, "a": null}') `` gives `` {"a":null,"b":1.5} ``.
 */
export function parse_json<A extends Operand>(json: A): Column<Variant | null, string, NamedBy<A>> {
  return builtIn("parse_json", toExpression(json));
}

/**
 * The PROTOCOL, AUTHORITY, USERINFO, HOST, PATH, QUERY, FILE or REF of a URL, or one key of its QUERY.
 *
 * In SQL, `` parse_url('https://example.com/?q=1', 'QUERY', 'q') `` gives `` 1 ``.
 */
export function parse_url<A extends Operand, B extends Operand, C extends Operand = never>(url: A, partToExtract: B, key?: C): Column<string | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("parse_url", toExpression(url), toExpression(partToExtract), ifGiven(toExpression, key));
}

/**
 * The share of the partition's other rows that sort before this one.
 *
 * In SQL, `` SELECT percent_rank() OVER (ORDER BY x) FROM VALUES (5), (7) t(x) ORDER BY x DESC `` gives `` 1.0 ``.
 */
export function percent_rank(): Column<number, string, never> {
  return builtIn("percent_rank");
}

/**
 * The exact percentile at a fraction, or at each of an array of them, interpolating between neighbours.
 *
 * A string given for `percentage`, `frequency` is text, not the name of a column.
 *
 * In SQL, `` SELECT percentile(x, 0.25) FROM VALUES (0), (10) t(x) `` gives `` 2.5 ``.
 */
export function percentile<A extends Operand, B extends Operand, C extends Operand = never>(value: A, percentage: B, frequency?: C): Column<unknown, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("percentile", toExpression(value), toOperand(percentage), ifGiven(toOperand, frequency));
}

/**
 * A value whose rank is within 1 / accuracy of a fraction of the rows, or one for each of an array of fractions.
 *
 * A string given for `percentage`, `accuracy` is text, not the name of a column.
 *
 * In SQL, `` SELECT percentile_approx(x, array(0.5, 1)) FROM VALUES (1), (2), (9) t(x) `` gives `` [2, 9] ``.
 */
export function percentile_approx<A extends Operand, B extends Operand, C extends Operand = never>(value: A, percentage: B, accuracy?: C): Column<unknown, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("percentile_approx", toExpression(value), toOperand(percentage), ifGiven(toOperand, accuracy));
}

/**
 * The ratio of a circle's circumference to its diameter.
 *
 * In SQL, `` pi() `` gives `` 3.141592653589793 ``.
 */
export function pi(): Column<number, string, never> {
  return builtIn("pi");
}

/**
 * The remainder of a division, made positive by adding the divisor.
 *
 * In SQL, `` pmod(-7, 3) `` gives `` 2 ``.
 */
export function pmod<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"arithmetic", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("pmod", toExpression(left), toExpression(right));
}

/**
 * A row for each element of an array or each entry of a map, with its position from 0.
 *
 * In SQL, `` posexplode(array(10, 20)) `` gives `` 0 ``.
 */
export function posexplode<A extends Operand>(collection: A): Column<unknown, string, NamedBy<A>> {
  return builtIn("posexplode", toExpression(collection));
}

/**
 * Like `posexplode`, but gives one row of NULLs where that gives none.
 *
 * In SQL, `` posexplode_outer(array(10, 20)) `` gives `` 0 ``.
 */
export function posexplode_outer<A extends Operand>(collection: A): Column<unknown, string, NamedBy<A>> {
  return builtIn("posexplode_outer", toExpression(collection));
}

/**
 * Where a substring first occurs from a position on, counted from 1; 0 if it does not.
 *
 * In SQL, `` locate('e', 'Emberline', 5) `` gives `` 9 ``.
 */
export function position<A extends Operand, B extends Operand, C extends Operand = never>(substr: A, str: B, pos?: C): Column<Int | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("position", toExpression(substr), toExpression(str), ifGiven(toExpression, pos));
}

/**
 * The number or interval itself.
 *
 * In SQL, `` positive(3) `` gives `` 3 ``.
 */
export function positive<A extends Operand>(value: A): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("positive", toExpression(value));
}

/**
 * The base raised to the exponent.
 *
 * In SQL, `` power(2, 10) `` gives `` 1024.0 ``.
 */
export function pow<A extends Operand, B extends Operand>(base: A, exponent: B): Column<Deferred<"nullIf", number, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("pow", toExpression(base), toExpression(exponent));
}

/**
 * The base raised to the exponent.
 *
 * In SQL, `` power(2, 10) `` gives `` 1024.0 ``.
 */
export function power<A extends Operand, B extends Operand>(base: A, exponent: B): Column<Deferred<"nullIf", number, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("power", toExpression(base), toExpression(exponent));
}

/**
 * Fills in a format as Java's `String.format` does.
 *
 * In SQL, `` format_string('%s: %05.1f', 'x', 2.25D) `` gives `` x: 002.3 ``.
 */
export function printf<A extends Operand, B extends Operand[]>(strfmt: A, ...args: B): Column<string | null, string, NamedBy<A> | NamedBy<B[number]>> {
  return builtIn("printf", toExpression(strfmt), ...args.map(toExpression));
}

/**
 * The quarter of the year, from 1 to 4.
 *
 * In SQL, `` quarter(DATE '2024-02-29') `` gives `` 1 ``.
 */
export function quarter<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("quarter", toExpression(date));
}

/**
 * A string in single quotes, with a backslash before each single quote in it.
 *
 * In SQL, `` quote('a') `` gives `` 'a' ``.
 */
export function quote<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("quote", toExpression(str));
}

/**
 * Converts an angle from degrees to radians.
 *
 * In SQL, `` radians(180) `` gives `` 3.141592653589793 ``.
 */
export function radians<A extends Operand>(degrees: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("radians", toExpression(degrees));
}

/**
 * Fails the query with a message.
 *
 * A string given for `message` is text, not the name of a column.
 *
 * In SQL, `` if(1 < 2, 'fine', raise_error('impossible')) `` gives `` fine ``.
 */
export function raise_error<A extends Operand>(message: A): Column<null, string, UsedBy<A>> {
  return builtIn("raise_error", toOperand(message));
}

/**
 * A random double from 0 up to 1. A seed makes the sequence repeatable.
 *
 * A string given for `seed` is text, not the name of a column.
 *
 * In SQL, `` rand(1) `` gives `` 0.6363787615254752 ``.
 */
export function random<A extends Operand = never>(seed?: A): Column<number, string, UsedBy<A>> {
  return builtIn("random", ifGiven(toOperand, seed));
}

/**
 * A string of random letters and digits.
 *
 * A string given for `length`, `seed` is text, not the name of a column.
 *
 * In SQL, `` randstr(5, 1) `` gives `` fYxVf ``.
 */
export function randstr<A extends Operand, B extends Operand = never>(length: A, seed?: B): Column<string, string, UsedBy<A> | UsedBy<B>> {
  return builtIn("randstr", toOperand(length), ifGiven(toOperand, seed));
}

/**
 * One more than the number of rows that sort before this one.
 *
 * In SQL, `` SELECT rank() OVER (ORDER BY x) FROM VALUES (5), (5), (7) t(x) ORDER BY x DESC `` gives `` 3 ``.
 */
export function rank(): Column<Int, string, never> {
  return builtIn("rank");
}

/**
 * Folds the elements into a state with `merge`, beginning with `start`, then applies `finish` to it.
 *
 * In SQL, `` aggregate(array(1, 2, 3), 0, (total, x) -> total + x, total -> total * 10) `` gives `` 60 ``.
 */
export function reduce<A extends Operand, B extends Operand, C extends Lambda, D extends Lambda = never>(array: A, start: B, merge: C, finish?: D): Column<unknown, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("reduce", toExpression(array), toExpression(start), toLambda(merge), ifGiven(toLambda, finish));
}

/**
 * Whether a Java regular expression matches anywhere in a string.
 *
 * In SQL, `` 'Emberline' RLIKE 'b.r' `` gives `` true ``.
 */
export function regexp<A extends Operand, B extends Operand>(str: A, regexp: B): Column<Deferred<"nullIf", boolean, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regexp", toExpression(str), toExpression(regexp));
}

/**
 * The number of matches.
 *
 * In SQL, `` regexp_count('a1 b2', '[0-9]') `` gives `` 2 ``.
 */
export function regexp_count<A extends Operand, B extends Operand>(str: A, regexp: B): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regexp_count", toExpression(str), toExpression(regexp));
}

/**
 * A group of the first match, or an empty string. Group 0 is the whole match.
 *
 * A string given for `regexp`, `idx` is text, not the name of a column.
 *
 * In SQL, `` regexp_extract('a=12', '=([0-9]+)') `` gives `` 12 ``.
 */
export function regexp_extract<A extends Operand, B extends Operand, C extends Operand = never>(str: A, regexp: B, idx?: C): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B> | ValueOf<C>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("regexp_extract", toExpression(str), toOperand(regexp), ifGiven(toOperand, idx));
}

/**
 * A group of every match.
 *
 * A string given for `idx` is text, not the name of a column.
 *
 * In SQL, `` regexp_extract_all('a1 b2', '[a-z]([0-9])') `` gives `` [1, 2] ``.
 */
export function regexp_extract_all<A extends Operand, B extends Operand, C extends Operand = never>(str: A, regexp: B, idx?: C): Column<Deferred<"nullIf", (string | null)[], ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("regexp_extract_all", toExpression(str), toExpression(regexp), ifGiven(toOperand, idx));
}

/**
 * Where the first match starts, counted from 1; 0 if there is none. As in Spark, `idx` has no effect.
 *
 * A string given for `idx` is text, not the name of a column.
 *
 * In SQL, `` regexp_instr('a12', '[0-9]') `` gives `` 2 ``.
 */
export function regexp_instr<A extends Operand, B extends Operand, C extends Operand = never>(str: A, regexp: B, idx?: C): Column<Deferred<"nullIf", Int, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("regexp_instr", toExpression(str), toExpression(regexp), ifGiven(toOperand, idx));
}

/**
 * Whether a Java regular expression matches anywhere in a string.
 *
 * In SQL, `` 'Emberline' RLIKE 'b.r' `` gives `` true ``.
 */
export function regexp_like<A extends Operand, B extends Operand>(str: A, regexp: B): Column<Deferred<"nullIf", boolean, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regexp_like", toExpression(str), toExpression(regexp));
}

/**
 * Replaces every match from a position on. In the replacement, `$1` stands for a group.
 *
 * A string given for `regexp`, `rep`, `position` is text, not the name of a column.
 *
 * In SQL, `` regexp_replace('a1', '([a-z])([0-9])', '$2$1') `` gives `` 1a ``.
 */
export function regexp_replace<A extends Operand, B extends Operand, C extends Operand, D extends Operand = never>(str: A, regexp: B, rep: C, position?: D): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B> | ValueOf<C> | ValueOf<D>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("regexp_replace", toExpression(str), toOperand(regexp), toOperand(rep), ifGiven(toOperand, position));
}

/**
 * The first match; NULL if there is none or it is empty.
 *
 * In SQL, `` regexp_substr('a12', '[0-9]+') `` gives `` 12 ``.
 */
export function regexp_substr<A extends Operand, B extends Operand>(str: A, regexp: B): Column<string | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regexp_substr", toExpression(str), toExpression(regexp));
}

/**
 * The mean of x over the pairs in which neither value is NULL.
 *
 * In SQL, `` SELECT regr_avgx(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 1.5 ``.
 */
export function regr_avgx<A extends Operand, B extends Operand>(y: A, x: B): Column<Deferred<"mean", ArgumentValue<A> | ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_avgx", toExpression(y), toExpression(x));
}

/**
 * The mean of y over the pairs in which neither value is NULL.
 *
 * In SQL, `` SELECT regr_avgy(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 4.0 ``.
 */
export function regr_avgy<A extends Operand, B extends Operand>(y: A, x: B): Column<Deferred<"mean", ArgumentValue<A> | ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_avgy", toExpression(y), toExpression(x));
}

/**
 * The number of pairs in which neither value is NULL.
 *
 * In SQL, `` SELECT regr_count(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 4 ``.
 */
export function regr_count<A extends Operand, B extends Operand>(y: A, x: B): Column<bigint, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_count", toExpression(y), toExpression(x));
}

/**
 * The value at x = 0 of the least-squares line of y against x.
 *
 * In SQL, `` SELECT regr_intercept(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 1.0 ``.
 */
export function regr_intercept<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_intercept", toExpression(y), toExpression(x));
}

/**
 * The share of the variance of y that the least-squares line explains.
 *
 * In SQL, `` SELECT regr_r2(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 1.0 ``.
 */
export function regr_r2<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_r2", toExpression(y), toExpression(x));
}

/**
 * The slope of the least-squares line of y against x.
 *
 * In SQL, `` SELECT regr_slope(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 2.0 ``.
 */
export function regr_slope<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_slope", toExpression(y), toExpression(x));
}

/**
 * The sum of the squared distances of x from its mean, over the complete pairs.
 *
 * In SQL, `` SELECT regr_sxx(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 5.0 ``.
 */
export function regr_sxx<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_sxx", toExpression(y), toExpression(x));
}

/**
 * The sum of the products of the distances of x and y from their means.
 *
 * In SQL, `` SELECT regr_sxy(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 10.0 ``.
 */
export function regr_sxy<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_sxy", toExpression(y), toExpression(x));
}

/**
 * The sum of the squared distances of y from its mean, over the complete pairs.
 *
 * In SQL, `` SELECT regr_syy(y, x) FROM VALUES (1, 0), (3, 1), (5, 2), (7, 3) t(y, x) `` gives `` 20.0 ``.
 */
export function regr_syy<A extends Operand, B extends Operand>(y: A, x: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("regr_syy", toExpression(y), toExpression(x));
}

/**
 * A string written n times.
 *
 * In SQL, `` repeat('ab', 2) `` gives `` abab ``.
 */
export function repeat<A extends Operand, B extends Operand>(str: A, n: B): Column<Deferred<"nullIf", string, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("repeat", toExpression(str), toExpression(n));
}

/**
 * Replaces or removes every occurrence of a substring.
 *
 * In SQL, `` replace('a-b-c', '-', '+') `` gives `` a+b+c ``.
 */
export function replace<A extends Operand, B extends Operand, C extends Operand = never>(str: A, search: B, replace?: C): Column<Deferred<"nullIf", string, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("replace", toExpression(str), toExpression(search), ifGiven(toExpression, replace));
}

/**
 * A string, binary or array in the opposite order.
 *
 * In SQL, `` reverse('live') `` gives `` evil ``.
 */
export function reverse<A extends Operand>(expr: A): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A>>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("reverse", toExpression(expr));
}

/**
 * The last characters of a string.
 *
 * In SQL, `` right('Emberline', 4) `` gives `` line ``.
 */
export function right<A extends Operand, B extends Operand>(str: A, len: B): Column<string | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("right", toExpression(str), toExpression(len));
}

/**
 * The nearest whole number, as a double, with ties going to the even one.
 *
 * In SQL, `` rint(2.5) `` gives `` 2.0 ``.
 */
export function rint<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("rint", toExpression(x));
}

/**
 * Whether a Java regular expression matches anywhere in a string.
 *
 * In SQL, `` 'Emberline' RLIKE 'b.r' `` gives `` true ``.
 */
export function rlike<A extends Operand, B extends Operand>(str: A, regexp: B): Column<Deferred<"nullIf", boolean, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("rlike", toExpression(str), toExpression(regexp));
}

/**
 * Rounds to a number of decimal places, with ties going away from zero.
 *
 * A string given for `scale` is text, not the name of a column.
 *
 * In SQL, `` round(2.5, 0) `` gives `` 3 ``.
 */
export function round<A extends Operand, B extends Operand = never>(value: A, scale?: B): Column<Deferred<"numeric", ArgumentValue<A>> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("round", toExpression(value), ifGiven(toOperand, scale));
}

/**
 * The row's position in its partition, from 1.
 *
 * In SQL, `` SELECT row_number() OVER (ORDER BY x) FROM VALUES (5), (7) t(x) `` gives `` 1 ``.
 */
export function row_number(): Column<Int, string, never> {
  return builtIn("row_number");
}

/**
 * Pads a string or binary at its end to a length, or cuts it to that length.
 *
 * A string given for `len`, `pad` is text, not the name of a column.
 *
 * In SQL, `` rpad('7', 3, '0') `` gives `` 700 ``.
 */
export function rpad<A extends Operand, B extends Operand, C extends Operand = never>(str: A, len: B, pad?: C): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A>>, ArgumentValue<A> | ValueOf<B> | ValueOf<C>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("rpad", toExpression(str), toOperand(len), ifGiven(toOperand, pad));
}

/**
 * The type that `from_avro` gives for an Avro schema's JSON, in DDL.
 *
 * In SQL, `` schema_of_avro('["int", "string"]') `` gives `` STRUCT<member0: INT, member1: STRING> ``.
 */
export function schema_of_avro<A extends Operand, B extends SourceOptions = never>(schema: A, options?: B): Column<string, string, NamedBy<A>> {
  return builtIn("schema_of_avro", toExpression(schema), ifGiven(toOptions, options));
}

/**
 * The schema that a constant CSV record would be inferred to have, in DDL.
 *
 * A string given for `csv` is text, not the name of a column.
 *
 * In SQL, `` schema_of_csv('1,abc') `` gives `` STRUCT<_c0: INT, _c1: STRING> ``.
 */
export function schema_of_csv<A extends Operand, B extends SourceOptions = never>(csv: A, options?: B): Column<string, string, UsedBy<A>> {
  return builtIn("schema_of_csv", toOperand(csv), ifGiven(toOptions, options));
}

/**
 * The type that a constant JSON text would be inferred to have, in DDL.
 *
 * A string given for `json` is text, not the name of a column.
 *
 * In SQL, `` schema_of_json('[{"a": 0}]') `` gives `` ARRAY<STRUCT<a: BIGINT>> ``.
 */
export function schema_of_json<A extends Operand, B extends SourceOptions = never>(json: A, options?: B): Column<string, string, UsedBy<A>> {
  return builtIn("schema_of_json", toOperand(json), ifGiven(toOptions, options));
}

/**
 * The type of what a variant holds, as text.
 *
 * In SQL, `` schema_of_variant(parse_json('[{"a": 1}]')) `` gives `` ARRAY<OBJECT<a: BIGINT>> ``.
 */
export function schema_of_variant<A extends Operand>(variant: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("schema_of_variant", toExpression(variant));
}

/**
 * The type that fits all the variants of a group, as text.
 *
 * In SQL, `` SELECT schema_of_variant_agg(parse_json(j)) FROM VALUES ('{"a": 1}'), ('{"b": true}') t(j) `` gives `` OBJECT<a: BIGINT, b: BOOLEAN> ``.
 */
export function schema_of_variant_agg<A extends Operand>(variant: A): Column<string, string, NamedBy<A>> {
  return builtIn("schema_of_variant_agg", toExpression(variant));
}

/**
 * The schema that a constant XML element would be inferred to have, in DDL.
 *
 * A string given for `xml` is text, not the name of a column.
 *
 * In SQL, `` schema_of_xml('<p><a>1</a><a>2</a></p>') `` gives `` STRUCT<a: ARRAY<BIGINT>> ``.
 */
export function schema_of_xml<A extends Operand, B extends SourceOptions = never>(xml: A, options?: B): Column<string, string, UsedBy<A>> {
  return builtIn("schema_of_xml", toOperand(xml), ifGiven(toOptions, options));
}

/**
 * One over the cosine of an angle in radians.
 *
 * In SQL, `` sec(0) `` gives `` 1.0 ``.
 */
export function sec<A extends Operand>(angle: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("sec", toExpression(angle));
}

/**
 * The second that the session's clocks show at a timestamp, or that of a time.
 *
 * In SQL, `` second(TIMESTAMP '2024-02-29 08:30:15.5') `` gives `` 15 ``.
 */
export function second<A extends Operand>(timestamp: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("second", toExpression(timestamp));
}

/**
 * The words of each sentence of a text.
 *
 * In SQL, `` sentences('Light it. It burns!') `` gives `` [[Light, it], [It, burns]] ``.
 */
export function sentences<A extends Operand, B extends Operand = never, C extends Operand = never>(str: A, lang?: B, country?: C): Column<((string)[])[] | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("sentences", toExpression(str), ifGiven(toExpression, lang), ifGiven(toExpression, country));
}

/**
 * The integers, dates or timestamps from start to stop, both included. The step is 1 or a day unless given.
 *
 * In SQL, `` sequence(1, 7, 3) `` gives `` [1, 4, 7] ``.
 */
export function sequence<A extends Operand, B extends Operand, C extends Operand = never>(start: A, stop: B, step?: C): Column<Deferred<"nullIf", unknown[], ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("sequence", toExpression(start), toExpression(stop), ifGiven(toExpression, step));
}

/**
 * The name of the session's user.
 *
 * In SQL, `` current_user() IS NULL `` gives `` false ``.
 */
export function session_user(): Column<string | null, string, never> {
  return builtIn("session_user");
}

/**
 * The window from a time to the end of a gap after it. In GROUP BY, the windows of a group that touch are merged.
 *
 * A string given for `gapDuration` is text, not the name of a column.
 *
 * In SQL, `` session_window(TIMESTAMP '2024-02-29 08:40:00', '5 minutes') `` gives `` {2024-02-29 08:40:00, 2024-02-29 08:45:00} ``.
 */
export function session_window<A extends Operand, B extends Operand>(time: A, gapDuration: B): Column<unknown, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("session_window", toExpression(time), toOperand(gapDuration));
}

/**
 * The SHA-1 digest in hexadecimal.
 *
 * In SQL, `` sha1('a') `` gives `` 86f7e437faa5a7fce15d1ddcb9eaeaea377667b8 ``.
 */
export function sha<A extends Operand>(expr: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("sha", toExpression(expr));
}

/**
 * The SHA-1 digest in hexadecimal.
 *
 * In SQL, `` sha1('a') `` gives `` 86f7e437faa5a7fce15d1ddcb9eaeaea377667b8 ``.
 */
export function sha1<A extends Operand>(expr: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("sha1", toExpression(expr));
}

/**
 * The SHA-2 digest of 224, 256 (or 0), 384 or 512 bits in hexadecimal; NULL for any other length.
 *
 * A string given for `bitLength` is text, not the name of a column.
 *
 * In SQL, `` left(sha2('a', 256), 8) `` gives `` ca978112 ``.
 */
export function sha2<A extends Operand, B extends Operand>(expr: A, bitLength: B): Column<string | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("sha2", toExpression(expr), toOperand(bitLength));
}

/**
 * Shifts the bits of an integer left.
 *
 * A string given for `bits` is text, not the name of a column.
 *
 * In SQL, `` shiftleft(-8, 1) `` gives `` -16 ``.
 */
export function shiftleft<A extends Operand, B extends Operand>(value: A, bits: B): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("shiftleft", toExpression(value), toOperand(bits));
}

/**
 * Shifts the bits of an integer right, keeping its sign.
 *
 * A string given for `bits` is text, not the name of a column.
 *
 * In SQL, `` shiftright(-8, 1) `` gives `` -4 ``.
 */
export function shiftright<A extends Operand, B extends Operand>(value: A, bits: B): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("shiftright", toExpression(value), toOperand(bits));
}

/**
 * Shifts the bits of an integer right, filling with zeros.
 *
 * A string given for `bits` is text, not the name of a column.
 *
 * In SQL, `` shiftrightunsigned(-8, 1) `` gives `` 2147483644 ``.
 */
export function shiftrightunsigned<A extends Operand, B extends Operand>(value: A, bits: B): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("shiftrightunsigned", toExpression(value), toOperand(bits));
}

/**
 * The array's elements in a random order, which a seed makes repeatable.
 *
 * A string given for `seed` is text, not the name of a column.
 *
 * In SQL, `` shuffle(array(1, 2, 3, 4, 5, 6), 1) `` gives `` [6, 1, 5, 4, 3, 2] ``.
 */
export function shuffle<A extends Operand, B extends Operand = never>(array: A, seed?: B): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("shuffle", toExpression(array), ifGiven(toOperand, seed));
}

/**
 * -1.0, 0.0 or 1.0, as a number or interval is negative, zero or positive.
 *
 * In SQL, `` signum(-7) `` gives `` -1.0 ``.
 */
export function sign<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("sign", toExpression(value));
}

/**
 * -1.0, 0.0 or 1.0, as a number or interval is negative, zero or positive.
 *
 * In SQL, `` signum(-7) `` gives `` -1.0 ``.
 */
export function signum<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("signum", toExpression(value));
}

/**
 * The sine of an angle in radians.
 *
 * In SQL, `` sin(pi() / 2) `` gives `` 1.0 ``.
 */
export function sin<A extends Operand>(angle: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("sin", toExpression(angle));
}

/**
 * The hyperbolic sine of x.
 *
 * In SQL, `` sinh(1) `` gives `` 1.1752011936438014 ``.
 */
export function sinh<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("sinh", toExpression(x));
}

/**
 * The number of elements in an array or entries in a map. With ANSI mode off, the size of NULL is -1.
 *
 * In SQL, `` size(array(1, 2, 3)) `` gives `` 3 ``.
 */
export function size<A extends Operand>(collection: A): Column<Int | null, string, NamedBy<A>> {
  return builtIn("size", toExpression(collection));
}

/**
 * How lopsided the values are about their mean.
 *
 * In SQL, `` SELECT skewness(x) FROM VALUES (1), (2), (3) t(x) `` gives `` 0.0 ``.
 */
export function skewness<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("skewness", toExpression(value));
}

/**
 * Up to `length` elements, from a position that counts from 1, or from the end if negative.
 *
 * In SQL, `` slice(array(1, 2, 3, 4), 2, 2) `` gives `` [2, 3] ``.
 */
export function slice<A extends Operand, B extends Operand, C extends Operand>(array: A, start: B, length: C): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("slice", toExpression(array), toExpression(start), toExpression(length));
}

/**
 * Casts a value to smallint.
 *
 * In SQL, `` smallint(300L) `` gives `` 300 ``.
 */
export function smallint<A extends Operand>(value: A): Column<Int | null, string, NamedBy<A>> {
  return builtIn("smallint", toExpression(value));
}

/**
 * Whether some value is true.
 *
 * In SQL, `` SELECT bool_or(x) FROM VALUES (true), (false) t(x) `` gives `` true ``.
 */
export function some<A extends Operand>(condition: A): Column<boolean | null, string, NamedBy<A>> {
  return builtIn("some", toExpression(condition));
}

/**
 * The array sorted, with NULLs first in ascending order and last in descending.
 *
 * A string given for `ascendingOrder` is text, not the name of a column.
 *
 * In SQL, `` sort_array(array(2, NULL, 1), false) `` gives `` [2, 1, NULL] ``.
 */
export function sort_array<A extends Operand, B extends Operand = never>(array: A, ascendingOrder?: B): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("sort_array", toExpression(array), ifGiven(toOperand, ascendingOrder));
}

/**
 * The Soundex code of a string that starts with an ASCII letter; any other string as it is.
 *
 * In SQL, `` soundex('Ember') `` gives `` E516 ``.
 */
export function soundex<A extends Operand>(str: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("soundex", toExpression(str));
}

/**
 * A string of n spaces.
 *
 * In SQL, `` concat('a', space(2), 'b') `` gives `` a  b ``.
 */
export function space<A extends Operand>(n: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("space", toExpression(n));
}

/**
 * The number of the row's partition. There is only one, unless the query asks for more.
 *
 * In SQL, `` spark_partition_id() `` gives `` 0 ``.
 */
export function spark_partition_id(): Column<Int, string, never> {
  return builtIn("spark_partition_id");
}

/**
 * The parts of a string between matches of a regular expression; at most `limit` if that is positive.
 *
 * A string given for `regex` is text, not the name of a column.
 *
 * In SQL, `` split('a1b2c', '[0-9]') `` gives `` [a, b, c] ``.
 */
export function split<A extends Operand, B extends Operand, C extends Operand = never>(str: A, regex: B, limit?: C): Column<Deferred<"nullIf", (string)[], ArgumentValue<A> | ValueOf<B> | ArgumentValue<C>>, string, NamedBy<A> | UsedBy<B> | NamedBy<C>> {
  return builtIn("split", toExpression(str), toOperand(regex), ifGiven(toExpression, limit));
}

/**
 * The nth part between delimiters, counted from 1, or from the end if negative; empty if there is none.
 *
 * In SQL, `` split_part('a.b.c', '.', -1) `` gives `` c ``.
 */
export function split_part<A extends Operand, B extends Operand, C extends Operand>(str: A, delimiter: B, partNum: C): Column<string | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("split_part", toExpression(str), toExpression(delimiter), toExpression(partNum));
}

/**
 * The square root; NaN for a negative number.
 *
 * In SQL, `` sqrt(16) `` gives `` 4.0 ``.
 */
export function sqrt<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("sqrt", toExpression(x));
}

/**
 * A geometry or geography as well-known binary: little-endian for `NDR`, and big-endian for `XDR`.
 *
 * A string given for `endianness` is text, not the name of a column.
 *
 * In SQL, `` hex(st_asbinary(st_geomfromwkb(X'0101000000000000000000F03F0000000000000040'), 'XDR')) `` gives `` 00000000013FF00000000000004000000000000000 ``.
 */
export function st_asbinary<A extends Operand, B extends Operand = never>(geo: A, endianness?: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("st_asbinary", toExpression(geo), ifGiven(toOperand, endianness));
}

/**
 * A geography from well-known binary that holds longitudes and latitudes.
 *
 * In SQL, `` typeof(st_geogfromwkb(X'0101000000000000000000F03F0000000000000040')) `` gives `` geography(4326) ``.
 */
export function st_geogfromwkb<A extends Operand>(wkb: A): Column<Deferred<"nullIf", Geography, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("st_geogfromwkb", toExpression(wkb));
}

/**
 * A geometry from well-known binary, in the coordinate system with this id.
 *
 * In SQL, `` typeof(st_geomfromwkb(X'0101000000000000000000F03F0000000000000040', 3857)) `` gives `` geometry(3857) ``.
 */
export function st_geomfromwkb<A extends Operand, B extends Operand = never>(wkb: A, srid?: B): Column<Deferred<"nullIf", Geometry, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("st_geomfromwkb", toExpression(wkb), ifGiven(toExpression, srid));
}

/**
 * The same coordinates, taken to be in another coordinate system.
 *
 * In SQL, `` st_srid(st_setsrid(st_geomfromwkb(X'0101000000000000000000F03F0000000000000040'), 3857)) `` gives `` 3857 ``.
 */
export function st_setsrid<A extends Operand, B extends Operand>(geo: A, srid: B): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("st_setsrid", toExpression(geo), toExpression(srid));
}

/**
 * The id of the coordinate system of a geometry or geography.
 *
 * In SQL, `` st_srid(st_geogfromwkb(X'0101000000000000000000F03F0000000000000040')) `` gives `` 4326 ``.
 */
export function st_srid<A extends Operand>(geo: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("st_srid", toExpression(geo));
}

/**
 * Lays the values out in n rows, from left to right.
 *
 * In SQL, `` stack(2, 1, 2, 3) `` gives `` 1 ``.
 */
export function stack<A extends Operand, B extends Operand[]>(n: A, ...values: B): Column<unknown, string, NamedBy<A> | NamedBy<B[number]>> {
  return builtIn("stack", toExpression(n), ...values.map(toExpression));
}

/**
 * Whether the first string or binary begins with the second.
 *
 * In SQL, `` startswith('Emberline', 'Ember') `` gives `` true ``.
 */
export function startswith<A extends Operand, B extends Operand>(left: A, right: B): Column<boolean | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("startswith", toExpression(left), toExpression(right));
}

/**
 * The standard deviation of a sample.
 *
 * In SQL, `` SELECT stddev_samp(x) FROM VALUES (1), (3), (5) t(x) `` gives `` 2.0 ``.
 */
export function std<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("std", toExpression(value));
}

/**
 * The standard deviation of a sample.
 *
 * In SQL, `` SELECT stddev_samp(x) FROM VALUES (1), (3), (5) t(x) `` gives `` 2.0 ``.
 */
export function stddev<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("stddev", toExpression(value));
}

/**
 * The standard deviation of a whole population.
 *
 * In SQL, `` SELECT stddev_pop(x) FROM VALUES (1), (5) t(x) `` gives `` 2.0 ``.
 */
export function stddev_pop<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("stddev_pop", toExpression(value));
}

/**
 * The standard deviation of a sample.
 *
 * In SQL, `` SELECT stddev_samp(x) FROM VALUES (1), (3), (5) t(x) `` gives `` 2.0 ``.
 */
export function stddev_samp<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("stddev_samp", toExpression(value));
}

/**
 * A map read from text. Both delimiters are regular expressions.
 *
 * In SQL, `` str_to_map('a:1,b:2') `` gives `` {a -> 1, b -> 2} ``.
 */
export function str_to_map<A extends Operand, B extends Operand = never, C extends Operand = never>(text: A, pairDelim?: B, keyValueDelim?: C): Column<Deferred<"nullIf", Map<string, string | null>, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("str_to_map", toExpression(text), ifGiven(toExpression, pairDelim), ifGiven(toExpression, keyValueDelim));
}

/**
 * Casts a value to string.
 *
 * In SQL, `` string(array(1, NULL)) `` gives `` [1, null] ``.
 */
export function string<A extends Operand>(value: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("string", toExpression(value));
}

/**
 * The strings or binary values joined by the delimiter, in the order of WITHIN GROUP if there is one.
 *
 * A string given for `delimiter` is text, not the name of a column.
 *
 * In SQL, `` SELECT listagg(x, '-') WITHIN GROUP (ORDER BY x) FROM VALUES ('b'), (NULL), ('a') t(x) `` gives `` a-b ``.
 */
export function string_agg<A extends Operand, B extends Operand = never>(value: A, delimiter?: B): Column<Deferred<"textual", ArgumentValue<A>> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("string_agg", toExpression(value), ifGiven(toOperand, delimiter));
}

/**
 * The part that starts at a position, counted from 1, or from the end if negative.
 *
 * In SQL, `` substring('Emberline', 2, 4) `` gives `` mber ``.
 */
export function substr<A extends Operand, B extends Operand, C extends Operand = never>(str: A, pos: B, len?: C): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A>>, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("substr", toExpression(str), toExpression(pos), ifGiven(toExpression, len));
}

/**
 * The part that starts at a position, counted from 1, or from the end if negative.
 *
 * In SQL, `` substring('Emberline', 2, 4) `` gives `` mber ``.
 */
export function substring<A extends Operand, B extends Operand, C extends Operand = never>(str: A, pos: B, len?: C): Column<Deferred<"nullIf", Deferred<"textual", ArgumentValue<A>>, ArgumentValue<A> | ArgumentValue<B> | ArgumentValue<C>>, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("substring", toExpression(str), toExpression(pos), ifGiven(toExpression, len));
}

/**
 * What precedes the nth delimiter, or follows the nth from the end if the count is negative.
 *
 * A string given for `delim`, `count` is text, not the name of a column.
 *
 * In SQL, `` substring_index('a.b.c', '.', 2) `` gives `` a.b ``.
 */
export function substring_index<A extends Operand, B extends Operand, C extends Operand>(str: A, delim: B, count: C): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B> | ValueOf<C>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("substring_index", toExpression(str), toOperand(delim), toOperand(count));
}

/**
 * The total of the values.
 *
 * In SQL, `` SELECT sum(x) FROM VALUES (1), (2), (NULL) t(x) `` gives `` 3 ``.
 */
export function sum<A extends Operand>(value: A): Column<Deferred<"sum", ArgumentValue<A>> | null, string, NamedBy<A>> {
  return builtIn("sum", toExpression(value));
}

/**
 * The tangent of an angle in radians.
 *
 * In SQL, `` tan(pi() / 4) `` gives `` 0.9999999999999999 ``.
 */
export function tan<A extends Operand>(angle: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("tan", toExpression(angle));
}

/**
 * The hyperbolic tangent of x.
 *
 * In SQL, `` tanh(100) `` gives `` 1.0 ``.
 */
export function tanh<A extends Operand>(x: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("tanh", toExpression(x));
}

/**
 * The difference of two theta sketches.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_difference(theta_sketch_agg(id), theta_sketch_agg(id + 3))) FROM range(5) `` gives `` 3 ``.
 */
export function theta_difference<A extends Operand, B extends Operand>(first: A, second: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("theta_difference", toExpression(first), toExpression(second));
}

/**
 * The intersection of two theta sketches.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_intersection(theta_sketch_agg(id), theta_sketch_agg(id + 3))) FROM range(5) `` gives `` 2 ``.
 */
export function theta_intersection<A extends Operand, B extends Operand>(first: A, second: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("theta_intersection", toExpression(first), toExpression(second));
}

/**
 * The intersection of theta sketches.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_intersection_agg(s)) FROM (SELECT theta_sketch_agg(x) s FROM VALUES (1, 1), (1, 2), (2, 2) t(g, x) GROUP BY g) `` gives `` 1 ``.
 */
export function theta_intersection_agg<A extends Operand>(sketch: A): Column<Uint8Array, string, NamedBy<A>> {
  return builtIn("theta_intersection_agg", toExpression(sketch));
}

/**
 * A theta sketch of the distinct values, which keeps up to 2^lgNomEntries hashes.
 *
 * A string given for `lgNomEntries` is text, not the name of a column.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_sketch_agg(x)) FROM VALUES (1), (1), (2) t(x) `` gives `` 2 ``.
 */
export function theta_sketch_agg<A extends Operand, B extends Operand = never>(value: A, lgNomEntries?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("theta_sketch_agg", toExpression(value), ifGiven(toOperand, lgNomEntries));
}

/**
 * The number of distinct values that a theta sketch stands for.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_sketch_agg(id)) FROM range(100) `` gives `` 100 ``.
 */
export function theta_sketch_estimate<A extends Operand>(sketch: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("theta_sketch_estimate", toExpression(sketch));
}

/**
 * The union of two theta sketches.
 *
 * A string given for `lgNomEntries` is text, not the name of a column.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_union(theta_sketch_agg(id), theta_sketch_agg(id + 3))) FROM range(5) `` gives `` 8 ``.
 */
export function theta_union<A extends Operand, B extends Operand, C extends Operand = never>(first: A, second: B, lgNomEntries?: C): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("theta_union", toExpression(first), toExpression(second), ifGiven(toOperand, lgNomEntries));
}

/**
 * The union of theta sketches.
 *
 * A string given for `lgNomEntries` is text, not the name of a column.
 *
 * In SQL, `` SELECT theta_sketch_estimate(theta_union_agg(s)) FROM (SELECT theta_sketch_agg(x) s FROM VALUES (1, 1), (1, 2), (2, 2) t(g, x) GROUP BY g) `` gives `` 2 ``.
 */
export function theta_union_agg<A extends Operand, B extends Operand = never>(sketch: A, lgNomEntries?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("theta_union_agg", toExpression(sketch), ifGiven(toOperand, lgNomEntries));
}

/**
 * Casts a value to time(6).
 *
 * In SQL, `` time('8:30') `` gives `` 08:30:00 ``.
 */
export function time<A extends Operand>(value: A): Column<LocalTime | null, string, NamedBy<A>> {
  return builtIn("time", toExpression(value));
}

/**
 * The start of the bucket that a timestamp falls in. Buckets line up with the origin, by default the start of 1970.
 *
 * A string given for `bucketSize`, `origin` is text, not the name of a column.
 *
 * In SQL, `` time_bucket(INTERVAL 15 MINUTES, TIMESTAMP '2024-02-29 08:40:00') `` gives `` 2024-02-29 08:30:00 ``.
 */
export function time_bucket<A extends Operand, B extends Operand, C extends Operand = never>(bucketSize: A, ts: B, origin?: C): Column<unknown, string, UsedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("time_bucket", toOperand(bucketSize), toExpression(ts), ifGiven(toOperand, origin));
}

/**
 * The whole units from one time to another. The units are those of `time_trunc`.
 *
 * In SQL, `` time_diff('MINUTE', TIME '08:30', TIME '10:00') `` gives `` 90 ``.
 */
export function time_diff<A extends Operand, B extends Operand, C extends Operand>(unit: A, start: B, end: C): Column<bigint | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("time_diff", toExpression(unit), toExpression(start), toExpression(end));
}

/**
 * The time so many microseconds after midnight.
 *
 * In SQL, `` time_from_micros(1500) `` gives `` 00:00:00.0015 ``.
 */
export function time_from_micros<A extends Operand>(count: A): Column<LocalTime | null, string, NamedBy<A>> {
  return builtIn("time_from_micros", toExpression(count));
}

/**
 * The time so many milliseconds after midnight.
 *
 * In SQL, `` time_from_millis(1500) `` gives `` 00:00:01.5 ``.
 */
export function time_from_millis<A extends Operand>(count: A): Column<LocalTime | null, string, NamedBy<A>> {
  return builtIn("time_from_millis", toExpression(count));
}

/**
 * The time so many seconds after midnight.
 *
 * In SQL, `` time_from_seconds(90.5) `` gives `` 00:01:30.5 ``.
 */
export function time_from_seconds<A extends Operand>(seconds: A): Column<LocalTime | null, string, NamedBy<A>> {
  return builtIn("time_from_seconds", toExpression(seconds));
}

/**
 * The microseconds from midnight to a time.
 *
 * In SQL, `` time_to_micros(TIME '00:01:30.5') `` gives `` 90500000 ``.
 */
export function time_to_micros<A extends Operand>(time: A): Column<bigint | null, string, NamedBy<A>> {
  return builtIn("time_to_micros", toExpression(time));
}

/**
 * The milliseconds from midnight to a time.
 *
 * In SQL, `` time_to_millis(TIME '00:01:30.5') `` gives `` 90500 ``.
 */
export function time_to_millis<A extends Operand>(time: A): Column<bigint | null, string, NamedBy<A>> {
  return builtIn("time_to_millis", toExpression(time));
}

/**
 * The seconds from midnight to a time.
 *
 * In SQL, `` time_to_seconds(TIME '00:01:30.5') `` gives `` 90.500000 ``.
 */
export function time_to_seconds<A extends Operand>(time: A): Column<Decimal | null, string, NamedBy<A>> {
  return builtIn("time_to_seconds", toExpression(time));
}

/**
 * Rounds a time down to an HOUR, MINUTE, SECOND, MILLISECOND or MICROSECOND.
 *
 * In SQL, `` time_trunc('HOUR', TIME '08:30') `` gives `` 08:00:00 ``.
 */
export function time_trunc<A extends Operand, B extends Operand>(unit: A, time: B): Column<LocalTime | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("time_trunc", toExpression(unit), toExpression(time));
}

/**
 * Casts a value to timestamp.
 *
 * In SQL, `` timestamp('2024-02-29T08:30') `` gives `` 2024-02-29 08:30:00 ``.
 */
export function timestamp<A extends Operand>(value: A): Column<Timestamp | null, string, NamedBy<A>> {
  return builtIn("timestamp", toExpression(value));
}

/**
 * The timestamp a number of microseconds after the start of 1970 in UTC.
 *
 * In SQL, `` timestamp_micros(60000000) `` gives `` 1970-01-01 00:01:00 ``.
 */
export function timestamp_micros<A extends Operand>(microseconds: A): Column<Timestamp | null, string, NamedBy<A>> {
  return builtIn("timestamp_micros", toExpression(microseconds));
}

/**
 * The timestamp a number of milliseconds after the start of 1970 in UTC.
 *
 * In SQL, `` timestamp_millis(60000) `` gives `` 1970-01-01 00:01:00 ``.
 */
export function timestamp_millis<A extends Operand>(milliseconds: A): Column<Timestamp | null, string, NamedBy<A>> {
  return builtIn("timestamp_millis", toExpression(milliseconds));
}

/**
 * The timestamp a number of seconds after the start of 1970 in UTC.
 *
 * In SQL, `` timestamp_seconds(60) `` gives `` 1970-01-01 00:01:00 ``.
 */
export function timestamp_seconds<A extends Operand>(seconds: A): Column<Timestamp | null, string, NamedBy<A>> {
  return builtIn("timestamp_seconds", toExpression(seconds));
}

/**
 * Casts a value to tinyint.
 *
 * In SQL, `` tinyint('12') `` gives `` 12 ``.
 */
export function tinyint<A extends Operand>(value: A): Column<Int | null, string, NamedBy<A>> {
  return builtIn("tinyint", toExpression(value));
}

/**
 * Writes a value in Avro's binary encoding, with the given schema's JSON or one that suits its type.
 *
 * In SQL, `` hex(to_avro(named_struct('id', 1, 'name', 'ann'))) `` gives `` 0206616E6E ``.
 */
export function to_avro<A extends Operand, B extends Operand = never>(value: A, schema?: B): Column<Uint8Array | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("to_avro", toExpression(value), ifGiven(toExpression, schema));
}

/**
 * The bytes that text stands for in a format: `hex` (the default), `base64` or `utf-8`.
 *
 * A string given for `fmt` is text, not the name of a column.
 *
 * In SQL, `` hex(to_binary('SGk=', 'base64')) `` gives `` 4869 ``.
 */
export function to_binary<A extends Operand, B extends Operand = never>(str: A, fmt?: B): Column<Uint8Array | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_binary", toExpression(str), ifGiven(toOperand, fmt));
}

/**
 * Writes a number by a format as in `to_number`, a date or timestamp by a pattern, or a binary as `hex`, `base64` or `utf-8`.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` to_char(1234.5, '$9,999.99') `` gives `` $1,234.50 ``.
 */
export function to_char<A extends Operand, B extends Operand>(expr: A, format: B): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_char", toExpression(expr), toOperand(format));
}

/**
 * Writes a struct as one CSV record.
 *
 * In SQL, `` to_csv(named_struct('a', 1, 'b', 'x,y')) `` gives `` 1,"x,y" ``.
 */
export function to_csv<A extends Operand, B extends SourceOptions = never>(value: A, options?: B): Column<string | null, string, NamedBy<A>> {
  return builtIn("to_csv", toExpression(value), ifGiven(toOptions, options));
}

/**
 * Reads a date with one of Java's datetime patterns, or with none as a cast does. Text that does not fit fails in ANSI mode and gives NULL otherwise.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` to_date('29/02/2024', 'dd/MM/yyyy') `` gives `` 2024-02-29 ``.
 */
export function to_date<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<LocalDate | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_date", toExpression(source), ifGiven(toOperand, format));
}

/**
 * Writes a struct, array, map or variant as JSON text.
 *
 * In SQL, `` to_json(named_struct('a', 1, 'b', array('x'))) `` gives `` {"a":1,"b":["x"]} ``.
 */
export function to_json<A extends Operand, B extends SourceOptions = never>(value: A, options?: B): Column<string | null, string, NamedBy<A>> {
  return builtIn("to_json", toExpression(value), ifGiven(toOptions, options));
}

/**
 * Reads a decimal by a format of `0 9` (digits), `. D`, `, G`, `$` and the signs `S`, `MI` and `PR`.
 *
 * A string given for `fmt` is text, not the name of a column.
 *
 * In SQL, `` to_number('$1,234.5', '$9,999.99') `` gives `` 1234.50 ``.
 */
export function to_number<A extends Operand, B extends Operand>(expr: A, fmt: B): Column<Deferred<"nullIf", Decimal, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_number", toExpression(expr), toOperand(fmt));
}

/**
 * Reads a time of day, by a pattern or as a cast does.
 *
 * In SQL, `` to_time('08.30 PM', 'hh.mm a') `` gives `` 20:30:00 ``.
 */
export function to_time<A extends Operand, B extends Operand = never>(str: A, format?: B): Column<LocalTime | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("to_time", toExpression(str), ifGiven(toExpression, format));
}

/**
 * Reads a timestamp with one of Java's datetime patterns, or with none as a cast does. Text that does not fit fails in ANSI mode and gives NULL otherwise.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` to_timestamp('29/02/2024', 'dd/MM/yyyy') `` gives `` 2024-02-29 00:00:00 ``.
 */
export function to_timestamp<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<Timestamp | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_timestamp", toExpression(source), ifGiven(toOperand, format));
}

/**
 * Reads an instant with one of Java's datetime patterns, or with none as a cast does. Text that does not fit fails in ANSI mode and gives NULL otherwise.
 *
 * In SQL, `` to_timestamp_ltz('29/02/2024', 'dd/MM/yyyy') `` gives `` 2024-02-29 00:00:00 ``.
 */
export function to_timestamp_ltz<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<Timestamp | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("to_timestamp_ltz", toExpression(source), ifGiven(toExpression, format));
}

/**
 * Reads a timestamp without zone with one of Java's datetime patterns, or with none as a cast does. Text that does not fit fails in ANSI mode and gives NULL otherwise.
 *
 * In SQL, `` to_timestamp_ntz('29/02/2024', 'dd/MM/yyyy') `` gives `` 2024-02-29 00:00:00 ``.
 */
export function to_timestamp_ntz<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<LocalDateTime | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("to_timestamp_ntz", toExpression(source), ifGiven(toExpression, format));
}

/**
 * The seconds from the start of 1970 in UTC to a date, a timestamp, or text in one of Java's datetime patterns.
 *
 * In SQL, `` to_unix_timestamp('1970-01-02', 'yyyy-MM-dd') `` gives `` 86400 ``.
 */
export function to_unix_timestamp<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<bigint | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("to_unix_timestamp", toExpression(source), ifGiven(toExpression, format));
}

/**
 * The instant at which a zone's clocks show what the timestamp reads in UTC.
 *
 * A string given for `timezone` is text, not the name of a column.
 *
 * In SQL, `` to_utc_timestamp(TIMESTAMP '2024-07-01 12:00:00', 'Europe/Paris') `` gives `` 2024-07-01 10:00:00 ``.
 */
export function to_utc_timestamp<A extends Operand, B extends Operand>(timestamp: A, timezone: B): Column<Deferred<"nullIf", Timestamp, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_utc_timestamp", toExpression(timestamp), toOperand(timezone));
}

/**
 * Writes a number by a format as in `to_number`, a date or timestamp by a pattern, or a binary as `hex`, `base64` or `utf-8`.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` to_char(1234.5, '$9,999.99') `` gives `` $1,234.50 ``.
 */
export function to_varchar<A extends Operand, B extends Operand>(expr: A, format: B): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("to_varchar", toExpression(expr), toOperand(format));
}

/**
 * Makes a variant of an array, a struct or a map with string keys. Structs and maps become objects.
 *
 * In SQL, `` to_variant_object(named_struct('b', 1, 'a', 'x')) `` gives `` {"a":"x","b":1} ``.
 */
export function to_variant_object<A extends Operand>(value: A): Column<Deferred<"nullIf", Variant, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("to_variant_object", toExpression(value));
}

/**
 * Writes a struct or variant as an XML element.
 *
 * In SQL, `` to_xml(named_struct('_id', 7, '_VALUE', 'x')) `` gives `` <ROW id="7">x</ROW> ``.
 */
export function to_xml<A extends Operand, B extends SourceOptions = never>(value: A, options?: B): Column<string | null, string, NamedBy<A>> {
  return builtIn("to_xml", toExpression(value), ifGiven(toOptions, options));
}

/**
 * The array of what a lambda gives for each element. A second parameter gets the index from 0.
 *
 * In SQL, `` transform(array(1, 2), (x, i) -> x * 10 + i) `` gives `` [10, 21] ``.
 */
export function transform<A extends Operand, B extends Lambda>(array: A, function_: B): Column<unknown[] | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("transform", toExpression(array), toLambda(function_));
}

/**
 * The map with each key replaced by what a lambda gives for the key and its value.
 *
 * In SQL, `` transform_keys(map(1, 'a'), (k, v) -> k + 1) `` gives `` {2 -> a} ``.
 */
export function transform_keys<A extends Operand, B extends Lambda>(map: A, function_: B): Column<Map<unknown, unknown> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("transform_keys", toExpression(map), toLambda(function_));
}

/**
 * The map with each value replaced by what a lambda gives for its key and the value.
 *
 * In SQL, `` transform_values(map(1, 10), (k, v) -> k + v) `` gives `` {1 -> 11} ``.
 */
export function transform_values<A extends Operand, B extends Lambda>(map: A, function_: B): Column<Map<unknown, unknown> | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("transform_values", toExpression(map), toLambda(function_));
}

/**
 * Replaces each character of `from` by the one at its place in `to`, or removes it if there is none.
 *
 * A string given for `from`, `to` is text, not the name of a column.
 *
 * In SQL, `` translate('a-b_c', '-_', '+') `` gives `` a+bc ``.
 */
export function translate<A extends Operand, B extends Operand, C extends Operand>(input: A, from: B, to: C): Column<Deferred<"nullIf", string, ArgumentValue<A> | ValueOf<B> | ValueOf<C>>, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("translate", toExpression(input), toOperand(from), toOperand(to));
}

/**
 * The first day of a date's YEAR, QUARTER, MONTH or WEEK; NULL for any other unit.
 *
 * A string given for `unit` is text, not the name of a column.
 *
 * In SQL, `` trunc(DATE '2024-05-17', 'quarter') `` gives `` 2024-04-01 ``.
 */
export function trunc<A extends Operand, B extends Operand>(date: A, unit: B): Column<LocalDate | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("trunc", toExpression(date), toOperand(unit));
}

/**
 * As `+`, but NULL on overflow.
 *
 * In SQL, `` try_add(2147483647, 1) `` gives `` NULL ``.
 */
export function try_add<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"arithmetic", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_add", toExpression(left), toExpression(right));
}

/**
 * As `aes_decrypt`, with NULL where that fails.
 *
 * In SQL, `` try_aes_decrypt('a', '0123456789abcdef') `` gives `` NULL ``.
 */
export function try_aes_decrypt<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never, E extends Operand = never>(expr: A, key: B, mode?: C, padding?: D, aad?: E): Column<Uint8Array | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E>> {
  return builtIn("try_aes_decrypt", toExpression(expr), toExpression(key), ifGiven(toExpression, mode), ifGiven(toExpression, padding), ifGiven(toExpression, aad));
}

/**
 * The mean of the values, or NULL if their total overflows.
 *
 * In SQL, `` SELECT try_avg(x) FROM VALUES (1.0), (2.0) t(x) `` gives `` 1.50000 ``.
 */
export function try_avg<A extends Operand>(value: A): Column<Deferred<"mean", ArgumentValue<A>> | null, string, NamedBy<A>> {
  return builtIn("try_avg", toExpression(value));
}

/**
 * As `/`, but NULL on overflow or a zero divisor.
 *
 * In SQL, `` try_divide(1, 0) `` gives `` NULL ``.
 */
export function try_divide<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"quotient", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_divide", toExpression(left), toExpression(right));
}

/**
 * Like `element_at`, but NULL for a position outside the array.
 *
 * In SQL, `` try_element_at(array(1, 2, 3), 4) `` gives `` NULL ``.
 */
export function try_element_at<A extends Operand, B extends Operand>(collection: A, key: B): Column<Deferred<"item", ArgumentValue<A>, number> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_element_at", toExpression(collection), toExpression(key));
}

/**
 * A calendar interval of months, days and microseconds. Overflow gives NULL.
 *
 * In SQL, `` try_make_interval(1, 2, 0, 3, 4) `` gives `` 1 years 2 months 3 days 4 hours ``.
 */
export function try_make_interval<A extends Operand, B extends Operand = never, C extends Operand = never, D extends Operand = never, E extends Operand = never, F extends Operand = never, G extends Operand = never>(years: A, months?: B, weeks?: C, days?: D, hours?: E, mins?: F, secs?: G): Column<CalendarInterval | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("try_make_interval", toExpression(years), ifGiven(toExpression, months), ifGiven(toExpression, weeks), ifGiven(toExpression, days), ifGiven(toExpression, hours), ifGiven(toExpression, mins), ifGiven(toExpression, secs));
}

/**
 * The timestamp with these fields. One that does not exist is NULL.
 *
 * In SQL, `` try_make_timestamp(2024, 2, 29, 8, 30, 15.5) `` gives `` 2024-02-29 08:30:15.5 ``.
 */
export function try_make_timestamp<A extends Operand, B extends Operand, C extends Operand, D extends Operand, E extends Operand, F extends Operand, G extends Operand = never>(year: A, month: B, day: C, hour: D, minute: E, second: F, timezone?: G): Column<Timestamp | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("try_make_timestamp", toExpression(year), toExpression(month), toExpression(day), toExpression(hour), toExpression(minute), toExpression(second), ifGiven(toExpression, timezone));
}

/**
 * The instant with these fields. One that does not exist is NULL.
 *
 * In SQL, `` try_make_timestamp_ltz(2024, 2, 29, 8, 30, 15.5) `` gives `` 2024-02-29 08:30:15.5 ``.
 */
export function try_make_timestamp_ltz<A extends Operand, B extends Operand, C extends Operand, D extends Operand, E extends Operand, F extends Operand, G extends Operand = never>(year: A, month: B, day: C, hour: D, minute: E, second: F, timezone?: G): Column<Timestamp | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("try_make_timestamp_ltz", toExpression(year), toExpression(month), toExpression(day), toExpression(hour), toExpression(minute), toExpression(second), ifGiven(toExpression, timezone));
}

/**
 * The timestamp without zone with these fields. One that does not exist is NULL.
 *
 * In SQL, `` try_make_timestamp_ntz(2024, 2, 29, 8, 30, 15.5) `` gives `` 2024-02-29 08:30:15.5 ``.
 */
export function try_make_timestamp_ntz<A extends Operand, B extends Operand, C extends Operand, D extends Operand, E extends Operand, F extends Operand, G extends Operand = never>(year: A, month: B, day: C, hour: D, minute: E, second: F, timezone?: G): Column<LocalDateTime | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D> | NamedBy<E> | NamedBy<F> | NamedBy<G>> {
  return builtIn("try_make_timestamp_ntz", toExpression(year), toExpression(month), toExpression(day), toExpression(hour), toExpression(minute), toExpression(second), ifGiven(toExpression, timezone));
}

/**
 * As `%`, but NULL for a zero divisor.
 *
 * In SQL, `` try_mod(1, 0) `` gives `` NULL ``.
 */
export function try_mod<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"arithmetic", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_mod", toExpression(left), toExpression(right));
}

/**
 * As `*`, but NULL on overflow.
 *
 * In SQL, `` try_multiply(65536, 65536) `` gives `` NULL ``.
 */
export function try_multiply<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"arithmetic", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_multiply", toExpression(left), toExpression(right));
}

/**
 * Reads JSON text as a variant; NULL if it is not JSON.
 *
 * In SQL, `` try_parse_json('{"b": 1.50, "a": null}') `` gives `` {"a":null,"b":1.5} ``.
 */
export function try_parse_json<A extends Operand>(json: A): Column<Variant | null, string, NamedBy<A>> {
  return builtIn("try_parse_json", toExpression(json));
}

/**
 * As `parse_url`, with NULL for a malformed URL.
 *
 * In SQL, `` try_parse_url('a b', 'HOST') `` gives `` NULL ``.
 */
export function try_parse_url<A extends Operand, B extends Operand, C extends Operand = never>(url: A, partToExtract: B, key?: C): Column<string | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("try_parse_url", toExpression(url), toExpression(partToExtract), ifGiven(toExpression, key));
}

/**
 * As `-`, but NULL on overflow.
 *
 * In SQL, `` try_subtract(-2147483648, 1) `` gives `` NULL ``.
 */
export function try_subtract<A extends Operand, B extends Operand>(left: A, right: B): Column<Deferred<"arithmetic", ArgumentValue<A>, ArgumentValue<B>> | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_subtract", toExpression(left), toExpression(right));
}

/**
 * The total of the values, or NULL if it overflows.
 *
 * In SQL, `` SELECT try_sum(x) FROM VALUES (9223372036854775807), (1) t(x) `` gives `` NULL ``.
 */
export function try_sum<A extends Operand>(value: A): Column<Deferred<"sum", ArgumentValue<A>> | null, string, NamedBy<A>> {
  return builtIn("try_sum", toExpression(value));
}

/**
 * As `to_binary`, with NULL for malformed text or an unknown format.
 *
 * A string given for `fmt` is text, not the name of a column.
 *
 * In SQL, `` try_to_binary('no') `` gives `` NULL ``.
 */
export function try_to_binary<A extends Operand, B extends Operand = never>(str: A, fmt?: B): Column<Uint8Array | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("try_to_binary", toExpression(str), ifGiven(toOperand, fmt));
}

/**
 * Reads a date with one of Java's datetime patterns, or with none as a cast does. Text that does not fit gives NULL.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` try_to_date('29/02/2024', 'dd/MM/yyyy') `` gives `` 2024-02-29 ``.
 */
export function try_to_date<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<LocalDate | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("try_to_date", toExpression(source), ifGiven(toOperand, format));
}

/**
 * As `to_number`, with NULL for text that does not fit the format.
 *
 * A string given for `fmt` is text, not the name of a column.
 *
 * In SQL, `` try_to_number('123', '99') `` gives `` NULL ``.
 */
export function try_to_number<A extends Operand, B extends Operand>(expr: A, fmt: B): Column<Decimal | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("try_to_number", toExpression(expr), toOperand(fmt));
}

/**
 * As `to_time`, but NULL for text that does not fit.
 *
 * In SQL, `` try_to_time('25:00') `` gives `` NULL ``.
 */
export function try_to_time<A extends Operand, B extends Operand = never>(str: A, format?: B): Column<LocalTime | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_to_time", toExpression(str), ifGiven(toExpression, format));
}

/**
 * Reads a timestamp with one of Java's datetime patterns, or with none as a cast does. Text that does not fit gives NULL.
 *
 * In SQL, `` try_to_timestamp('29/02/2024', 'dd/MM/yyyy') `` gives `` 2024-02-29 00:00:00 ``.
 */
export function try_to_timestamp<A extends Operand, B extends Operand = never>(source: A, format?: B): Column<Timestamp | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("try_to_timestamp", toExpression(source), ifGiven(toExpression, format));
}

/**
 * As `url_decode`, with NULL for a malformed escape.
 *
 * In SQL, `` try_url_decode('100%') `` gives `` NULL ``.
 */
export function try_url_decode<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("try_url_decode", toExpression(str));
}

/**
 * The string if it is valid UTF-8; otherwise NULL.
 *
 * In SQL, `` try_validate_utf8(X'80') `` gives `` NULL ``.
 */
export function try_validate_utf8<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("try_validate_utf8", toExpression(str));
}

/**
 * Like `variant_get`, but NULL where the cast fails.
 *
 * A string given for `path`, `type` is text, not the name of a column.
 *
 * In SQL, `` try_variant_get(parse_json('{"a": [1, "2"]}'), '$.a[1]', 'int') `` gives `` 2 ``.
 */
export function try_variant_get<A extends Operand, B extends Operand, C extends Operand = never>(variant: A, path: B, type?: C): Column<unknown, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("try_variant_get", toExpression(variant), toOperand(path), ifGiven(toOperand, type));
}

/**
 * The difference of a tuple sketch with double summaries and another.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_difference_double(a, b)) FROM (SELECT tuple_sketch_agg_double(id, 2) a, tuple_sketch_agg_double(id + 3, 2) b FROM range(5)) `` gives `` 3.0 ``.
 */
export function tuple_difference_double<A extends Operand, B extends Operand>(first: A, second: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("tuple_difference_double", toExpression(first), toExpression(second));
}

/**
 * The difference of a tuple sketch with integer summaries and another.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_difference_integer(a, b)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a, tuple_sketch_agg_integer(id + 3, 2) b FROM range(5)) `` gives `` 3.0 ``.
 */
export function tuple_difference_integer<A extends Operand, B extends Operand>(first: A, second: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("tuple_difference_integer", toExpression(first), toExpression(second));
}

/**
 * The difference of a tuple sketch with double summaries and a theta sketch.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_difference_theta_double(a, theta)) FROM (SELECT tuple_sketch_agg_double(id, 2) a, theta_sketch_agg(id + 3) theta FROM range(5)) `` gives `` 3.0 ``.
 */
export function tuple_difference_theta_double<A extends Operand, B extends Operand>(first: A, second: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("tuple_difference_theta_double", toExpression(first), toExpression(second));
}

/**
 * The difference of a tuple sketch with integer summaries and a theta sketch.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_difference_theta_integer(a, theta)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a, theta_sketch_agg(id + 3) theta FROM range(5)) `` gives `` 3.0 ``.
 */
export function tuple_difference_theta_integer<A extends Operand, B extends Operand>(first: A, second: B): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B>>, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("tuple_difference_theta_integer", toExpression(first), toExpression(second));
}

/**
 * The intersection of tuple sketches with double summaries.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_intersection_agg_double(a)) FROM (SELECT tuple_sketch_agg_double(id, 2) a FROM range(5)) `` gives `` 5.0 ``.
 */
export function tuple_intersection_agg_double<A extends Operand, B extends Operand = never>(child: A, mode?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("tuple_intersection_agg_double", toExpression(child), ifGiven(toOperand, mode));
}

/**
 * The intersection of tuple sketches with integer summaries.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_intersection_agg_integer(a)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a FROM range(5)) `` gives `` 5.0 ``.
 */
export function tuple_intersection_agg_integer<A extends Operand, B extends Operand = never>(child: A, mode?: B): Column<Uint8Array, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("tuple_intersection_agg_integer", toExpression(child), ifGiven(toOperand, mode));
}

/**
 * The intersection of a tuple sketch with double summaries and another.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_intersection_double(a, b)) FROM (SELECT tuple_sketch_agg_double(id, 2) a, tuple_sketch_agg_double(id + 3, 2) b FROM range(5)) `` gives `` 2.0 ``.
 */
export function tuple_intersection_double<A extends Operand, B extends Operand, C extends Operand = never>(first: A, second: B, mode?: C): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("tuple_intersection_double", toExpression(first), toExpression(second), ifGiven(toOperand, mode));
}

/**
 * The intersection of a tuple sketch with integer summaries and another.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_intersection_integer(a, b)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a, tuple_sketch_agg_integer(id + 3, 2) b FROM range(5)) `` gives `` 2.0 ``.
 */
export function tuple_intersection_integer<A extends Operand, B extends Operand, C extends Operand = never>(first: A, second: B, mode?: C): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("tuple_intersection_integer", toExpression(first), toExpression(second), ifGiven(toOperand, mode));
}

/**
 * The intersection of a tuple sketch with double summaries and a theta sketch.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_intersection_theta_double(a, theta)) FROM (SELECT tuple_sketch_agg_double(id, 2) a, theta_sketch_agg(id + 3) theta FROM range(5)) `` gives `` 2.0 ``.
 */
export function tuple_intersection_theta_double<A extends Operand, B extends Operand, C extends Operand = never>(first: A, second: B, mode?: C): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("tuple_intersection_theta_double", toExpression(first), toExpression(second), ifGiven(toOperand, mode));
}

/**
 * The intersection of a tuple sketch with integer summaries and a theta sketch.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_intersection_theta_integer(a, theta)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a, theta_sketch_agg(id + 3) theta FROM range(5)) `` gives `` 2.0 ``.
 */
export function tuple_intersection_theta_integer<A extends Operand, B extends Operand, C extends Operand = never>(first: A, second: B, mode?: C): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("tuple_intersection_theta_integer", toExpression(first), toExpression(second), ifGiven(toOperand, mode));
}

/**
 * A tuple sketch of the distinct keys, each with the sum, min or max of its double summaries.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_summary_double(tuple_sketch_agg_double(id % 2, 2, 12, 'max')) FROM range(5) `` gives `` 4.0 ``.
 */
export function tuple_sketch_agg_double<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(key: A, summary: B, lgNomEntries?: C, mode?: D): Column<Uint8Array, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("tuple_sketch_agg_double", toExpression(key), toExpression(summary), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * A tuple sketch of the distinct keys, each with the sum, min or max of its integer summaries.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_summary_integer(tuple_sketch_agg_integer(id % 2, 2, 12, 'max')) FROM range(5) `` gives `` 4 ``.
 */
export function tuple_sketch_agg_integer<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(key: A, summary: B, lgNomEntries?: C, mode?: D): Column<Uint8Array, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("tuple_sketch_agg_integer", toExpression(key), toExpression(summary), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The number of distinct keys that a tuple sketch with double summaries stands for.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_sketch_agg_double(id, 2)) FROM range(5) `` gives `` 5.0 ``.
 */
export function tuple_sketch_estimate_double<A extends Operand>(sketch: A): Column<Deferred<"nullIf", number, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("tuple_sketch_estimate_double", toExpression(sketch));
}

/**
 * The number of distinct keys that a tuple sketch with integer summaries stands for.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_sketch_agg_integer(id, 2)) FROM range(5) `` gives `` 5.0 ``.
 */
export function tuple_sketch_estimate_integer<A extends Operand>(sketch: A): Column<Deferred<"nullIf", number, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("tuple_sketch_estimate_integer", toExpression(sketch));
}

/**
 * The sum, min or max of the double summaries that a tuple sketch has kept, or for `alwaysone` their number.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_summary_double(tuple_sketch_agg_double(id, 2)) FROM range(5) `` gives `` 10.0 ``.
 */
export function tuple_sketch_summary_double<A extends Operand, B extends Operand = never>(sketch: A, mode?: B): Column<Deferred<"nullIf", number, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("tuple_sketch_summary_double", toExpression(sketch), ifGiven(toOperand, mode));
}

/**
 * The sum, min or max of the integer summaries that a tuple sketch has kept, or for `alwaysone` their number.
 *
 * A string given for `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_summary_integer(tuple_sketch_agg_integer(id, 2)) FROM range(5) `` gives `` 10 ``.
 */
export function tuple_sketch_summary_integer<A extends Operand, B extends Operand = never>(sketch: A, mode?: B): Column<Deferred<"nullIf", bigint, ArgumentValue<A> | ValueOf<B>>, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("tuple_sketch_summary_integer", toExpression(sketch), ifGiven(toOperand, mode));
}

/**
 * The share of its keys that a tuple sketch with double summaries has kept.
 *
 * In SQL, `` SELECT tuple_sketch_theta_double(tuple_sketch_agg_double(id, 2)) FROM range(5) `` gives `` 1.0 ``.
 */
export function tuple_sketch_theta_double<A extends Operand>(sketch: A): Column<Deferred<"nullIf", number, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("tuple_sketch_theta_double", toExpression(sketch));
}

/**
 * The share of its keys that a tuple sketch with integer summaries has kept.
 *
 * In SQL, `` SELECT tuple_sketch_theta_integer(tuple_sketch_agg_integer(id, 2)) FROM range(5) `` gives `` 1.0 ``.
 */
export function tuple_sketch_theta_integer<A extends Operand>(sketch: A): Column<Deferred<"nullIf", number, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("tuple_sketch_theta_integer", toExpression(sketch));
}

/**
 * The union of tuple sketches with double summaries.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_union_agg_double(a)) FROM (SELECT tuple_sketch_agg_double(id, 2) a FROM range(5)) `` gives `` 5.0 ``.
 */
export function tuple_union_agg_double<A extends Operand, B extends Operand = never, C extends Operand = never>(child: A, lgNomEntries?: B, mode?: C): Column<Uint8Array, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("tuple_union_agg_double", toExpression(child), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The union of tuple sketches with integer summaries.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_union_agg_integer(a)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a FROM range(5)) `` gives `` 5.0 ``.
 */
export function tuple_union_agg_integer<A extends Operand, B extends Operand = never, C extends Operand = never>(child: A, lgNomEntries?: B, mode?: C): Column<Uint8Array, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("tuple_union_agg_integer", toExpression(child), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The union of a tuple sketch with double summaries and another.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_union_double(a, b)) FROM (SELECT tuple_sketch_agg_double(id, 2) a, tuple_sketch_agg_double(id + 3, 2) b FROM range(5)) `` gives `` 8.0 ``.
 */
export function tuple_union_double<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(first: A, second: B, lgNomEntries?: C, mode?: D): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C> | ValueOf<D>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("tuple_union_double", toExpression(first), toExpression(second), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The union of a tuple sketch with integer summaries and another.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_union_integer(a, b)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a, tuple_sketch_agg_integer(id + 3, 2) b FROM range(5)) `` gives `` 8.0 ``.
 */
export function tuple_union_integer<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(first: A, second: B, lgNomEntries?: C, mode?: D): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C> | ValueOf<D>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("tuple_union_integer", toExpression(first), toExpression(second), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The union of a tuple sketch with double summaries and a theta sketch.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_double(tuple_union_theta_double(a, theta)) FROM (SELECT tuple_sketch_agg_double(id, 2) a, theta_sketch_agg(id + 3) theta FROM range(5)) `` gives `` 8.0 ``.
 */
export function tuple_union_theta_double<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(first: A, second: B, lgNomEntries?: C, mode?: D): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C> | ValueOf<D>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("tuple_union_theta_double", toExpression(first), toExpression(second), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The union of a tuple sketch with integer summaries and a theta sketch.
 *
 * A string given for `lgNomEntries`, `mode` is text, not the name of a column.
 *
 * In SQL, `` SELECT tuple_sketch_estimate_integer(tuple_union_theta_integer(a, theta)) FROM (SELECT tuple_sketch_agg_integer(id, 2) a, theta_sketch_agg(id + 3) theta FROM range(5)) `` gives `` 8.0 ``.
 */
export function tuple_union_theta_integer<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(first: A, second: B, lgNomEntries?: C, mode?: D): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A> | ArgumentValue<B> | ValueOf<C> | ValueOf<D>>, string, NamedBy<A> | NamedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("tuple_union_theta_integer", toExpression(first), toExpression(second), ifGiven(toOperand, lgNomEntries), ifGiven(toOperand, mode));
}

/**
 * The name of the type of a value.
 *
 * In SQL, `` typeof(1.50) `` gives `` decimal(3,2) ``.
 */
function typeof_<A extends Operand>(value: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("typeof", toExpression(value));
}
export { typeof_ as typeof };

/**
 * A string in upper case.
 *
 * In SQL, `` upper('Straße') `` gives `` STRASSE ``.
 */
export function ucase<A extends Operand>(str: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("ucase", toExpression(str));
}

/**
 * The bytes that Base64 text stands for.
 *
 * In SQL, `` string(unbase64('SGk=')) `` gives `` Hi ``.
 */
export function unbase64<A extends Operand>(str: A): Column<Deferred<"nullIf", Uint8Array, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("unbase64", toExpression(str));
}

/**
 * The bytes that hexadecimal text stands for; NULL if it is malformed.
 *
 * In SQL, `` string(unhex('4869')) `` gives `` Hi ``.
 */
export function unhex<A extends Operand>(expr: A): Column<Uint8Array | null, string, NamedBy<A>> {
  return builtIn("unhex", toExpression(expr));
}

/**
 * A random number between two constants, of their type.
 *
 * A string given for `min`, `max`, `seed` is text, not the name of a column.
 *
 * In SQL, `` uniform(0, 10, 1) `` gives `` 6 ``.
 */
export function uniform<A extends Operand, B extends Operand, C extends Operand = never>(min: A, max: B, seed?: C): Column<unknown, string, UsedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("uniform", toOperand(min), toOperand(max), ifGiven(toOperand, seed));
}

/**
 * The days from 1970-01-01 to a date.
 *
 * In SQL, `` unix_date(DATE '1970-02-01') `` gives `` 31 ``.
 */
export function unix_date<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("unix_date", toExpression(date));
}

/**
 * The microseconds from the start of 1970 in UTC to a timestamp, rounded down.
 *
 * In SQL, `` unix_micros(TIMESTAMP '1970-01-01 00:01:00Z') `` gives `` 60000000 ``.
 */
export function unix_micros<A extends Operand>(timestamp: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("unix_micros", toExpression(timestamp));
}

/**
 * The milliseconds from the start of 1970 in UTC to a timestamp, rounded down.
 *
 * In SQL, `` unix_millis(TIMESTAMP '1970-01-01 00:01:00Z') `` gives `` 60000 ``.
 */
export function unix_millis<A extends Operand>(timestamp: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("unix_millis", toExpression(timestamp));
}

/**
 * The seconds from the start of 1970 in UTC to a timestamp, rounded down.
 *
 * In SQL, `` unix_seconds(TIMESTAMP '1970-01-01 00:01:00Z') `` gives `` 60 ``.
 */
export function unix_seconds<A extends Operand>(timestamp: A): Column<Deferred<"nullIf", bigint, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("unix_seconds", toExpression(timestamp));
}

/**
 * As to_unix_timestamp. With no argument it gives the start of the query.
 *
 * A string given for `format` is text, not the name of a column.
 *
 * In SQL, `` unix_timestamp('1970-01-02', 'yyyy-MM-dd') `` gives `` 86400 ``.
 */
export function unix_timestamp<A extends Operand = never, B extends Operand = never>(source?: A, format?: B): Column<bigint | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("unix_timestamp", ifGiven(toExpression, source), ifGiven(toOperand, format));
}

/**
 * A string in upper case.
 *
 * In SQL, `` upper('Straße') `` gives `` STRASSE ``.
 */
export function upper<A extends Operand>(str: A): Column<Deferred<"nullIf", string, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("upper", toExpression(str));
}

/**
 * Undoes `url_encode`.
 *
 * In SQL, `` url_decode('a+b%2Fc') `` gives `` a b/c ``.
 */
export function url_decode<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("url_decode", toExpression(str));
}

/**
 * Escapes a string as an HTML form does.
 *
 * In SQL, `` url_encode('a b/c') `` gives `` a+b%2Fc ``.
 */
export function url_encode<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("url_encode", toExpression(str));
}

/**
 * The name of the session's user.
 *
 * In SQL, `` current_user() IS NULL `` gives `` false ``.
 */
export function user(): Column<string | null, string, never> {
  return builtIn("user");
}

/**
 * A random version 4 UUID.
 *
 * A string given for `seed` is text, not the name of a column.
 *
 * In SQL, `` uuid(1) `` gives `` 1ced31d7-59ef-4bbc-aaf6-d506ef49e4d2 ``.
 */
export function uuid<A extends Operand = never>(seed?: A): Column<string, string, UsedBy<A>> {
  return builtIn("uuid", ifGiven(toOperand, seed));
}

/**
 * The string if it is valid UTF-8; otherwise an error.
 *
 * In SQL, `` validate_utf8('é') `` gives `` é ``.
 */
export function validate_utf8<A extends Operand>(str: A): Column<string | null, string, NamedBy<A>> {
  return builtIn("validate_utf8", toExpression(str));
}

/**
 * The variance of a whole population.
 *
 * In SQL, `` SELECT var_pop(x) FROM VALUES (1), (3) t(x) `` gives `` 1.0 ``.
 */
export function var_pop<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("var_pop", toExpression(value));
}

/**
 * The variance of a sample.
 *
 * In SQL, `` SELECT var_samp(x) FROM VALUES (1), (3) t(x) `` gives `` 2.0 ``.
 */
export function var_samp<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("var_samp", toExpression(value));
}

/**
 * The variance of a sample.
 *
 * In SQL, `` SELECT var_samp(x) FROM VALUES (1), (3) t(x) `` gives `` 2.0 ``.
 */
export function variance<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("variance", toExpression(value));
}

/**
 * The part of a variant at a path, cast to a type; NULL if there is none.
 *
 * A string given for `path`, `type` is text, not the name of a column.
 *
 * In SQL, `` variant_get(parse_json('{"a": [1, "2"]}'), '$.a[1]', 'int') `` gives `` 2 ``.
 */
export function variant_get<A extends Operand, B extends Operand, C extends Operand = never>(variant: A, path: B, type?: C): Column<unknown, string, NamedBy<A> | UsedBy<B> | UsedBy<C>> {
  return builtIn("variant_get", toExpression(variant), toOperand(path), ifGiven(toOperand, type));
}

/**
 * The mean, element by element, of arrays of floats.
 *
 * In SQL, `` SELECT vector_avg(v) FROM VALUES (array(1F, 2F)), (array(3F, 4F)) t(v) `` gives `` [2.0, 3.0] ``.
 */
export function vector_avg<A extends Operand>(vector: A): Column<(number)[] | null, string, NamedBy<A>> {
  return builtIn("vector_avg", toExpression(vector));
}

/**
 * The cosine of the angle between two arrays of floats, or NULL if one has no length.
 *
 * In SQL, `` vector_cosine_similarity(array(1F, 0F), array(3F, 4F)) `` gives `` 0.6 ``.
 */
export function vector_cosine_similarity<A extends Operand, B extends Operand>(left: A, right: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("vector_cosine_similarity", toExpression(left), toExpression(right));
}

/**
 * The dot product of two arrays of floats.
 *
 * In SQL, `` vector_inner_product(array(1F, 2F), array(3F, 4F)) `` gives `` 11.0 ``.
 */
export function vector_inner_product<A extends Operand, B extends Operand>(left: A, right: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("vector_inner_product", toExpression(left), toExpression(right));
}

/**
 * The Euclidean distance between two arrays of floats.
 *
 * In SQL, `` vector_l2_distance(array(0F, 0F), array(3F, 4F)) `` gives `` 5.0 ``.
 */
export function vector_l2_distance<A extends Operand, B extends Operand>(left: A, right: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("vector_l2_distance", toExpression(left), toExpression(right));
}

/**
 * The norm of an array of floats, of degree 1, 2 or infinity.
 *
 * In SQL, `` vector_norm(array(3F, 4F)) `` gives `` 5.0 ``.
 */
export function vector_norm<A extends Operand, B extends Operand = never>(vector: A, degree?: B): Column<number | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("vector_norm", toExpression(vector), ifGiven(toExpression, degree));
}

/**
 * An array of floats divided by its norm, or NULL if that is zero.
 *
 * In SQL, `` vector_normalize(array(3F, 4F)) `` gives `` [0.6, 0.8] ``.
 */
export function vector_normalize<A extends Operand, B extends Operand = never>(vector: A, degree?: B): Column<(number | null)[] | null, string, NamedBy<A> | NamedBy<B>> {
  return builtIn("vector_normalize", toExpression(vector), ifGiven(toExpression, degree));
}

/**
 * The sum, element by element, of arrays of floats.
 *
 * In SQL, `` SELECT vector_sum(v) FROM VALUES (array(1F, 2F)), (array(3F, 4F)) t(v) `` gives `` [4.0, 6.0] ``.
 */
export function vector_sum<A extends Operand>(vector: A): Column<(number)[] | null, string, NamedBy<A>> {
  return builtIn("vector_sum", toExpression(vector));
}

/**
 * The version of Spark whose answers Emberline gives, then the word `emberline` where Spark has its revision.
 *
 * In SQL, `` version() `` gives `` 4.2.1 emberline ``.
 */
export function version(): Column<string | null, string, never> {
  return builtIn("version");
}

/**
 * The day of the week, from 0 for Monday to 6 for Sunday.
 *
 * In SQL, `` weekday(DATE '2024-02-29') `` gives `` 3 ``.
 */
export function weekday<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("weekday", toExpression(date));
}

/**
 * The ISO week of the year. Weeks start on Monday, and week 1 is the first with four days in the year.
 *
 * In SQL, `` weekofyear(DATE '2024-02-29') `` gives `` 9 ``.
 */
export function weekofyear<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("weekofyear", toExpression(date));
}

/**
 * Which of a number of equal buckets between two bounds holds a value: 0 before them, one more after them.
 *
 * In SQL, `` width_bucket(5.3, 0, 10, 5) `` gives `` 3 ``.
 */
export function width_bucket<A extends Operand, B extends Operand, C extends Operand, D extends Operand>(value: A, from: B, to: C, buckets: D): Column<bigint | null, string, NamedBy<A> | NamedBy<B> | NamedBy<C> | NamedBy<D>> {
  return builtIn("width_bucket", toExpression(value), toExpression(from), toExpression(to), toExpression(buckets));
}

/**
 * The windows of a fixed length that a time falls in, as a row each with a start and an end. Rows with no time are dropped.
 *
 * A string given for `windowDuration`, `slideDuration`, `startTime` is text, not the name of a column.
 *
 * In SQL, `` window(TIMESTAMP '2024-02-29 08:40:00', '15 minutes') `` gives `` {2024-02-29 08:30:00, 2024-02-29 08:45:00} ``.
 */
export function window<A extends Operand, B extends Operand, C extends Operand = never, D extends Operand = never>(time: A, windowDuration: B, slideDuration?: C, startTime?: D): Column<unknown, string, NamedBy<A> | UsedBy<B> | UsedBy<C> | UsedBy<D>> {
  return builtIn("window", toExpression(time), toOperand(windowDuration), ifGiven(toOperand, slideDuration), ifGiven(toOperand, startTime));
}

/**
 * The last instant of a column made by window or session_window.
 *
 * In SQL, `` SELECT window_time(window) FROM (SELECT window(TIMESTAMP '2024-02-29 08:40:00', '1 hour')) `` gives `` 2024-02-29 08:59:59.999999 ``.
 */
export function window_time<A extends Operand>(window: A): Column<unknown, string, NamedBy<A>> {
  return builtIn("window_time", toExpression(window));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as the text of each node.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath('<a><b>1</b><b>2</b></a>', 'a/b/text()') `` gives `` [1, 2] ``.
 */
export function xpath<A extends Operand, B extends Operand>(xml: A, path: B): Column<(string | null)[] | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a boolean.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_boolean('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` true ``.
 */
export function xpath_boolean<A extends Operand, B extends Operand>(xml: A, path: B): Column<boolean | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_boolean", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a DOUBLE.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_double('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2.0 ``.
 */
export function xpath_double<A extends Operand, B extends Operand>(xml: A, path: B): Column<number | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_double", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a FLOAT.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_float('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2.0 ``.
 */
export function xpath_float<A extends Operand, B extends Operand>(xml: A, path: B): Column<number | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_float", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as an INT.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_int('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2 ``.
 */
export function xpath_int<A extends Operand, B extends Operand>(xml: A, path: B): Column<Int | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_int", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a BIGINT.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_long('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2 ``.
 */
export function xpath_long<A extends Operand, B extends Operand>(xml: A, path: B): Column<bigint | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_long", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a DOUBLE.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_double('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2.0 ``.
 */
export function xpath_number<A extends Operand, B extends Operand>(xml: A, path: B): Column<number | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_number", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a SMALLINT.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_short('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2 ``.
 */
export function xpath_short<A extends Operand, B extends Operand>(xml: A, path: B): Column<Int | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_short", toExpression(xml), toOperand(path));
}

/**
 * What a constant XPath 1.0 expression finds in an XML text, as a string.
 *
 * A string given for `path` is text, not the name of a column.
 *
 * In SQL, `` xpath_string('<a><b>1</b><b>2</b></a>', 'a/b[2]') `` gives `` 2 ``.
 */
export function xpath_string<A extends Operand, B extends Operand>(xml: A, path: B): Column<string | null, string, NamedBy<A> | UsedBy<B>> {
  return builtIn("xpath_string", toExpression(xml), toOperand(path));
}

/**
 * The 64-bit xxHash of the values.
 *
 * In SQL, `` xxhash64(1) `` gives `` -6698625589789238999 ``.
 */
export function xxhash64<A extends Operand[]>(...values: A): Column<bigint, string, NamedBy<A[number]>> {
  return builtIn("xxhash64", ...values.map(toExpression));
}

/**
 * The year of a date.
 *
 * In SQL, `` year(DATE '2024-02-29') `` gives `` 2024 ``.
 */
export function year<A extends Operand>(date: A): Column<Deferred<"nullIf", Int, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("year", toExpression(date));
}

/**
 * Zero for NULL, otherwise the value.
 *
 * In SQL, `` zeroifnull(NULL) `` gives `` 0 ``.
 */
export function zeroifnull<A extends Operand>(value: A): Column<unknown, string, NamedBy<A>> {
  return builtIn("zeroifnull", toExpression(value));
}

/**
 * The array of what a lambda gives for each pair of elements. NULLs pad the shorter array.
 *
 * In SQL, `` zip_with(array(1, 2), array(10, 20), (x, y) -> x + y) `` gives `` [11, 22] ``.
 */
export function zip_with<A extends Operand, B extends Operand, C extends Lambda>(left: A, right: B, function_: C): Column<unknown[] | null, string, NamedBy<A> | NamedBy<B> | UsedBy<C>> {
  return builtIn("zip_with", toExpression(left), toExpression(right), toLambda(function_));
}

/**
 * The integer with every bit flipped.
 *
 * In SQL, `` ~0 `` gives `` -1 ``.
 */
export function bitwise_not<A extends Operand>(value: A): Column<Deferred<"nullIf", ArgumentValue<A>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("~", toExpression(value));
}

/**
 * A map of the arguments, which are a key, its value, the next key and so on.
 *
 * In SQL, `` map('a', 1, 'b', 2) `` gives `` {a -> 1, b -> 2} ``.
 */
export function create_map<A extends Operand[]>(...keysAndValues: A): Column<Map<unknown, unknown>, string, NamedBy<A[number]>> {
  return builtIn("map", ...keysAndValues.map(toExpression));
}

/**
 * The number or interval with its sign changed.
 *
 * In SQL, `` negative(3) `` gives `` -3 ``.
 */
export function negate<A extends Operand>(value: A): Column<Deferred<"nullIf", Deferred<"numeric", ArgumentValue<A>>, ArgumentValue<A>>, string, NamedBy<A>> {
  return builtIn("negative", toExpression(value));
}

/**
 * The product of the values.
 */
export function product<A extends Operand>(value: A): Column<number | null, string, NamedBy<A>> {
  return builtIn("product", toExpression(value));
}

/**
 * A timestamp moved by a number of units, from MICROSECOND to YEAR. Units below DAY are elapsed time.
 *
 * A string given for `unit` is text, not the name of a column.
 *
 * In SQL, `` timestampadd(HOUR, 8, TIMESTAMP '2024-02-29 20:00:00') `` gives `` 2024-03-01 04:00:00 ``.
 */
export function timestamp_add<A extends Operand, B extends Operand, C extends Operand>(unit: A, quantity: B, start: C): Column<unknown, string, UsedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("timestampadd", toOperand(unit), toExpression(quantity), toExpression(start));
}

/**
 * The whole units, from MICROSECOND to YEAR, between two timestamps as the session's clocks show them.
 *
 * A string given for `unit` is text, not the name of a column.
 *
 * In SQL, `` timestampdiff(HOUR, TIMESTAMP '2024-02-29 20:00:00', TIMESTAMP '2024-03-01 04:30:00') `` gives `` 8 ``.
 */
export function timestamp_diff<A extends Operand, B extends Operand, C extends Operand>(unit: A, start: B, end: C): Column<Deferred<"nullIf", bigint, ValueOf<A> | ArgumentValue<B> | ArgumentValue<C>>, string, UsedBy<A> | NamedBy<B> | NamedBy<C>> {
  return builtIn("timestampdiff", toOperand(unit), toExpression(start), toExpression(end));
}
