// The controller's REST API.

/** Without any user name that the page's address has, which fetch refuses. The browser keeps the login. */
const ROOT = `${location.origin}/onos/sidestep/`;
const READ_SECONDS = 5;
const SLOW_SECONDS = 60;

/**
 * Throws an error whose message is for the operator.
 * @param {string} method
 * @param {string} route
 * @param {object} [body]
 * @param {number} [seconds]
 * @returns {Promise<any>}
 */
export async function send(method, route, body, seconds = SLOW_SECONDS) {
  const abort = new AbortController();
  const timer = setTimeout(() => abort.abort(), 1000 * seconds);
  let response;
  let text;
  try {
    response = await fetch(ROOT + route, {
      method,
      headers: body ? { "Content-Type": "application/json" } : {},
      body: body && JSON.stringify(body),
      signal: abort.signal,
    });
    text = await response.text();
  } catch {
    const cause = abort.signal.aborted ? `has not answered in ${seconds} s` : "cannot be reached";
    throw new Error(`the controller ${cause}${method === "GET" ? "" : "; the change may still have been made"}`);
  } finally {
    clearTimeout(timer);
  }
  const json = response.headers.get("Content-Type")?.includes("json") && text ? JSON.parse(text) : null;
  if (response.ok && json) {
    return json;
  }
  const denied = [401, 403].includes(response.status);
  throw new Error(json?.error ?? (denied ? "this login may not do that" : `the server answered ${response.status}`));
}

/** @type {(route: string, query?: Record<string, string>, seconds?: number) => Promise<any>} */
export const get = (route, query, seconds = READ_SECONDS) =>
  send("GET", query ? `${route}?${new URLSearchParams(query)}` : route, undefined, seconds);

/** @param {unknown} error */
export const reason = (error) => (error instanceof Error ? error.message : String(error));
