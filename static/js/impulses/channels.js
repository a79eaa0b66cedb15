/** Another station opens on the same view, at the same time. */
export function switchStations() {
  document.getElementById("station").addEventListener("change", ({ target }) => {
    const url = new URL(location.href);
    url.searchParams.delete("name");
    url.searchParams.set("station", target.value);
    location.assign(url);
  });
}
