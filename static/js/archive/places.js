// The choice between the whole section and one station, which stays within the present view.

/** `complete` adds to an address whatever else should go along. */
export function offerPlaces(root, complete = (url) => url) {
  const addressOf = (station) => {
    const url = new URL(location.pathname, location.href);
    if (station) url.searchParams.set("station", station);
    return url;
  };
  const select = document.getElementById("place");
  select.addEventListener("change", () => location.assign(complete(addressOf(select.value))));
  // The overview's titles are drawn as links to the dispatcher's desk.
  for (const link of root.querySelectorAll(".overview a")) {
    link.setAttribute("href", addressOf(link.closest("[data-station]").dataset.station));
    link.dataset.moment = "";
  }
}
