// The public HTTP calls, and the token for them.

const KEY = "weldlife-token";
const dialog = document.getElementById("token-dialog");
const forget = document.getElementById("forget-token");
let token = stored(() => sessionStorage.getItem(KEY));
let asking;

export const urlOf = (method) => new URL(`weldlife.v1.${method}`, document.baseURI).href;

/** Return the answer, or throw an Error with the server's own words. */
export async function call(method, request, signal) {
  for (;;) {
    const sent = token;
    const reply = await post(method, JSON.stringify(request), sent, signal);
    if (reply.status === 401) {
      if (sent === token) await (asking ??= askForToken(Boolean(sent)).finally(() => (asking = undefined)));
      continue;
    }
    const answer = await reply.json().catch(() => undefined);
    signal?.throwIfAborted();
    if (reply.ok && answer) return answer;
    const message = answer?.message ?? `The server's answer cannot be read (HTTP ${reply.status}).`;
    throw Object.assign(new Error(message), { code: answer?.code });
  }
}

/** Return the items of all pages. */
export async function all(method, field, signal) {
  const items = [];
  let page_token = "";
  do {
    const page = await call(method, { page_token }, signal);
    items.push(...page[field]);
    page_token = page.next_page_token;
  } while (page_token);
  return items;
}

async function post(method, body, bearer, signal) {
  const headers = { "Content-Type": "application/json", ...(bearer && { Authorization: `Bearer ${bearer}` }) };
  try {
    return await fetch(urlOf(method), { method: "POST", headers, body, signal });
  } catch {
    signal?.throwIfAborted();
    throw new Error("The server cannot be reached.");
  }
}

function askForToken(wasRefused) {
  const input = document.getElementById("token");
  const problem = document.getElementById("token-problem");
  keep(null);
  problem.textContent = wasRefused ? "The server does not know that token." : "";
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => (token ? resolve() : dialog.showModal());
    dialog.querySelector("form").onsubmit = (event) => {
      event.preventDefault();
      if (!/^[!-~]+$/.test(input.value.trim())) {
        problem.textContent = "A token is ASCII, with no spaces. Leave out the owner's name.";
        return;
      }
      keep(input.value.trim());
      input.value = "";
      dialog.close();
    };
  });
}

function keep(given) {
  token = given;
  forget.hidden = !token;
  stored(() => (token ? sessionStorage.setItem(KEY, token) : sessionStorage.removeItem(KEY)));
}

// A browser may forbid storage. The token then lasts until the page is loaded again.
function stored(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

forget.hidden = !token;
forget.addEventListener("click", () => {
  keep(null);
  location.reload();
});
