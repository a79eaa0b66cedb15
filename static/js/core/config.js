// What the server says about this page: the user, the project's version, zone and stations.

export const config = JSON.parse(document.body.dataset.config);

export const hasRole = (...roles) => roles.some((role) => config.roles.includes(role));

export const stationName = (id) => config.stations.find((each) => each.id === id)?.name ?? id ?? "";
