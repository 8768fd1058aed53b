/** What a visitor can do to get a GPU. */
export const SECURE_ADDRESS = "Open the page over https, or on localhost.";
export const BROWSERS = "Use a current Chrome, Edge or Safari, or Firefox on Windows or a recent Mac.";
export const DRIVERS =
  "Turn on graphics acceleration in the browser's settings and update the graphics driver. On Linux, Chrome may also need chrome://flags/#enable-unsafe-webgpu and #enable-vulkan.";
