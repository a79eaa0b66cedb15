// Language and theme are cookies, so that the server can draw the page right the first time.

const YEAR = 365 * 24 * 3600;

for (const button of document.querySelectorAll("[data-prefer]")) {
  button.addEventListener("click", () => {
    document.cookie = `${button.dataset.prefer}; path=/; max-age=${YEAR}; samesite=lax`;
    // A reload would post a failed sign-in again.
    if (location.pathname === "/login") location.replace(location.pathname + location.search);
    else location.reload();
  });
}
