import { unsupported } from "../../../../errors/query-error.js";
import type { Properties } from "../../../../plan/command-parts.js";
import type { ConnectorContext } from "../../../context.js";
import { icebergException } from "../../errors.js";
import { toJson } from "../../metadata/metadata-json.js";
import { withPrefix } from "../catalog.js";
import { httpUrl, isSuccess, type Reply, type Request, send } from "./http.js";

export interface Call {
  readonly method: Request["method"];
  /** Below `/v1/{prefix}/`, and percent-encoded. */
  readonly path: string;
  readonly query?: Properties;
  readonly body?: object;
}

/** One session's link to a REST catalog: its token, and the options that the server has added to the user's. */
export class RestClient {
  private merged: Properties | undefined;
  private issued: string | undefined;

  constructor(private readonly given: Properties) {
    httpUrl(given.uri ?? "", "uri");
    const type = given["rest.sigv4-enabled"] === "true" ? "sigv4" : given["rest.auth.type"]?.toLowerCase();
    if (type !== undefined && type !== "none" && type !== "oauth2")
      throw unsupported(`the authentication ${type} for a REST catalog, but only a token or a credential`);
  }

  /** The user's options, over the server's defaults and under its overrides. */
  async options(context: ConnectorContext): Promise<Properties> {
    if (this.merged) return this.merged;
    const { warehouse } = this.given;
    const url = urlOf(this.given, "v1/config", warehouse === undefined ? {} : { warehouse });
    const reply = await this.authorized({ method: "GET", url }, this.given, context);
    const { defaults, overrides } = bodyOf(reply);
    this.merged = { ...textsOf(defaults), ...this.given, ...textsOf(overrides) };
    return this.merged;
  }

  async call({ method, path, query, body }: Call, context: ConnectorContext): Promise<Reply> {
    const options = await this.options(context);
    const url = urlOf(options, ["v1", options.prefix, path].filter(Boolean).join("/"), query);
    return this.authorized({ method, url, body: body && toJson(body) }, options, context);
  }

  private async authorized(request: Omit<Request, "headers">, options: Properties, context: ConnectorContext) {
    const isOpen = options["rest.auth.type"]?.toLowerCase() === "none";
    const { credential, token: fixed } = isOpen ? { credential: undefined, token: undefined } : options;
    const sendWith = (token: string | undefined) => {
      const own = withPrefix(options, "header.");
      const headers = {
        "content-type": "application/json",
        ...own,
        ...(token && { authorization: `Bearer ${token}` }),
      };
      return send({ ...request, headers }, [token ?? "", ...secretsOf(options)], context);
    };
    const known = this.issued ?? fixed;
    const reply = known !== undefined || !credential ? await sendWith(known) : undefined;
    // A token that has expired is turned away before anything is done, so the request can be sent again.
    if (reply && (!credential || ![401, 419].includes(reply.status))) return reply;
    this.issued = await newToken(options, context);
    return sendWith(this.issued);
  }
}

/** OAuth's client credentials, from the option `credential`, which is `id:secret` or a secret alone. */
async function newToken(options: Properties, context: ConnectorContext): Promise<string> {
  const { credential, scope = "catalog", audience, resource, "oauth2-server-uri": server } = options;
  const colon = credential.indexOf(":");
  const form = {
    grant_type: "client_credentials",
    ...(colon >= 0 && { client_id: credential.slice(0, colon).trim() }),
    client_secret: credential.slice(colon + 1).trim(),
    ...textsOf({ scope, audience, resource }),
  };
  const url = server?.includes("://")
    ? httpUrl(server, "oauth2-server-uri")
    : urlOf(options, server ?? "v1/oauth/tokens");
  const headers = { ...withPrefix(options, "header."), "content-type": "application/x-www-form-urlencoded" };
  const body = String(new URLSearchParams(form));
  const { access_token: token } = bodyOf(
    await send({ method: "POST", url, headers, body }, secretsOf(options), context),
  );
  if (typeof token === "string") return token;
  throw icebergException("NotAuthorizedException", `${url.origin} gave no token for the catalog's credential.`);
}

function secretsOf(options: Properties): string[] {
  const { token = "", credential = "" } = options;
  const secret = credential.slice(credential.indexOf(":") + 1).trim();
  const headers = Object.values(withPrefix(options, "header.")).map((value) => value.replace(/^(Bearer|Basic) /i, ""));
  return [token, secret, encodeURIComponent(secret), ...headers];
}

function urlOf({ uri }: Properties, path: string, query: Properties = {}): URL {
  const url = new URL(`${httpUrl(uri, "uri").href.replace(/\/+$/, "")}/${path}`);
  url.search = String(new URLSearchParams(query));
  return url;
}

/** The members of a reply that must be a success. */
export function bodyOf(reply: Reply): Readonly<Record<string, unknown>> {
  if (!isSuccess(reply)) throw reply.failure();
  if (reply.status !== 204 && (typeof reply.json !== "object" || reply.json === null))
    throw icebergException("RESTException", "The catalog's uri answered with something other than JSON.");
  return Object(reply.json);
}

/** The members of a JSON object that are strings. */
export function textsOf(json: unknown): Properties {
  return Object.fromEntries(
    Object.entries(Object(json)).flatMap(([key, value]) => (typeof value === "string" ? [[key, value]] : [])),
  );
}
