"use strict";

const apiDocs = document.getElementById("api-docs");
// validatorUrl: null keeps Swagger UI from calling its makers' server.
SwaggerUIBundle({ domNode: apiDocs, url: apiDocs.dataset.schema, validatorUrl: null, deepLinking: true });
