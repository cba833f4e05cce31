import type { Parts } from "../../platform/parts.js";
import { Callable, toText, type Dict } from "../../templating/values.js";
import type { Weblog } from "../../weblogs/weblog.js";
import { appearanceOf } from "./appearance.js";

const WIDTHS = [320, 640, 960, 1280, 1920];
const LOGO_WIDTH = 640;

/** What `showLogo` and `showEntryPicture` are made from. */
export function pictureVariables({ urls }: Parts, weblog: Weblog): Dict {
  const { logo } = appearanceOf(weblog);
  return {
    logoUrl: logo && urls.upload(weblog, logo, { w: LOGO_WIDTH }),
    getPictureSources: new Callable(([address], budget) => {
      const url = toText(address, budget);
      budget.spend(100 + url.length);
      const path = url.startsWith(urls.absolute("/")) ? url.slice(urls.origin.length) : url;
      if (!path.startsWith(urls.upload(weblog, ""))) return { src: url };
      const [file] = path.split(/[?#]/, 1);
      return { src: path, srcset: WIDTHS.map((width) => `${file}?w=${width} ${width}w`).join(", ") };
    }),
  };
}
