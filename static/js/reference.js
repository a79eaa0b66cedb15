import { config } from "./core/config.js";

SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  validatorUrl: null, // The default one is on the internet.
  requestInterceptor(request) {
    request.headers["X-CSRF-Token"] = config.csrf;
    return request;
  },
});
