// Requests to the server. Whatever stops one is told on the page, and the answer is then null.
import { notice } from "./notices.js";
import { element, page, say } from "./page.js";

let { token } = page;

function send(url, body) {
  const post = body && { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json", "X-CSRFToken": token } };
  return fetch(url, { redirect: "manual", cache: "no-store", ...post });
}

export async function ask(route, body, query = "") {
  let trouble = [say("offline")];
  try {
    let response = await send(page.urls[route] + query, body);
    if (response.status === 403) {
      // Signing in again, in another tab, changes the token.
      response = await send(page.urls.state);
      if (response.ok) {
        ({ token } = await response.json());
        response = await send(page.urls[route] + query, body);
      }
    }
    if (response.ok || response.status === 422) {
      const answer = await response.json();
      notice("server");
      return answer;
    }
    if (response.type === "opaqueredirect") {
      trouble = [say("signedOut"), element("a", { className: "button small", href: location.pathname }, say("signIn"))];
    } else {
      const reason = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("reason");
      if (reason) trouble = [say("refused", { reason: reason.textContent.trim() })];
    }
  } catch {
    // No connection: told below.
  }
  notice("server", "bad", ...trouble);
  return null;
}
