import { toText } from "../../templating/values.js";
import { allShared, helper, type Variables } from "../rendering/variables.js";
import { appearanceOf } from "./appearance.js";

const WIDTHS = [320, 640, 960, 1280, 1920];
const LOGO_WIDTH = 640;

/** What `showLogo` and `showEntryPicture` are made from. */
export const pictureVariables: Variables = allShared({
  logoUrl({ parts, weblog }) {
    const { logo } = appearanceOf(weblog);
    return logo && parts.urls.upload(weblog, logo, { w: LOGO_WIDTH });
  },
  getPictureSources: helper(({ parts: { urls }, weblog }, [address], budget) => {
    const url = toText(address, budget);
    budget.spend(100 + url.length);
    const path = url.startsWith(urls.absolute("/")) ? url.slice(urls.origin.length) : url;
    if (!path.startsWith(urls.upload(weblog, ""))) return { src: url };
    const [file] = path.split(/[?#]/, 1);
    return { src: path, srcset: WIDTHS.map((width) => `${file}?w=${width} ${width}w`).join(", ") };
  }),
});
